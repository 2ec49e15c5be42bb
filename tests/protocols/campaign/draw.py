"""A seed to its plan. Seeds from `SERIAL` have serial buses, and those from `PROBED` probe Modbus/TCP."""

import itertools
import struct
from dataclasses import replace
from random import Random

from tests.protocols.campaign.plan import (
    ENDINGS,
    FOREVER,
    LOGIC,
    MODBUS_FAULTS,
    MODBUS_HABITS,
    OPCUA_FAULTS,
    OPCUA_HABITS,
    RTU_FAULTS,
    RTU_HABITS,
    SPELLS,
    Fault,
    Logic,
    Plan,
    Point,
    Probe,
    Station,
    Unit,
    Wire,
)

SERIAL, PROBED = 1_000_000, 2_000_000

# No device has two habits of one group.
_CLASHES = (
    ("deaf_after_connect", "closes_after_reply"),
    ("wrong_header_length", "pads_replies"),
    ("silent_on_gaps", "refuses_gaps"),
    ("single_writes", "multiple_writes"),
    ("no_diagnostics", "ignores_diagnostics"),
    ("one_connection", "separate_buses"),
    ("deaf_converter", "queueing_converter", "separate_buses", "slow_gateway"),
    ("refuses_index_range", "refuses_index_range_writes", "ignores_index_range"),
)
_OF_GATEWAYS = ("separate_buses", "silent_gateway", "slow_gateway")
_OF_CONVERTERS = ("one_connection", "keeps_bytes")
_FRAMINGS = (("even", 1), ("odd", 1), ("none", 2), ("none", 1), ("even", 2))
_READ_WITH = {"coil": 1, "discrete_input": 2, "holding_register": 3, "input_register": 4}
_SAFE = {"BOOL": (False, False, True), "INT": (0, 0, -7), "DINT": (0, -70001), "REAL": (0.0, -2.5)}


def draw(seed):
    random, numbers = Random(seed), itertools.count(1)
    if SERIAL <= seed < PROBED:
        stations = [_bus(random, f"d{n}", numbers) for n in range(random.choice((1,) * 9 + (2,)))]
    else:
        protocols = ("modbus", "modbus", "opcua" if seed < SERIAL else "modbus")
        stations = [_station(random, f"d{n}", numbers, protocols) for n in range(random.choice((1, 1, 1, 2)))]
    inputs = [point for station in stations for unit in station.units for point in unit.inputs]
    stations = tuple(
        replace(station, units=tuple(_with_logic(random, unit, inputs) for unit in station.units))
        for station in stations
    )
    period = random.choice((10, 20, 20, 50, 50, 50, 100, 400))
    ending = random.choices(ENDINGS, (9, 9, 2))[0]
    storm = 0 if ending == "stop_without_start" else random.randrange(300, min(3500, 150 * period))
    faults = []
    for _ in range(random.choice((0, 1, 2, 3, 5, 8, 12))):
        faults.append(_fault(random, stations, storm, ending, faults))
    faults.sort(key=lambda fault: fault.at)
    logic_fault = None
    if storm and random.random() < 0.25:
        at = random.randrange(storm)
        logic_fault = at, random.choice((FOREVER, random.randint(at, storm)))
    leftovers = not storm or random.random() < 0.3
    plan = Plan(
        seed, period, stations, tuple(faults), storm, ending, logic_fault, random.random() < 0.3, leftovers
    )
    if seed < SERIAL or not storm:
        return plan
    if seed >= PROBED or random.random() < 0.25:
        return _with_probes(random, plan)
    # `check` cannot judge a bus whose speed it is not told.
    is_judged = len(stations[0].units) > 1 and stations[0].wire.chunk
    return _with_little_room(random, plan) if is_judged and random.random() < 0.3 else plan


def _station(random, name, numbers, protocols):
    protocol = random.choice(protocols)
    count = random.choice((1, 1, 1, 2, 3, 5)) if protocol == "modbus" else 1
    known = MODBUS_HABITS if protocol == "modbus" else OPCUA_HABITS
    known = [habit for habit in known if count > 1 or habit not in _OF_GATEWAYS]
    habits = _habits(random, known + ["deaf_converter", "queueing_converter"] * (protocol == "modbus"))
    units = _units(random, name, protocol, count, habits, numbers, "converter" in "".join(habits))
    latency, timeout = random.choice((1, 3, 8, 15)), random.choice((80, 120, 200))
    return Station(
        name, protocol, units, habits, latency, timeout, _room(random, units, habits, latency, timeout)
    )


def _bus(random, name, numbers):
    converter = random.random() < 0.4
    chunk = random.choice((0, 0, 5, 10) if converter else (2, 4, 16, 16))
    # The manual asks for the baud rate of a converter that is slower than 9600.
    baud = random.choice((4800 if chunk else 9600, 9600, 9600, 19200, 19200, 38400, 115200))
    wire = Wire(baud, *(_FRAMINGS[0] if converter else random.choice(_FRAMINGS)), converter, chunk)
    known = [habit for habit in RTU_HABITS if converter or habit not in _OF_CONVERTERS]
    habits = _habits(random, known)
    common = (("echoes", 0.3), ("buffers_requests", 0.3), ("keeps_bytes", 0.4 * converter))
    habits = tuple(sorted({*habits, *(habit for habit, chance in common if random.random() < chance)}))
    units = _units(random, name, "modbus", random.choice((1, 1, 2, 2, 3, 5)), habits, numbers, True)
    if not all(unit.points for unit in units):
        # Nothing else could be asked of such a unit.
        habits = tuple(habit for habit in habits if habit != "ignores_diagnostics")
    latency = random.choice((1, 3, 8, 15))
    timeout = random.choice((80, 120, 200)) + round(50 * wire.character)
    stale_after = _room(random, units, habits, latency + _on_the_wire(wire), timeout)
    return Station(name, "modbus", units, habits, latency, timeout, stale_after, wire)


def _on_the_wire(wire):
    """About how long the bus is taken up by a short request and its reply."""
    return round(18 * wire.character + 2 * wire.silence + wire.chunk)


def _room(random, units, habits, latency, timeout):
    """As the manual asks: a `stale_after` with room for rounds of requests, and for the dead units."""
    request = latency + 20 * ("deaf_after_reply" in habits) + 20 * ("slow_to_listen" in habits)
    one_round = sum(request * len(unit.points) + timeout * unit.dead for unit in units)
    return random.choice((3, 5)) * timeout + 100 + 3 * one_round


def _with_little_room(random, plan):
    """One unit of a bus is dead, or dies, and nothing else goes wrong. `check` may or may not object."""
    station, storm = plan.stations[0], max(plan.storm, 2500)
    victim, from_the_start = random.choice(station.units), random.random() < 0.4
    units = tuple(replace(unit, dead=from_the_start and unit is victim) for unit in station.units)
    # The manual says how long `check` allows a unit and its adapter for each answer.
    latency = min(station.latency, 8)
    one_round = (latency + _on_the_wire(station.wire)) * sum(len(it.points) for it in units)
    stale_after = round(random.uniform(1.2, 2) * station.timeout + random.uniform(0.6, 2) * one_round)
    death = Fault("silence", random.randrange(storm // 2), victim.name, random.choice((600, 1100, 3000)))
    station = replace(station, units=units, latency=latency, stale_after=stale_after)
    return replace(plan, stations=(station,), faults=() if from_the_start else (death,), storm=storm)


def _with_probes(random, plan):
    """In some plans they are all that happens. Some come in a row, as when unit numbers are listed."""
    if alone := random.random() < 0.4:
        stations = (
            replace(it, units=tuple(replace(u, dead=False) for u in it.units)) for it in plan.stations
        )
        plan = replace(plan, stations=tuple(stations), faults=())
    probes = []
    for _ in range(random.choice((1, 3, 6))):
        (station, unit), at = random.choice(plan.units), random.randrange(plan.storm)
        for n in range(random.choice((1, 1, 2, 8))):
            if not n or random.random() < 0.5:
                number = random.choice((unit, unit, *station.units, *station.strangers)).number
                like = random.choice(unit.points or [Point("", 0, False, "coil", 0, "BOOL", False)])
            if "separate_buses" in station.habits and (number - unit.number) % 2:
                number = unit.number
            # Its reply looks like that of one of the site's own reads, and holds something else.
            count = random.choice((like.words, like.words, 2, 3))
            request = struct.pack(">BHH", _READ_WITH[like.table], 3000 + 4 * len(probes), count)
            if random.random() < 0.2:
                request = struct.pack(">BHH", _READ_WITH[like.table], like.address, like.words)
                request = request if like.table.endswith("register") else request[:-1] + b"\x08"
            late = 0 if alone else int(station.timeout * random.choice((0, 0, 0, 0, 1.1, 1.5, 1.9, 2.5)))
            probes.append(Probe(at, unit.name, number, request, late))
    return replace(plan, probes=tuple(sorted(probes, key=lambda probe: probe.at)))


def _units(random, name, protocol, count, habits, numbers, alike):
    dead = random.sample(range(count), random.choice((0, random.randrange(count), count - 1)))
    return tuple(
        Unit(
            f"{name}u{n + 1}",
            n + 1,
            tuple(_points(random, protocol, habits, numbers, max(2, 7 // count), alike)),
            random.choice(("", "merge", "mask", "overwrite")) if protocol == "modbus" else "",
            random.choice((0, 0, 0, 100)),
            n in dead,
        )
        for n in range(count)
    )


def _habits(random, known):
    habits = []
    for habit in random.sample(known, random.choice((0, 1, 1, 2, 4))):
        if not any(habit in group and other in group for group in _CLASHES for other in habits):
            habits.append(habit)
    if "closes_after_reply" in habits and random.random() < 0.5:
        habits.append("slow_to_listen")
    return tuple(sorted(set(habits)))


def _points(random, protocol, habits, numbers, most, alike):
    free, last = {}, {}
    inputs, outputs = random.randint(0, min(4, most)), random.choice((0, *range(2, most + 1), most))
    if "echoes" in habits and random.random() < 0.3:
        # The echo of their read is a well-formed reply to it: its address passes for a count of three bytes.
        for address in (800, 820):
            number = next(numbers)
            yield Point(f"i{number}", number, False, "discrete_input", address, "BOOL", False)
        inputs = 0
    elif alike and random.random() < 0.5:
        # Reads whose replies look alike, so that a late one can pass for the next.
        for address in (1000, 1200, 1400)[:most]:
            number = next(numbers)
            yield Point(f"i{number}", number, False, "input_register", address, "INT", 0)
        inputs = 0
    for is_output in [False] * inputs + [True] * outputs:
        number = next(numbers)
        type = random.choice(("BOOL",) * (5 if is_output else 2) + ("INT", "INT", "DINT", "REAL"))
        name = f"{'q' if is_output else 'i'}{number}"
        point = Point(name, number, is_output, "node", number, type, random.choice(_SAFE[type]))
        if protocol == "modbus":
            point = _in_a_table(random, point, habits, free, last)
        elif type in ("BOOL", "INT") and random.random() < (0.7 if "index" in "".join(habits) else 0.2):
            # One array for each type and direction, with elements that are not mapped.
            array = 100 + 2 * (type == "INT") + is_output
            free[array] = free.get(array, -1) + random.choice((1, 1, 2))
            point = replace(point, address=array, index=free[array])
        yield _with_keys(random, point)


def _in_a_table(random, point, habits, free, last):
    if point.type == "DINT" and "one_register" in habits:
        point = replace(point, type="INT", safe=0)
    if point.type == "REAL" and ("one_register" in habits or random.random() < 0.5):
        point = replace(point, scale=0.5)
    form = random.choice(("bit", "bit", "bit", "part", "part", "word")) if point.type == "BOOL" else "word"
    if form == "bit":
        table = "coil" if point.is_output else random.choice(("discrete_input", "discrete_input", "coil"))
    else:
        table = "holding_register" if point.is_output or random.random() < 0.3 else "input_register"
    before = last.get((table, point.is_output))
    if form == "part" and before and before.bit < 13 and random.random() < 0.7:
        address, bit = before.address, before.bit + random.choice((1, 3))
    else:
        address = free.get(table, 0) + random.choice((0, 0, 0, 1, 3, 200))
        bit = random.randrange(8) if form == "part" else None
        free[table] = address + point.words
    order = random.choice(("ABCD", "CDAB", "BADC", "DCBA")) if point.words > 1 else "ABCD"
    point = replace(point, table=table, address=address, bit=bit, order=order)
    if bit is not None:
        last[table, point.is_output] = point
    return point


def _with_keys(random, point):
    chance, alone = random.random, point.bit is None and point.index is None
    point = replace(point, invert=point.type == "BOOL" and chance() < 0.2, missing=alone and chance() < 0.015)
    if not point.is_output:
        return replace(
            point,
            pace=random.choice((10, 10, 70, 400, FOREVER)),
            poll=random.choice((300, 900)) if chance() < 0.15 else 0,
            no_value=point.type == "INT" and chance() < 0.7,
            hold=chance() < 0.2,
        )
    if point.type in ("BOOL", "INT") and chance() < 0.06:
        return replace(point, heartbeat=random.choice((100, 250)))
    return replace(point, refresh=not (alone and chance() < 0.15))


def _with_logic(random, unit, inputs):
    driven = [point for point in unit.outputs if not point.heartbeat]
    locked = random.sample(driven, min(len(driven), random.choice((0, 2, 2, 3))))
    every, turns = random.choice((1, 2, 5, 11, 23)), len(locked) + random.choice((0, 0, 1))
    logic = {point.name: Logic("interlock", every, turns, turn) for turn, point in enumerate(locked)}
    for point in (point for point in driven if point not in locked):
        sources = [it.name for it in inputs if (it.type, it.scale) == (point.type, point.scale)]
        kind = random.choice(LOGIC[1:])
        if kind == "copy" and sources:
            logic[point.name] = Logic(kind, source=random.choice(sources))
        elif kind == "ramp" and point.type != "BOOL":
            logic[point.name] = Logic(kind, random.choice((1, 4)))
        elif kind == "flasher":
            logic[point.name] = Logic(kind, random.choice((1, 3, 7, 19)), 2, random.randrange(2))
        elif kind == "steady":
            logic[point.name] = Logic(kind)
        else:
            turns = random.choice((5, 13, 29))
            logic[point.name] = Logic("pulse", 1, turns, random.randrange(turns))
    return replace(unit, points=tuple(replace(point, logic=logic.get(point.name)) for point in unit.points))


def _fault(random, stations, storm, ending, earlier):
    station = random.choice(stations)
    unit = random.choice([unit for unit in station.units if not unit.dead])
    kinds = RTU_FAULTS if station.wire else MODBUS_FAULTS if station.protocol == "modbus" else OPCUA_FAULTS
    converts = station.wire or "converter" in "".join(station.habits)
    kind = random.choice(kinds + ("late_reply",) * (9 if converts else 1))
    points = {
        "refused_point": unit.outputs,
        "no_value": [point for point in unit.inputs if point.no_value or point.table == "node"],
        "deleted_node": unit.points,
        "retyped_node": unit.points,
    }.get(kind)
    if points is not None and not points:
        kind = "lost_reply"
    at = random.randint(0, storm)
    if ending != "stop_when_calm" and random.random() < 0.4:
        at = max(0, storm + random.randint(-station.timeout, 20))
    elif earlier and random.random() < 0.3:
        # While the driver is still recovering from another.
        at = min(storm, earlier[-1].at + random.randint(0, 3 * station.timeout))
    length = 0
    if kind in ("delay", "late_reply"):
        length = int(station.timeout * random.choice((0.5, 0.95, 1.1, 1.5, 1.9, 2.5, 4.2)))
    elif kind in (*SPELLS, "quiet_restart", "deleted_node", "babble"):
        length = random.choice((5, 60, 250, 600, 1100))
        if ending != "stop_when_calm" and kind != "no_value" and random.random() < 0.15:
            length = FOREVER
    point = random.choice(points).name if points else ""
    return Fault(kind, at, unit.name, length, point, random.random() < 0.5, random.randrange(6))

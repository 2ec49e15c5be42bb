"""A seed to its plan."""

import itertools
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
    SPELLS,
    Fault,
    Logic,
    Plan,
    Point,
    Station,
    Unit,
)

# No device has two habits of one group.
_CLASHES = (
    ("deaf_after_connect", "closes_after_reply"),
    ("wrong_header_length", "pads_replies"),
    ("silent_on_gaps", "refuses_gaps"),
    ("single_writes", "multiple_writes"),
    ("one_connection", "separate_buses"),
    ("deaf_converter", "queueing_converter", "separate_buses", "slow_gateway"),
    ("refuses_index_range", "refuses_index_range_writes", "ignores_index_range"),
)
_OF_GATEWAYS = ("separate_buses", "silent_gateway", "slow_gateway")
_SAFE = {"BOOL": (False, False, True), "INT": (0, 0, -7), "DINT": (0, -70001), "REAL": (0.0, -2.5)}


def draw(seed):
    random, numbers = Random(seed), itertools.count(1)
    stations = [_station(random, f"d{n}", numbers) for n in range(random.choice((1, 1, 1, 2)))]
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
    return Plan(
        seed, period, stations, tuple(faults), storm, ending, logic_fault, random.random() < 0.3, leftovers
    )


def _station(random, name, numbers):
    protocol = random.choice(("modbus", "modbus", "opcua"))
    count = random.choice((1, 1, 1, 2, 3, 5)) if protocol == "modbus" else 1
    habits = _habits(random, protocol, count)
    dead = random.sample(range(count), random.choice((0, random.randrange(count), count - 1)))
    units = tuple(
        Unit(
            f"{name}u{n + 1}",
            n + 1,
            tuple(_points(random, protocol, habits, numbers, most=max(2, 7 // count))),
            random.choice(("", "merge", "mask", "overwrite")) if protocol == "modbus" else "",
            random.choice((0, 0, 0, 100)),
            n in dead,
        )
        for n in range(count)
    )
    latency, timeout = random.choice((1, 3, 8, 15)), random.choice((80, 120, 200))
    # As the manual asks: room for rounds of requests, and for the timeouts of the units that are dead.
    request = latency + 20 * ("deaf_after_reply" in habits) + 20 * ("slow_to_listen" in habits)
    one_round = request * sum(len(unit.points) for unit in units) + len(dead) * timeout
    stale_after = random.choice((3, 5)) * timeout + 100 + 3 * one_round
    return Station(name, protocol, units, habits, latency, timeout, stale_after)


def _habits(random, protocol, units):
    known = MODBUS_HABITS if protocol == "modbus" else OPCUA_HABITS
    known = [habit for habit in known if units > 1 or habit not in _OF_GATEWAYS]
    if protocol == "modbus":
        known += ["deaf_converter", "queueing_converter"]
    habits = []
    for habit in random.sample(known, random.choice((0, 1, 1, 2, 4))):
        if not any(habit in group and other in group for group in _CLASHES for other in habits):
            habits.append(habit)
    if "closes_after_reply" in habits and random.random() < 0.5:
        habits.append("slow_to_listen")
    return tuple(sorted(set(habits)))


def _points(random, protocol, habits, numbers, most):
    free, last = {}, {}
    inputs, outputs = random.randint(0, min(4, most)), random.choice((0, *range(2, most + 1), most))
    if "converter" in "".join(habits) and random.random() < 0.5:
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
    kinds = MODBUS_FAULTS if station.protocol == "modbus" else OPCUA_FAULTS
    kind = random.choice(kinds + ("late_reply",) * (9 if "converter" in "".join(station.habits) else 1))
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
    elif kind in (*SPELLS, "quiet_restart", "deleted_node"):
        length = random.choice((5, 60, 250, 600, 1100))
        if ending != "stop_when_calm" and kind != "no_value" and random.random() < 0.15:
            length = FOREVER
    point = random.choice(points).name if points else ""
    return Fault(kind, at, unit.name, length, point, random.random() < 0.5, random.randrange(6))

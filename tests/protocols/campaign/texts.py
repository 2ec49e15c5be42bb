"""A plan as the files of a site: its I/O map, and its logic."""

import json

NAMESPACE = "urn:campaign"

#: The keys that the manual gives for a device with that habit.
_MENDS = {
    "deaf_after_connect": {"connect_pause": "120ms"},
    "deaf_after_reply": {"request_pause": "15ms"},
    "one_register": {"max_registers": 1},
    "wrong_header_length": {"lenient": True},
    "pads_replies": {"lenient": True},
    "zero_before_reply": {"lenient": True},
    "single_writes": {"writes": "single"},
    "multiple_writes": {"writes": "multiple"},
    "one_connection": {"shared_connection": True},
}


def map_text(plan, ports):
    sections = {"devices": {}, "inputs": {}, "outputs": {}}
    for station, unit in plan.units:
        sections["devices"][unit.name] = _device(station, unit, ports[station.name])
        for point in unit.points:
            sections["outputs" if point.is_output else "inputs"][point.name] = _point(station, unit, point)
    lines = ["format: 1"]
    for section, entries in sections.items():
        lines += [f"{section}:"] * bool(entries)
        for name, keys in entries.items():
            lines.append(f"  {name}: {{{', '.join(f'{k}: {json.dumps(v)}' for k, v in keys.items())}}}")
    return "\n".join(lines) + "\n"


def logic_text(plan):
    """`trip` makes the logic fault, and `calm` holds its outputs still."""
    return "\n".join(
        [
            "PROGRAM main",
            "VAR n, zero : DINT; trip, calm : BOOL; END_VAR",
            "IF NOT calm THEN",
            *(f"  {_statement(plan, point)}" for point in plan.points.values() if point.logic),
            "  n := n + 1;",
            "END_IF;",
            "IF trip THEN n := n / zero; END_IF;",
            "END_PROGRAM\n",
        ]
    )


def _device(station, unit, port):
    if station.protocol == "opcua":
        keys = {"endpoint": f"opc.tcp://127.0.0.1:{port}"}
    else:
        keys = _modbus_address(station.wire, port) | {"unit": unit.number}
    keys |= {"timeout": f"{station.timeout}ms", "stale_after": f"{station.stale_after}ms"}
    keys |= _stated(poll=unit.poll and f"{unit.poll}ms", bit_writes=unit.bit_writes)
    for habit in station.habits:
        keys |= _MENDS.get(habit, {})
    if station.wire:
        keys.pop("shared_connection", None)  # A converter always has only one.
    return keys | _stated(bus="separate_buses" in station.habits and f"bus{unit.number % 2}")


def _modbus_address(wire, port):
    """The `port` of a serial bus is a path."""
    if wire and not wire.converter:
        settings = {"baud": wire.baud, "parity": wire.parity, "stop_bits": wire.stop_bits}
        return {"protocol": "modbus-rtu", "serial": port, **settings}
    keys = {"host": "127.0.0.1", "port": port}
    return keys | _stated(protocol="modbus-rtu-over-tcp", baud=wire.chunk and wire.baud) if wire else keys


def _point(station, unit, point):
    keys = {"device": unit.name, "type": point.type, "safe": point.safe}
    if point.table == "node":
        namespace = f"nsu={NAMESPACE}" if "moves_namespace" in station.habits else "ns=2"
        keys["node"] = f"{namespace};s=n{point.address}"
    else:
        keys[point.table] = point.address
    keys |= {key: value for key, value in (("bit", point.bit), ("index", point.index)) if value is not None}
    if point.scale != 1:
        keys |= {"scale": point.scale, "encoding": "int16"}
    if not point.refresh:
        keys["refresh"] = False
    return keys | _stated(
        order=point.order != "ABCD" and point.order,
        invert=point.invert,
        heartbeat=point.heartbeat and f"{point.heartbeat}ms",
        poll=point.poll and f"{point.poll}ms",
        no_value=point.no_value and [-0x8000 if point.table == "node" else 0x8000],
        hold=point.hold,
    )


def _stated(**keys):
    return {key: value for key, value in keys.items() if value}


def _statement(plan, point):
    logic, name = point.logic, point.name
    if logic.source in plan.points:
        return f"{name} := {logic.source};"
    # Both words of a DINT change at each step, so that a torn value is one that no scan gave.
    step = f"(n / {logic.every} + 1)" if logic.kind in ("ramp", "interlock") else str(point.number)
    away = {
        "BOOL": str(not point.safe).upper(),
        "INT": f"DINT_TO_INT({step})",
        "DINT": f"{step} * 65537",
        "REAL": f"DINT_TO_REAL({step}) * 0.5",
    }[point.type]
    if logic.turns == 1:
        return f"{name} := {away};"
    turn = f"(n / {logic.every}) MOD {logic.turns} = {logic.turn}"
    return f"IF {turn} THEN {name} := {away}; ELSE {name} := {str(point.safe).upper()}; END_IF;"

"""W5: nothing that the map does not name is changed, or else a warning says that it may be."""


def are_warned_of(evidence):
    for at, unit, address, how in evidence.trace.strays:
        if unit == evidence.unit.name:
            evidence.count("strays")
            if not _warned(evidence, address, how):
                yield "W5", f"at {at:.1f} a write changed {how} {address} beyond the map, with no warning"


def _warned(evidence, address, how):
    trace, unit = evidence.trace, evidence.unit
    if evidence.station.protocol == "opcua":
        rewrites = how != "resized array" and any("index_range" in it for it in evidence.station.habits)
        return rewrites and any(f"s=n{address}" in text for text in trace.notices)
    bits = [p.name for p in unit.outputs if p.bit is not None and (p.table, p.address) == (how, address)]
    if not bits:
        return False
    if any(f"`{name}`" in text and "not mapped" in text for name in bits for text in trace.warnings):
        return unit.bit_writes == "overwrite" or "reads_back_inputs" in evidence.station.habits
    if unit.bit_writes != "merge" or "reads_back_inputs" not in evidence.station.habits:
        return False
    # It takes a few writes and reads, and some time, to be sure that a register does not read back.
    writes = [it for it in evidence.exchanges if bits[0] in it.writes and it.answered < trace.stop.began]
    chances = [it.sent for it in writes if not evidence.troubled(it.sent, it.answered)]
    if len(chances) < 5 or evidence.troubled(chances[0], chances[-1]) or chances[-1] < chances[0] + 1200:
        return True
    return any(key == f"point.{name}.readback" for _, key, _ in trace.alarms for name in bits)

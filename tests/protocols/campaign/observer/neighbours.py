"""A healthy unit stays good beside one dead unit of a serial bus, and beside someone who probes."""

from math import inf


def healthy_units_stay_good(evidence):
    trace, station, unit = evidence.trace, evidence.station, evidence.unit
    if not (station.wire or trace.plan.probes) or trace.is_overloaded(station):
        return
    if unit.dead or any(point.missing for point in unit.points):
        return
    tag, was_ok = f"{unit.name}_ok", False
    memory = 2 * station.stale_after + max((point.poll for point in unit.inputs), default=0)
    for scan in trace.scans:
        if was_ok and not scan.seen[tag]:
            burdens = _burdens(evidence, scan.at - memory, scan.at)
            if len(burdens) < 2 and burdens.isdisjoint((None, unit.name)):
                beside = "".join(f", beside {it}" for it in burdens)
                yield "neighbours", f"at {scan.at:.1f} it was lost, though it was healthy{beside}"
        was_ok = scan.seen[tag]
    evidence.count("healthy units")


def _burdens(evidence, since, until):
    """What was wrong at its station: "probes", the name of each dead unit, and None for anything else."""
    trace, station, found = evidence.trace, evidence.station, set()
    for start, end, what in trace.upsets[station.name]:
        if start <= until and end >= since and what != "silence":
            found.add(None)
    for it in evidence.traffic:
        if since <= it.sent <= until and not evidence.went_well(it):
            if it.ask:
                found.add("probes")
            elif _is_dead(evidence, it):
                found.add(it.unit if station.wire else None)
            elif not _is_the_drivers_doing(it):
                found.add(None)
    return found | ({None} if trace.stalled(since, until) else set())


def _is_dead(evidence, exchange):
    return "dead" in exchange.mishap or any(
        fault.kind == "silence" and fault.unit == exchange.unit and exchange.replied == inf
        for fault in evidence.trace.plan.faults
    )


def _is_the_drivers_doing(exchange):
    """A collision with no fault behind it, a fence that it chose, or a request that is simply still out."""
    return exchange.kind == "probe" or exchange.mishap in ("", " no frame", " disturbed")

"""W4: a stop keeps trying every device, and says truly which ones confirmed."""

from tests.protocols.campaign.plan import FOREVER

# A device that is well for this long at the end of a stop must be reached. No pause in the trying is longer.
ENOUGH = 1400


def confirmed_means_answered(evidence):
    stop = evidence.trace.stop
    if evidence.unit.name in stop.unconfirmed:
        return
    for point in (point for point in evidence.unit.outputs if not point.missing):
        evidence.count("confirmed outputs")
        answered = False
        for effect in evidence.effects:
            if effect.exchange and point.name in effect.values:
                in_time = stop.began - evidence.slack < effect.exchange.answered < stop.ended
                answered = effect.values[point.name] == point.safe and (answered or in_time)
        if not answered:
            yield (
                "W4",
                f"the stop says that it confirmed, but no safe write of {point.name} was answered last",
            )


def every_device_is_tried_throughout(evidence):
    trace, unit, stop = evidence.trace, evidence.unit, evidence.trace.stop
    stalled = trace.stalled(stop.began, stop.ended)
    if stop.ended > stop.began + stop.allowed + stalled + 10 * evidence.slack + 50:
        yield "W4", f"a stop of {stop.allowed:.0f} ms took {stop.ended - stop.began:.0f}"
    if unit.name not in stop.unconfirmed or not unit.outputs:
        return
    evidence.count("unconfirmed stops")
    reason = stop.unconfirmed[unit.name]
    if not any(point.missing for point in unit.outputs):
        tried = max(
            [stop.began, *trace.knocks[evidence.station.name], *(it.sent for it in evidence.exchanges)]
        )
        if stop.ended < stop.began + 0.9 * stop.allowed or stop.ended - tried > ENOUGH + stalled:
            yield "W4", f"the stop at {stop.began:.1f} last tried it at {tried:.1f}, and gave up: {reason}"
    reachable = _reachable(evidence)
    if reachable and _well_from(evidence) + stalled + ENOUGH < stop.began + stop.allowed:
        if len(reachable) == len(unit.outputs):
            yield "W4", f"it was well, but the stop says: {reason}"
        for point in reachable:
            writes = [
                it.values[point.name] for it in evidence.effects if it.exchange and point.name in it.values
            ]
            if writes[-1:] != [point.safe]:
                yield "W4", f"{point.name} was not made safe, though only other points were refused"


def _reachable(evidence):
    """The outputs that no lasting fault keeps from being written."""
    plan, unit = evidence.trace.plan, evidence.unit
    units, outputs = {it.name for it in evidence.station.units}, [p for p in unit.outputs if not p.missing]
    for fault in (it for it in plan.faults if it.length == FOREVER and it.unit in units):
        if fault.point:
            place = plan.points[fault.point].table, plan.points[fault.point].address
            outputs = [p for p in outputs if fault.unit != unit.name or (p.table, p.address) != place]
        elif fault.unit == unit.name or fault.kind in ("outage", "restart", "babble"):
            return []
    return [] if unit.dead else outputs


def _well_from(evidence):
    """When the last passing fault at its station ended."""
    ends = [end for _, end, _ in evidence.trace.upsets[evidence.station.name] if end < FOREVER]
    return max(ends, default=0)

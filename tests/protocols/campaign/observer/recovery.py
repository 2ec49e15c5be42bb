"""Once the faults are over, devices must work again. So a driver that does nothing cannot pass."""

# How long after the last fault the devices have to be well again.
_ALLOWED = 6000


class Recovery:
    """Devices must stay well for a while: one that has fallen behind can show the newest scan by chance."""

    def __init__(self, trace):
        self._trace, self._well_since = trace, None
        self._longest_hold = 500 + max(station.stale_after for station in trace.plan.stations)
        self._hold = self._longest_hold if trace.plan.linger else 200

    def is_decided(self):
        """Ask after each scan. If it went wrong, the trace's `lagging` then says how."""
        trace = self._trace
        if (now := trace.scans[-1].at) <= trace.plan.calm:
            return False
        if lagging := list(_lagging(trace)):
            self._well_since = None
            if now > trace.plan.calm + _ALLOWED + self._longest_hold + 10 * trace.stalled(0, now):
                trace.lagging = lagging
            return bool(trace.lagging)
        self._well_since = self._well_since or now
        return now >= self._well_since + self._hold


def _lagging(trace):
    """What has not recovered, as of the newest scan."""
    scan = trace.scans[-1]
    for station, unit in trace.plan.units:
        # The manual asks for a `timeout` longer than the gateway's own.
        if unit.dead or ("slow_gateway" in station.habits and any(it.dead for it in station.units)):
            continue
        if trace.is_overloaded(station):
            continue
        for point in () if _held_back(trace, station, unit) else unit.outputs:
            shown, wanted = trace.shown[unit.name][point.name], scan.outputs[point.name]
            if shown != wanted and not _may_differ(trace, unit, point, scan):
                yield f"{unit.name}: at {scan.at:.1f} {point.name} is {shown}, and the scan gives {wanted}"
        missing = [point for point in unit.points if point.missing]
        if any(point.is_output or station.protocol == "modbus" for point in missing):
            continue
        if not scan.seen[f"{unit.name}_ok"]:
            yield f"{unit.name}: at {scan.at:.1f} it is not ok"
        for point in unit.inputs:
            if not point.missing and scan.quality[point.name] != "good":
                yield f"{unit.name}: at {scan.at:.1f} {point.name} is {scan.quality[point.name]}"


def _held_back(trace, station, unit):
    """An output that the device lacks may be on for all the driver knows, if a write of it got no answer."""
    lacking = {point.name: point.safe for point in unit.outputs if point.missing}
    # A request that met a closing connection never arrived, so the trace does not have it.
    if lacking and "closes_after_reply" in station.habits:
        return True
    return bool(lacking) and any(
        any(lacking.get(name, value) != value for name, value in it.writes.items())
        for it in trace.exchanges
        if it.sent + station.timeout < min(it.answered, trace.scans[-1].at)
    )


def _may_differ(trace, unit, point, scan):
    if point.missing or (point.heartbeat and scan.running):
        return True
    if point.refresh:
        return False
    last = next(it for it in reversed(trace.effects[unit.name]) if point.name in it.values)
    return last.cause not in ("", "start")

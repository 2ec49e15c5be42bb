"""W6: an input is good only if that device gave that value, for that point, within `stale_after`."""

from bisect import bisect_left
from collections import defaultdict
from math import inf


def good_means_fresh_and_true(evidence):
    """A reading's age counts from when its request was sent, or from when it was announced."""
    readings = defaultdict(list)
    for exchange in evidence.exchanges:
        for reading in exchange.gave.items():
            readings[reading].append(exchange)

    def was_given(*reading):
        return reading in readings or evidence.trace.announced[reading]

    for point in evidence.unit.inputs:
        name, limit = point.name, evidence.station.stale_after + point.poll + 0.01
        last_good, good_until = None, -inf
        for scan in evidence.trace.scans:
            value, quality = scan.seen[name], scan.quality[name]
            if quality != "good":
                held = quality == "held" and point.hold and was_given(name, value)
                if not held and value != point.safe:
                    yield "W6", f"at {scan.at:.1f} {name} was {quality}, yet the logic saw {value}"
            elif value != last_good or scan.at > good_until:
                evidence.count("readings")
                sent = max(
                    (it.sent for it in readings.get((name, value), ()) if it.replied < scan.at), default=-inf
                )
                sent = max([sent, *(at for at in evidence.trace.announced[name, value] if at < scan.at)])
                last_good, good_until = value, sent + limit
                if scan.at > good_until:
                    given = (
                        f"was last given for a request at {sent:.1f}" if sent > -inf else "was never given"
                    )
                    yield "W6", f"at {scan.at:.1f} {name} was good, but its value {value} {given}"


def ok_means_answering(evidence):
    tag, limit = f"{evidence.unit.name}_ok", evidence.station.stale_after
    limit += max((point.poll for point in evidence.unit.inputs), default=0)
    # Even a spoilt reply to a probe shows that the device is there.
    heard = (it for it in evidence.exchanges if "dead" not in it.mishap)
    replies = sorted(min(it.replied, it.released) if it.kind == "probe" else it.replied for it in heard)
    for scan in evidence.trace.scans:
        if scan.seen[tag]:
            count = bisect_left(replies, scan.at)
            if not count or replies[count - 1] < scan.at - limit - evidence.slack - evidence.trace.stalled(
                0, scan.at
            ):
                yield "W6", f"at {scan.at:.1f} {tag} was TRUE, with no reply for `stale_after`"

"""The manners of a serial bus. The master is judged only by what had reached it when it wrote."""

from bisect import bisect_left

# Timers and sums of floats are not exact.
_ROUNDING = 0.001
_LONGEST_FRAME = 256


def silence_comes_before_each_request(evidence):
    for earlier, burst, handed in _requests(evidence):
        evidence.count("silent intervals")
        last = max([earlier.end if earlier else -1e9, *(end for _, end, _ in handed)])
        silence = burst.start - last
        if silence < evidence.station.wire.silence - _ROUNDING and not _babbles(evidence, burst.start):
            yield "silence", f"the request at {burst.exchange.sent:.1f} came after {silence:.2f} ms of it"


def no_reply_is_talked_over(evidence):
    """Once a reply has begun to arrive it has the bus, however late it is, whatever gaps USB puts in it."""
    for _, burst, handed in _requests(evidence):
        for _, _, other in handed:
            if other.kind == "reply" and other.end > burst.start and not _babbles(evidence, burst.start):
                sent = burst.exchange.sent
                yield "turns", f"the request at {sent:.1f} talked over the reply to {other.exchange.sent:.1f}"


def _requests(evidence):
    """For each of its requests: the one before it, its burst, and what the master was last handed."""
    trace, name = evidence.trace, evidence.station.name
    handovers, earlier = trace.handovers[name], None
    times = [at for at, _, _ in handovers]
    for burst in (it for it in trace.bursts[name] if it.kind == "request"):
        # Over a real port, only the reply that it waited for is sure to have reached the master.
        sure = not trace.real or (earlier and evidence.went_well(earlier.exchange))
        if sure and evidence.answers_for(burst.exchange):
            count = bisect_left(times, burst.exchange.sent)
            handed = handovers[max(0, count - 4) : count]
            if trace.real:
                handed = [it for it in handed if it[2].kind == "reply" and it[2].exchange is earlier.exchange]
            yield earlier, burst, handed
        earlier = burst


def _babbles(evidence, moment):
    """A line that never falls silent must be tried all the same, for a safe value may get through."""
    upsets = evidence.trace.upsets[evidence.station.name]
    patience = _LONGEST_FRAME * evidence.station.wire.character
    return any(what == "babble" and start + patience < moment < end + 50 for start, end, what in upsets)

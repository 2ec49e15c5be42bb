"""What `wayside probe` is told, when it asks through the running driver."""

from math import inf


def answers_are_true(evidence):
    for ask in _asks(evidence):
        if ask.answer is not None:
            evidence.count("answers")
            replies = (
                it.reply for it in evidence.trace.exchanges if it.ask is ask and it.replied < ask.ended
            )
            if ask.answer not in replies:
                yield (
                    "probe",
                    f"the probe at {ask.began:.1f} got {ask.answer.hex(' ')}, which is not its reply",
                )


def are_answered(evidence):
    """So a driver that never asks cannot pass."""
    trace, station = evidence.trace, evidence.station
    for ask in _asks(evidence):
        if ask.ended == inf:
            yield "probe", f"the probe at {ask.began:.1f} outlasted the stop"
        elif ask.answer is None and ask.ended < trace.stop.began and not trace.is_overloaded(station):
            since = ask.began - station.stale_after
            calm = not (evidence.interrupted(since, ask.ended) or any(it.dead for it in station.units))
            if calm and not any(it.ask is ask and not evidence.went_well(it) for it in trace.exchanges):
                yield "probe", f"nothing was wrong, but the probe at {ask.began:.1f} got: {ask.reason}"


def _asks(evidence):
    return [ask for ask in evidence.trace.asks if ask.probe.device == evidence.unit.name]

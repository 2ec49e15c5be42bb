"""W3: a pulse arrives, in its order, or raises an alarm."""

from itertools import pairwise


def arrive_or_raise_an_alarm(evidence):
    for column, point in enumerate(evidence.outputs):
        if point.type == "REAL":
            continue
        # An alarm does not say which pulse was lost, so it covers all those before its end.
        alarms = [(at, on) for at, key, on in evidence.trace.alarms if key == f"point.{point.name}.pulse"]
        if alarms:
            evidence.count("pulse alarms")
            if alarms[-1][1]:
                continue
        since = alarms[-1][0] if alarms else 0
        for start, end in _running(evidence):
            edges = [edge for edge in _edges(evidence.states, column, point.safe) if start < edge[0] < end]
            writes = (
                (it.exchange.sent, it.values[point.name] != point.safe)
                for it in evidence.trace.effects[evidence.unit.name]
                if it.exchange and point.name in it.values and it.exchange.sent < end + _lag(evidence, end)
            )
            for (at, away), (ended, _) in pairwise(edges):
                if at > since:
                    evidence.count("pulses")
                    # Each pulse uses up the writes before its own, so a lost one leaves a later one short.
                    if not any(sent > at and written == away for sent, written in writes):
                        pulse = f"a pulse of {point.name} (at {at:.1f} to {ended:.1f}, or an earlier one)"
                        yield "W3", f"{pulse} neither arrived nor raised an alarm"


def _lag(evidence, moment):
    return evidence.slack + evidence.trace.stalled(moment, moment + 1000)


def _running(evidence):
    """(from, until) for each time that the logic ran. The scan at `from` makes no edge."""
    start = evidence.trace.scans[0].at if evidence.trace.scans else 0
    for halt, end in evidence.halts:
        yield start, halt
        start = end


def _edges(states, column, safe):
    for (_, before), (at, values) in pairwise(states):
        if (before[column] == safe) != (values[column] == safe):
            yield at, values[column] != safe

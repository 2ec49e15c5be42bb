"""W1 and W2: the states that a device's outputs pass through.

A value that the device set itself, at its start or a restart, is called foreign until it is written.
"""

from bisect import bisect_left
from collections import defaultdict
from math import inf

from tests.protocols.campaign.observer.evidence import listed

#: Changes that have queued for longer than this may go as one step.
BACKLOG = 250


def values_come_from_scans(evidence):
    """Each output takes values that scans gave it, and in their order."""
    for column, point in enumerate(evidence.outputs):
        name, reached, foreign = point.name, 0, False
        for effect in (effect for effect in evidence.effects if name in effect.values):
            value, exchange = effect.values[name], effect.exchange
            if exchange is None:
                foreign = True
            elif not (foreign and value == point.safe):
                foreign, states = False, evidence.states
                found = next((n for n in range(reached, len(states)) if states[n][1][column] == value), None)
                if found is None or states[found][0] > exchange.sent:
                    older = any(values[column] == value for _, values in states[:reached])
                    what = "the value of an older scan" if older else "which no scan had given it"
                    yield "W1", f"at {effect.at:.1f} {name} became {value}, {what}"
                elif evidence.went_well(exchange):
                    reached = found


def only_one_scans_outputs_are_on(evidence):
    """The outputs that are away from safe, or are not confirmed to be safe, are so together in some scan."""
    names, safe = [point.name for point in evidence.outputs], evidence.safe
    first_seen = {}
    for at, values in evidence.states:
        first_seen.setdefault(frozenset(n for n, v in zip(names, values, strict=True) if v != safe[n]), at)

    def in_one_scan(outputs, moment):
        return any(outputs <= scan and at < moment for scan, at in first_seen.items())

    shown, on, left_on = {}, set(), set()
    confirmed_off = {}  # when the device first confirmed the safe value that it now shows
    for effect in evidence.effects:
        values, exchange = {n: v for n, v in effect.values.items() if n in names}, effect.exchange
        away = {name for name, value in values.items() if value != safe[name]}
        before = on | left_on
        on, left_on = on - values.keys(), left_on - values.keys()
        if exchange is None:
            left_on |= {name for name in away if _must_be_cleared_first(evidence, name, effect.cause)}
            confirmed_off = {name: at for name, at in confirmed_off.items() if name not in values}
        else:
            on |= away
            for name in values.keys() - away:
                earlier = inf if name in before else confirmed_off.get(name, 0)
                confirmed_off[name] = min(earlier, exchange.answered)
            unsure = {n for n, at in confirmed_off.items() if at > exchange.sent and n not in values} - on
            rising = {name for name in away if shown[name] == safe[name]}
            evidence.count("outputs leaving safe", len(rising))
            if away and not in_one_scan(away, exchange.sent):
                yield "W1", f"at {effect.at:.1f} one write had {listed(away)} on, as no scan had"
            elif away and not in_one_scan(on, exchange.sent):
                yield "W2", f"at {effect.at:.1f} {listed(on)} were on together, as in no scan"
            elif rising and not in_one_scan(on | left_on | unsure, exchange.sent):
                late = listed(left_on | unsure)
                yield "W2", f"at {effect.at:.1f} {listed(rising)} left safe before {late} was confirmed safe"
        shown |= values


def _must_be_cleared_first(evidence, name, cause):
    """Whether the driver could know that the device may have set this output itself."""
    plan = evidence.trace.plan
    point = plan.points[name]
    if any(f.kind == "deleted_node" and plan.points[f.point].address == point.address for f in plan.faults):
        return False
    noticed = point.refresh and "closes_after_reply" not in evidence.station.habits
    return cause == "start" or (cause == "restart" and noticed)


def steps_lie_between_two_scans(evidence):
    """Unless a step is cut short, the outputs go from one scan to a later one, in three stages.

    The device cannot tell which scan a step aims at. So this keeps every step that could explain what it
    has shown, as (the values it began from, the number of the state it aims at).
    """
    names, states = [point.name for point in evidence.outputs], evidence.states
    safe, times = states[0][1], [at for at, _ in states]
    numbers = defaultdict(list)
    for number, (_, values) in enumerate(states):
        numbers[values].append(number)

    shown, foreign, last = {}, set(names), None
    steps, whole, reached, whole_at, behind_at = set(), None, 0, 0, -inf
    for effect in evidence.effects:
        shown |= effect.values
        foreign = foreign - effect.values.keys() if effect.exchange else foreign | effect.values.keys()
        if not foreign.isdisjoint(names):
            steps, whole, last = set(), None, None
            continue
        now = tuple(shown[name] for name in names)
        if now == last or effect.exchange is None:
            continue
        last, known = now, bisect_left(times, effect.exchange.sent)
        under_way = set(steps)
        if whole is not None:
            aims = {states[n][1]: n for n in reversed(range(reached, known))}
            steps |= {(whole, number) for number in aims.values()}
        mixes = {(start, n) for start, n in steps if _is_mix(now, start, states[n][1])}
        staged = {(start, n) for start, n in mixes if _is_staged(now, start, states[n][1], safe)}
        # Half way to one scan, it may by chance show the next. It has not reached that one for certain.
        oldest = min([reached, *(n for _, n in under_way)])
        if effect.at + evidence.slack > times[min(oldest + 1, len(times) - 1)] + BACKLOG:
            behind_at = effect.at
        is_a_scan = any(reached <= n < known for n in numbers.get(now, ()))
        unexplained = steps and not (staged or is_a_scan)
        if unexplained and behind_at < whole_at and not evidence.interrupted(whole_at, effect.at):
            what = "a step whose stages are out of order" if mixes else "not a step between two scans"
            yield "W2" if mixes else "W1", f"at {effect.at:.1f} it showed {shown}, which is {what}"
        evidence.count("steps", bool(staged))
        if ended := [n for _, n in staged if states[n][1] == now]:
            whole, whole_at, reached = now, effect.at, min(ended)
        elif not staged and is_a_scan:
            whole, whole_at = now, effect.at
        else:
            whole = None
        steps = {(start, n) for start, n in staged if states[n][1] != now}


def _is_mix(now, start, aim):
    return all(value in (old, new) for value, old, new in zip(now, start, aim, strict=True))


def _is_staged(now, start, aim, safe):
    done, waiting = [0], [2]
    for value, old, new, rest in zip(now, start, aim, safe, strict=True):
        if old != new:
            (done if value == new else waiting).append(0 if new == rest else 2 if old == rest else 1)
    return max(done) <= min(waiting)

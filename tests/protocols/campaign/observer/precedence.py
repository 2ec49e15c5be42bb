"""Which request may go when: the second half of W3, one request at a time, and `refresh: false`."""

from bisect import bisect_left
from itertools import pairwise
from math import inf

from tests.protocols.campaign.observer.evidence import listed

# A stop reaches the drivers in the next turn of the event loop.
_HANDING_ON = 0.01
# A probe is given only the time that the site can spare, but no less than this.
_SHORTEST_PROBE = 50


def changes_go_before_refreshes(evidence):
    """When changes never let up, one request of a refresh may go in each second."""
    names, states = [point.name for point in evidence.outputs], evidence.states
    torn = {point.name for point in evidence.unit.outputs if evidence.tears(point)}
    times, confirmed, excused_at = [at for at, _ in states], {}, -inf
    for earlier, exchange in pairwise([None, *evidence.exchanges]):
        if exchange.kind != "write":
            continue
        if exchange.writes.items() <= confirmed.items() and torn.isdisjoint(exchange.writes):
            evidence.count("refreshes")
            # The read that a write must merge with is part of that write.
            began = earlier.sent if earlier.kind == "preread" else exchange.sent
            recent = states[
                max(0, bisect_left(times, began - evidence.slack) - 1) : bisect_left(times, began)
            ]
            waiting = [
                name
                for column, name in enumerate(names)
                if name in confirmed and all(values[column] != confirmed[name] for _, values in recent)
            ]
            if waiting and not evidence.interrupted(began - 1000, began):
                if began - excused_at < 900:
                    yield "W3", f"at {exchange.sent:.1f} a refresh went while a change of {waiting[0]} waited"
                excused_at = began
        confirmed = confirmed | exchange.writes if evidence.went_well(exchange) else {}


def safe_values_go_first(evidence):
    """From a logic fault or a stop, nothing but the request in flight holds up a unit's safe values."""
    safe = {p.name: p.safe for p in evidence.unit.outputs if not (p.missing or evidence.tears(p))}
    for halt, end in evidence.halts:
        evidence.count("halts")
        # Over a real socket, the request in flight may not have reached the device yet.
        after = [it for it in evidence.traffic if halt + _HANDING_ON < it.sent < end][evidence.trace.real :]
        tried = evidence.trace.real
        for exchange in after:
            own = exchange.unit == evidence.unit.name
            on = {n for n, value in exchange.writes.items() if value != safe.get(n, value)} - exchange.carried
            if on:
                yield "W3", f"at {exchange.sent:.1f}, after the halt at {halt:.1f}, {listed(on)} was set"
            tried |= own and exchange.kind in ("write", "preread")
            if exchange.kind in ("read", "probe") and _left_on(evidence, safe, exchange.sent):
                if _asks_about_echo(evidence, exchange):
                    continue
                calm = not evidence.troubled(halt, exchange.sent)
                if calm or (own and not tried and not _must_read_to_write(evidence.unit)):
                    what = f"{exchange.kind} of {exchange.unit} at {exchange.sent:.1f}"
                    yield "W3", f"after the halt at {halt:.1f}, safe values waited behind a {what}"


def _asks_about_echo(evidence, exchange):
    """The manual's limit: one read may go before a write that an echo could confirm.

    That is so on a serial bus that has just been reached, or after trouble.
    """
    if not evidence.station.wire or exchange.ask:
        return False
    opened = max(at for at in evidence.trace.knocks[evidence.station.name] if at < exchange.sent)
    since = [it for it in evidence.traffic if opened < it.sent < exchange.sent]
    if not any(it.unit == exchange.unit or evidence.went_well(it) for it in since):
        return True
    if not evidence.troubled(exchange.sent, exchange.sent):
        return False
    following = next((it for it in evidence.exchanges if it.sent > exchange.sent and not it.ask), None)
    return following is None or (following.kind == "write" and following.text[:2] in ("05", "06", "16"))


def _left_on(evidence, safe, moment):
    """Whether an output that the driver set is still away from safe."""
    on = set()
    for effect in evidence.effects:
        if effect.at > moment:
            break
        on -= effect.values.keys()
        if effect.exchange:
            on |= {name for name, value in effect.values.items() if value != safe.get(name, value)}
    return bool(on)


def _must_read_to_write(unit):
    merges = unit.bit_writes in ("", "merge")
    return any(point.index is not None or (merges and point.bit is not None) for point in unit.outputs)


def one_request_at_a_time(evidence):
    stop, units = evidence.trace.stop, len({it.unit for it in evidence.traffic})
    for earlier, exchange in pairwise(evidence.traffic):
        if exchange.sent < earlier.released and evidence.answers_for(exchange):
            timeout = _SHORTEST_PROBE if earlier.ask else evidence.station.timeout
            if earlier.sent > stop.began and units > 1:
                # At a stop, each unit on a bus is given up on after its share of the time that is left.
                timeout = min(timeout, (stop.began + stop.allowed - earlier.sent) / units)
            timeout -= evidence.slack + 0.1
            stalled = evidence.trace.stalled(earlier.sent - timeout, exchange.sent)
            if exchange.sent + stalled < earlier.sent + timeout:
                yield "turns", f"a request at {exchange.sent:.1f} did not wait for that at {earlier.sent:.1f}"


def unrefreshed_outputs_are_spared(evidence):
    for column, point in enumerate(evidence.outputs):
        if point.refresh:
            continue
        changes = [at for (_, old), (at, new) in pairwise(evidence.states) if old[column] != new[column]]
        in_doubt = False
        for earlier, exchange in pairwise(it for it in evidence.exchanges if point.name in it.writes):
            evidence.count("writes without refresh")
            since, until = earlier.sent, exchange.sent
            if not evidence.went_well(earlier):
                in_doubt = True
            elif (
                earlier.writes[point.name] == exchange.writes[point.name]
                and not any(since - evidence.slack < at < until for at in changes)
                and not evidence.halted(evidence.trace.stop.began, until)
                and not _may_have_been_away(evidence, since, until)
            ):
                # An unconfirmed write may yet take effect, and is worth one more to make up for it.
                if not (in_doubt or _cut_lately(evidence, until) or _haunted(evidence, point, exchange)):
                    yield "wear", f"at {until:.1f} {point.name} was written again, with `refresh: false`"
                in_doubt = False


def _haunted(evidence, point, exchange):
    """The manual: a newer value is written again two timeouts after a write that got no answer."""
    recent, value = exchange.sent - 4 * evidence.station.timeout, exchange.writes[point.name]
    unanswered = (it for it in evidence.exchanges if recent < it.sent < exchange.sent and it.answered == inf)
    return any(it.writes.get(point.name, value) != value for it in unanswered)


def _cut_lately(evidence, moment):
    """A write that met a closing connection is unconfirmed too, though the device never heard it."""
    upsets, recent = evidence.trace.upsets[evidence.station.name], moment - 3 * evidence.station.timeout
    return any(recent < start < moment and what.startswith("cut,") for start, _, what in upsets)


def _may_have_been_away(evidence, since, until):
    """Nothing succeeded for `stale_after`, three connections failed, or its node was made again."""
    trace, station = evidence.trace, evidence.station
    successes = [it.sent for it in evidence.exchanges if since <= it.sent < until and evidence.went_well(it)]
    for start, end in pairwise([*successes, until]):
        knocks = sum(start < at < end for at in trace.knocks[station.name])
        if end - start > station.stale_after - station.timeout or knocks >= 3:
            return True
    remade = any(
        since < end and start < until and "node" in what for start, end, what in trace.upsets[station.name]
    )
    return remade or trace.stalled(since, until) > 0

"""What can be said of a ground's root without tracing any earlier scan."""

from __future__ import annotations

from typing import NamedTuple

from wayside.recorder.why.hindsight import NEVER, Hindsight, Instant, Rank
from wayside.recorder.why.timeline import Turning
from wayside.recorder.why.tracing import Basis, Ground

_ANY_TIME: Rank = (2, 0)


class Prospect(NamedTuple):
    """The `latest` that its root can be, and whether it lasts only until a timer runs out."""

    latest: Rank
    is_timed: bool = False


class Prospects:
    def __init__(self, hindsight: Hindsight) -> None:
        self._hindsight = hindsight
        self._known: dict[Ground, Prospect] = {}

    def rank_of(self, at: Instant) -> Rank:
        return self._hindsight.rank(Turning(at.timeline, at.tick))

    def steady_since(self, ground: Ground, at: Instant) -> Rank:
        """Whatever has come and gone among a variable's grounds, it came about when it last changed."""
        timeline, slot = at.timeline, ground.slot
        is_followed = ground.basis in (Basis.STEP, Basis.KEPT) and slot in timeline.cone
        if is_followed and ground.value == at.trace.values[slot] == timeline.value(slot, at.tick):
            return self._hindsight.last_change(at, slot)[1]
        return _ANY_TIME

    def of(self, top: Ground, at: Instant) -> Prospect:
        known, pending = self._known, [top]
        memories: dict[Ground, Ground] = {}  # by the ground that the scan gives each later
        while pending:
            if (ground := pending[-1]) in known:
                pending.pop()
                if (memory := memories.pop(ground, None)) and known[ground].is_timed:
                    known[memory] = Prospect(known[memory].latest, True)
            elif ground.basis is Basis.FOUND:
                find = self._hindsight.since if at.is_given(ground) else self._hindsight.last_change
                known[ground] = Prospect(find(at, ground.slot)[1])
                if type(ground.value) is bool and (again := at.again(ground)):
                    memories[again] = ground
                    pending.append(again)
            elif (steady := self.steady_since(ground, at)) < _ANY_TIME and not _passes_timers(ground, at):
                known[ground] = Prospect(steady)
            elif unknown := [part for part in ground.parts if part not in known]:
                pending += unknown
            else:
                ranks, timed = zip(*[known[part] for part in ground.parts] or [Prospect(NEVER)], strict=True)
                pick = min if ground.basis is Basis.ANY else max
                is_timed = pick(timed) or (ground.basis is Basis.TIMER and ground.value.is_running)
                if ground.basis is Basis.TIMER and not (ground.value.is_running or at.is_present):
                    ranks = (self.rank_of(at),)
                known[ground] = Prospect(min(pick(ranks), steady), is_timed and _passes_timers(ground, at))
        return known[top]


def _passes_timers(ground: Ground, at: Instant) -> bool:
    """A timer that may change a number need not change what is worked out from that number."""
    return at.is_present and (ground.slot < 0 or type(ground.value) is bool)

"""Whose turn it is among the devices that share a line, which carries one request at a time.

Every request to a dead unit holds up the others for a timeout. So it is asked only when they have had their
turn, and the more seldom the longer it stays dead. At a stop the units that have been answering go first.

A gateway may still be waiting for a unit that wayside has given up on. Until it answers again the line is
*blocked*, and silence says nothing about the unit that was asked. Only silence on a clear line is *blamed*.
A blocked line is kept for the units likeliest to be alive, for one more request to a dead one prolongs it.

A *direct* line has no gateway, and is slow. Its reads take turns, and not its units, so that one round reads
every input once and its length can be worked out from the map. `rounds.py` keeps changes from stretching it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wayside.protocols.core.agenda import Agenda
from wayside.protocols.core.rounds import Rounds
from wayside.text.durations import MILLISECOND, NEVER

# With this much blame, the line rests for one less than that many timeouts between two tries.
_DEAD = 5
# A line is kept for the likeliest units until it has been blocked for this many timeouts.
_PATIENCE = 8
# Enough for a refresh, and for a merge's read before it.
_MOST_SKIPPED = 3
_SHORTEST_TRY = 50 * MILLISECOND


@dataclass(slots=True)
class _Standing:
    """What speaks against a unit since it last answered."""

    blame: int = 0
    #: It was silent already when the line was blocked again.
    unproven: bool = False
    #: Its silences since the line was blocked, or since the stop began.
    tries: int = 0
    #: Since when its oldest read was wanted at its last turn, and how many turns that read has let go by.
    wanted: int | None = None
    skipped: int = 0

    @property
    def doubt(self) -> int:
        return 2 if self.blame else int(self.unproven)


class Bus:
    def __init__(self, agendas: Sequence[Agenda], is_direct: bool = False, timeout: int = 0) -> None:
        self._rounds = Rounds(agendas, timeout)
        self._agendas, self._shared, self._is_direct = agendas, len(agendas) > 1, is_direct
        self._of = {agenda: _Standing() for agenda in agendas}
        self._failed_at = self._cost = self._kept_until = 0
        self._changed_last = self._blocked = self._said_busy = False
        self._deadline = NEVER

    def order(self, now: int) -> Sequence[Agenda]:
        """Those that may be asked now. The first that has a request gets the line."""
        agendas, of = self._agendas, self._of
        if not self._shared:
            return agendas
        if self._deadline != NEVER:
            waiting = [agenda for agenda in agendas if agenda.stopping and not agenda.outputs.finished]
            if now >= self._kept_until:
                return sorted(waiting, key=lambda it: (it.silences > 0, it.sent_at))
            # On a direct line the others have the time that those leave, for no gateway is kept waiting.
            allowed = waiting if self._is_direct else self._likeliest(waiting)
            return sorted(allowed, key=lambda it: (of[it].doubt, of[it].tries, -it.heard_at, it.sent_at))
        changing = any(it.outputs.pending and it.outputs.obeying and not it.silences for it in agendas)
        for agenda in agendas:
            agenda.giving_way, agenda.turn_for = changing, None
        if now < self._kept_until:
            agendas = self._likeliest(agendas)
        allowed = [agenda for agenda in agendas if self._is_alive(agenda) or self._may_retry(agenda, now)]
        if self._is_direct and self._rounds.is_pressed(list(filter(self._is_alive, allowed)), now):
            allowed = self._rounds.take_turns(allowed, now)
        else:
            allowed.sort(key=lambda it: (self._rank(it), self._waiting_since(it, now), it.sent_at))
        if self._is_direct and not any(it.outputs.urgent and not it.silences for it in allowed):
            # A write that has begun with a read is finished first, or it could take two rounds.
            allowed.sort(key=lambda agenda: not agenda.outputs.is_writing)
        return allowed

    def has_served(self, since: int, now: int, all_changes: bool) -> bool:
        """Whether every live unit has had its due reads since then, and its safe values or `all_changes`."""
        ready = [it for it in self._agendas if now >= it.not_before]
        # Safe values go first even at a unit that is failing, whenever they can be tried.
        if any(it.outputs.urgent and now >= self._rested_at(it) and it.has_write(now) for it in ready):
            return False
        return not any(
            it.owes_reads(since, now)
            or (it.outputs.pending and it.outputs.obeying and (all_changes or it.outputs.urgent))
            for it in ready
            if not it.silences
        )

    def wake_at(self, now: int) -> int:
        if not self._shared:
            return self._agendas[0].wake_at(now)
        soonest = self._kept_until if self._kept_until > now else NEVER
        for agenda in self._agendas:
            rested = 0 if agenda.stopping else self._rested_at(agenda)
            soonest = min(soonest, rested if rested > now else agenda.wake_at(now))
        return soonest

    def sent(self, agenda: Agenda, now: int) -> None:
        agenda.sent_at = now
        if self._is_direct:
            standing, wanted = self._of[agenda], agenda.wanted_since(now)
            standing.skipped = standing.skipped + 1 if wanted == standing.wanted else 0
            standing.wanted = wanted
        self._changed_last = self._shared and not agenda.outputs.settled

    def heard(self, agenda: Agenda, now: int, busy: bool = False) -> None:
        """`busy` may be the gateway's word, and then says nothing of the unit."""
        if self._shared:
            self._said_busy = busy
            if self._is_direct:
                self._rounds.answered(agenda, now - agenda.sent_at)
            if busy:
                return
            self._of[agenda].blame, self._of[agenda].unproven = 0, False
            self._clear()
        agenda.heard(now)

    def unanswered(self, agenda: Agenda, now: int, told: bool = False) -> None:
        """It was `told` if the gateway said that the unit did not answer, and so is done with it."""
        self._failed_at, self._cost = now, now - agenda.sent_at
        # A gateway that says when it is busy was not busy.
        is_new = not self._blocked or self._said_busy
        self._of[agenda].blame += told or is_new
        self._of[agenda].tries += 1
        self._said_busy = False
        if told:
            self._clear()
        elif is_new:
            self._blocked = True
            if self._deadline == NEVER:
                self._kept_until = now + _PATIENCE * self._cost
            for other, standing in self._of.items():
                standing.unproven = other.silences > 0

    def stop(self, agenda: Agenda, now: int, deadline: int) -> None:
        """The last quarter of its time is for every unit alike."""
        self._deadline, self._kept_until = deadline, deadline - (deadline - now) // 4
        self._of[agenda].tries = 0
        agenda.stop(now, deadline)

    def timeout(self, agenda: Agenda, usual: int, now: int) -> int:
        """How long to wait for a reply. It differs from the `usual` only with several units.

        Later tries on a blocked line are given longer, so that a gateway's queue can empty. At a stop, each
        unit gets no more than its share of the time that is left.
        """
        if not self._shared:
            return usual
        tries = self._of[agenda].tries
        if self._deadline == NEVER:
            return usual << min(tries, 3) if self._blocked else usual
        waiting = [other for other in self._agendas if not other.outputs.settled]
        ahead = len(waiting)
        if now < self._kept_until:
            ahead = sum(self._of[other].tries <= tries for other in self._likeliest(waiting))
        share = (self._deadline - now) // max(1, ahead + (ahead < len(waiting)))
        longer = 0 if self._is_direct else min(usual << min(tries, 2), (self._deadline - now) // 3)
        return min(max(usual, longer), max(share, _SHORTEST_TRY))

    def _likeliest(self, agendas: Sequence[Agenda]) -> list[Agenda]:
        least = min((self._of[agenda].doubt for agenda in agendas), default=0)
        return [agenda for agenda in agendas if self._of[agenda].doubt == least]

    def _clear(self) -> None:
        was_blocked, self._blocked = self._blocked, False
        if was_blocked and self._deadline == NEVER:
            self._kept_until = 0
            for standing in self._of.values():
                standing.tries = 0

    def _rank(self, agenda: Agenda) -> int:
        standing = self._of[agenda]
        if agenda.silences:
            return 2 + standing.tries if self._blocked else 2 if standing.doubt else 1
        if agenda.outputs.urgent:
            return 0
        return 2 if self._changed_last or not agenda.outputs.pending else 1

    def _waiting_since(self, agenda: Agenda, now: int) -> int:
        """A unit that spends its turns on other things cannot keep the line for the sake of an old read."""
        if self._is_direct and self._of[agenda].skipped < _MOST_SKIPPED:
            wanted = agenda.wanted_since(now)
            if wanted is not None:
                return wanted
        return agenda.sent_at

    def _is_alive(self, agenda: Agenda) -> bool:
        return not agenda.silences and (agenda.heard_at > 0 or not self._is_direct)

    def _rested_at(self, agenda: Agenda) -> int:
        blame = self._of[agenda].blame
        return self._failed_at + self._cost * (min(blame, _DEAD) - 1) if blame else 0

    def _may_retry(self, agenda: Agenda, now: int) -> bool:
        healthy = (other for other in self._agendas if self._is_alive(other) and now >= other.not_before)
        return now >= self._rested_at(agenda) and not any(self._is_owed_a_turn(it, now) for it in healthy)

    def _is_owed_a_turn(self, agenda: Agenda, now: int) -> bool:
        """Since the last timeout. A unit with no inputs is kept good by its writes."""
        if self._is_direct and agenda.sent_at < self._failed_at and agenda.has_write(now):
            return True
        return agenda.owes_reads(self._failed_at, now)

"""What keeps the readings of a slow line fresh while its outputs never stop changing.

As a rule, changes go before reads. That may go on until the oldest reading has just enough life left for one
round of the line, and for one timeout in case a unit dies. From then on the line is *pressed*: each read, and
each unit's next write, goes in the order of its last turn. No round is then longer than the map's cycle time.
"""

from __future__ import annotations

from collections.abc import Sequence

from wayside.protocols.core.agenda import Agenda, Turn
from wayside.text.durations import NEVER

# A write may need a read before it.
_REQUESTS_IN_A_WRITE = 2


class Rounds:
    """`timeout` is the longest on the line."""

    def __init__(self, agendas: Sequence[Agenda], timeout: int) -> None:
        self._timeout = timeout
        self._took = dict.fromkeys(agendas, 0)

    def answered(self, agenda: Agenda, took: int) -> None:
        """A slow reply counts at once, and is forgotten slowly."""
        self._took[agenda] = max(took, self._took[agenda] * 15 // 16)

    def is_pressed(self, live: Sequence[Agenda], now: int) -> bool:
        one_round = sum(
            self._took[it] * (len(it.polls) + _REQUESTS_IN_A_WRITE * bool(it.outputs.target)) for it in live
        )
        for agenda in live:
            wanted = agenda.wanted_since(now)
            if wanted is None and agenda.outputs.is_idle():
                continue
            spare = agenda.stale_after - one_round
            # Where a timeout is far from fitting, to save for it would only slow the outputs down.
            if agenda.stale_after - one_round // 2 > self._timeout:
                spare -= self._timeout
            if now - (agenda.sent_at if wanted is None else wanted) >= spare:
                return True
        return False

    def take_turns(self, agendas: Sequence[Agenda], now: int) -> list[Agenda]:
        """The order on a pressed line. It tells each what its turn is for."""
        since = {}
        for agenda in agendas:
            read = NEVER if (wanted := agenda.wanted_since(now)) is None else wanted
            # With no read due, only its refresh can show that it is there.
            agenda.giving_way &= wanted is not None
            write = agenda.wrote_at if agenda.has_write(now) else NEVER
            since[agenda], agenda.turn_for = min(read, write), Turn.READ if read <= write else Turn.WRITE
        return sorted(agendas, key=lambda it: (not it.outputs.urgent, since[it]))

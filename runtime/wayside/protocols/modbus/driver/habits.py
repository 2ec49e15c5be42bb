"""What a device does with its connection, recognised from when it answers and when it hangs up. No I/O."""

from __future__ import annotations

from wayside.protocols.ledger import Health
from wayside.text.durations import MILLISECOND, NEVER

_HASTY = 200 * MILLISECOND
# This many in a row are no accident.
_HABIT = 3


class ConnectionHabits:
    """One line's. Times are monotonic nanoseconds."""

    def __init__(self) -> None:
        #: Replies on the present connection.
        self.replies = 0
        #: It is done with a connection well before it closes it, so that is for us to do.
        self.lingers = False
        self._slow_closes = 0
        self._replies_before = self._closes_after = 0
        self._replied_at: int | None = None
        self._gap = self._shortest_gap = NEVER
        self._too_hasty = self._ignored = 0

    @property
    def close_expected(self) -> bool:
        """Whether the device has now given as many replies as it did on each of its last two connections."""
        return 0 < self._closes_after == self.replies

    def opened(self) -> None:
        self.replies = 0

    def sent(self, now: int) -> None:
        self._gap = NEVER if self._replied_at is None else now - self._replied_at

    def replied(self, now: int) -> None:
        self.replies += 1
        self._replied_at = now
        if self.replies > self._closes_after:
            self._closes_after = 0
        if self._gap < self._shortest_gap:
            self._too_hasty *= self._gap > self._shortest_gap // 2 or self._gap > _HASTY
            self._shortest_gap = self._gap

    def hung_up(self, asked: bool) -> None:
        self._slow_closes = self._slow_closes + 1 if asked and self.close_expected else 0
        self.lingers |= self._slow_closes >= _HABIT
        if self.replies:
            self._closes_after = self.replies if self.replies == self._replies_before else 0
            self._replies_before = self.replies

    def silent(self, health: Health) -> None:
        if self._replied_at is None:
            self._ignored += 1
            if self._ignored >= _HABIT:
                advice = (
                    "accepts connections but answers nothing: check `unit`, and if it needs time after "
                    "connecting, set `connect_pause`"
                )
                health.advise("connect_pause", advice)
        elif self._gap < min(_HASTY, self._shortest_gap // 2):
            self._too_hasty += 1
            if self._too_hasty >= _HABIT:
                advice = "seems to miss a request that follows a reply too soon: set `request_pause`"
                health.advise("request_pause", advice)

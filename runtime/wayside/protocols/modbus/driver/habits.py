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
        self.replied_at = -NEVER
        self.shortest_gap = NEVER
        self._too_hasty = self._ignored = 0

    @property
    def close_expected(self) -> bool:
        """Whether the device has now given as many replies as it did on each of its last two connections."""
        return 0 < self._closes_after == self.replies

    @property
    def may_close(self) -> bool:
        """Whether a close is expected at some time. Only a close can make that true."""
        return self._closes_after > 0

    def opened(self) -> None:
        self.replies = 0

    def replied(self, now: int, replies: int = 1) -> None:
        self.replies += replies
        self.replied_at = now
        if self.replies > self._closes_after:
            self._closes_after = 0

    def answered_after(self, gap: int) -> None:
        """A request that went this long after the reply before it has been answered."""
        if gap < self.shortest_gap:
            self._too_hasty *= gap > self.shortest_gap // 2 or gap > _HASTY
            self.shortest_gap = gap

    def hung_up(self, asked: bool) -> None:
        self._slow_closes = self._slow_closes + 1 if asked and self.close_expected else 0
        self.lingers |= self._slow_closes >= _HABIT
        if self.replies:
            self._closes_after = self.replies if self.replies == self._replies_before else 0
            self._replies_before = self.replies

    def silent(self, sent_at: int, health: Health, if_mute: str) -> None:
        """`if_mute` is the advice for a line on which nothing has ever answered."""
        if self.replied_at == -NEVER:
            self._ignored += 1
            if self._ignored >= _HABIT:
                health.advise("mute", if_mute)
        elif sent_at - self.replied_at < min(_HASTY, self.shortest_gap // 2):
            self._too_hasty += 1
            if self._too_hasty >= _HABIT:
                advice = "seems to miss a request that follows a reply too soon: set `request_pause`"
                health.advise("request_pause", advice)

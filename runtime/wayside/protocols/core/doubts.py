"""Which replies can be believed, after a request went unanswered.

Its reply may still come, and a serial converter will give that the newest request's number, even on a new
connection. So a number proves nothing. What is left to go by is a reply's *shape*: its function, with its
length or its echo. The shapes that unanswered requests could still produce are *owed*, and no reply of an
owed shape is believed.

A device answers in order. Once it has answered a later request in a shape that was not owed, the earlier
replies will never come, and nothing is owed. A request made only for that is a *fence*. Where no fence is
left to try, a device that has been heard and then stays quiet is taken to have caught up.

A converter gives some refusals itself, and those overtake what the device still owes. They prove nothing.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable
from enum import Enum


class Belief(Enum):
    #: It is the reply to this very request.
    BELIEVED = "believed"
    #: It may be, or it may be the reply to an earlier one.
    DOUBTFUL = "doubtful"
    #: It is the reply to an earlier one. This request's may still come.
    LATE = "late"
    #: It is the reply to nothing that was asked.
    WRONG = "wrong"


class Doubts:
    """One device's owed shapes. A request is known by the shapes that its reply may have."""

    def __init__(self, quiet: int) -> None:
        self.owed: set[Hashable] = set()
        self._quiet = quiet
        #: Set while the last request got a doubtful reply: when nothing will be owed, if none is made before.
        self.caught_up_at: int | None = None
        self._heard = False

    def sent(self) -> None:
        self.caught_up_at = None

    def unanswered(self, shapes: Collection[Hashable]) -> None:
        self.owed.update(shapes)
        self._heard = False

    def judge(self, shapes: Collection[Hashable], reply: Hashable, now: int, proves: bool = True) -> Belief:
        """A reply that `proves` is one that only the device itself could have given."""
        if reply not in shapes:
            if reply in self.owed:
                return Belief.LATE
            self.owed.update(shapes)
            return Belief.WRONG
        if reply in self.owed:
            self.owed.update(shapes)
            self.caught_up_at = now + self._quiet
            self._heard |= proves
            return Belief.DOUBTFUL
        if proves:
            self.owed.clear()
        return Belief.BELIEVED

    def refused_fence(self, until: int) -> None:
        """If the device has been answering again, whatever it still owes will have come by then."""
        if self._heard:
            self.caught_up_at = until

    def overheard(self, now: int) -> None:
        """A reply came while none was awaited, so the device had not caught up."""
        if self.caught_up_at is not None:
            self.caught_up_at = now + self._quiet

    def expire(self, now: int) -> None:
        if self.caught_up_at is not None and now >= self.caught_up_at:
            self.owed.clear()
            self.caught_up_at = None

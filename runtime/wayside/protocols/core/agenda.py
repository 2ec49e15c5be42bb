"""Whose turn it is at one device: a change of its outputs, a read, or a refresh.

Safe values go before all else. Any other change goes next, unless there are reads that have not had a turn
since the change before it. So neither can starve the other. A refresh takes what time is left.

No input is read while a write is unconfirmed. A device that will not obey then goes stale as a silent one
does.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from wayside.protocols.core.backlog import Values
from wayside.protocols.core.outputs import Batch, OutputSteps
from wayside.text.durations import MILLISECOND, NEVER, SECOND

#: How often unchanged outputs are written again, for a device that lost them without dropping the link.
REFRESH = 500 * MILLISECOND
# When changes never let up, the refresh gets one request this often, and so does a read that has failed.
_STARVED = SECOND
# The waits after each failure in a row.
_RETRY = tuple(ms * MILLISECOND for ms in (0, 20, 50, 100, 200))
_UNREACHABLE_IS_AWAY = 3
# A device that stops answering this soon after a write may be busy storing it.
_STORING = 100 * MILLISECOND
#: What to tell the log of a device that `stalls_to_store`.
STALLS = "seems to stall after a write with `refresh: false`, so that is not repeated: raise `stale_after`"


class Turn(Enum):
    READ = "read"
    WRITE = "write"


@dataclass(eq=False, kw_only=True)
class Poll:
    """One read request that is made again and again. Its owner sets `due`."""

    due: bool = True
    #: For one that is wanted less often than the others.
    every: int = 0
    asked_at: int = 0
    turn: int = 0
    failures: int = 0
    retry_at: int = 0


class Agenda:
    """`next` only offers. Tell it what was `sent`, and then how that ended.

    A device at which nothing has succeeded for `away_after` is away. With no `refresh` there is no refresh.
    """

    def __init__(self, outputs: OutputSteps, stale_after: int, away_after: int, refresh: int | None) -> None:
        self.outputs, self.stale_after = outputs, stale_after
        self.polls: list[Poll] = []
        #: Those of the `polls` that read outputs back. They go on while a write is unconfirmed.
        self.checks: list[Poll] = []
        #: Requests in a row that got no reply.
        self.silences = 0
        self.sent_at = self.heard_at = self.wrote_at = self.not_before = 0
        self.stopping = False
        #: Set while another device on its line has a change waiting, which a refresh must not hold up.
        self.giving_way = False
        #: Set while its line is short of time, and chooses for it.
        self.turn_for: Turn | None = None
        #: Twice in a row, it went away just after it took an output that must not be repeated.
        self.stalls_to_store = False
        self._longest_writing, self._away_after, self._refresh = stale_after // 4, away_after, refresh
        self._turn = self._step_turn = self._refresh_turn = 0
        #: Before then, `tick` does nothing.
        self.refresh_at = 0
        self._refreshed_at = self._served_at = self._head_start = 0
        self._writing_since: int | None = None
        self._failures = self._unreachable = 0
        self._was_away = self._stalled = False
        self._stored_at = -NEVER

    def stagger(self, fraction: float) -> None:
        """Bring the first refresh forward by that much of its interval, so that not all fall in one scan."""
        self._head_start = round(fraction * (self._refresh or 0))

    def tick(self, now: int) -> None:
        """Call several times in each `refresh`, and best just after a scan."""
        if self._refresh and now >= self.refresh_at and not self.stopping:
            self.refresh_at, self._head_start = now + self._refresh - self._head_start, 0
            if not self.outputs.refreshing:
                self._refreshed_at = now
            self.outputs.begin_refresh()

    def make_safe(self, now: int) -> None:
        if self.outputs.make_safe(now):
            self.not_before = 0

    def stop(self, now: int, deadline: int) -> None:
        self.stopping, self.not_before, self._failures = True, 0, 0
        self.outputs.stop(now, deadline)

    def next(self, now: int) -> Batch | Poll | None:
        if now < self.not_before:
            return None
        outputs = self.outputs
        if self.stopping:
            return outputs.change(now)
        poll = self._oldest_poll(now)
        if outputs.is_idle():
            return poll
        if poll and not outputs.urgent and self._goes_before_changes(poll, now):
            return poll
        change = outputs.change(now)
        if outputs.refreshing:
            starved = now - self._refreshed_at >= _STARVED
            if change:
                if starved and self._writing_since is None and not outputs.urgent:
                    return outputs.refresh(now) or change
            elif (starved or not self.giving_way) and (not poll or poll.turn > self._refresh_turn):
                return outputs.refresh(now) or poll
        return change or poll

    def is_untroubled(self, now: int) -> bool:
        """Whether no trace is left of any failure. Only a new failure or a stop can end that."""
        if self._failures or self._was_away or self.stopping or self.stalls_to_store or now < self.not_before:
            return False
        return self.outputs.obeying and not any(poll.failures or now < poll.retry_at for poll in self.polls)

    def send_poll(self, now: int) -> Poll | None:
        """`next` and `sent` in one, while it `is_untroubled` and the outputs are idle."""
        oldest = None
        for poll in self.polls:
            if poll.due and (oldest is None or poll.asked_at + poll.every < oldest.asked_at + oldest.every):
                oldest = poll
        if oldest:
            oldest.turn = self._turn = self._turn + 1
            oldest.due, oldest.asked_at, self._writing_since = False, now, None
        return oldest

    def leapt(self, values: Values) -> None:
        """A change took the outputs from rest to rest in one request, while it `is_untroubled`."""
        self.outputs.leapt(values)
        self._step_turn = self._turn = self._turn + 1

    def went_well_until(self, now: int) -> None:
        """In place of `heard` for every reply and `succeeded` for every poll, while it `is_untroubled`."""
        self.heard_at = self._served_at = now

    def wake_at(self, now: int) -> int:
        """When `next` may have something that it has not now."""
        if now < self.not_before:
            return self.not_before
        soonest = NEVER if self.outputs.is_idle() else self.outputs.wake_at(now)
        for poll in self.polls:
            if poll.due and now < poll.retry_at < soonest:
                soonest = poll.retry_at
        return soonest

    def owes_reads(self, since: int, now: int) -> bool:
        """Whether there is a read that is due and has not been asked since then."""
        poll = None if self.stopping else self._oldest_poll(now)
        return poll is not None and poll.asked_at < since and not poll.failures

    def has_write(self, now: int) -> bool:
        """Whether a change or a refresh can go now."""
        may_refresh = not self.giving_way or now - self._refreshed_at >= _STARVED
        return bool(self.outputs.change(now) or (may_refresh and self.outputs.refresh(now)))

    def wanted_since(self, now: int) -> int | None:
        """Of the read that has waited longest, if one is due."""
        poll = self._oldest_poll(now)
        return poll.asked_at + poll.every if poll else None

    def sent(self, job: Batch | Poll, now: int) -> None:
        self._turn += 1
        self._served_at = self._served_at or now
        if isinstance(job, Poll):
            job.due, job.asked_at, job.turn = False, now, self._turn
            self._writing_since = None
            return
        self.outputs.sent(job)
        if job.is_refresh:
            self._refreshed_at, self._refresh_turn = now, self._turn
        elif self._writing_since is None:
            self._writing_since = now

    def heard(self, now: int) -> None:
        """There was a reply, whatever it said."""
        self.silences = self._unreachable = 0
        self.heard_at = now

    def succeeded(self, job: Batch | Poll, now: int) -> None:
        self._failures, self._served_at = 0, now
        if isinstance(job, Poll):
            job.failures = 0
        else:
            self.outputs.confirmed(job)
            self.wrote_at = self.sent_at
            if self.outputs.once and not self.outputs.once.isdisjoint(job.values):
                self._stored_at = now
            if self._writing_since is not None and (
                self.outputs.settled or now - self._writing_since > self._longest_writing
            ):
                self._step_turn, self._writing_since = self._turn, None
        if self._was_away and self.outputs.obeying:
            self._was_away = False

    def refused(self, job: Batch | Poll, now: int, absent: bool = False) -> None:
        """The device turned down this request, and may well take others."""
        if isinstance(job, Poll):
            job.due, job.failures, job.retry_at = True, job.failures + 1, now + _RETRY[-2]
        else:
            self.outputs.refused(job, now, absent)
            self.wrote_at = self.sent_at

    def withdrawn(self, job: Batch | Poll) -> None:
        if isinstance(job, Poll):
            job.due = True
        else:
            self.outputs.withdrawn(job)

    def failed(self, job: Batch | Poll | None, now: int, unanswered: bool) -> None:
        """The device was busy or silent, or its reply was wrong. It is left alone for a moment."""
        if isinstance(job, Poll):
            job.due, job.failures = True, job.failures + 1
        elif job:
            self.outputs.failed(job, now, unanswered)
            self.wrote_at = self.sent_at
        self.not_before = now + _RETRY[min(self._failures, len(_RETRY) - 1 - self.stopping)]
        self._failures += 1
        self._served_at = self._served_at or now
        if now - self._served_at >= self._away_after:
            # Perhaps it was only asked for what it lacks.
            unasked = next((poll for poll in self.polls if poll.every and not poll.failures), None)
            if unasked and isinstance(job, Poll):
                unasked.due = True
            else:
                self._away()

    def silent(self, job: Batch | Poll | None, now: int) -> None:
        self.failed(job, now, unanswered=True)
        self.silences += 1
        if self.silences > 1:
            self.outputs.distrust()
        else:
            self.refresh_at = now

    def unreachable(self, now: int) -> None:
        """No connection could be made."""
        self._unreachable += 1
        self.failed(None, now, unanswered=False)
        self.outputs.distrust()
        if self._unreachable >= _UNREACHABLE_IS_AWAY:
            # One that cannot even be reached is not merely storing a value, so it is judged afresh.
            self._was_away &= not self.stalls_to_store
            self._away()

    def _goes_before_changes(self, poll: Poll, now: int) -> bool:
        if self.turn_for:
            return self.turn_for is Turn.READ
        return poll.turn < self._step_turn and (not poll.failures or now - poll.asked_at >= _STARVED)

    def _away(self) -> None:
        if not self._was_away:
            # To write it again on its return would send it away again, for ever.
            stalled = not self._unreachable and self._served_at - self._stored_at <= _STORING
            self._was_away, self.stalls_to_store, self._stalled = True, stalled and self._stalled, stalled
            self.outputs.distrust(away=True, spare_once=self.stalls_to_store)
            for poll in self.polls:
                poll.due = True

    def _oldest_poll(self, now: int) -> Poll | None:
        """The one that has been wanted for longest."""
        oldest, since = None, NEVER
        for poll in self.polls if self.outputs.obeying else self.checks:
            if poll.due and poll.retry_at <= now and poll.asked_at + poll.every < since:
                oldest, since = poll, poll.asked_at + poll.every
        return oldest

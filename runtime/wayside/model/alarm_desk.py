"""What operators do to alarms: who may, what they are told, and what is recorded."""

from __future__ import annotations

import time
from collections.abc import Awaitable, Callable

import structlog

from wayside.host.accounts import User, UserRole
from wayside.model.alarm_list import DEFAULT_SHELF, AlarmList, AlarmRow, SignOff
from wayside.model.alarms import AlarmAction, AlarmVerb
from wayside.model.requests import Refused, Unsaved, Why
from wayside.text.diagnostics import first_few, printable
from wayside.text.durations import SECOND, format_duration

log = structlog.get_logger()

LONGEST_COMMENT = 500


class AlarmDesk:
    """Each action returns a sentence for the user or raises Refused, and is logged either way."""

    def __init__(
        self, alarms: AlarmList, record: Callable[[AlarmAction], None], scan: Callable[[], int]
    ) -> None:
        self._list, self._record, self._scan = alarms, record, scan
        #: Returns once the list is on disk, or else gives why it is not.
        self.keep: Callable[[], Awaitable[str]] | None = None
        self._clock_lead = time.time_ns() - time.monotonic_ns()

    async def acknowledge(
        self, name: str | None, user: User, comment: str = "", seen: int | None = None
    ) -> str:
        """With no name, acknowledges every alarm. `seen` is the highest serial that the user has seen."""

        def act(by: SignOff) -> str:
            done = self._list.acknowledge(name, by, seen)
            for row in done:
                self._record_action(AlarmVerb.ACK, row, by)
            if name is not None and not done:
                return f"{self._list.find(name).name} was acknowledged already"
            said = f"acknowledged {first_few([row.name for row in done], 5)}" if done else ""
            if name is None and not all(row.acknowledged for row in self._list.rows):
                return f"{said or 'acknowledged nothing'}. Alarms that you had not seen are still waiting"
            return said or "no alarm needs acknowledging"

        return await self._attend("acknowledging", name or "", user, comment, act)

    async def shelve(self, name: str, user: User, duration: int = DEFAULT_SHELF, reason: str = "") -> str:
        def act(by: SignOff) -> str:
            self._record_action(AlarmVerb.SHELVE, row := self._list.shelve(name, by, duration), by)
            return f"shelved {row.name} for {format_duration(duration)}"

        return await self._attend("shelving", name, user, reason, act)

    async def unshelve(self, name: str, user: User, comment: str = "") -> str:
        def act(by: SignOff) -> str:
            self._record_action(AlarmVerb.UNSHELVE, row := self._list.unshelve(name), by)
            return f"unshelved {row.name}"

        return await self._attend("unshelving", name, user, comment, act)

    def expire_shelves(self) -> None:
        now = time.time_ns()
        lead = now - time.monotonic_ns()
        if abs(step := self._clock_lead - lead) > SECOND:
            self._clock_lead = lead
            self._list.set_back(max(step, 0))
        for row in self._list.expire(now):
            self._record_action(AlarmVerb.UNSHELVE, row, SignOff("", now))

    def _record_action(self, verb: AlarmVerb, row: AlarmRow, by: SignOff) -> None:
        until = row.shelved_until if verb is AlarmVerb.SHELVE else 0
        log.info(f"alarm {verb.value}", name=row.name, user=by.user, comment=by.comment)
        self._record(AlarmAction(self._scan(), by.utc, verb, row.name, by.user, by.comment, until))

    async def _attend(
        self, action: str, name: str, user: User, comment: str, act: Callable[[SignOff], str]
    ) -> str:
        """The answer is an `Unsaved` if a restart would undo it."""
        try:
            if user.role < UserRole.OPERATOR:
                raise Refused(Why.DENIED, f"{action} an alarm needs the role of operator")
            if len(comment) > LONGEST_COMMENT:
                raise Refused(Why.RANGE, f"a comment has at most {LONGEST_COMMENT} characters")
            self.expire_shelves()
            done = act(SignOff(user.name, time.time_ns(), printable(comment).strip()))
        except Refused as refusal:
            log.warning(f"{action} refused", name=name[:200], user=user.name, reason=refusal.message[:400])
            raise
        problem = await self.keep() if self.keep else ""
        return Unsaved(f"{done}, but a restart may undo that, because {problem}") if problem else done

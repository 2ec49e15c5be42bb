"""The bounded way from the scan to the server process. What does not fit is dropped, and marked as a gap."""

from __future__ import annotations

import time
from typing import Protocol

import structlog

from wayside.model.records import Gap
from wayside.service.messages import PackedLogic, WholeState

log = structlog.get_logger()

LIMIT = 4 * 1024 * 1024


class Sink(Protocol):
    @property
    def backlog(self) -> int: ...

    def send(self, message: object) -> None: ...


class Outbox:
    """After a loss nothing is sent until a `WholeState`, so the receiver never builds on a broken stream."""

    def __init__(self, logic: PackedLogic, limit: int = LIMIT) -> None:
        self.logic = logic
        self._limit = limit
        self._sink: Sink | None = None
        self._sink_has: PackedLogic | None = None
        self._in_step = False
        self._lost_since: int | None = None

    def attach(self, sink: Sink, has: PackedLogic) -> None:
        self._sink, self._sink_has = sink, has

    def detach(self, lost_since: int) -> None:
        """The receiver has gone, and with it whatever was sent from the UTC time `lost_since` on."""
        self._sink, self._in_step = None, False
        self._lost_since = min(lost_since, self._lost_since or lost_since)

    @property
    def in_step(self) -> bool:
        """Whether the last message went on its way."""
        return self._in_step

    @property
    def wants_whole(self) -> bool:
        return not self._in_step and self._sink is not None and self._sink.backlog < self._room // 2

    @property
    def keeping_up(self) -> bool:
        """Whether to send what a later message would replace anyway."""
        return self._in_step and self._sink is not None and self._sink.backlog < self._limit // 8

    def send(self, message: object) -> None:
        if self._sink is None or not (
            self._in_step or (isinstance(message, WholeState) and self.wants_whole)
        ):
            return
        if self._sink.backlog > self._room:
            self._in_step, self._lost_since = False, time.time_ns()
            log.warning("the server process is not keeping up, so the recording will have a gap")
            return
        if isinstance(message, WholeState):
            if self._lost_since is not None:
                self._sink.send(Gap(message.scan, message.sample.utc, self._lost_since))
            if self._sink_has is not self.logic:
                self._sink.send(self.logic)
            self._in_step, self._lost_since, self._sink_has = True, None, self.logic
        self._sink.send(message)

    @property
    def _room(self) -> int:
        # The logic travels this way too, and a large site's must not count as falling behind.
        return self._limit + 2 * len(self.logic.packed)

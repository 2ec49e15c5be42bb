"""The scan process's part in `wayside probe`: it hands each query to the device's driver, and never waits."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable

import structlog

from wayside.model.requests import ProbeDevice, Refused, Why
from wayside.protocols.field import FieldIO
from wayside.service.messages import Answer
from wayside.text.durations import MINUTE, SECOND

log = structlog.get_logger()

MOST_PROBES = 8
LONGEST_QUERY = 32 * 1024


class Probes:
    """Answers go straight to `send`. Among a scan's records, each would cost a sample of every variable."""

    def __init__(self, field: FieldIO, send: Callable[[Answer], object]) -> None:
        self._field, self._send = field, send
        self._tasks: set[asyncio.Task[None]] = set()
        self._logged: dict[tuple[str, str], int] = {}

    def accept(self, number: int, request: ProbeDevice, deadline: int) -> None:
        if len(request.query) > LONGEST_QUERY:
            self._send(Answer(number, Refused(Why.RANGE, "the probe asks for too much at once")))
        elif len(self._tasks) >= MOST_PROBES:
            self._send(Answer(number, Refused(Why.STATE, "too many probes are waiting")))
        else:
            self._log(request)
            self._tasks.add(task := asyncio.create_task(self._answer(number, request, deadline)))
            task.add_done_callback(self._tasks.discard)

    async def _answer(self, number: int, request: ProbeDevice, deadline: int) -> None:
        outcome: str | Refused
        try:
            async with asyncio.timeout((deadline - time.monotonic_ns()) / SECOND):
                outcome = await self._field.probe(request.device, request.query)
        except TimeoutError:
            outcome = Refused(Why.STATE, f"the driver of `{request.device}` had no time for the probe")
        except Refused as refusal:
            outcome = refusal
        self._send(Answer(number, outcome))

    def _log(self, request: ProbeDevice) -> None:
        """One probe is many queries, so each user and device gets a line a minute."""
        now = time.monotonic_ns()
        self._logged = {key: at for key, at in self._logged.items() if now - at < MINUTE}
        if (request.user, request.device) not in self._logged:
            self._logged[request.user, request.device] = now
            log.info("probe", device=request.device, user=request.user)

"""What the scan does with each message from the server process."""

from __future__ import annotations

import asyncio
from functools import partial

from wayside.model.requests import ProbeDevice, Refused, Reload
from wayside.model.wire import TraceQuery
from wayside.service.messages import Answer, Ask, WantCheckpoint
from wayside.service.scan.cycle import ScanCycle
from wayside.service.scan.probes import Probes
from wayside.service.scan.reloading import Reloader


class Inbox:
    """A message takes effect in a later scan, and any answer goes out with that scan's records."""

    def __init__(self, cycle: ScanCycle, reloader: Reloader, probes: Probes | None = None) -> None:
        self._cycle, self._reloader, self._probes = cycle, reloader, probes

    def receive(self, message: object) -> None:
        match message:
            case Ask(number, Reload() as request):
                self._reloader.reload(request).add_done_callback(partial(self._answer_reload, number))
            case Ask(number, ProbeDevice() as probe, deadline):
                assert self._probes
                self._probes.accept(number, probe, deadline)
            case Ask():
                self._cycle.requests.accept(message)
            case TraceQuery():
                self._cycle.answer_trace(message)
            case WantCheckpoint():
                self._cycle.want_checkpoint()

    def _answer_reload(self, number: int, reload: asyncio.Future[str | Refused]) -> None:
        if not reload.cancelled():
            self._cycle.requests.answers.append(Answer(number, reload.result()))

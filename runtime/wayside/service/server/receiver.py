"""The server process's end of the channel: it feeds the hub, and carries requests back to the scan."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

from wayside.engine.image import Image
from wayside.engine.state import Shelf
from wayside.host.logins import Logins
from wayside.model.alarms import Alarm
from wayside.model.demo import Demo
from wayside.model.hub import Hub, Topic
from wayside.model.recent import AllValues
from wayside.model.records import (
    Applied,
    Gap,
    MachineCall,
    Missed,
    Progress,
    Reason,
    Scan,
    Stopped,
)
from wayside.model.requests import Reload, Request
from wayside.model.status import Status
from wayside.model.wire import TraceBatch, TraceQuery
from wayside.service.compiling import TIME_LIMIT, Compiled, image_apart, unpack
from wayside.service.messages import Answer, Ask, PackedLogic, Sample, Scanned, WantCheckpoint, WholeState
from wayside.service.server.open_requests import OpenRequests
from wayside.site import Site
from wayside.text.durations import SECOND

#: Scans that a request may wait for, behind presses and other requests, and time on top of that.
_PATIENCE_SCANS, _PATIENCE = 40, 5 * SECOND


class Receiver:
    """Owns the hub, and is its link to the scan."""

    def __init__(
        self, compiled: Compiled, send: Callable[[object], object], logins: Logins, demo: Demo | None = None
    ) -> None:
        self.hub = Hub(compiled.site, compiled.image, self, logins, demo)
        self.samples: Topic[Sample] = Topic()
        self._compiled, self._send = compiled, send
        self.open_requests = OpenRequests("the scan did not answer: check the result before you try again")
        self._scan_alarms: dict[str, Alarm] = {}
        self._shelf: Shelf | None = None

    async def ask(self, request: Request) -> str:
        patience = _PATIENCE + _PATIENCE_SCANS * self.hub.site.period
        if isinstance(request, Reload):
            patience += int(TIME_LIMIT * SECOND)
        deadline = time.monotonic_ns() + patience
        return await self.open_requests.ask(
            lambda n: self._send(Ask(n, request, deadline)), patience / SECOND + 1
        )

    def request_checkpoint(self) -> None:
        self._send(WantCheckpoint())

    def request_trace(self, query: TraceQuery) -> None:
        self._send(query)

    def compile(self, site: Site) -> Image:
        return image_apart(site)

    def take(self, message: object) -> None:
        hub = self.hub
        match message:
            case tuple():
                self._scanned(message)
            case Sample():
                shown = message.snapshot.copy()
                for slot, raw in message.forces.items():
                    shown[slot] = raw
                hub.publish_sample(shown, message.utc)
                self.hub.recent.take_sample(_all_values(message, message.time // hub.site.period + 1))
                self.samples.emit(replace(message, shelf=self._shelf))
            case Status():
                hub.publish_status(message)
            case TraceBatch():
                hub.traces.emit(message)
            case Alarm():
                self._alarm(message)
            case Missed() | Progress() | Stopped() | Gap():
                hub.publish(message)
            case PackedLogic():
                self._compiled = unpack(message)
                hub.publish_logic(self._compiled.site, self._compiled.image)
            case WholeState():
                self._whole(message)
            case Answer():
                self.open_requests.take(message)

    def _scanned(self, scanned: Scanned) -> None:
        scan, utc, field, calls, changes, quality, fault = scanned
        applied = (*(Applied(MachineCall.SET, slot, raw) for slot, raw in field), *calls)
        self.hub.publish(Scan(scan, utc, applied, tuple(changes), tuple(quality), fault))

    def _alarm(self, alarm: Alarm) -> None:
        if alarm.active:
            self._scan_alarms[alarm.key] = alarm
        else:
            self._scan_alarms.pop(alarm.key, None)
        self.hub.publish(alarm)

    def _whole(self, whole: WholeState) -> None:
        site, image, sample = self._compiled.site, self._compiled.image, whole.sample
        self._shelf, values = sample.shelf, _all_values(sample, whole.scan)
        checkpoint = values.checkpoint(site, image, whole.reason, whole.stale, whole.fault)
        self.hub.publish(replace(checkpoint, change=whole.change))
        self.hub.recent.take_sample(values)
        # Alarms may have come and gone during a gap.
        active = {alarm.key: alarm for alarm in whole.alarms}
        for key, old in list(self._scan_alarms.items()):
            if key not in active:
                self._alarm(replace(old, scan=whole.scan, utc=sample.utc, active=False))
        for key, alarm in active.items():
            if self._scan_alarms.get(key) != alarm:
                if whole.reason is Reason.GAP:
                    self.hub.resume_alarm(alarm)
                self._alarm(alarm)


def _all_values(sample: Sample, next_scan: int) -> AllValues:
    return AllValues(next_scan, sample.utc, sample.time, sample.snapshot, sample.forces)

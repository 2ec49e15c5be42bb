"""One client's `wayside trace`: fetching a device's events from the scan process, and decoding them."""

from __future__ import annotations

import asyncio
import itertools
import time
from collections import deque
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pkgutil import resolve_name

from wayside.lang.values import format_value, json_value
from wayside.model.hub import Hub
from wayside.model.requests import Refused, Why
from wayside.model.wire import DISCARDED, REPLY, REQUEST, RawEvent, TraceBatch, TraceQuery, WireEvent
from wayside.protocols.decoding import Carried, Decoded, WireDecoder
from wayside.protocols.driver import Wiring
from wayside.service.server.control_replies import Json, utc
from wayside.site.map.protocol import protocol_of
from wayside.text.diagnostics import nearest
from wayside.text.durations import SECOND

_PAUSE_SECONDS, _SHORT_PAUSE_SECONDS, _PATIENCE_SECONDS = 0.1, 0.02, 1.0
# How far back an error's request is looked for.
_LOOK_BACK = 32
# An answer meant for a process that has died must not match a question from its successor.
_askers = itertools.count(time.monotonic_ns())


class Tracer:
    """With any `tags`, it shows only what is about one of them. Raises Refused."""

    def __init__(self, hub: Hub, device: str, tags: Sequence[str], errors_only: bool) -> None:
        io_map, self._hub, self._errors_only = hub.site.io_map, hub, errors_only
        name = _known(device, io_map.devices, "the running site has no device")
        inputs = [point for point in io_map.inputs.values() if point.device == name]
        outputs = [point for point in io_map.outputs.values() if point.device == name]
        self._wiring = Wiring(name, io_map.devices[name], inputs, outputs)
        own = [point.name for point in (*inputs, *outputs)]
        self._tags = {_known(tag, own, f"device `{name}` has no input or output") for tag in tags}
        self._decoder: WireDecoder | None = None
        self._passed_over: deque[WireEvent] = deque(maxlen=_LOOK_BACK)

    async def follow(self, past: bool) -> AsyncIterator[list[Json]]:
        """Events, at least once a second even if there are none. The scan is asked only as they are taken."""
        if decoder := protocol_of(self._wiring.device).decoder:
            self._decoder = await asyncio.to_thread(lambda: resolve_name(decoder)(self._wiring))
        query = TraceQuery(next(_askers), self._wiring.name, past=past)
        while True:
            if (batch := await self._fetch(query)) is None:
                yield []
                continue
            # In a thread, so that the recorder and the other servers take turns with it.
            yield await asyncio.to_thread(self._shown, batch)
            if past:
                return
            query = replace(query, since=batch.next)
            await asyncio.sleep(_SHORT_PAUSE_SECONDS if batch.more else _PAUSE_SECONDS)

    async def _fetch(self, query: TraceQuery) -> TraceBatch | None:
        """None if the answer was lost, as it is while this process is behind with its records."""
        answer: asyncio.Future[TraceBatch] = asyncio.get_running_loop().create_future()

        def take(batch: TraceBatch) -> None:
            if batch.query == query and not answer.done():
                answer.set_result(batch)

        leave = self._hub.traces.subscribe(take)
        try:
            self._hub.request_trace(query)
            with suppress(TimeoutError):
                return await asyncio.wait_for(answer, _PATIENCE_SECONDS)
            return None
        finally:
            leave()

    def _shown(self, batch: TraceBatch) -> list[Json]:
        offset = time.time_ns() - time.monotonic_ns()
        events = sorted(batch.events, key=_order) if batch.query.past else batch.events
        shown = []
        if batch.dropped:
            at = events[0][0] if events else time.monotonic_ns()
            note = f"{batch.dropped:,} events were dropped, because the trace was not read quickly enough"
            gap = WireEvent(at, "dropped", b"", note, "", 0, b"", ())
            shown.append(self._as_json(gap, Decoded(fields={"dropped": batch.dropped}), offset))
        for event in self._chosen(map(WireEvent._make, events)):
            decoded = self._decoder.decode(event) if self._decoder else Decoded()
            if self._tags and event.request:
                if not (own := [it for it in decoded.tags if it.point.name in self._tags]):
                    continue
                if len(own) < len(decoded.tags):
                    decoded = replace(decoded, tags=own, details=())
            shown.append(self._as_json(event, decoded, offset))
        return shown

    def _chosen(self, events: Iterable[WireEvent]) -> Iterator[WireEvent]:
        for event in events:
            if not self._errors_only:
                yield event
            elif event.error:
                yield from (it for it in self._passed_over if it.asked_at == event.asked_at != 0)
                self._passed_over.clear()
                yield event
            else:
                self._passed_over.append(event)

    def _as_json(self, event: WireEvent, decoded: Decoded, offset: int) -> Json:
        is_timed = event.step in (REPLY, DISCARDED) and event.asked_at
        words = (decoded.summary, event.note) if event.step in (REQUEST, REPLY) else (event.note,)
        return {
            "time": utc(event.at + offset, "microseconds"),
            "device": self._wiring.name,
            "event": event.step,
            "text": ", ".join(filter(None, words)),
            "error": event.error or None,
            "reply_time": (event.at - event.asked_at) / SECOND if is_timed else None,
            "hex": event.data.hex(" ").upper(),
            "tags": [_tag(carried) for carried in decoded.tags],
            "details": decoded.details,
            **decoded.fields,
        }


def _order(event: RawEvent) -> tuple[int, bool]:
    return event[0], event[1] != REQUEST


def _tag(carried: Carried) -> Json:
    point, raw, problem = carried
    if raw is None:
        return {"name": point.name, "value": None, "text": problem}
    text = format_value(point.type, raw)
    return {"name": point.name, "value": json_value(point.type, raw, text), "text": text}


def _known(typed: str, names: Iterable[str], lack: str) -> str:
    by_lower = {name.lower(): name for name in names}
    if name := by_lower.get(typed.strip().lower()):
        return name
    choices = f"The choices are {', '.join(by_lower.values())}." if 0 < len(by_lower) <= 20 else ""
    raise Refused(
        Why.UNKNOWN, f"{lack} `{typed[:200]}`. {nearest(typed, by_lower.values(), choices)}".strip()
    )

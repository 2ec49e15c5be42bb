"""The events that `wayside trace --json` would print for a `Scanner`'s device."""

import asyncio
import contextlib
from types import SimpleNamespace
from unittest.mock import patch

from tests.support import until
from wayside.model.hub import Topic
from wayside.service.server.tracing import Tracer


def _tracer(plc, device, tags=(), errors=False):
    hub = SimpleNamespace(site=SimpleNamespace(io_map=plc.map), traces=Topic())
    hub.request_trace = lambda query: hub.traces.emit(plc.field.trace(query))
    return Tracer(hub, device, tags, errors)


async def past(plc, device, **filters):
    return [event async for batch in _tracer(plc, device, **filters).follow(past=True) for event in batch]


class Events(list):
    async def find(self, text="", **keys):
        """Wait for the first event that has these keys, and `text` in its own."""
        return await until(
            lambda: next((it for it in self if text in it["text"] and keys.items() <= it.items()), None)
        )


@contextlib.asynccontextmanager
async def following(plc, device, **filters):
    events, begun = Events(), asyncio.Event()

    async def follow():
        async for batch in _tracer(plc, device, **filters).follow(past=False):
            events.extend(batch)
            begun.set()

    task = asyncio.create_task(follow())
    await until(lambda: begun.is_set() or task.done())
    try:
        with patch("wayside.service.server.tracing._PAUSE_SECONDS", 0.01):
            yield events
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task


def values(event):
    return {tag["name"]: tag["value"] for tag in event["tags"]}

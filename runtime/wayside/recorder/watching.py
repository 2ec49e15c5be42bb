"""Follows a running site's records, for the alarms that only its equipment can make sense of."""

from __future__ import annotations

from collections.abc import Callable

from wayside.model.hub import Hub
from wayside.model.records import Checkpoint, Reason, Record
from wayside.site.layout import Layout, for_layout


class Watcher:
    """Is given every record from a checkpoint on, and raises alarms through the hub. This one raises none."""

    def __init__(self, hub: Hub) -> None:
        self.hub = hub

    @staticmethod
    def noisy_inputs(layout: Layout | None) -> dict[str, float]:
        """The inputs that change with every reading, each with its step. See `noise.py`."""
        return {}

    @staticmethod
    def variable_behind(subject: str) -> str:
        """The variable that an alarm of this watcher is about, if any."""
        return ""

    def take(self, record: Record) -> None:
        pass


def noisy_inputs(layout: Layout | None) -> dict[str, float]:
    return for_layout(Watcher, layout).noisy_inputs(layout)


def record_watcher(hub: Hub) -> Callable[[Record], None]:
    """The function to give each record to. A watcher lasts until a reload changes the layout."""
    watcher = Watcher(hub)
    watched: Layout | None = None

    def take(record: Record) -> None:
        nonlocal watcher, watched
        if isinstance(record, Checkpoint) and record.reason is not Reason.PERIODIC:
            layout = hub.site.layout
            if layout is None or watched is None or layout.model_dump() != watched.model_dump():
                watcher, watched = for_layout(Watcher, layout)(hub), layout
        watcher.take(record)

    return take

"""The alarm for a train that got too little warning."""

from __future__ import annotations

from wayside.model.alarms import AlarmKind
from wayside.model.hub import Hub
from wayside.model.records import Record
from wayside.rail.layout.model import rail_layout
from wayside.rail.recording.arrivals import TrainWatch
from wayside.rail.recording.readings import steps
from wayside.recorder.watching import Watcher
from wayside.site.layout import Layout
from wayside.text.durations import SECOND, format_duration


class ShortWarnings(Watcher):
    """Raises a crossing's alarm for a short warning, and clears it when a later train gets a full one."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._trains = TrainWatch(rail_layout(hub.site.layout))

    @staticmethod
    def noisy_inputs(layout: Layout | None) -> dict[str, float]:
        return steps(rail_layout(layout))

    @staticmethod
    def variable_behind(subject: str) -> str:
        return f"{subject}_xr"

    def take(self, record: Record) -> None:
        for train in self._trains.take(record):
            if not train.got_its_due:
                message = (
                    f"a train on {train.track} got {train.warning / SECOND:.2f} s of warning at"
                    f" {train.crossing}, and the least is {format_duration(train.owed)}"
                )
                self.hub.raise_alarm(AlarmKind.SHORT_WARNING, train.crossing, message)
            elif train.warning + train.to_road >= train.least_warning:
                self.hub.clear_alarm(AlarmKind.SHORT_WARNING, train.crossing)

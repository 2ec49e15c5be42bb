"""Judges when the logic calls a crossing's traffic signal: against the flashers, and against the train."""

from __future__ import annotations

from wayside.rail.field.railway import Railway
from wayside.rail.field.street.roadway import Grace, Roadway
from wayside.rail.field.train import Train
from wayside.rail.layout.model import TrafficSignal
from wayside.sim.field import seconds
from wayside.text.durations import MILLISECOND, SECOND

CALL_DUE, CALL_BEGAN = "when the call should have been on", "when the call began"

#: Two outputs that change this close together count as changing at once.
_LAG = 100 * MILLISECOND


class CallJudge:
    def __init__(self, railway: Railway, road: Roadway, spec: TrafficSignal) -> None:
        self._railway, self._road, self._spec = railway, road, spec
        self._field = field = railway.field
        self._since: int | None = None
        # The trains that there were when the present call began.
        self._callers: list[Train] = []
        self._answered = False
        self._uncalled = Grace(field, _LAG, self._report_late_call)
        self._unlit = Grace(field, (spec.flashers_within or 0) + _LAG, self._report_late_flashers)
        field.observe([f"{road.name}_no_preempt"], self._look)
        road.observers.append(self._look)

    def judge_arrival(self, train: Train, who: str) -> None:
        """A lone, steady train has just reached the road."""
        if self._spec.call is None or (self._since is not None and self._callers != [train]):
            return
        now, (least, most), name = self._field.now, self._spec.call, self._road.name
        lead = 0 if self._since is None else now - self._since
        got = f"{who} called the traffic signal at {name} {seconds(lead)} ahead"
        low, high = self._railway.layout.extent(train.plan.track)
        put_close = (
            train.plan.start is not None and low < train.plan.start < high and now - train.appeared < most
        )
        if lead < least and not put_close:
            message = f"{got}; the least is {seconds(least)}"
            why = self._field.ask(f"{name}_no_preempt", at=now - least, occasion=CALL_DUE)
            self._field.fail("short_call", message, subject=name, severity=(least - lead) / SECOND, why=why)
        elif lead > most:
            message = f"{got}; the most is {seconds(most)}"
            why = self._field.ask(f"{name}_no_preempt", at=now - lead, occasion=CALL_BEGAN)
            self._field.fail("long_call", message, subject=name, severity=(lead - most) / SECOND, why=why)

    def _look(self) -> None:
        outputs, name = self._field.outputs, self._road.name
        calls, warns = not outputs[f"{name}_no_preempt"], not outputs[f"{name}_xr"]
        if not calls:
            self._since = None
        elif self._since is None:
            self._since, self._callers = self._field.now, list(self._railway.trains)
        # Only the start of a warning is judged: a call may end a little before it does.
        self._answered = warns and (calls or self._answered)
        self._uncalled.follow(warns and not self._answered)
        self._unlit.follow(calls and self._road.is_open and self._spec.flashers_within is not None)

    def _report_late_call(self) -> None:
        name = self._road.name
        message = f"the warning at {name} began with no call to its traffic signal"
        self._field.fail("late_call", message, subject=name, why=self._field.ask(f"{name}_no_preempt"))

    def _report_late_flashers(self) -> None:
        name, limit = self._road.name, seconds(self._spec.flashers_within or 0)
        message = f"the traffic signal at {name} has been called for over {limit}, with no warning"
        self._field.fail("late_flashers", message, subject=name, why=self._field.ask(f"{name}_xr"))

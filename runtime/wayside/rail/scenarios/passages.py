"""What each train got at each crossing: as text, JSON and chart, and against the scenario's limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from wayside.rail.field.roads import WARNING_BEGAN, WARNING_DUE, Passage
from wayside.rail.field.street.calls import CALL_BEGAN, CALL_DUE
from wayside.rail.layout.model import RailLayout
from wayside.rail.scenarios.scenario import Bounds, PassageCheck
from wayside.sim.field import Failure, Field, Inquiry, seconds
from wayside.sim.findings import Band, Findings
from wayside.text.durations import SECOND
from wayside.text.tables import columns

_HEADINGS = (
    "train",
    "crossing",
    "track",
    ">at",
    ">speed",
    ">starts at",
    ">warning",
    ">gates down",
    ">closed",
)
#: The times that a passage has at a crossing with a traffic signal.
_SIGNAL_TIMES = ("call", "green", "queue_clear")


@dataclass(frozen=True)
class PassageFindings(Findings):
    """`closed` is each road's total time closed."""

    layout: RailLayout
    passages: tuple[Passage, ...]
    closed: Mapping[str, int]

    def lines(self) -> list[str]:
        more = _SIGNAL_TIMES if self.layout.signalled_crossings else ()
        headings = (*_HEADINGS, *(">" + key.replace("_", " ") for key in more), "")
        rows = [_row(passage, self.layout, more) for passage in self.passages]
        return list(columns(headings, rows)) if rows else []

    def as_json(self) -> dict[str, Any]:
        return {
            "passages": [passage_json(passage) for passage in self.passages],
            "closed_s": {name: time / SECOND for name, time in self.closed.items()},
        }

    def bands(self) -> list[Band]:
        return [
            Band(p.crossing, p.arrived - p.warning, p.arrived, f"{p.train}: {seconds(p.warning)} of warning")
            for p in self.passages
        ]


def tenths(nanoseconds: int | None) -> str:
    """A time rounded down, so that one just under a limit never reads as the limit."""
    return "-" if nanoseconds is None else f"{nanoseconds * 10 // SECOND / 10:.1f} s"


def passage_json(passage: Passage) -> dict[str, Any]:
    keys = ("arrived", "warning", "gates_down", "release", "closed", *_SIGNAL_TIMES)
    times = {key: getattr(passage, key) for key in keys}
    return {
        **{key: getattr(passage, key) for key in ("train", "crossing", "track", "direction", "kind")},
        "speed_mps": round(passage.speed, 4),
        "starts_at_m": None if passage.starts_at is None else round(passage.starts_at, 2),
        **{f"{key}_s": None if time is None else round(time / SECOND, 3) for key, time in times.items()},
    }


def passage_failures(findings: PassageFindings, check: PassageCheck, field: Field) -> Iterator[Failure]:
    matching = [
        passage
        for passage in findings.passages
        if passage.train in (check.train or [passage.train])
        and passage.crossing in (check.crossing or [passage.crossing])
    ]
    for train in check.train or [None]:
        for crossing in check.crossing or [None]:
            if not any(train in (None, p.train) and crossing in (None, p.crossing) for p in matching):
                who = f"{train} never" if train else "no train"
                message = f"{who} reached {crossing or 'a crossing'}"
                yield Failure(field.now, "expectation", message, check.span_of())
    for passage in matching:
        subject = f"{passage.train} at {passage.crossing}"
        if check.kind not in (None, passage.kind):
            message = f"{subject}: kind is {passage.kind}, not {check.kind}"
            yield Failure(passage.arrived, "expectation", message, check.span_of("kind"))
        for key in ("warning", "gates_down", "release", "closed", "starts_at", *_SIGNAL_TIMES):
            bounds, value = getattr(check, key), getattr(passage, key)
            if bounds and (value is None or not bounds.holds(value)):
                show = findings.layout.show_position if key == "starts_at" else seconds
                found = "has no value" if value is None else f"is {show(value)}"
                message = f"{subject}: {key} {found}, and should be {_range(bounds, show)}"
                why = _questions(passage, key, bounds, field)
                yield Failure(passage.arrived, "expectation", message, check.key_span(key), questions=why)


def _questions(passage: Passage, key: str, bounds: Bounds[Any], field: Field) -> tuple[Inquiry, ...]:
    """If an output changed too late, about when it was due. If it changed too soon, about that change."""
    relay, is_call = f"{passage.crossing}_xr", key in _SIGNAL_TIMES
    if key in ("release", "closed") and passage.cleared is not None:
        most = bounds.max if key == "release" else None
        if most is not None and (passage.release is None or passage.release > most):
            return field.ask(relay, at=passage.cleared + most, occasion="when the warning had to end")
        if passage.release is None:
            return field.ask(relay)
        return field.ask(relay, at=passage.cleared + passage.release, occasion="when the warning ended")
    output = f"{passage.crossing}_no_preempt" if is_call else relay
    lead = passage.call if is_call else passage.warning
    due, began = (CALL_DUE, CALL_BEGAN) if is_call else (WARNING_DUE, WARNING_BEGAN)
    least = bounds.min if key in ("warning", "call") else None
    if not lead or lead < (least or 0):
        return field.ask(output, at=passage.arrived - (least or 1), occasion=due)
    return field.ask(output, at=passage.arrived - lead, occasion=began)


def _range(bounds: Bounds[Any], show: Callable[[Any], str]) -> str:
    if bounds.min is not None and bounds.max is not None:
        return f"from {show(bounds.min)} to {show(bounds.max)}"
    return f"at most {show(bounds.max)}" if bounds.min is None else f"at least {show(bounds.min)}"


def _row(passage: Passage, layout: RailLayout, more: tuple[str, ...]) -> list[str]:
    short = "SHORT" if passage.warning < passage.least else ""
    return [
        passage.train,
        passage.crossing,
        f"{passage.track} {passage.direction}",
        tenths(passage.arrived),
        layout.show_speed(passage.speed),
        "-" if passage.starts_at is None else layout.show_position(passage.starts_at),
        tenths(passage.warning),
        "never" if passage.gated and passage.gates_down is None else tenths(passage.gates_down),
        tenths(passage.closed),
        *(tenths(getattr(passage, key)) for key in more),
        short if passage.kind == "through" else passage.kind,
    ]

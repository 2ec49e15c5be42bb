"""Whether a scenario names only the trains, tracks, crossings and spans that there are."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from wayside.rail.field.approaches import FALSE_SHUNT
from wayside.rail.field.railway import Railway
from wayside.rail.layout.checks import train_problems
from wayside.rail.layout.model import RailLayout
from wayside.rail.scenarios.scenario import RailScenario, RailStep
from wayside.sim.scenario import ANY
from wayside.text.diagnostics import Diagnostic, unknown


def railway_problems(scenario: RailScenario, railway: Railway) -> Iterator[Diagnostic]:
    layout = railway.layout
    if scenario.trains and not layout.tracks:
        hint = "Describe its tracks in layout.yaml." if scenario.field else "Remove `field: off`."
        yield Diagnostic(scenario.key_span("trains"), "there is no track for a train to run on", hint)
        return
    for plan in scenario.trains.values():
        yield from train_problems(layout, plan)
    sent: set[str] = set()
    for step in scenario.steps:
        yield from _step_problems(step, scenario, railway, sent)
        yield from _shunt_problems(step, layout)
    for check in scenario.passages:
        for n, name in enumerate(check.train):
            yield from unknown("train", name, scenario.trains, check.span_of("train", n))
        for n, name in enumerate(check.crossing):
            yield from unknown("crossing", name, layout.crossings, check.span_of("crossing", n))


def _step_problems(
    step: RailStep, scenario: RailScenario, railway: Railway, sent: set[str]
) -> Iterator[Diagnostic]:
    for key in ("reaches", "clears", "stands", "drive"):
        for name in getattr(step, key):
            yield from unknown("train", name, scenario.trains, step.key_span(key, name))
    for n, name in enumerate(step.send):
        span = step.span_of("send", n)
        yield from unknown("train", name, scenario.trains, span)
        if name in sent or (name in scenario.trains and scenario.trains[name].at is not None):
            hint = "A train appears once: at its own `at`, or when one step sends it."
            yield Diagnostic(span, f"`{name}` is sent twice", hint)
        sent.add(name)
    layout = railway.layout
    yield from _target_problems(step, "boat", "span", railway.boats, "a boat needs a span to pass under")
    yield from _target_problems(step, "vehicle", "crossing", layout.crossings, "a vehicle needs a crossing")
    lack = "`delay_call` needs a crossing with a traffic signal"
    yield from _target_problems(step, "delay_call", "traffic signal", layout.signalled_crossings, lack)


def _target_problems(
    step: RailStep, key: str, kind: str, known: Collection[str], lack: str
) -> Iterator[Diagnostic]:
    """The step may leave out the name if there is only one to choose from."""
    for name in getattr(step, key):
        if name != ANY:
            yield from unknown(kind, name, known, step.key_span(key, name))
        elif len(known) != 1:
            hint = f"Name it, as in `{key}: {{{min(known)}: 90s}}`." if known else "Add one to layout.yaml."
            yield Diagnostic(step.key_span(key), lack, hint)


def _shunt_problems(step: RailStep, layout: RailLayout) -> Iterator[Diagnostic]:
    if step.shunt_at is None:
        return
    if not (tags := step.fault.get(FALSE_SHUNT)):
        hint = "Add `fault: {false_shunt: APPROACH}` to this step."
        yield Diagnostic(step.key_span("shunt_at"), "`shunt_at` needs a false shunt to place", hint)
        return
    for track in layout.tracks.values():
        for tag, approach in track.approaches.items():
            if tag in tags and not 0 <= approach.share(step.shunt_at) <= 1:
                hint = "It reaches from {} to {}.".format(*map(layout.show_position, approach.stretch))
                yield Diagnostic(step.span_of("shunt_at"), f"this position is outside `{tag}`", hint)

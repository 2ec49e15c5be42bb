"""Whether a scenario names only what its site has."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.engine.image import Image
from wayside.lang.types import BOOL
from wayside.lang.values import format_value, parse_value
from wayside.sim.scenario import ANY, Scenario, Step
from wayside.sim.world import World
from wayside.site import Site
from wayside.site.layout_checks import train_problems, unknown
from wayside.text.diagnostics import Diagnostic, Snippet


def field_problems(scenario: Scenario, world: World) -> Iterator[Diagnostic]:
    """`world` is the field as this scenario would have it."""
    layout = world.railway.layout
    if scenario.trains and not layout.tracks:
        hint = "Describe its tracks in layout.yaml." if scenario.field else "Remove `field: off`."
        yield Diagnostic(scenario.key_span("trains"), "there is no track for a train to run on", hint)
        return
    for plan in scenario.trains.values():
        yield from train_problems(layout, plan)
    for name, state in scenario.start.items():
        starts = world.field.starts
        yield from unknown("equipment", name, starts, scenario.key_span("start", name))
        if name in starts:
            yield from unknown("state", state, starts[name], scenario.span_of("start", name))
    sent: set[str] = set()
    for step in scenario.steps:
        yield from _step_problems(step, scenario, world, sent)
    for check in scenario.passages:
        for n, name in enumerate(check.train):
            yield from unknown("train", name, scenario.trains, check.span_of("train", n))
        for n, name in enumerate(check.crossing):
            yield from unknown("crossing", name, layout.crossings, check.span_of("crossing", n))
    if not (scenario.steps or scenario.trains or scenario.duration):
        hint = "Give it `trains`, `steps` or a `duration`."
        yield Diagnostic(scenario.span_of(), "nothing happens in this scenario", hint)


def _step_problems(step: Step, scenario: Scenario, world: World, sent: set[str]) -> Iterator[Diagnostic]:
    field = world.field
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
    for name in step.boat:
        if name != ANY:
            yield from unknown("span", name, field.boats, step.key_span("boat", name))
        elif len(field.boats) != 1:
            hint = "Name it, as in `boat: {north_span: 90s}`." if field.boats else "Add one to layout.yaml."
            yield Diagnostic(step.key_span("boat"), "a boat needs a span to pass under", hint)
    for key, faults in (("fault", step.fault), ("mend", step.mend)):
        for kind, targets in faults.items():
            if known := [target for offered, target in field.faults if offered == kind]:
                if not targets:
                    hint = f"Name one, as in `{kind}: {known[0]}`."
                    yield Diagnostic(step.key_span(key, kind), f"`{kind}` has no target", hint)
                for n, target in enumerate(targets):
                    yield from unknown(f"{kind} target", target, known, step.span_of(key, kind, n))
            elif (key, kind) != ("mend", ANY):
                kinds = dict.fromkeys(offered for offered, _ in field.faults)
                yield from unknown("fault", kind, kinds, step.key_span(key, kind))


def tag_problems(scenario: Scenario, site: Site, image: Image) -> Iterator[Diagnostic]:
    for step in scenario.steps:
        for tag, value in step.set.items():
            yield from unknown("tag", tag, image.slots, step.key_span("set", tag))
            if tag in image.slots:
                yield from _value_problems(site, image, tag, value)
        for n, tag in enumerate(step.press):
            span = step.span_of("press", n)
            yield from unknown("tag", tag, image.slots, span)
            if tag in image.slots and (type := image.variables[image.slots[tag]].type) != BOOL:
                yield Diagnostic(span, f"`{tag}` is a {type}, so it cannot be pressed", "Use `set`.")


def _value_problems(site: Site, image: Image, tag: str, value: Snippet) -> Iterator[Diagnostic]:
    variable = image.variables[image.slots[tag]]
    if variable.constant:
        yield Diagnostic(value.span, f"`{tag}` is a constant", "Change it in the logic.")
        return
    try:
        raw = parse_value(variable.type, value.text)
    except ValueError as error:
        yield Diagnostic(value.span, str(error))
        return
    command = site.io_map.commands.get(variable.name)
    if command and not isinstance(raw, str):
        for limit, word, sign in ((command.min, "least", -1), (command.max, "most", 1)):
            if limit is not None and sign * (raw - limit) > 0:
                hint = f"The {word} that an operator can set is {format_value(variable.type, limit)}."
                yield Diagnostic(value.span, f"{value.text} is out of range for `{tag}`", hint)

"""Whether a scenario names only what its site has."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from wayside.engine.image import Image
from wayside.engine.plant import plant_of
from wayside.lang.types import BOOL
from wayside.lang.values import format_value, parse_value
from wayside.sim.field import Field
from wayside.sim.scenario import ANY, Scenario, Step
from wayside.site import Site
from wayside.text.diagnostics import Diagnostic, Snippet, unknown


def field_problems(scenario: Scenario, field: Field) -> Iterator[Diagnostic]:
    """`field` is as this scenario would have it."""
    for name, state in scenario.start.items():
        starts = field.starts
        yield from unknown("equipment", name, starts, scenario.key_span("start", name))
        if name in starts:
            yield from unknown("state", state, starts[name], scenario.span_of("start", name))
    for step in scenario.steps:
        yield from _fault_problems(step, field)
    if not any(getattr(scenario, key) for key in scenario.eventful):
        *others, last = (f"`{key}`" for key in scenario.eventful)
        hint = f"Give it {', '.join(others)} or a {last}."
        yield Diagnostic(scenario.span_of(), "nothing happens in this scenario", hint)


def _fault_problems(step: Step, field: Field) -> Iterator[Diagnostic]:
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


def plant_problems(scenario: Scenario, image: Image, conditions: Collection[str]) -> Iterator[Diagnostic]:
    """A scenario that leaves out the plant cannot name it. `conditions` are the texts of those that do."""
    if scenario.field or not (plant := plant_of(image)):
        return
    for step in scenario.steps:
        tags = [(tag, step.key_span("set", tag)) for tag in step.set]
        tags += [(tag, step.span_of("press", n)) for n, tag in enumerate(step.press)]
        spans = [span for tag, span in tags if image.slots.get(tag, -1) in plant.slots]
        spans += [it.span for it in (step.when, *step.expect) if it and it.text in conditions]
        for span in spans:
            message = "this names a variable of the plant, which `field: off` leaves out"
            yield Diagnostic(span, message, "Remove `field: off`, or name only the logic's variables.")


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

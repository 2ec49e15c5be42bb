"""A site's scenarios, checked and compiled together with its logic."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from wayside.engine.image import Image
from wayside.engine.plant import compile_with_field, plant_of
from wayside.lang import ir
from wayside.lang.compiler import Probe
from wayside.sim.links import Links
from wayside.sim.plant import Plant
from wayside.sim.scenario import Scenario
from wayside.sim.scenario_checks import plant_problems, tag_problems
from wayside.sim.scenario_files import Case, read_cases
from wayside.sim.script import script_for
from wayside.site import Site
from wayside.text.diagnostics import Diagnostic, InputError, Snippet


@dataclass(frozen=True)
class Suite:
    """`conditions` gives, for the text of each ST condition in the cases, the slot that holds its value.

    `program` is the logic alone, without the plant, and numbers its slots as `image` does.
    """

    site: Site
    image: Image
    cases: tuple[Case, ...]
    conditions: Mapping[str, int]
    program: ir.Program | None = None

    @property
    def plant_slots(self) -> range:
        """The slots of `image` that belong to the plant."""
        plant = plant_of(self.image)
        return plant.slots if plant else range(0)


def load_suite(site: Site, paths: Iterable[Path]) -> Suite:
    """Read the scenarios and compile the site once for them all. Raises InputError with every mistake."""
    errors: list[Diagnostic] = []
    plants: dict[tuple[type[Plant], bool], Plant] = {}

    def check(scenario: Scenario) -> Iterable[Diagnostic]:
        script = script_for(scenario)
        if (key := (script.plant, scenario.field)) not in plants:
            plants[key] = script.plant(site.io_map, site.layout if scenario.field else None)
            Links(plants[key].field, site.io_map)  # It offers the outages.
        return script.problems(scenario, plants[key])

    cases = tuple(case for path in paths for case in read_cases(path, site, check, errors))
    snippets: dict[str, Snippet] = {}
    for case in cases:
        for step in case.scenario.steps:
            for snippet in (*step.expect, *([step.when] if step.when else [])):
                snippets.setdefault(snippet.text, snippet)
    probes = [Probe(f"condition {n}", snippet) for n, snippet in enumerate(snippets.values())]
    try:
        logic = compile_with_field(site, probes)
    except InputError as error:
        errors += error.diagnostics
        # Without the conditions the logic may compile, and then the steps' tags can still be checked.
        try:
            logic = compile_with_field(site)
        except InputError:
            raise InputError(_once_a_line(errors)) from None
    image, plant = logic.image, plant_of(logic.image)
    of_plant = {probe.expression.text for probe in probes if plant and probe.name in plant.observer.probes}
    for case in cases:
        errors += tag_problems(case.scenario, site, image)
        errors += plant_problems(case.scenario, image, of_plant)
    if errors:
        raise InputError(_once_a_line(errors))
    slots = [image.probes[probe.name] for probe in probes]
    return Suite(site, image, cases, dict(zip(snippets, slots, strict=True)), logic.program)


def _once_a_line(errors: list[Diagnostic]) -> list[Diagnostic]:
    """The rows of `each` repeat a mistake, each in its own copy of the text."""
    unique: dict[object, Diagnostic] = {}
    for error in errors:
        place = (error.span.source.name, error.span.line) if error.span else None
        unique.setdefault((place, error.message), error)
    return list(unique.values())

"""Puts a failure's questions to the explainer."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from wayside.engine.plant import plant_of
from wayside.sim.answers import FailureAnswer
from wayside.sim.field import Failure, Inquiry, seconds
from wayside.sim.runner import Result
from wayside.sim.scenario import Scenario
from wayside.sim.simulation import variables_in
from wayside.sim.suite import Suite
from wayside.sim.why.reruns import stretch_at
from wayside.site.logic import judged_probes
from wayside.text.diagnostics import InputError, first_few
from wayside.text.durations import format_duration

#: Each explanation runs its scenario again, so there is a limit to the runs that are explained.
MOST_RUNS = 20
_MOST_FOR_A_FAILURE = 3
_LONE_VARIABLE = re.compile(r"\s*(?:NOT\s+)?([\w.\[\],]+)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class _Topic:
    """`name` and `title` are as `explain` takes them."""

    name: str
    title: str = ""


class FailureExplainer:
    """It costs nothing until it is given a failure that has a question."""

    def __init__(self, suite: Suite) -> None:
        self._suite, self._runs = suite, 0

    def explained(self, result: Result, most: int) -> Result:
        """With answers for `most` of its failures: the failed expectations, and then the earliest."""
        asking = [n for n, failure in enumerate(result.failures) if failure.questions]
        if not (asking and most):
            return result
        self._runs += 1
        if self._runs > MOST_RUNS:
            note = f"Only the first {MOST_RUNS} failed runs are explained. Run this scenario alone."
            return replace(result, answers={n: FailureAnswer(left_out=note) for n in asking})
        asking.sort(key=lambda n: result.failures[n].kind != "expectation")
        answers = {n: self.answer(result.case.scenario, result.failures[n]) for n in asking[:most]}
        note = f"{most} of this run's {len(asking)} explanations shown. For all, add --why {len(asking)}."
        return replace(result, answers=answers | {n: FailureAnswer(left_out=note) for n in asking[most:]})

    def answer(self, scenario: Scenario, failure: Failure) -> FailureAnswer:
        """It raises nothing, for the verdict must stand. What cannot be explained gets a note."""
        notes: list[str] = []
        documents: list[dict[str, Any]] = []
        asked = {it: ask for ask in failure.questions for it in self._topics(failure, ask, notes)}
        for topic, question in list(asked.items())[:_MOST_FOR_A_FAILURE]:
            try:
                documents.append(self._document(scenario, topic, question, notes))
            except Exception as error:  # noqa: BLE001
                reason = error.diagnostics[0].message if isinstance(error, InputError) else repr(error)
                notes.append(f"{topic.title or topic.name} could not be explained: {reason}")
        if rest := [topic.title or topic.name for topic in asked][_MOST_FOR_A_FAILURE:]:
            notes.append(f"Not explained: {first_few(rest, 5)}.")
        return FailureAnswer(tuple(documents), tuple(dict.fromkeys(notes)))

    def _document(
        self, scenario: Scenario, topic: _Topic, question: Inquiry, notes: list[str]
    ) -> dict[str, Any]:
        from wayside.recorder.why.explain import explain  # A run that passes need not load it.

        stretch, occasion = stretch_at(self._with_schematic, scenario, question.time), question.occasion
        if question.time >= stretch.last_scan + stretch.site.period:
            notes.append(f"The controller was not running at {seconds(question.time)}.")
            occasion = "in the last scan before that"
        return explain(stretch, topic.name, topic.title) | {"occasion": occasion}

    @cached_property
    def _with_schematic(self) -> Suite:
        from wayside.recorder.why.schematic import with_schematic

        assert self._suite.program
        return replace(self._suite, image=with_schematic(self._suite.image, self._suite.program))

    def _topics(self, failure: Failure, question: Inquiry, notes: list[str]) -> Iterator[_Topic]:
        suite, about = self._suite, question.about
        rules = (*suite.site.rules, *suite.site.field_rules)
        if rule := next((it for it in rules if it.name == failure.kind == about), None):
            claim_first = [*judged_probes(rule)][::-1]
            parts = [(it.name, it.expression.text, it.held) for it in claim_first]
        else:
            slot = suite.conditions.get(about)
            parts = [(next((it for it, its in suite.image.probes.items() if its == slot), about), about, 0)]
        named = variables_in(suite.image, *(text for _, text, _ in parts))
        if any(slot in suite.plant_slots for slot in named.values()):
            yield from map(_Topic, self._beside_plant(named, notes))
            return
        for probe, text, held in parts:
            if not held and (lone := _LONE_VARIABLE.fullmatch(text)) and lone[1].lower() in named:
                yield _Topic(lone[1].lower())
            else:
                for_long = f" for {format_duration(held)}" if held else ""
                yield _Topic(probe, f"`{' '.join(text.split())}`{for_long}")

    def _beside_plant(self, named: dict[str, int], notes: list[str]) -> list[str]:
        """The logic's share of what is `named`. If it has none, the outputs by which it works the plant."""
        plant = plant_of(self._suite.image)
        assert plant
        own = [name for name, slot in named.items() if slot in plant.slots]
        note = f"{first_few(own, 5)} {'is' if len(own) == 1 else 'are'} the plant's, not the logic's."
        if not (names := [name for name in named if name not in own]):
            names = [tag for tag in plant.follows if tag in self._suite.site.io_map.outputs]
            note += f" The logic works the plant through {first_few(names, 5)}." if names else ""
        notes.append(note)
        return names

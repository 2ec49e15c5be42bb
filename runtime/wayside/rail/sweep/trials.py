"""One train of a sweep. It is run from the text of its scenario, so a saved case repeats exactly."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from wayside.rail.field.approaches import BROKEN_RAIL
from wayside.rail.field.circuits import FAILED_CIRCUIT
from wayside.rail.field.roads import Passage
from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.layout.reach import predicted_crossings
from wayside.rail.scenarios.passages import PassageFindings
from wayside.rail.scenarios.scenario import RailScenario
from wayside.sim.field import Failure
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import Case
from wayside.sim.suite import Suite
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Source
from wayside.text.durations import MINUTE, SECOND, format_duration

#: A track, and a direction on it.
Way = tuple[str, str]
_RUNS_ON, _WORTH_SAVING = 5 * SECOND, MINUTE


@dataclass(frozen=True)
class Trial:
    """Units are SI. `failed` is a circuit that fails occupied, or an analogue approach whose rail breaks,
    `lead` before the train appears. `seed` chooses the approaches' noise.

    With a `rate`, the train gathers speed from `gathers_at` up to the limit. With `whole_logic`, the
    lamps are worked and the rules are judged too.
    """

    way: Way
    speed: float
    length: float
    failed: str | None = None
    lead: int = 0
    rate: float = 0.0
    gathers_at: float = 0.0
    whole_logic: bool = False
    seed: int = 0


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    passages: dict[str, Passage]
    failures: tuple[Failure, ...]


def run_trial(suite: Suite, trial: Trial) -> Outcome:
    text = scenario_text(rail_layout(suite.site.layout), trial)
    scenario = read_yaml(Source("sweep", text), RailScenario)
    result = run_case(suite, Case("sweep", Path(), scenario))
    assert isinstance(result.findings, PassageFindings)
    # A span would drag its whole file from one process to another.
    failures = tuple(replace(failure, span=None) for failure in result.failures)
    return Outcome(trial, {passage.crossing: passage for passage in result.findings.passages}, failures)


def show_rate(layout: RailLayout, rate: float) -> str:
    return f"{rate / layout.speed_unit[1]:.2f} mph/s" if layout.imperial else f"{rate:.2f} m/s2"


def describe(layout: RailLayout, trial: Trial) -> str:
    size = f"{layout.show_speed(trial.speed)}, {layout.show_position(trial.length)} long"
    text = f"{trial.way[0]} {trial.way[1]}, {size}"
    if trial.rate:
        text += f", gathering {show_rate(layout, trial.rate)} from {layout.show_position(trial.gathers_at)}"
    if trial.failed:
        text += f", {trial.failed} failed {format_duration(trial.lead)} before"
    return text


def scenario_text(layout: RailLayout, trial: Trial, description: str = "") -> str:
    def written(value: float, unit: tuple[str, float]) -> str:
        return f"{value / unit[1]:.9g}{unit[0]}"

    (track, direction), speed, length = trial.way, layout.speed_unit, layout.length_unit
    lines = ["format: 1", f"description: {json.dumps(description)}"]
    lines += [f"seed: {trial.seed}"] if trial.seed else []
    lines += ["attended: true"] if layout.towerman else []
    lines += [
        "trains:",
        "  train:",
        f"    track: {json.dumps(track, ensure_ascii=False)}",
        f"    direction: {json.dumps(direction, ensure_ascii=False)}",
        f"    speed: {written(trial.speed, speed)}",
        f"    length: {written(trial.length, length)}",
    ]
    moves = []
    if trial.rate:
        limit = written(layout.tracks[track].speed[direction], speed)
        rate = f"{written(trial.rate, speed)}/s"
        moves.append(f"at: {written(trial.gathers_at, length)}, speed: {limit}, rate: {rate}")
    elif (place := _done_at(layout, trial)) is not None:
        moves.append(f"at: {written(place, length)}, speed: {written(0, speed)}")
    lines += ["    moves:", *(f"      - {{{move}}}" for move in moves)] if moves else []
    if trial.failed:
        lines += [f"    at: {format_duration(trial.lead)}", "steps:"]
        kind = BROKEN_RAIL if trial.failed in layout.tracks[track].approaches else FAILED_CIRCUIT
        lines += [f"  - fault: {{{kind}: {trial.failed}}}"]
    return "\n".join(lines) + "\n"


def _done_at(layout: RailLayout, trial: Trial) -> float | None:
    """Where a slow train stops, once the last warning should have ended, if there are analogue approaches.

    Their noise leaves no scan to skip, and the train would take as long to leave as it took to come.
    """
    track, sign = trial.way[0], layout.sign(trial.way[1])
    if not predicted_crossings(layout, track, sign):
        return None
    place = max(
        sign * layout.island_ends(name, track)[sign > 0]
        + trial.length
        + trial.speed * (layout.limits(name).release + _RUNS_ON) / SECOND
        for name in layout.crossings
        if track in layout.tracks_at(name)
    )
    to_leave = sign * layout.extent(track)[sign > 0] + trial.length - place
    return sign * place if to_leave > trial.speed * _WORTH_SAVING / SECOND else None

"""One train of a sweep. It is run from the text of its scenario, so a saved case repeats exactly."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from wayside.rail.field.roads import Passage
from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.scenarios.passages import PassageFindings
from wayside.rail.scenarios.scenario import RailScenario
from wayside.sim.field import Failure
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import Case
from wayside.sim.suite import Suite
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Source
from wayside.text.durations import format_duration

#: A track, and a direction on it.
Way = tuple[str, str]


@dataclass(frozen=True)
class Trial:
    """Units are SI. `failed` is a circuit that fails occupied, `lead` before the train appears.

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
    lines += ["attended: true"] if layout.towerman else []
    lines += [
        "trains:",
        "  train:",
        f"    track: {json.dumps(track, ensure_ascii=False)}",
        f"    direction: {json.dumps(direction, ensure_ascii=False)}",
        f"    speed: {written(trial.speed, speed)}",
        f"    length: {written(trial.length, length)}",
    ]
    if trial.rate:
        limit = written(layout.tracks[track].speed[direction], speed)
        rate = f"{written(trial.rate, speed)}/s"
        lines += [
            "    moves:",
            f"      - {{at: {written(trial.gathers_at, length)}, speed: {limit}, rate: {rate}}}",
        ]
    if trial.failed:
        lines += [f"    at: {format_duration(trial.lead)}", "steps:"]
        lines += [f"  - fault: {{failed_circuit: {trial.failed}}}"]
    return "\n".join(lines) + "\n"

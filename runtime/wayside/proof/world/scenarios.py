"""Runs a scenario that is only text, as `wayside sim` would run its file."""

from __future__ import annotations

from pathlib import Path

import yaml

from wayside.sim.field import Failure
from wayside.sim.runner import run_case
from wayside.sim.scenario import Scenario
from wayside.sim.scenario_files import Case
from wayside.sim.suite import Suite
from wayside.site.layout import for_layout
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Source


def scenario_text(file: dict[str, object]) -> str:
    return yaml.safe_dump(file, sort_keys=False, default_flow_style=None, allow_unicode=True, width=110)


def read_scenario(suite: Suite, text: str) -> Scenario:
    return read_yaml(Source("counterexample.yaml", text), for_layout(Scenario, suite.site.layout))


def failure_in(suite: Suite, text: str, kind: str) -> Failure | None:
    """The first failure of this kind, when the scenario is run to its end."""
    result = run_case(suite, Case(kind, Path(kind), read_scenario(suite, text)))
    return next((failure for failure in result.failures if failure.kind == kind), None)

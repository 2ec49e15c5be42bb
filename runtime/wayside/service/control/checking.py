"""What `reload --check` asks of a site: that its scenarios pass and its rules are proved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec

from wayside.sim.report.session import run_suite
from wayside.sim.report.tables import result_text, summary_text
from wayside.sim.scenario_files import find_scenarios, has_scenarios
from wayside.sim.suite import load_suite
from wayside.site import Site
from wayside.text.diagnostics import InputError, first_few


@dataclass
class CheckOutcome:
    """`objection` is empty if all is well."""

    summary: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)
    objection: str = ""


def check_change(site: Site, seconds_a_rule: float, tell: Callable[[str], object]) -> CheckOutcome:
    """`tell` is given each line of the summary as it is known."""
    outcome = CheckOutcome()
    if (site.rules or site.field_rules) and find_spec("z3") is None:
        outcome.objection = "the rules cannot be proved, because the prover (z3) is not installed"
        outcome.details.append("Install the `prove` extra, or `pip install z3-solver`.")
        return outcome
    for step in (_simulate, partial(_prove, seconds_a_rule)):
        outcome.summary.append(step(site, outcome))
        if outcome.objection:
            break
        tell(outcome.summary[-1])
    return outcome


def _simulate(site: Site, outcome: CheckOutcome) -> str:
    if not has_scenarios(site):
        return "the site has no scenarios"
    try:
        results = list(run_suite(load_suite(site, find_scenarios(site))))
    except InputError as error:
        in_plant = site.plant_mistakes or any(
            it.span and it.span.source in site.plant for it in error.diagnostics
        )
        outcome.objection = "the plant is faulty" if in_plant else "a scenario is faulty"
        outcome.details += str(error).split("\n")
        return outcome.objection
    if failed := [result for result in results if result.failures]:
        outcome.objection = summary_text(results)
        outcome.details += [line for result in failed for line in result_text(result).split("\n")]
    return summary_text(results)


def _prove(seconds_a_rule: float, site: Site, outcome: CheckOutcome) -> str:
    if not (site.rules or site.field_rules):
        return "the site has no rules"
    from wayside.proof.session import SiteProof
    from wayside.proof.solver import exit_on_ctrl_c
    from wayside.proof.verdicts import PROVED, UNDECIDED

    exit_on_ctrl_c()
    proof = SiteProof(site, (), seconds_a_rule, None)
    *lines, counts = proof.prove()
    verdicts = {it["name"]: it["verdict"] for it in proof.as_json()["rules"]}
    # A plant may use arithmetic that no prover can follow, and the scenarios have judged its rules.
    if unproved := [
        f"{name} is {verdict}"
        for name, verdict in verdicts.items()
        if verdict != PROVED and not (verdict == UNDECIDED and name in proof.plant_rules)
    ]:
        outcome.objection = f"not every rule is proved: {first_few(unproved, 10)}"
        outcome.details += lines
    return f"rules: {counts}"

"""A rule that names the plant is proved of the plant and the logic together."""

import pytest

from tests.sim.sites import SITE, changed, io_map, write_site
from wayside.proof.session import RuleProver
from wayside.proof.world.scenarios import failure_in
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.scaffold import create_site

#: An oven is hot after 3 s of heating, and burns after 5 s.
OVEN = {
    "site.yaml": SITE + "plant: plant.st\n",
    "io.yaml": io_map(["start", "hot"], ["heater"]),
    "main.st": "PROGRAM main heater := start AND NOT hot; END_PROGRAM",
    "plant.st": """
        VAR_GLOBAL burnt : BOOL; END_VAR
        PROGRAM oven
        VAR warming, burning : TON; END_VAR
          warming(IN := heater, PT := T#3s, Q => hot);
          burning(IN := heater, PT := T#5s, Q => burnt);
        END_PROGRAM
    """,
    "rules.yaml": "rules: {safe: {always: NOT burnt}}",
}


def outcome_of(folder, name):
    site = load_site(folder)
    return site, RuleProver(site, 60).outcome(next(rule for rule in site.rules if rule.name == name))


def test_it_is_proved_and_says_that_it_trusts_the_plant(tmp_path):
    _, outcome = outcome_of(write_site(tmp_path, OVEN), "safe")
    assert outcome.result == "proved"
    assert "the field does what the plant says" in outcome.assumptions


def test_it_is_violated_by_a_scenario_that_the_simulator_repeats(tmp_path):
    files = changed(OVEN, "main.st", " AND NOT hot", "")
    site, outcome = outcome_of(write_site(tmp_path, files), "safe")
    assert outcome.result == "violated"
    assert failure_in(load_suite(site, ()), outcome.example.scenario, "safe")


@pytest.mark.slow
@pytest.mark.parametrize(("assumed", "expected"), [("NOT inhibit", "proved"), ("1 = 1", "violated")])
def test_the_starters_sump_overflows_only_if_the_pump_is_inhibited(tmp_path, assumed, expected):
    create_site(tmp_path / "sump")
    rules = tmp_path / "sump/rules.yaml"
    rules.write_text(rules.read_text().replace("assume: NOT inhibit", f"assume: {assumed}"))
    assert outcome_of(tmp_path / "sump", "no_overflow")[1].result == expected

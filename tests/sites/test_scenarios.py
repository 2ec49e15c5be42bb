"""Every scenario of every shipped site passes."""

import functools
from dataclasses import replace

import pytest

from tests.engine.lockstep import in_lockstep
from tests.sim.sites import assert_skipping_changes_nothing
from wayside.sim.report.tables import result_text
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import find_scenarios
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.shipped import shipped_sites

#: These have raise buttons and cut-outs, and many scenarios.
LARGE = ("wheaton", "gary")
#: Noisy readings leave few scans to skip, so modern's scenarios are costly too.
QUICK_EVERY = {**dict.fromkeys(LARGE, 25), "modern": 12}
FILES = [
    pytest.param(name, path.stem, marks=pytest.mark.slow if n % QUICK_EVERY.get(name, 1) else ())
    for name, folder in shipped_sites().items()
    for n, path in enumerate(sorted(folder.glob("scenarios/*.yaml")))
]
CROSSING_RULES = [f"C{number}" for number in (*range(1, 10), 12)]
#: How many numbered rules each site's README gives.
NUMBERED = {"jackson": 9, "wheaton": 12, "gary": 14, "demopolis": 12, "joliet": 9, "modern": 10}


@functools.cache
def suite_of(name):
    site = load_site(shipped_sites()[name])
    return load_suite(site, find_scenarios(site))


@functools.cache
def on_both_engines(name):
    suite = suite_of(name)
    return replace(
        suite, image=in_lockstep(suite.site, suite.program, suite.image, every=500, only_tags=True)
    )


@pytest.mark.parametrize(("site", "scenario"), FILES)
def test_scenario_passes_and_both_engines_agree_in_every_scan(site, scenario):
    suite = on_both_engines(site)
    results = [run_case(suite, case) for case in suite.cases if case.path.stem == scenario]
    assert results
    failed = [result_text(result) for result in results if result.failures]
    assert not failed, "\n".join(failed)


@pytest.mark.slow
@pytest.mark.parametrize("site", shipped_sites())
def test_skipping_scans_gives_the_same_results_at_every_site(site):
    suite = suite_of(site)
    lone = next(case for case in suite.cases if len(case.scenario.trains) == 1)
    # A predictor runs in every scan while it follows a train.
    assert_skipping_changes_nothing(suite, lone, share=0.9 if site == "modern" else 0.2)


@pytest.mark.parametrize("site", shipped_sites())
def test_every_numbered_rule_has_a_scenario(site):
    suite = suite_of(site)
    wanted = [str(number) for number in range(1, NUMBERED[site] + 1)]
    wanted += CROSSING_RULES if suite.site.layout.crossings else []
    wanted += ["C10", "C11"] if site in LARGE else []
    covered = {label.upper() for case in suite.cases for label in case.scenario.covers}
    assert [rule for rule in wanted if rule not in covered] == []

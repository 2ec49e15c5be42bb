"""The release's five sites, as they were released, still check, simulate and prove."""

import json
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.released.history import released_files
from tests.support import require, wayside

pytestmark = pytest.mark.slow

RUNS = {"jackson": 56, "demopolis": 25, "joliet": 33, "gary": 37, "wheaton": 58}
RULES = {"jackson": 16, "demopolis": 11, "joliet": 13, "gary": 80, "wheaton": 36}


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    return released_files(tmp_path_factory.mktemp("release"), "config", "io_maps") / "config"


def report(command, site, *options):
    # A bare name could mean the shipped site, so the path is absolute and names the file.
    result = wayside(command, site / "site.yaml", *options, "--json")
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("name", RULES)
def test_a_released_site_checks(sites, name):
    checked = report("check", sites / name)
    assert {Path(file).parent for file in checked["logic"]} == {sites / name}
    assert len(checked["rules"]) == RULES[name]


@pytest.mark.parametrize("name", RUNS)
def test_every_scenario_of_a_released_site_passes(sites, name):
    runs = report("sim", sites / name)["scenarios"]
    assert {Path(run["file"]) for run in runs} == set((sites / name).glob("scenarios/*.yaml"))
    assert [run["ok"] for run in runs] == [True] * RUNS[name]


@pytest.mark.parametrize("name", RULES)
def test_every_rule_of_a_released_site_is_proved(sites, name, tmp_path):
    require(find_spec("z3"), "z3 is not installed")
    rules = report("prove", sites / name, "--out", tmp_path, "--timeout", "120s")["rules"]
    assert [rule["verdict"] for rule in rules] == ["proved"] * RULES[name]

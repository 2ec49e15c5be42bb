import json

import pytest

from tests.service.running import Running, on_free_ports
from tests.service.tank import edit
from tests.support import wayside
from wayside.service.control import checking
from wayside.site import load_site


@pytest.fixture
def sump(tmp_path):
    assert wayside("new", tmp_path / "new").returncode == 0
    return on_free_ports(tmp_path / "new", tmp_path / "sump", without=("opcua", "web", "modbus"))


def objection(site):
    return checking.check_change(load_site(site), 60, print).objection


@pytest.mark.parametrize(
    ("file", "old", "new", "reason"),
    [
        ("main.st", "T#2s", "T#20ms", "scenarios failed: fill_and_empty"),
        ("scenarios/locked_off.yaml", "inhibit", "inhibt", "a scenario is faulty"),
        ("plant.st", "level_low :=", "pump :=", "the plant is faulty"),
    ],
)
def test_scenario_that_fails_or_is_faulty_is_an_objection(sump, file, old, new, reason):
    edit(sump / file, old, new)
    assert reason in objection(sump)


def test_missing_prover_is_an_objection_that_says_so(sump, monkeypatch):
    monkeypatch.setattr(checking, "find_spec", lambda _: None)
    assert "the prover (z3) is not installed" in objection(sump)


@pytest.mark.slow
async def test_check_loads_a_sound_edit_and_refuses_one_that_only_the_prover_finds_wrong(sump, tmp_path):
    async with Running(sump, tmp_path / "state") as service:
        edit(sump / "main.st", "T#1m", "T#59s")
        done = await service.cli("reload", "--check", "--json")
        assert json.loads(done.stdout)["checks"] == [
            "4 scenarios passed",
            "rules: 4 proved, 0 violated, 0 undecided",
        ]
        checksum = load_site(sump).checksum
        edit(
            sump / "main.st", "AND level_low AND NOT", "AND (level_low OR (pump_down AND level_high)) AND NOT"
        )
        done = await service.cli("reload", "--check")
        assert done.returncode == 2
        assert "never_dry is violated" in done.stderr
        assert (await service.ask("status"))["checksum"] == checksum

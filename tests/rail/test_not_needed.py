"""A pump site loads none of the railway: it works on a copy of wayside from which that is removed."""

import json
import shutil
import signal
import subprocess

import aiohttp
import pytest

from tests.service.running import on_free_ports
from tests.support import ROOT, WAYSIDE, copy_of_wayside, until, wayside
from wayside.site import load_site
from wayside.site.scaffold import STARTER

LAYOUT = """
rest: {level_low: true}
panel:
  lamps: [{tag: pump, label: Pumping}]
  boards: [{title: Sump, buttons: {Empty: pump_down}}]
"""


@pytest.fixture
def without_rail(tmp_path):
    package, environment = copy_of_wayside(tmp_path)
    shutil.rmtree(package / "rail")
    return environment | {"STATE_DIRECTORY": str(tmp_path / "state")}


@pytest.fixture
def pump(tmp_path):
    return on_free_ports(STARTER, tmp_path / "pump", without=["opcua"])


def test_it_is_checked_simulated_and_proved(without_rail, pump, tmp_path):
    for command, *options in (["check"], ["sim", "--chart", tmp_path / "chart.svg"], ["prove"]):
        assert wayside(command, pump, *options, env=without_rail).returncode == 0
    refused = subprocess.run(
        [*WAYSIDE, "check", ROOT / "config/jackson"], env=without_rail, capture_output=True
    )
    assert b"No module named 'wayside.rail'" in refused.stderr


async def test_it_runs_with_a_panel_of_its_own_and_replays(without_rail, pump, tmp_path):
    (pump / "layout.yaml").write_text(LAYOUT)
    log, web = tmp_path / "log", load_site(pump).servers["web"].listen
    with log.open("w") as output:
        demo = subprocess.Popen(
            [*WAYSIDE, "demo", pump, "--state", tmp_path / "state"],
            stdout=output,
            stderr=output,
            env=without_rail,
        )
    try:
        await until(lambda: "level_low: TRUE" in log.read_text() or demo.poll() is not None, timeout=90)
        async with aiohttp.ClientSession() as client, client.get(f"http://{web}/api/site") as reply:
            page = await reply.json()
        assert (page["diagram"], page["lamps"][0]["label"], page["boards"][0]["title"]) == (
            None,
            "Pumping",
            "Sump",
        )
        demo.send_signal(signal.SIGTERM)
        assert demo.wait(60) == 0 and "Traceback" not in log.read_text(), log.read_text()
    finally:
        demo.kill()
    assert json.loads(wayside("replay", pump, "--json", env=without_rail).stdout)["verdict"] == "same"
    assert "start" in wayside("log", pump, env=without_rail).stdout


def test_a_pumps_scenario_may_still_have_the_railways_keys(pump):
    (pump / "scenarios/odd.yaml").write_text(
        "trains: {}\npassages: []\nsteps: [{send: [], expect: NOT pump}]\n"
    )
    assert wayside("sim", pump, "odd").returncode == 0

import re
import shutil
import subprocess

import pytest
from structlog.testing import capture_logs

from tests.service.running import Running
from tests.service.tank import write_tank
from tests.support import ROOT, free_port, require, until
from wayside.protocols.simulated import SimulatedDevices
from wayside.service.scan import stop_mark
from wayside.site import load_site

UNIT = ROOT / "deploy/wayside@.service"
INSTALL = ROOT / "deploy/install.sh"


def run(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)


def test_unit_is_clean_and_well_confined():
    require(shutil.which("systemd-analyze"), "systemd-analyze is not installed")
    verified = run("systemd-analyze", "verify", UNIT)
    assert (verified.returncode, verified.stdout + verified.stderr) == (0, "")
    report = run("systemd-analyze", "security", "--offline=true", UNIT).stdout
    assert float(re.search(r"Overall exposure level for \S+ ([\d.]+)", report)[1]) <= 2.5


def test_unit_falls_back_to_the_last_good_site():
    assert re.search(r"^ExecStart=.* wayside run \S+ --fall-back$", UNIT.read_text(), re.MULTILINE)


def unit_writes_safe_outputs(state, invocation, result="success", status="0"):
    script = re.search(r"^ExecStopPost=/bin/sh -c '(.*)'$", UNIT.read_text(), re.MULTILINE)[1]
    script = script.replace("$$", "$").replace("%i", "pump").replace("exec ", "echo ")
    env = {"SERVICE_RESULT": result, "EXIT_STATUS": status, "INVOCATION_ID": invocation}
    done = run("/bin/sh", "-c", script, env=env | {"STATE_DIRECTORY": str(state)})
    assert (done.returncode, done.stderr) == (0, "")
    return {"wayside safe /etc/wayside/pump\n": True, "": False}[done.stdout]


@pytest.mark.parametrize(
    ("result", "status", "mark", "writes"),
    [
        ("success", "0", "confirmed:b2\n", False),
        ("success", "0", None, True),
        ("success", "0", "confirmed:a1\n", True),  # from an earlier run
        ("success", "0", "confirmed:\n", True),  # from a run without systemd
        ("success", "0", "confirmed:b", True),  # cut short
        ("success", "0", "", True),
        ("exit-code", "2", None, False),
        ("exit-code", "70", "confirmed:b2\n", True),
        ("watchdog", "KILL", None, True),
    ],
)
def test_unit_writes_safe_outputs_unless_the_stop_was_confirmed(tmp_path, result, status, mark, writes):
    if mark is not None:
        (tmp_path / stop_mark.FILE_NAME).write_text(mark)
    assert unit_writes_safe_outputs(tmp_path, "b2", result, status) is writes


async def test_only_a_stop_that_every_device_confirms_spares_the_unit(tmp_path):
    tank, state = write_tank(tmp_path / "tank", free_port()), tmp_path / "state"
    env = {"INVOCATION_ID": "a1"}
    async with SimulatedDevices(load_site(tank).io_map) as devices, Running(tank, state, env) as service:
        await until(lambda: devices.get("running"))
        assert await service.stop() == 0
    assert not unit_writes_safe_outputs(state, "a1")

    async with Running(tank, state, env) as service:
        assert not (state / stop_mark.FILE_NAME).exists()
        assert await service.stop() == 0
    assert unit_writes_safe_outputs(state, "a1")


def test_a_disk_that_refuses_the_mark_is_logged_and_spares_the_unit_nothing(tmp_path):
    (tmp_path / stop_mark.FILE_NAME).mkdir()
    with capture_logs() as logs:
        stop_mark.remove(tmp_path)
        stop_mark.leave(tmp_path)
    assert [line["log_level"] for line in logs] == ["warning", "warning"]
    assert unit_writes_safe_outputs(tmp_path, "a1")


@pytest.mark.parametrize(
    "arguments", [["--frob"], ["--site"], ["--site", "jackson", "--name", "../x"], ["--package", "none.whl"]]
)
def test_install_script_refuses_bad_arguments_before_it_writes(tmp_path, arguments):
    result = run(INSTALL, "--root", tmp_path / "root", *arguments)
    assert result.returncode == 2
    assert "error:" in result.stderr
    assert not (tmp_path / "root").exists()

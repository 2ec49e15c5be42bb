import re
import shutil
import subprocess

import pytest

from tests.support import ROOT, require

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


@pytest.mark.parametrize(
    ("result", "status", "writes"),
    [
        ("success", "0", False),
        ("exit-code", "2", False),
        ("exit-code", "70", True),
        ("watchdog", "KILL", True),
    ],
)
def test_unit_writes_safe_outputs_after_a_crash(result, status, writes):
    script = re.search(r"^ExecStopPost=/bin/sh -c '(.*)'$", UNIT.read_text(), re.MULTILINE)[1]
    script = script.replace("$$", "$").replace("%i", "pump").replace("exec ", "echo ")
    said = run("/bin/sh", "-c", script, env={"SERVICE_RESULT": result, "EXIT_STATUS": status}).stdout
    assert said == ("wayside safe /etc/wayside/pump\n" if writes else "")


@pytest.mark.parametrize(
    "arguments", [["--frob"], ["--site"], ["--site", "jackson", "--name", "../x"], ["--package", "none.whl"]]
)
def test_install_script_refuses_bad_arguments_before_it_writes(tmp_path, arguments):
    result = run(INSTALL, "--root", tmp_path / "root", *arguments)
    assert result.returncode == 2
    assert "error:" in result.stderr
    assert not (tmp_path / "root").exists()

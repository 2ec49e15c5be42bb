"""A program written against the release keeps working: the public surface only grows."""

import os
import re
import subprocess
import sys

import pytest
import typer

from tests.released.history import released_files
from tests.released.surface import PARTS, PROMISED, append, collect, complaints, declared, lacking, read_lists
from tests.support import ROOT
from wayside.cli.main import build_app


@pytest.mark.parametrize(
    "part", ["declared", *(pytest.param(it, marks=pytest.mark.slow) for it in ("online", "offline"))]
)
async def test_the_surface_is_as_promised(part, tmp_path):
    if text := complaints(read_lists(PROMISED / part), await collect(part, tmp_path)):
        pytest.fail(text, pytrace=False)


def python_on(runtime, *arguments):
    environment = os.environ | {"PYTHONPATH": str(runtime)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_no_line_of_the_release_has_left_the_lists(tmp_path):
    runtime = released_files(tmp_path, "runtime") / "runtime"
    assert python_on(runtime, "-c", "import wayside; print(wayside.__file__)").startswith(str(runtime))
    python_on(runtime, "-m", "tests.released.surface", tmp_path / "lists")
    for part in PARTS:
        released, listed = read_lists(tmp_path / "lists" / part), read_lists(PROMISED / part)
        assert released
        gone = lacking(listed, released)
        assert not gone, "\n  ".join([f"The release has these. Put them back in promised/{part}:", *gone])


def test_every_command_that_offers_json_has_its_keys_listed():
    offered = re.findall(
        r"^wayside (.*) --json is a flag", (PROMISED / "declared/commands.txt").read_text(), re.M
    )
    lines = [line for path in PROMISED.glob("*/json.txt") for line in path.read_text().splitlines()]
    missing = set(offered) - {line.partition(" $")[0] for line in lines}
    assert offered
    assert not missing, "run these with --json in tests/released/surface/offline.py or online.py"


def test_a_renamed_flag_is_named_as_lost_and_as_new():
    command = typer.main.get_command(build_app())
    quiet = next(each for each in command.commands["sim"].params if "-q" in each.opts)
    listed = {"commands": set(declared.commands(command))}
    quiet.opts = ["--quiet", "-s"]

    lost, new = complaints(listed, {"commands": set(declared.commands(command))}).split("These are new")

    assert "commands.txt: wayside sim -q is a flag" in lost
    assert "commands.txt: wayside sim -s is a flag" in new
    assert "python -m tests.released.surface" in new
    assert "--quiet" not in lost + new


def test_appending_takes_no_line_out(tmp_path):
    (tmp_path / "routes.txt").write_text("GET /b\nGET /gone\n")

    added = append(tmp_path, {"routes": {"GET /a", "GET /b"}})

    assert added == ["routes.txt: GET /a"]
    assert (tmp_path / "routes.txt").read_text() == "GET /a\nGET /b\nGET /gone\n"

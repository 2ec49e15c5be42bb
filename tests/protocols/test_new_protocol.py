"""A protocol is one folder and one line: a copy of wayside gets both, and then runs a site on it."""

import asyncio
import json
import shutil
import signal
import subprocess
import sys
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path

import pytest

from tests.protocols.slate.simulator import SimulatedSlate
from tests.support import ROOT, WAYSIDE, copy_of_wayside, free_port, until, wayside, write_files
from wayside.site.addresses import LOOPBACK, Address
from wayside.site.map.protocol import protocols

pytestmark = pytest.mark.xdist_group("slate")

MAP = """
format: 1
devices:
  board: {protocol: slate, host: 127.0.0.1, port: PORT}
inputs:
  level: {device: board, cell: depth, type: INT, scale: 2}
outputs:
  pump: {device: board, cell: motor}
"""
LOGIC = "PROGRAM main\npump := board_ok AND level < 10;\nEND_PROGRAM\n"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    package, environment = copy_of_wayside(tmp_path_factory.mktemp("slate"))
    shutil.copytree(Path(__file__).with_name("slate"), package / "protocols/slate")
    registry, last = package / "registry.py", '    "wayside.protocols.opcua",\n'
    registry.write_text(registry.read_text().replace(last, f'{last}    "wayside.protocols.slate",\n'))
    return environment


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def command(environment, tmp_path, port):
    files = {"site.yaml": "logic: main.st\nio_map: map.yaml\n", "main.st": LOGIC}
    write_files(tmp_path, files | {"map.yaml": MAP.replace("PORT", str(port))})
    return partial(wayside, env=environment | {"STATE_DIRECTORY": str(tmp_path / "state")}, cwd=tmp_path)


@asynccontextmanager
async def running(command, name, log):
    with log.open("w") as output:
        process = subprocess.Popen([*WAYSIDE, name, "."], stdout=output, stderr=output, **command.keywords)
    try:
        yield
        process.send_signal(signal.SIGTERM)
        assert await asyncio.to_thread(process.wait, 60) == 0, log.read_text()
    finally:
        process.kill()


async def test_a_site_runs_on_it_and_is_left_safe(command, port, tmp_path):
    device = SimulatedSlate({}, [])
    device.cells = {"depth": 4, "motor": 0}
    await device.start(Address(LOOPBACK, port))
    async with running(command, "run", tmp_path / "log"):
        await until(lambda: device.cells["motor"], timeout=90)
        device.cells["depth"] = 5
        await until(lambda: not device.cells["motor"])
        del device.cells["depth"]
        await until(lambda: "input level is bad" in (tmp_path / "log").read_text())
        device.cells["depth"] = 5
        await until(lambda: "level is no longer bad" in (tmp_path / "log").read_text())
        await until(lambda: not device.cells["motor"])
        device.cells["depth"] = 1
        await until(lambda: device.cells["motor"])
    assert device.cells["motor"] == 0
    assert command("replay", ".").returncode == 0

    device.cells["motor"] = 1
    made_safe = await asyncio.to_thread(command, "safe", ".")
    assert (made_safe.returncode, device.cells["motor"]) == (0, 0)
    await device.stop()


@pytest.mark.slow
async def test_its_wiring_is_checked_out(command, port):
    device = SimulatedSlate({}, [])
    device.cells = {"depth": 4, "motor": 1}
    await device.start(Address(LOOPBACK, port))
    result = await asyncio.to_thread(command, "checkout", ".", "pump", "--for", "1s", input="y\ny\n")
    await device.stop()
    assert (result.returncode, device.cells["motor"]) == (0, 0), result.stdout


async def test_the_demo_simulates_its_devices(command, tmp_path):
    log = tmp_path / "log"
    async with running(command, "demo", log):
        await until(lambda: "pump: TRUE" in log.read_text(), timeout=90)
    assert "The outputs are safe" in log.read_text()


def test_its_keys_are_listed_published_and_kept_through_a_spreadsheet(command, tmp_path):
    listed = json.loads(command("check", ".", "--json").stdout)
    assert (listed["devices"][0]["protocol"], listed["outputs"][0]["address"]) == ("slate", "cell motor")

    assert command("schema", "schemas").returncode == 0
    assert (
        "cell"
        in json.loads((tmp_path / "schemas/io_map.schema.json").read_text())["$defs"]["InputEntry"][
            "properties"
        ]
    )

    (tmp_path / "map.csv").write_text(command("map", "export", ".").stdout)
    (tmp_path / "map.yaml").write_text(command("map", "import", "map.csv").stdout)
    again = json.loads(command("check", ".", "--json").stdout)
    assert again | {"checksum": ""} == listed | {"checksum": ""}


def test_its_mistakes_are_located(command, tmp_path):
    path = tmp_path / "map.yaml"
    more = (
        "  again: {device: board, cell: motor}\n  wrong: {device: board, coil: 1}\n  none: {device: board}\n"
    )
    path.write_text(path.read_text() + more)
    errors = json.loads(command("check", ".", "--json").stdout)["errors"]
    assert [(error["line"], error["message"]) for error in errors] == [
        (8, "`again` and `pump` are both on cell motor"),
        (9, "`coil` is for Modbus, and `wrong` is on a Slate device"),
        (10, "`none` has no `cell`"),
    ]


def test_two_protocols_cannot_have_the_same_point_key(monkeypatch):
    monkeypatch.setattr("wayside.site.map.protocol.PROTOCOLS", ("tests.protocols.slate",) * 2)
    with pytest.raises(TypeError, match="more than one protocol has the point key `cell`"):
        protocols.__wrapped__()


@pytest.mark.slow
def test_the_example_passes_mypy_as_part_of_the_package(environment, tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "runtime").symlink_to(environment["PYTHONPATH"])
    command = [sys.executable, "-m", "mypy", "--package", "wayside.protocols.slate"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr

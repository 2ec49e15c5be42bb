"""The stored copies of the sites that ran, and what `safe` and a later start do with them."""

import asyncio
import errno
import os
import shutil
from contextlib import nullcontext

import pytest

from tests.protocols.rig import io_map
from tests.service.rig import ENGINEER, store
from tests.service.running import Running
from tests.service.tank import edit, write_tank
from tests.support import ROOT, free_port, until, wayside, write_files
from wayside.engine.build import compile_site
from wayside.engine.changeover import Changeover
from wayside.engine.machine import Machine
from wayside.engine.retain import load_retained
from wayside.host.state_folder import lock_state
from wayside.model.requests import Refused, Reload
from wayside.protocols.simulated import SimulatedDevices
from wayside.service import history as storing
from wayside.service.history import VERSIONS_KEPT, SiteHistory, stored_form
from wayside.service.safe import make_safe
from wayside.service.scan.leftovers import Leftovers
from wayside.service.scan.remembering import remember
from wayside.site import load_site
from wayside.text.diagnostics import InputError


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


async def test_only_the_last_versions_are_kept_and_drafts_of_a_killed_writer_go(tank, tmp_path):
    state = write_files(tmp_path / "state", {".sites.json.0a1b2c": "{", "users.json": "{}"})
    sites = []
    for n in range(VERSIONS_KEPT + 2):
        edit(tank / "main.st", "END_PROGRAM", f"(* {n} *) END_PROGRAM")
        sites.append(await store(tank, state))
    kept = [site.fingerprint for site in sites[2:]]
    assert [version.fingerprint for version in SiteHistory(state).index.ran] == kept
    assert {path.name for path in state.iterdir()} == {"sites.json", "users.json"} | {
        f"site-{fingerprint}.json" for fingerprint in kept
    }


async def test_secrets_are_not_copied(tank, tmp_path):
    tower = 'tower: {endpoint: "opc.tcp://127.0.0.1:4999", user: ann, password_file: tower.password}'
    edit(tank / "map.yaml", "devices:", f"devices:\n  {tower}")
    (tank / "tower.password").write_text("correct horse")
    await store(tank, tmp_path / "state")
    stored = "".join(path.read_text() for path in (tmp_path / "state").iterdir())
    assert "tower.password" in stored
    assert "correct horse" not in stored


async def test_format_1_still_opens(tmp_path):
    """The files were written when the format was new. Never write them again."""
    state = shutil.copytree(ROOT / "tests/service/stored_v1", tmp_path / "state")
    history = SiteHistory(state)
    first, second = (
        load_site(tmp_path / "site.yaml", history.files(version.fingerprint)) for version in history.index.ran
    )
    assert [first.checksum, second.checksum] == [version.checksum for version in history.index.ran]
    machine = Machine(image := compile_site(first).image)
    Changeover(first, image).restart(machine, load_retained(state))
    assert machine.get(image.slot("trains")) == 1


async def test_index_of_a_newer_wayside_is_refused(tmp_path):
    (tmp_path / "sites.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="format 2"):
        SiteHistory(tmp_path)


async def test_stored_site_that_was_tampered_with_is_not_used(tank, tmp_path):
    site = await store(tank, tmp_path)
    edit(tmp_path / f"site-{site.fingerprint}.json", "safe: true", "safe: false")
    with pytest.raises(InputError, match="is damaged: its checksum is wrong"):
        SiteHistory(tmp_path).files(site.fingerprint)


async def test_full_disk_refuses_a_reload_but_not_a_rollback(rig, tank, tmp_path, monkeypatch):
    rig.history.folder, first = tmp_path, rig.hub.site.checksum
    edit(tank / "main.st", "lamp := FALSE", "lamp := TRUE")
    await rig.hub.reload(ENGINEER)
    monkeypatch.setattr(storing, "write_private", full_disk)
    edit(tank / "main.st", "running := TRUE", "running := FALSE")
    with pytest.raises(Refused, match=r"cannot be stored in .*No space left"):
        await rig.hub.reload(ENGINEER)
    assert await rig.hub.reload(ENGINEER, Reload("", back=True)) == f"rolled back, checksum {first}"
    assert "No space left" in rig.history.problem
    monkeypatch.undo()
    await rig.history.update(lambda index: index)
    assert [version.checksum for version in SiteHistory(tmp_path).index.ran] == [first]


@pytest.fixture
async def field():
    """Two racks, with everything on."""
    ports = free_port(), free_port()
    text = "devices:\n" + "".join(f"  r{n}: {{host: 127.0.0.1, port: {ports[n]}}}\n" for n in (0, 1))
    names = {f"r{n}_{coil}": f"{{device: r{n}, coil: {coil}}}" for n in (0, 1) for coil in range(4)}
    text += "inputs: {low: {device: r0, discrete_input: 0}}\n"
    text += "outputs:\n" + "".join(f"  {name}: {point}\n" for name, point in names.items())
    async with SimulatedDevices(io_map(text)) as devices:
        for name in names:
            devices.set(name, True)
        devices.ports = ports
        devices.coils = lambda n: [int(devices.get(f"r{n}_{coil}")) for coil in range(4)]
        yield devices


@pytest.mark.parametrize(
    ("old", "new", "coils", "warning"),
    [
        ("coil: 2}", "coil: 3}", [0, 1, 0, 0], None),
        ("rack", "renamed", [0, 1, 0, 1], None),
        ("safe: true", "safe: false", [0, 1, 0, 1], "disagree about coil 1 of `rack`"),
        ("coil: 0}", "coil: 0, invert: true}", [0, 1, 0, 1], "disagree about coil 0 of `rack`"),
        ("outputs:", "outputs", [0, 1, 0, 1], "the map on disk does not load"),
    ],
)
async def test_safe_writes_both_maps_and_the_one_that_ran_wins(field, tmp_path, old, new, coils, warning):
    tank = write_tank(tmp_path / "tank", field.ports[0])
    await store(tank, tmp_path)
    edit(tank / "map.yaml", old, new)
    done = await make_safe(tank / "site.yaml", tmp_path)
    assert (done.problems, field.coils(0)) == ({"rack": ""}, coils)
    assert [warning in text for text in done.warnings] == [True] * bool(warning)


async def test_safe_writes_a_device_at_its_old_address_and_its_new(field, tmp_path):
    tank = write_tank(tmp_path / "tank", field.ports[0])
    await store(tank, tmp_path)
    write_tank(tank, field.ports[1])
    await make_safe(tank / "site.yaml", tmp_path)
    assert field.coils(0) == field.coils(1) == [0, 1, 0, 1]


async def test_safe_uses_the_map_on_disk_if_the_stored_one_is_damaged(field, tmp_path):
    tank = write_tank(tmp_path / "tank", field.ports[0])
    (tmp_path / "sites.json").write_text("{")
    done = await make_safe(tank / "site.yaml", tmp_path)
    assert field.coils(0) == [0, 1, 0, 1]
    assert "sites.json is damaged" in done.warnings[0]


@pytest.mark.slow
async def test_outputs_of_a_removed_device_that_is_dead_are_made_safe_when_it_returns(field, tmp_path):
    tank, state = write_tank(tmp_path / "tank", field.ports[1]), tmp_path / "state"
    edit(tank / "map.yaml", "timeout: 2s", "timeout: 200ms")
    await store(tank, state)
    write_tank(tank, field.ports[0])
    field.silence("r1")
    async with Running(tank, state) as service:
        assert "`pump` at coil 0 of rack" in (await service.alarms())["site:left_over"]
    assert not (state / "stop-confirmed").exists()
    async with Running(tank, state) as service:
        assert field.coils(1) == [1, 1, 1, 1]
        field.silence("r1", False)
        await until(lambda: not SiteHistory(state).index.left_over)
        assert field.coils(1) == [0, 1, 0, 1]


@pytest.mark.slow
async def test_fall_back_covers_a_port_in_use_and_a_damaged_index_raises_an_alarm(tank, tmp_path):
    state = write_files(tmp_path / "state", {"sites.json": "{"})
    service = Running(tank, state, flags=["--fall-back"])
    async with service:
        assert "sites.json.damaged-" in (await service.alarms())["site:damaged"]
    async with await asyncio.start_server(print, "127.0.0.1", port := free_port()):
        write_tank(tank, settings=f"web: {{listen: '127.0.0.1:{port}'}}\n")
        async with service:
            assert str(port) in (await service.alarms())["site:fall_back"]


@pytest.mark.parametrize("damage", ["emptied", "looped"])
@pytest.mark.slow
async def test_fall_back_covers_a_file_that_is_emptied_or_is_a_link_to_itself(tank, tmp_path, damage):
    site = await store(tank, tmp_path / "state")
    service = Running(tank, tmp_path / "state", flags=["--fall-back"])
    (tank / "main.st").write_text("")
    if damage == "looped":
        (tank / "main.st").unlink()
        (tank / "main.st").symlink_to("main.st")
    async with service:
        assert "main.st" in (await service.alarms())["site:fall_back"]
        assert (await service.ask("status"))["checksum"] == site.checksum


async def test_fall_back_makes_the_outputs_safe_once_if_nothing_can_run(field, tmp_path):
    tank, state = write_tank(tmp_path / "tank", field.ports[0]), tmp_path / "state"
    tower = 'tower: {endpoint: "opc.tcp://127.0.0.1:4999", user: ann, password_file: gone}'
    edit(tank / "map.yaml", "devices:", f"devices:\n  {tower}")
    await store(tank, state)
    for coils in ([0, 1, 0, 1], [1, 1, 0, 1]):
        result = await asyncio.to_thread(wayside, "run", tank, "--fall-back", "--state", state)
        assert (result.returncode, field.coils(0)) == (2, coils)
        field.set("r0_0", True)


async def test_second_copy_with_fall_back_writes_nothing(field, tmp_path):
    tank = write_tank(tmp_path / "tank", field.ports[0])
    await store(tank, tmp_path / "state")
    lock = lock_state(tmp_path / "state")
    result = await asyncio.to_thread(wayside, "run", tank, "--fall-back", "--state", tmp_path / "state")
    os.close(lock)
    assert (result.returncode, field.coils(0)) == (2, [1, 1, 1, 1])


@pytest.mark.parametrize(("old", "new"), [("coil: 2", "coil: 3"), ("coil: 2", "coil: 2, description: Green")])
async def test_full_disk_keeps_files_from_starting_only_if_their_outputs_differ(
    tank, tmp_path, monkeypatch, old, new
):
    ran = await store(tank, tmp_path)
    edit(tank / "map.yaml", old, new)
    monkeypatch.setattr(storing, "write_private", full_disk)
    site, history = load_site(tank), SiteHistory(tmp_path)
    leftovers = Leftovers(history, site.io_map, tmp_path)
    await leftovers.find(site.path, site.fingerprint)
    with pytest.raises(InputError, match="No space") if "3" in new else nullcontext():
        await remember(history, site, stored_form(site), leftovers, None)
    assert history.index.current == (ran if "3" in new else site).fingerprint


@pytest.mark.slow
async def test_bit_that_left_a_live_register_is_cleared_when_its_device_appears(tmp_path):
    port = free_port()
    tank, state = write_tank(tmp_path / "tank", port), tmp_path / "state"
    edit(tank / "map.yaml", "coil: 2", "holding_register: 0, bit: 0")
    await store(tank, state)
    edit(tank / "map.yaml", "bit: 0", "bit: 1")
    text = f"devices: {{rack: {{host: 127.0.0.1, port: {port}}}}}\n"
    text += "inputs: {low: {device: rack, discrete_input: 0}}\noutputs:\n"
    text += "  word: {device: rack, holding_register: 0, type: UINT}\n"
    text += "  a: {device: rack, coil: 0}\n  b: {device: rack, coil: 1}\n"
    devices = SimulatedDevices(io_map(text))
    devices.set("word", 0b1001)
    async with Running(tank, state) as service:
        assert "site:left_over" in await service.alarms()
        await service.ask("set", name="divisor", value="0")
        await service.ask("set", name="divisor", value="1")
        assert (await service.ask("reset"))["message"] == "the fault is reset"
        async with devices:
            await until(lambda: not SiteHistory(state).index.left_over)
            await until(lambda: devices.get("word") == 0b1010)
            await service.stop()


@pytest.mark.parametrize(
    "entry",
    [
        'tower: {endpoint: "opc.tcp://ann:hunter2@127.0.0.1:4999"}',
        'tower: {endpoint: "opc.tcp://127.0.0.1:4999", user: ann, password: hunter2}',
    ],
)
def test_password_in_the_wrong_place_is_not_repeated_in_the_error(tank, entry):
    edit(tank / "map.yaml", "devices:", f"devices:\n  {entry}")
    with pytest.raises(InputError, match=r"\*{7}") as raised:
        load_site(tank)
    assert "hunter2" not in str(raised.value)


def test_fall_back_with_nothing_stored_exits_2(tank, tmp_path):
    edit(tank / "main.st", "pump :=", "pmup :=")
    result = wayside("run", tank, "--fall-back", "--state", tmp_path / "state")
    assert result.returncode == 2
    assert "pmup" in result.stderr

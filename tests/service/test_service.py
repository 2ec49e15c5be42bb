"""The real service in its own processes, against a real Modbus/TCP device."""

import asyncio
import json
import os
import re
import signal
import socket
import subprocess
from contextlib import suppress

import psutil
import pytest

from tests.service.running import Running, alive, held_at_the_start
from tests.service.tank import edit, write_tank
from tests.support import WAYSIDE, free_port, until, wayside
from wayside.engine.retain import load_retained
from wayside.host.accounts import Accounts, UserRole
from wayside.protocols.simulated import SimulatedDevices
from wayside.service.control.client import Client
from wayside.service.control.sockets import CONTROL, connect_to
from wayside.site import load_site
from wayside.text.diagnostics import InputError

SAFE = {"pump": False, "lamp": True, "running": False}


@pytest.fixture
def tank(tmp_path):
    return write_tank(tmp_path / "tank", free_port())


@pytest.fixture
async def devices(tank):
    async with SimulatedDevices(load_site(tank).io_map) as devices:
        yield devices


def outputs(devices):
    return {name: devices.get(name) for name in SAFE}


async def test_commands_work_against_a_running_site_and_sigterm_leaves_it_safe(tank, devices, tmp_path):
    deep = tmp_path / ("a folder with a long name " * 5).strip()
    deep.mkdir()
    async with Running(tank, deep / "state") as service:
        devices.set("low", True)
        await until(lambda: devices.get("pump"))

        # With no --state, the site is found wherever its state folder is.
        elsewhere = {**os.environ, "XDG_STATE_HOME": str(tmp_path)}
        status = await asyncio.to_thread(wayside, "status", tank, env=elsewhere)
        assert service.site.checksum in status.stdout
        assert "RUN" in status.stdout
        assert float(re.search(r"Worst scan +(\S+) ms, \S+ % of the period", status.stdout)[1]) > 0
        assert re.search(r"Engine +(native|python)", status.stdout)

        command = [*WAYSIDE, "watch", tank, "level", "--state", service.state, "--json"]
        watch = await asyncio.create_subprocess_exec(*command, stdout=subprocess.PIPE)
        assert json.loads(await watch.stdout.readline())["value"] == 0
        assert (await service.cli("set", "level", "-0.5")).stdout == "level set to -0.5\n"
        assert json.loads(await watch.stdout.readline())["value"] == -0.5
        watch.send_signal(signal.SIGINT)
        assert await watch.wait() == 0
        assert service.logged("command")[0]["user"].startswith("local:")

        refused = await service.cli("set", "level", "12")
        assert (refused.returncode, refused.stderr) == (2, "error: level must be at most 9.9\n")

        assert (await service.cli("force", "pump", "off", "--for", "10min")).returncode == 0
        await until(lambda: not devices.get("pump"))
        shown = (await service.cli("get", "pump", "main.delay", "main.l*")).stdout
        rows = [line.split() for line in shown.splitlines()]
        assert rows[0] == ["pump", "FALSE", "(forced)"]
        assert ["main.delay.q", "TRUE"] in rows
        assert ["main.label", "tank"] in rows
        assert (await service.cli("force")).stdout.startswith("pump")
        assert (await service.cli("force", "--release")).returncode == 0
        await until(lambda: devices.get("pump"))

        await service.ask("set", name="divisor", value="0")
        await until(lambda: outputs(devices) == SAFE)
        shown = (await service.cli("get", "running", "low")).stdout
        assert shown.split() == ["running", "FALSE", "(halted)", "low", "TRUE"]
        assert (await service.cli("reset")).returncode == 1
        await service.ask("set", name="divisor", value="1")
        await service.ask("reset")
        await until(lambda: devices.get("running"))

        Accounts(service.state).add("ann", UserRole.OPERATOR, "correct horse")
        ann = Client(tank / "site.yaml", service.state, "ann", "correct horse")
        await asyncio.to_thread(ann.ask, "set", name="start")
        assert service.logged("command")
        with pytest.raises(InputError, match="role of engineer"):
            await asyncio.to_thread(ann.ask, "force", name="pump", value="on")
        with pytest.raises(InputError, match="wrong name or password"):
            await asyncio.to_thread(Client(ann.site_file, service.state, "ann", "guess").ask, "status")
        with pytest.raises(InputError, match="another site"):
            await asyncio.to_thread(Client(tmp_path / "other.st", service.state).ask, "reset")
        with connect_to(service.state / CONTROL, 30) as raw:
            raw.sendall(b'{"format": 2, "do": "status"}\n')
            assert b"format 1" in await asyncio.to_thread(raw.recv, 1000)

        second = await service.cli("run")
        assert second.returncode == 2
        assert "already running" in second.stderr

        children = service.children()
        assert await service.stop() == 0
        assert outputs(devices) == SAFE
        assert children
        assert not any(map(alive, children))
    assert load_retained(service.state).values["starts"] == ("DINT", 1)
    assert (await service.cli("replay")).returncode == 0
    with pytest.raises(InputError, match="not running"):
        await service.ask("status")


async def test_service_survives_reloads_and_a_dead_server_and_dies_whole(tank, devices, tmp_path):
    notices = []
    systemd = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    systemd.bind(name := f"\0wayside-test-notify-{os.getpid()}")
    asyncio.get_running_loop().add_reader(systemd, lambda: notices.append(systemd.recv(1000).decode()))
    env = {"NOTIFY_SOCKET": "@" + name[1:], "WATCHDOG_USEC": "200000"}
    async with Running(tank, tmp_path / "state", env) as service:
        await until(
            lambda: any("READY=1" in notice for notice in notices) and notices.count("WATCHDOG=1") > 2
        )
        await service.ask("set", name="start")

        edit(tank / "main.st", "lamp := FALSE", "lamp := FLASE")
        refused = await service.cli("reload")
        assert refused.returncode == 2
        assert "main.st:" in refused.stderr
        assert outputs(devices) == {"pump": False, "lamp": False, "running": True}

        edit(tank / "main.st", "lamp := FLASE", "lamp := presses = 1")
        service.process.send_signal(signal.SIGHUP)
        await until(lambda: devices.get("lamp") and service.logged("logic reloaded"))
        await until(lambda: sum("READY=1" in notice for notice in notices) == 3)
        assert sum("RELOADING=1" in notice for notice in notices) == 2
        await service.ask("force", name="last_level", value="77")

        await until(lambda: load_retained(service.state))
        server = psutil.Process((await service.ask("status"))["server_pid"])
        assert server in service.children()
        server.suspend()
        devices.set("low", True)
        await until(lambda: devices.get("pump") and load_retained(service.state).values["was_low"][1])
        assert server.status() == psutil.STATUS_STOPPED
        server.kill()
        devices.set("low", False)
        await until(lambda: not devices.get("pump") and service.logged("server process is back"))
        status = await service.ask("status")
        assert status["checksum"] == load_site(tank).checksum
        assert "force" in [alarm["kind"] for alarm in status["alarms"]]

        await service.ask("set", name="level", value="4")
        await service.ask("set", name="start")
        await until(lambda: (saved := load_retained(service.state)) and saved.values["last_level"][1] == 4)
        children = service.children()
        await service.stop(signal.SIGKILL)
        await until(lambda: not any(map(alive, children)))
    asyncio.get_running_loop().remove_reader(systemd)
    systemd.close()

    async with Running(tank, tmp_path / "state") as service:
        assert await service.get("last_level") == 4
        assert await service.get("starts") == 2
        assert (await service.ask("status"))["forces"] == []


async def test_stop_names_the_device_that_did_not_confirm_its_safe_outputs(tank, tmp_path):
    async with Running(tank, tmp_path / "state") as service:
        pass
    (logged,) = service.logged("safe outputs were not confirmed")
    assert (logged["level"], logged["device"]) == ("error", "rack")
    assert "connection refused" in logged["reason"]


async def test_stop_during_the_start_exits_with_0_and_never_scans(tank, tmp_path):
    service = Running(tank, tmp_path / "state")
    try:
        server = await held_at_the_start(service)
    finally:
        assert await service.stop() == 0
    assert not alive(server)
    assert service.log_file.read_text() == ""


async def test_early_sighup_is_kept_and_a_restarted_server_waits_for_its_port(tmp_path):
    address = "127.0.0.1", free_port()
    tank = write_tank(tmp_path / "tank", free_port(), f'modbus: {{listen: "127.0.0.1:{address[1]}"}}\n')
    service = Running(tank, tmp_path / "state")

    def listening():
        with socket.socket() as client:
            return client.connect_ex(address) == 0

    async with SimulatedDevices(service.site.io_map):
        try:
            server = await held_at_the_start(service)
            service.process.send_signal(signal.SIGHUP)
            server.resume()
            assert (await until(lambda: service.logged("logic reloaded"), 120))[0]["user"] == "SIGHUP"

            scan = psutil.Process(service.process.pid)
            scan.suspend()  # So that the port is taken before the next server process wants it.
            server.kill()
            await until(lambda: not listening())
            with socket.create_server(address):
                scan.resume()
                await until(lambda: service.logged("server process is back"), 120)
                assert (await service.ask("status"))["state"] == "RUN"
            await until(listening)
            assert len(service.logged("a server cannot start")) == 1
        finally:
            assert await service.stop() == 0


async def test_stderr_that_nobody_reads_holds_up_neither_the_scan_nor_the_stop(tank, devices, tmp_path):
    unread, full = os.pipe()
    os.set_blocking(full, False)
    with suppress(BlockingIOError):
        while True:
            os.write(full, b"x" * 4096)
    os.set_blocking(full, True)
    env = {**os.environ, "STATE_DIRECTORY": str(tmp_path / "state")}
    process = await asyncio.create_subprocess_exec(*WAYSIDE, "run", tank, stderr=full, env=env)
    try:
        devices.set("low", True)
        await until(lambda: devices.get("pump"))
        assert (tmp_path / "state" / CONTROL).exists()
        process.send_signal(signal.SIGINT)
        assert await asyncio.wait_for(process.wait(), 30) == 0
        assert outputs(devices) == SAFE
    finally:
        if process.returncode is None:
            process.kill()
        os.close(unread)
        os.close(full)


async def test_service_started_with_every_standard_stream_closed_runs_and_stops(tank, devices, tmp_path):
    command = "sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh", *WAYSIDE, "run", tank, "--state", tmp_path / "state"
    process = await asyncio.create_subprocess_exec(*command)
    try:
        await until(lambda: devices.get("running"), 120)
        process.terminate()
        assert await asyncio.wait_for(process.wait(), 30) == 0
        assert outputs(devices) == SAFE
    finally:
        if process.returncode is None:
            process.kill()


@pytest.mark.parametrize("mistake", ["logic", "port"])
def test_bad_start_exits_with_2_before_any_device_is_contacted(tmp_path, mistake):
    with (
        socket.create_server(("127.0.0.1", free_port())) as device,
        socket.create_server(("127.0.0.1", free_port())) as squatter,
    ):
        server = f'modbus: {{listen: "127.0.0.1:{squatter.getsockname()[1]}"}}\n'
        tank = write_tank(tmp_path / "tank", device.getsockname()[1], server)
        if mistake == "logic":
            edit(tank / "main.st", "pump :=", "low :=")
        result = wayside("run", tank, "--state", tmp_path / "state", timeout=120)
        assert result.returncode == 2
        assert result.stderr.splitlines()[0].startswith(
            str(tank / ("main.st" if mistake == "logic" else "site.yaml"))
        )
        device.setblocking(False)
        with pytest.raises(BlockingIOError):
            device.accept()

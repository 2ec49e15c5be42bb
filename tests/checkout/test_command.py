"""`wayside checkout` as a person or a script runs it, against devices on loopback or a pseudo-terminal."""

import asyncio
import contextlib
import fcntl
import json
import os
import pty
import signal
import subprocess
import time

import psutil
import pytest

from tests.protocols.rig import Device, io_map
from tests.support import WAYSIDE, copy_of_wayside, free_port, slow, until, wayside, write_files
from wayside.protocols.simulated import SimulatedDevices
from wayside.service.control.sockets import signposts

SITE = {"site.yaml": "{format: 1, logic: [main.st], io_map: map.yaml}", "main.st": "PROGRAM main END_PROGRAM"}
POINTS = """
inputs:
  track: {device: rack, discrete_input: 0}
outputs:
  gate: {device: rack, coil: 0}
  lamp: {device: rack, coil: 1, safe: true}
  once: {device: rack, coil: 8, refresh: false}
  alive: {device: rack, coil: 15, heartbeat: 50ms}
"""


class Bench:
    def __init__(self, folder, rack):
        self.rack, self.site, self.state = rack, folder / "site", folder / "state"
        self.process, self.screen, self._shown = None, None, ""
        self.write_map(POINTS)

    def write_map(self, points):
        device = f"{{host: 127.0.0.1, port: {self.rack.port}, timeout: 2s, stale_after: 5s}}"
        write_files(self.site, SITE | {"map.yaml": f"format: 1\ndevices:\n  rack: {device}\n{points}"})

    def start(self, *words, command="checkout", **options):
        line = [*WAYSIDE, command, str(self.site), "--state", str(self.state), *words]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process, self._shown = subprocess.Popen(line, **pipes | options), ""
        self.screen = self.process.stdout and self.process.stdout.fileno()

    async def run(self, command, *words, **options):
        return await asyncio.to_thread(wayside, command, self.site, "--state", self.state, *words, **options)

    @property
    def shown(self):
        os.set_blocking(self.screen, False)
        with contextlib.suppress(OSError):
            self._shown += os.read(self.screen, 1 << 16).decode()
        return self._shown

    async def sees(self, text, times=1):
        await until(lambda: self.shown.count(text) >= times)

    def type(self, line):
        os.write(self.process.stdin.fileno(), f"{line}\n".encode())

    async def drive_gate(self, time="5min", **options):
        self.start("gate", "--for", time, **options)
        self.type("y")
        await until(lambda: self.rack.coil(0))

    async def status(self):
        await until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def tests(self):
        return json.loads((self.state / "checkout.json").read_text())["tests"]


@pytest.fixture
async def bench(tmp_path):
    async with Device() as rack:
        bench = Bench(tmp_path, rack)
        yield bench
        if bench.process:
            with bench.process:
                bench.process.kill()


async def test_a_checkout_is_recorded_resumed_and_filed(bench):
    rack, states = bench.rack, []
    rack.tamper = lambda *_: states.append([rack.coil(n) for n in (0, 1, 8, 15)])
    (bench.site / "main.st").write_text("PROGRAM ((")
    bench.start("--for", "600ms", env=os.environ | {"SUDO_USER": "ann"})
    await bench.sees("Work it")
    assert "These heartbeats will run throughout: alive." in bench.shown
    rack.set_input(0, True)
    await bench.sees("track (rack discrete_input 0) changed from FALSE to TRUE")
    rack.set_input(0, False)
    await bench.sees("Drive gate to TRUE")
    bench.type("y\ny\ny\nn stays lit")
    bench.process.stdin.close()
    assert await bench.status() == 1
    result = await bench.run("checkout", "--for", "600ms", "--by", "Bo", "--json", input="y\n" * 4)
    assert result.returncode == 0 and json.loads(result.stdout)["passed"] == 4
    assert [(it["point"], it["result"], it["by"]) for it in bench.tests()] == [
        ("track", "passed", "ann"),
        ("gate", "passed", "ann"),
        ("lamp", "failed", "ann"),
        ("lamp", "passed", "Bo"),
        ("once", "passed", "Bo"),
    ]
    since_safe = states[[state[:3] for state in states].index([False, True, False]) :]
    assert max(gate + (not lamp) + once for gate, lamp, once, _ in since_safe) == 1
    assert {alive for gate, _, _, alive in states if gate} == {True, False}
    assert states[-1] == [False, True, False, False]
    assert rack.requests.count(bytes([5, 0, 8, 0xFF, 0])) == 1
    rack.requests.clear()
    filed = await bench.run("checkout", "--report")
    assert filed.returncode == 0 and "stays lit" in filed.stdout and not rack.requests


@pytest.mark.parametrize("name", ["SIGINT", *map(slow, ["SIGTERM", "SIGHUP", "SIGTSTP"]), "SIGKILL"])
async def test_a_signal_to_the_commands_group_leaves_all_safe(bench, name):
    await bench.drive_gate(process_group=0)
    number = signal.Signals[name]
    for _ in range(2):
        os.killpg(bench.process.pid, number)
    await until(lambda: not bench.rack.coil(0) and (bench.state / "checkout.json").exists())
    assert await bench.status() == (-number if name == "SIGKILL" else 128 + number)
    assert bench.tests()[0]["note"].endswith("broken off")


@pytest.mark.slow
async def test_a_closed_pipe_leaves_all_safe(bench):
    await bench.drive_gate()
    bench.process.stdout.close()
    assert await bench.status() == 128 + signal.SIGPIPE and not bench.rack.coil(0)


@pytest.mark.slow
async def test_the_time_runs_out_while_the_command_is_stopped(bench):
    await bench.drive_gate("500ms")
    bench.process.send_signal(signal.SIGSTOP)
    await until(lambda: not bench.rack.coil(0))


@pytest.mark.slow
async def test_a_full_pipe_holds_up_neither_the_time_nor_a_signal(bench):
    await bench.drive_gate("500ms")
    filler = os.open(f"/proc/{bench.process.pid}/fd/1", os.O_WRONLY | os.O_NONBLOCK)
    with contextlib.suppress(BlockingIOError):
        while os.write(filler, b"x" * fcntl.fcntl(filler, fcntl.F_GETPIPE_SZ)):
            pass
    os.close(filler)
    await until(lambda: not bench.rack.coil(0))
    bench.process.terminate()
    assert await bench.status() == 128 + signal.SIGTERM


@pytest.mark.slow
async def test_the_command_makes_all_safe_if_the_field_process_is_killed(bench):
    await bench.drive_gate()
    psutil.Process(bench.process.pid).children()[0].kill()
    assert await bench.status() == 70 and not bench.rack.coil(0)


@pytest.mark.slow
async def test_a_mistake_of_ours_leaves_all_safe(bench, tmp_path):
    package, environment = copy_of_wayside(tmp_path)
    path = package / "checkout/procedure.py"
    path.write_text(path.read_text().replace("was_confirmed = True", "raise KeyError"))
    bench.start("gate", "--for", "5min", env=environment)
    bench.type("y")
    assert await bench.status() == 70 and not bench.rack.coil(0)
    assert "internal error" in bench.shown and bench.tests()[0]["note"].startswith("driven to TRUE")


@pytest.mark.slow
@pytest.mark.parametrize("command", ["safe", "run", "checkout"])
async def test_after_both_are_killed_the_output_is_known_although_the_map_has_lost_it(bench, command):
    await bench.drive_gate()
    bench.process.send_signal(signal.SIGSTOP)
    psutil.Process(bench.process.pid).children()[0].kill()
    with bench.process:
        bench.process.kill()
    bench.write_map(POINTS.replace("coil: 0", "coil: 4"))
    assert bench.rack.coil(0)
    bench.start(command=command)
    await until(lambda: not bench.rack.coil(0))


@pytest.mark.slow
async def test_a_device_that_comes_back_is_not_given_the_driven_value(bench):
    rack, states = bench.rack, []
    await bench.drive_gate()
    await rack.__aexit__()
    await bench.sees("gate is NOT confirmed safe yet")
    rack.tamper = lambda *_: states.append(rack.coil(0))
    rack.units[1].bits = dict.fromkeys(rack.units[1].bits, 0)
    await rack.__aenter__()
    await bench.sees("Did the right thing happen?")
    bench.type("y")
    assert await bench.status() == 1 and not any(states) and bench.tests()[0]["result"] == "failed"


@pytest.mark.slow
async def test_a_drive_that_a_busy_device_missed_is_not_made_up_later(bench):
    rack, states = bench.rack, []
    rack.tamper = lambda *_: states.append(rack.coil(0))
    bench.start("gate", "--for", "100ms")
    await bench.sees("Drive gate")
    rack.refuse = lambda _unit, request: 6 if request[0] == 15 else None
    bench.type("y\ny")
    await bench.sees("rack did not confirm the write")
    rack.refuse = lambda *_: None
    assert await bench.status() == 1 and not any(states) and bench.tests()[0]["result"] == "failed"


async def test_on_a_terminal_what_was_typed_before_a_question_does_not_answer_it(bench):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"y\ny\ny")
    bench.start("gate", "lamp", "--for", "5min", stdin=terminal, stdout=terminal)
    os.close(terminal)
    bench.screen = keyboard
    await bench.sees("Drive gate")
    answered_at = time.monotonic()
    os.write(keyboard, b"\n")
    await bench.sees("Drive lamp")
    assert time.monotonic() - answered_at > 0.5, "an answer that is typed twice would confirm this drive"
    os.write(keyboard, b"y\n")
    await bench.sees("rack confirmed the write")
    os.close(keyboard)
    await bench.status()
    assert bench.tests()[0]["note"] == "not driven" and bench.rack.coil(1)


@pytest.mark.slow
async def test_a_checkout_and_its_site_keep_each_other_out_whatever_their_state_folders(bench, tmp_path):
    bench.start()
    await bench.sees("Work it")
    for command, words in ("run", "while `wayside checkout`"), ("checkout", "already running"):
        result = await bench.run(command, "--state", tmp_path / "other")
        assert result.returncode == 2 and words in result.stderr
    bench.type("q")
    assert await bench.status() == 1
    bench.start(command="run")
    await bench.sees('"running"')
    for state in bench.state, tmp_path / "other":
        result = await bench.run("checkout", "--state", state, input="y\n" * 9)
        assert result.returncode == 2 and "the site is running" in result.stderr
    assert not (tmp_path / "other").exists() and not (bench.state / "checkout.json").exists()


@pytest.mark.slow
async def test_an_output_that_ran_and_has_left_the_map_is_made_safe_beside_its_neighbour(bench):
    bit = "  {0}: {{device: rack, holding_register: 0, bit: {1}, safe: true}}\n".format
    bench.write_map(POINTS + bit("kept", 0) + bit("gone", 1))
    bench.start(command="run")
    await bench.sees('"running"')
    with bench.process:
        bench.process.kill()
    bench.rack.set_holding(0, ">H", 0)
    bench.write_map(POINTS + bit("kept", 0))
    await until(lambda: not signposts(bench.site / "site.yaml"))
    result = await bench.run("checkout", "kept", "--for", "1s", input="y\ny\n")
    assert (result.returncode, bench.rack.holding(0)) == (0, 3), result.stdout
    assert "outputs of an earlier map: gone" in result.stdout


@pytest.mark.slow
async def test_two_units_of_a_serial_bus_are_checked_out(bench, tmp_path):
    where = f"protocol: modbus-rtu, serial: {tmp_path / 'bus'}, timeout: 2s, stale_after: 9s"
    bus = f"""devices:
  near: {{{where}, unit: 1}}
  far: {{{where}, unit: 2}}
inputs:
  door: {{device: far, discrete_input: 0}}
outputs:
  gate: {{device: near, coil: 0}}
  lamp: {{device: far, coil: 0, safe: true}}
"""
    write_files(bench.site, {"map.yaml": f"format: 1\n{bus}"})
    async with SimulatedDevices(io_map(bus)) as devices:
        bench.start("--for", "1s")
        for prompt, state in ("Work it", True), ("Now put it back", False):
            await bench.sees(prompt)
            devices.set("door", state)
        await bench.sees("Drive gate")
        bench.type("y")
        await until(lambda: devices.get("gate"))
        assert devices.get("lamp")
        await bench.sees("Did the right thing happen?")
        bench.type("y\ny")
        await until(lambda: not devices.get("lamp"))
        assert not devices.get("gate")
        bench.process.send_signal(signal.SIGINT)
        assert await bench.status() == 130 and devices.get("lamp")
    assert [(it["point"], it["result"], it["mapping"]["unit"]) for it in bench.tests()] == [
        ("door", "passed", 2),
        ("gate", "passed", 1),
        ("lamp", "skipped", 2),
    ]


@pytest.mark.slow
async def test_an_opc_ua_device_is_checked_out_without_a_device_that_is_not_there(bench):
    endpoint = f"opc.tcp://127.0.0.1:{free_port()}"
    tower = f'devices:\n  tower: {{endpoint: "{endpoint}", timeout: 5s, stale_after: 9s}}\n'
    speed = 'outputs:\n  speed: {device: tower, node: "ns=2;s=Speed", type: INT, safe: 4}\n'
    whole = f"format: 1\n{tower}  away: {{host: 127.0.0.1, port: {free_port()}}}\n{speed}"
    write_files(bench.site, {"map.yaml": whole + "  horn: {device: away, coil: 0}\n"})
    async with SimulatedDevices(io_map(tower + speed)) as devices:
        bench.start("--without", "away", "--for", "1s")
        bench.type("50\ny\ny")
        await until(lambda: devices.get("speed") == 50)
        assert await bench.status() == 0 and devices.get("speed") == 4
    assert "WARNING: The outputs of away are not known to be safe" in bench.shown
    assert bench.tests()[0]["note"] == "driven to 50 for 1s; without away"

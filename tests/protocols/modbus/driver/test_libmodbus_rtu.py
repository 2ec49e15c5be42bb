"""Our RTU master against libmodbus, over pseudo-terminals. A unit's outputs are wired to its inputs."""

import fcntl
import itertools
import os
import shutil
import signal
import subprocess
import termios
from functools import partial

import pytest

from tests.protocols.modbus.driver.serial_bus import SerialBus
from tests.protocols.modbus.driver.test_libmodbus import HEADERS
from tests.protocols.rig import BRIEFLY, Scanner
from tests.service.running import Running
from tests.support import ROOT, require, slow, until, write_files

QUICK = "timeout: 100ms, stale_after: 400ms"
NOBODY = 65534
# A value of each encoding, and its bytes in the order ABCD.
ENCODED = {
    "int16": ("INT", -2, "fffe"),
    "uint16": ("UINT", 0xA1B2, "a1b2"),
    "int32": ("DINT", -0x01020305, "fefdfcfb"),
    "uint32": ("UDINT", 0xA1B2C3D4, "a1b2c3d4"),
    "int64": ("LINT", -0x0102030405060709, "fefdfcfbfaf9f8f7"),
    # A terminal that is not raw acts on these bytes.
    "uint64": ("ULINT", 0x0D0A111303047F1A, "0d0a111303047f1a"),
    "float16": ("REAL", 1.5, "3e00"),
    "float32": ("REAL", 123456.0, "47f12000"),
    "float64": ("LREAL", 0.1, "3fb999999999999a"),
}


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    require(shutil.which("gcc") and HEADERS.is_dir(), "this needs gcc and libmodbus-dev")
    program, source = tmp_path_factory.mktemp("peer") / "unit", ROOT / "tests/peers/modbus_rtu_unit.c"
    subprocess.run(["gcc", "-Wall", f"-I{HEADERS}", source, "-o", program, "-lmodbus"], check=True)
    return program


@pytest.fixture
def new_bus(program, tmp_path):
    return partial(SerialBus, program, tmp_path / "bus")


def lamps(bus, units=(1,), more="", converter=False):
    """Each unit has a lamp, an input that shows it, and an input that gives the unit's number."""

    def each(line):
        return ", ".join(line.replace("#", str(unit)) for unit in units)

    return f"""
        devices: {{{", ".join(f"u{unit}: {bus.entry(unit, more, converter)}" for unit in units)}}}
        outputs: {{{each("lamp#: {device: u#, coil: 3}")}}}
        inputs: {{{each("lit#: {device: u#, discrete_input: 3}, is#: {device: u#, ref: 30256, type: INT}")}}}
    """


@pytest.mark.parametrize(
    ("keys", "writes", "converter", "echoes"),
    [
        ("writes: single", {5, 6}, False, False),
        ("writes: multiple", {15, 16}, False, False),
        ("bit_writes: mask", {5, 15, 16, 22}, False, False),
        ("bit_writes: mask", {5, 15, 16, 22}, True, False),
        ("bit_writes: mask", {5, 15, 16, 22}, False, True),
        ("writes: single", {5, 6}, True, True),
    ],
)
async def test_every_table_and_function_works(new_bus, keys, writes, converter, echoes):
    async with new_bus(echoes=echoes) as bus:
        text = f"""
            devices: {{rack: {bus.entry(1, f"timeout: 500ms, stale_after: 9s, {keys}", converter)}}}
            outputs:
              a: {{device: rack, coil: 7}}
              b: {{device: rack, coil: 8, invert: true}}
              c: {{device: rack, ref: 00256}}
              flow: {{device: rack, holding_register: 10, type: REAL, order: CDAB}}
              flag: {{device: rack, holding_register: 20, bit: 9}}
            inputs:
              a_coil: {{device: rack, coil: 7}}
              b_in: {{device: rack, discrete_input: 8}}
              c_in: {{device: rack, discrete_input: 255}}
              flow_low: {{device: rack, holding_register: 10, type: WORD}}
              flags: {{device: rack, input_register: 20, type: WORD}}
        """
        async with Scanner(text) as plc:
            await plc.until(rack_ok=True, a_coil=False, b_in=True, c_in=False, flow_low=0, flags=0)
            plc.outputs |= {"a": True, "b": True, "c": True, "flow": 123456.0, "flag": True}
            await plc.until(a_coil=True, b_in=False, c_in=True, flow_low=0x2000, flags=512)
    assert (plc.unconfirmed, plc.conditions) == ({}, [])
    assert {frame[1] for frame in bus.frames("reply")} == {1, 2, 3, 4, *writes}


@pytest.mark.parametrize("order", [slow("ABCD"), "CDAB", slow("BADC"), slow("DCBA")])
async def test_every_encoding_goes_out_and_comes_back(new_bus, order):
    def points(prefix, table):
        return ", ".join(
            f"{prefix}_{name}: {{device: rack, {table}: {5 * n}, type: {type}, encoding: {name}"
            + ("}" if name.endswith("16") else f", order: {order}}}")
            for n, (name, (type, _, _)) in enumerate(ENCODED.items())
        )

    async with new_bus() as bus:
        text = f"""
            devices: {{rack: {bus.entry()}}}
            outputs: {{{points("out", "holding_register")}}}
            inputs: {{{points("in", "input_register")}}}
        """
        async with Scanner(text) as plc:
            plc.outputs |= {f"out_{name}": value for name, (_, value, _) in ENCODED.items()}
            await plc.until(**{f"in_{name}": value for name, (_, value, _) in ENCODED.items()})
            registers = [frame for frame in bus.frames("reply") if frame[1] == 4][-1][3:]
    for n, (name, (_, _, digits)) in enumerate(ENCODED.items()):
        words = [bytes.fromhex(digits[at : at + 4]) for at in range(0, len(digits), 4)]
        if len(words) > 1:
            words = [word[::-1] if order in ("BADC", "DCBA") else word for word in words]
            words = words[::-1] if order in ("CDAB", "DCBA") else words
        assert registers[10 * n :].startswith(b"".join(words)), name


async def test_an_address_that_libmodbus_lacks_is_named_and_is_no_reading(new_bus):
    async with new_bus() as bus:
        text = f"""
            devices: {{rack: {bus.entry(1, "timeout: 5s, stale_after: 200ms")}}}
            inputs: {{x: {{device: rack, input_register: 256, type: INT, safe: -1}}}}
        """
        async with Scanner(text) as plc:
            await plc.until(lambda: plc.conditions)
    assert "reading input_register 256: exception 2 (illegal data address)" in plc.message("device.rack.lost")
    assert plc.history == []


@pytest.mark.parametrize("converter", [False, True])
async def test_units_share_a_bus_one_request_at_a_time(new_bus, converter):
    units = (1, 2, 247)
    async with new_bus(units) as bus, Scanner(lamps(bus, units, converter=converter)) as plc:
        plc.outputs["lamp2"] = True
        await plc.until(is1=1, is2=2, is247=247, lit1=False, lit2=True, lit247=False)
    assert (plc.unconfirmed, plc.conditions) == ({}, [])
    assert all(one[1] != next_one[1] for one, next_one in itertools.pairwise(bus.traffic))


@pytest.mark.slow
@pytest.mark.parametrize("converter", [False, True])
async def test_a_dead_unit_is_asked_less_often_and_the_others_stay_good(new_bus, converter):
    units, keys = (1, 2, 3), "timeout: 150ms, stale_after: 1s"
    async with new_bus(units) as bus, Scanner(lamps(bus, units, keys, converter)) as plc:
        await plc.until(u1_ok=True, u2_ok=True, u3_ok=True)
        bus.dead.add(2)
        await plc.until(u2_ok=False, is2=0)
        bus.traffic.clear()
        plc.outputs |= {"lamp2": True, "lamp3": True}
        await until(lambda: len(bus.frames("request", 2)) >= 3)
        assert len(bus.frames("request", 1)) > 5 * len(bus.frames("request", 2))
        assert plc.seen["lit3"]
        bus.dead.clear()
        await plc.until(u2_ok=True, is2=2, lit2=True)
    assert [condition.key for condition in plc.conditions] == ["device.u2.lost"] * 2


@pytest.mark.parametrize(
    ("baud", "silence", "converter"),
    [(1200, 0.03208, False), slow(1200, 0.03208, True), (115200, 0.00175, False)],
)
async def test_the_far_end_sees_the_silent_interval_before_every_request(new_bus, baud, silence, converter):
    keys = f"baud: {baud}, timeout: 5s, stale_after: 20s"
    async with new_bus((1, 2)) as bus, Scanner(lamps(bus, (1, 2), keys, converter)):
        await until(lambda: len(bus.traffic) > 24)
    pairs = itertools.pairwise(bus.traffic)
    assert min(after[0] - before[0] for before, after in pairs if after[1] == "request") >= silence


@pytest.mark.parametrize("dies", ["before the start", slow("later")])
@pytest.mark.parametrize(
    ("point", "function"), [("coil: 3", 5), ("holding_register: 3, type: INT", 6)], ids=["coil", "register"]
)
async def test_an_adapters_echo_confirms_no_write_to_a_dead_unit(new_bus, point, function, dies):
    async with new_bus(echoes=True) as bus:
        text = f"""
            devices: {{rack: {bus.entry(1, "timeout: 50ms, stale_after: 300ms, writes: single")}}}
            outputs: {{x: {{device: rack, {point}}}}}
        """
        bus.dead = set() if dies == "later" else {1}
        async with Scanner(text, stop_seconds=0.3) as plc:
            if dies == "later":
                await plc.until(rack_ok=True)
                bus.dead = {1}
            await plc.until(lambda: plc.conditions and not plc.seen["rack_ok"])
    assert dies == "later" or ("rack_ok", True) not in plc.history
    assert list(plc.unconfirmed) == ["rack"]
    assert function in {frame[1] for frame in bus.frames("request")}


@pytest.mark.slow
async def test_an_adapter_that_comes_late_or_returns_as_another_port_works(new_bus):
    async with new_bus() as bus:
        bus.unplug()
        async with Scanner(lamps(bus, more=QUICK)) as plc:
            plc.outputs["lamp1"] = True
            await plc.until(lambda: plc.conditions)
            bus.plug_in()
            await plc.until(u1_ok=True, lit1=True)
            # The kernel gives no new terminal this number while it is held.
            with os.fdopen(os.dup(bus.adapter.near)):
                bus.unplug()
                await plc.until(u1_ok=False, is1=0)
                plc.outputs["lamp1"] = False
                bus.plug_in()
            await plc.until(u1_ok=True, is1=1, lit1=False)
    lost = [condition.message for condition in plc.conditions if condition.active]
    assert len(lost) >= 2
    assert all(f"serial port {bus.path} is missing" in message for message in lost[:2])


@pytest.mark.parametrize("claim", ["flock", slow("TIOCEXCL")])
async def test_a_busy_port_is_called_busy_and_left_alone_until_it_is_free(new_bus, claim):
    async with new_bus() as bus:
        other, settings = bus.adapter.near, termios.tcgetattr(bus.adapter.near)
        fcntl.flock(other, fcntl.LOCK_EX) if claim == "flock" else fcntl.ioctl(other, termios.TIOCEXCL)
        async with Scanner(lamps(bus, more=QUICK)) as plc:
            await plc.until(lambda: plc.conditions)
            assert f"serial port {bus.path} is busy" in plc.message("device.u1.lost")
            assert (bus.traffic, termios.tcgetattr(other)) == ([], settings)
            fcntl.flock(other, fcntl.LOCK_UN)
            fcntl.ioctl(other, termios.TIOCNXCL)
            await plc.until(u1_ok=True)


@pytest.mark.parametrize("in_service", [False, slow(True)])
async def test_a_forbidden_port_is_called_not_permitted(new_bus, monkeypatch, in_service):
    if in_service:
        monkeypatch.setenv("STATE_DIRECTORY", "/var/lib/wayside/pump")
    async with new_bus() as bus:
        os.fchmod(bus.adapter.near, 0)
        user, text = os.geteuid(), lamps(bus, more=QUICK).replace(str(bus.path), bus.adapter.path)
        async with Scanner(text, stop_seconds=BRIEFLY) as plc:
            os.seteuid(user or NOBODY)  # Nothing is forbidden to root.
            try:
                await plc.until(lambda: plc.conditions)
            finally:
                os.seteuid(user)
        assert f"serial port {bus.adapter.path} is not permitted" in plc.message("device.u1.lost")
    assert ("wayside ports" in plc.message("device.u1.lost")) is in_service


@pytest.mark.parametrize(
    ("keys", "speed", "flags"),
    [
        ("", termios.B19200, termios.PARENB),
        ("parity: odd, baud: 9600,", termios.B9600, termios.PARENB | termios.PARODD),
        ("parity: even, stop_bits: 2,", termios.B19200, termios.PARENB | termios.CSTOPB),
        ("parity: none,", termios.B19200, termios.CSTOPB),
        ("parity: none, stop_bits: 1,", termios.B19200, 0),
    ],
)
async def test_every_parity_works_and_a_real_port_is_asked_for_it(new_bus, monkeypatch, keys, speed, flags):
    asked, set_attributes = [], termios.tcsetattr

    def note(descriptor, when, attributes):
        asked.append(list(attributes))
        attributes[2] &= ~termios.PARENB  # A pseudo-terminal refuses it.
        set_attributes(descriptor, when, attributes)

    async with new_bus() as bus:
        text = lamps(bus, more=f"{keys} timeout: 5s, stale_after: 20s")
        async with Scanner(text) as plc:
            await plc.until(is1=1)
        monkeypatch.setattr("wayside.protocols.modbus.driver.rtu.port._PSEUDO_TERMINALS", ())
        monkeypatch.setattr(termios, "tcsetattr", note)
        async with Scanner(text) as plc:
            await plc.until(is1=1)
    framing = termios.CSIZE | termios.PARENB | termios.PARODD | termios.CSTOPB
    assert (asked[-1][2] & framing, asked[-1][5]) == (termios.CS8 | flags, speed)


@pytest.mark.slow
async def test_a_stop_leaves_the_outputs_safe_and_after_a_kill_wayside_safe_does(new_bus, tmp_path):
    def lit():
        writes = [frame for frame in bus.frames("reply") if frame[1] == 5]
        return {unit for unit, value in {frame[0]: frame[4] for frame in writes}.items() if value}

    async with new_bus((1, 2)) as bus:
        files = {
            "site.yaml": "{format: 1, logic: [main.st], io_map: map.yaml}",
            "main.st": "PROGRAM main lamp1 := TRUE; lamp2 := TRUE; END_PROGRAM",
            "map.yaml": f"        format: 1{lamps(bus, (1, 2))}",
        }
        site = write_files(tmp_path / "site", files)
        async with Running(site, tmp_path / "state") as service:
            await until(lambda: lit() == {1, 2})
            assert (await service.stop(), lit()) == (0, set())
        async with Running(site, tmp_path / "state") as service:
            await until(lambda: lit() == {1, 2})
            await service.stop(signal.SIGKILL)
        assert lit() == {1, 2}
        # Only the map that ran still names the port.
        (site / "map.yaml").write_text("format: 1")
        assert ((await service.cli("safe")).returncode, lit()) == (0, set())

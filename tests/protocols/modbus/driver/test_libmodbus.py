"""Our client against libmodbus, whose outputs are wired back to its inputs."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.protocols.rig import Scanner
from tests.support import ROOT, free_port, require

HEADERS = Path("/usr/include/modbus")


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    require(shutil.which("gcc") and HEADERS.is_dir(), "this needs gcc and libmodbus-dev")
    program, port = tmp_path_factory.mktemp("peer") / "modbus_device", free_port()
    source = ROOT / "tests/peers/modbus_device.c"
    subprocess.run(["gcc", "-Wall", f"-I{HEADERS}", source, "-o", program, "-lmodbus"], check=True)
    with subprocess.Popen([program, str(port)], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as device:
        assert device.stdout.readline() == b"ready\n"
        yield port


@pytest.mark.parametrize("keys", ["writes: auto", "writes: single", "bit_writes: mask"])
async def test_every_table_and_function_works_with_libmodbus(port, keys):
    text = f"""
        devices: {{rack: {{host: 127.0.0.1, port: {port}, timeout: 5s, stale_after: 9s, {keys}}}}}
        outputs:
          a: {{device: rack, coil: 7}}
          b: {{device: rack, coil: 8, invert: true}}
          c: {{device: rack, ref: 00256}}
          flow: {{device: rack, holding_register: 10, type: REAL, order: CDAB}}
          total: {{device: rack, holding_register: 12, type: LINT, order: DCBA}}
          flag: {{device: rack, holding_register: 20, bit: 9}}
        inputs:
          a_coil: {{device: rack, coil: 7}}
          b_in: {{device: rack, discrete_input: 8}}
          c_in: {{device: rack, discrete_input: 255}}
          flow_low: {{device: rack, input_register: 10, type: WORD}}
          flow_high: {{device: rack, input_register: 11, type: WORD}}
          total_in: {{device: rack, ref: 40013, type: LINT, order: DCBA}}
          flags: {{device: rack, input_register: 20, type: WORD}}
    """
    async with Scanner(text) as plc:
        await plc.until(rack_ok=True, a_coil=False, b_in=True, c_in=False, total_in=0, flags=0)
        plc.outputs |= {
            "a": True,
            "b": True,
            "c": True,
            "flow": 123456.0,
            "total": -(2**60) - 1,
            "flag": True,
        }
        await plc.until(
            a_coil=True,
            b_in=False,
            c_in=True,
            flow_low=0x2000,
            flow_high=0x47F1,
            total_in=-(2**60) - 1,
            flags=512,
        )
    assert (plc.unconfirmed, plc.conditions) == ({}, [])


async def test_an_address_that_libmodbus_lacks_is_named_and_is_no_reading(port):
    text = f"""
        devices: {{rack: {{host: 127.0.0.1, port: {port}, timeout: 5s, stale_after: 100ms}}}}
        inputs: {{x: {{device: rack, input_register: 256, type: INT, safe: -1}}}}
    """
    async with Scanner(text) as plc:
        await plc.until(lambda: plc.conditions)
    assert "reading input_register 256: exception 2 (illegal data address)" in plc.message("device.rack.lost")
    assert plc.history == []

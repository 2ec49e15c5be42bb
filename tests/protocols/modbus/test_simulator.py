"""Simulated RTU units, as masters that share no code with them find them."""

import asyncio
import os
import re
import shutil

import pytest
from pymodbus import FramerType
from pymodbus.client import AsyncModbusTcpClient

from tests.protocols.rig import io_map
from tests.support import free_port, require
from wayside.protocols.simulated import SimulatedDevices
from wayside.text.diagnostics import InputError


def two_units(where):
    return io_map(f"""
        devices:
          a: {{{where}, unit: 1}}
          b: {{{where}, unit: 2}}
        inputs:
          door: {{device: a, discrete_input: 9, invert: true}}
          volts: {{device: b, input_register: 4, type: REAL, encoding: uint16, scale: 0.01}}
        outputs:
          lamp: {{device: a, coil: 1, safe: true}}
          total: {{device: b, holding_register: 0, type: DINT}}
    """)


def converter(port):
    return two_units(f"protocol: modbus-rtu-over-tcp, host: 127.0.0.1, port: {port}")


async def test_mbpoll_reads_and_writes_the_units_of_a_simulated_bus(tmp_path):
    require(shutil.which("mbpoll"), "mbpoll is not installed")
    port = tmp_path / "bus"

    async def mbpoll(options, values="", seconds=10):
        words = f"-m rtu -P none -0 -1 -o {seconds} {options} {port} {values}".split()
        process = await asyncio.create_subprocess_exec("mbpoll", *words, stdout=-1, stderr=-2)
        shown = (await process.communicate())[0].decode()
        return shown if process.returncode else re.findall(r"(?m)^\[\d+\]:\s+(\d+)", shown)

    async with SimulatedDevices(two_units(f"serial: {port}")) as devices:
        devices.set("volts", 12.5)
        assert await mbpoll("-a 1 -t 1 -r 8 -c 2") == ["0", "1"]
        assert await mbpoll("-a 2 -t 3 -r 4") == ["1250"]
        assert await mbpoll("-a 1 -t 0 -r 1", "0") == await mbpoll("-a 2 -t 4 -r 0", "1 2") == []
        assert (devices.get("lamp"), devices.get("total")) == (False, 0x10002)
        devices.silence("b")
        for unit in (2, 3):
            assert "timed out" in await mbpoll(f"-a {unit} -t 3 -r 4", seconds=0.05)
        assert await mbpoll("-a 1 -t 0 -r 1") == ["0"]
    assert not os.path.lexists(port)


async def test_pymodbus_finds_the_units_behind_a_simulated_converter():
    port = free_port()
    async with SimulatedDevices(converter(port)) as devices:
        devices.set("volts", 12.5)
        async with AsyncModbusTcpClient("127.0.0.1", port=port, framer=FramerType.RTU, timeout=20) as client:
            assert (await client.read_input_registers(4, device_id=2)).registers == [1250]
            await client.write_coils(0, [True, False])
            await client.mask_write_register(address=1, and_mask=0, or_mask=7, device_id=2)
            assert (devices.get("lamp"), devices.get("total")) == (False, 7)
            assert (await client.read_exception_status()).exception_code == 1


async def test_a_simulated_unit_ignores_a_frame_with_a_bad_crc():
    port = free_port()
    async with SimulatedDevices(converter(port)) as devices:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(bytes.fromhex("0105 0001 0000 9c0b"))
        writer.write_eof()
        assert (await reader.read(), devices.get("lamp")) == (b"", True)
        writer.close()


@pytest.mark.parametrize("path", ["/dev/wayside-test-absent", "{folder}/file", "{folder}/dangling"])
async def test_a_serial_port_that_may_be_real_is_never_simulated(tmp_path, monkeypatch, path):
    monkeypatch.delattr("wayside.protocols.modbus.simulator.ModbusRack.start")
    (tmp_path / "file").touch()
    (tmp_path / "dangling").symlink_to(tmp_path / "unplugged")
    with pytest.raises(InputError, match=r"map\.yaml:4:\d+: error: device `a` .* a real serial port cannot"):
        await SimulatedDevices(two_units(f"serial: {path.format(folder=tmp_path)}")).start()

import re

import pytest
from pymodbus.client import AsyncModbusTcpClient

from tests.protocols.rig import Device, Scanner, io_map
from tests.support import free_port, slow
from wayside.protocols.simulated import SimulatedDevices
from wayside.text.diagnostics import InputError


def two_units(port):
    return f"""
        devices:
          a: {{host: 127.0.0.1, port: {port}, unit: 1, timeout: 100ms, stale_after: 200ms}}
          b: {{host: localhost, port: {port}, unit: 2, timeout: 100ms, stale_after: 200ms}}
        inputs:
          door: {{device: a, discrete_input: 9, invert: true}}
          volts: {{device: b, input_register: 4, type: REAL, encoding: uint16, scale: 0.01}}
        outputs:
          lamp: {{device: a, coil: 1, safe: true}}
          flag: {{device: b, holding_register: 0, bit: 2}}
    """


async def test_pymodbus_finds_each_point_where_the_map_puts_it():
    port = free_port()
    async with SimulatedDevices(io_map(two_units(port))) as devices:
        devices.set("volts", 12.5)
        async with AsyncModbusTcpClient("127.0.0.1", port=port, timeout=20) as client:
            assert (await client.read_discrete_inputs(8, count=2)).bits[:2] == [False, True]
            assert (await client.read_input_registers(4, device_id=2)).registers == [1250]
            await client.write_coils(0, [True, False])
            await client.write_register(0, 4, device_id=2)
            assert (devices.get("lamp"), devices.get("flag")) == (False, True)
            assert (await client.read_coils(0, device_id=3)).exception_code == 11
            assert (await client.read_coils(65535, count=2)).exception_code == 2
            assert (await client.read_exception_status()).exception_code == 1


async def test_one_simulated_unit_can_go_silent_alone():
    text = two_units(free_port())
    async with SimulatedDevices(io_map(text)) as devices, Scanner(text) as plc:
        await plc.until(a_ok=True, b_ok=True)
        devices.silence("b")
        devices.set("door", True)
        await plc.until(a_ok=True, b_ok=False, door=True)
        devices.silence("b", False)
        await plc.until(b_ok=True)


@pytest.mark.parametrize(
    "where", ["serial: {folder}/bus", slow("protocol: modbus-rtu-over-tcp, host: 127.0.0.1, port: {port}")]
)
async def test_one_simulated_unit_of_a_serial_bus_can_go_silent_alone(tmp_path, where):
    text = re.sub(r"host: \S+ port: 1", where.format(folder=tmp_path, port=free_port()), two_units(1))
    text = text.replace("200ms", "500ms")
    async with SimulatedDevices(io_map(text)) as devices, Scanner(text) as plc:
        await plc.until(a_ok=True, b_ok=True)
        devices.silence("b")
        devices.set("door", True)
        await plc.until(a_ok=True, b_ok=False, door=True)
        devices.silence("b", False)
        plc.outputs["flag"] = True
        await plc.until(lambda: plc.seen["b_ok"] and devices.get("flag"))


async def test_a_port_in_use_is_an_error_at_its_device():
    async with Device() as other:
        with pytest.raises(InputError, match=r"map\.yaml:4:\d+: error: .* address already in use"):
            await SimulatedDevices(io_map(two_units(other.port))).start()


async def test_nothing_is_simulated_for_a_map_with_a_device_on_another_computer(monkeypatch):
    monkeypatch.delattr("wayside.protocols.modbus.simulator.ModbusRack.start")
    text = two_units(free_port()).replace("localhost", "192.0.2.1")
    with pytest.raises(InputError, match=r"map\.yaml:5:\d+: error: device `b` .* only devices on loopback"):
        await SimulatedDevices(io_map(text)).start()

"""Modbus, over TCP and serial buses: its map keys, driver, server and simulated device."""

from __future__ import annotations

from typing import ClassVar

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.checks import check_point, device_errors, device_warnings
from wayside.protocols.modbus.cycle import bus_cycles
from wayside.protocols.modbus.keys import (
    ADDRESS_HINT,
    ADDRESS_KEYS,
    TABLES,
    ModbusKeys,
    ServeEntry,
    check_output,
    likely_slips,
    read_address,
)
from wayside.protocols.modbus.settings import ConverterDevice, ModbusSettings, SerialDevice, TcpDevice
from wayside.site.map.protocol import FieldProtocol


class Modbus(FieldProtocol):
    title, a_title = "Modbus", "a Modbus"
    devices = (TcpDevice, SerialDevice, ConverterDevice)
    point_keys, address_keys, address_hint = ModbusKeys, ADDRESS_KEYS, ADDRESS_HINT
    drivers = "wayside.protocols.modbus.driver.group:ModbusDrivers"
    simulator = "wayside.protocols.modbus.simulator:ModbusRack"
    decoder = "wayside.protocols.modbus.decoder:ModbusDecoder"
    prober = "wayside.protocols.modbus.probe.prober:TableProber"
    server, served_keys = ModbusSettings, ServeEntry
    loggers = ("pymodbus",)

    csv_tables = TABLES
    csv_first = ("host", "port", "serial", *ADDRESS_KEYS, "bit")
    csv_whole = (
        *ADDRESS_KEYS,
        "bit",
        "port",
        "unit",
        "read_gap",
        "max_registers",
        "max_bits",
        "baud",
        "stop_bits",
    )
    csv_text = ("bus",)
    csv_headings: ClassVar = {"bus": "gateway_bus", "serial": "serial_port"}
    list_reader = "wayside.protocols.modbus.lists.reader:READER"

    address = staticmethod(read_address)
    check_output = staticmethod(check_output)
    check_point = staticmethod(check_point)
    device_errors = staticmethod(device_errors)
    bus_cycles = staticmethod(bus_cycles)
    device_warnings = staticmethod(device_warnings)
    warnings = staticmethod(likely_slips)

    def csv_cells(self, key: str, value: str) -> dict[str, str]:
        if key == "ref" and value.strip().startswith("0"):
            # A spreadsheet would drop the zeros that make this a coil.
            return {"table": Table.COIL.value, "address": str(int(value) - 1)}
        return super().csv_cells(key, value)


PROTOCOL = Modbus()

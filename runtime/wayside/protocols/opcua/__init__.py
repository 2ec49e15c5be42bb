"""OPC UA: its map keys, driver, server and simulated device."""

from collections.abc import Iterator
from typing import ClassVar

from wayside.protocols.opcua.address import ADDRESS_HINT, NodeKeys, read_node
from wayside.protocols.opcua.settings import OpcUaDevice, OpcUaSettings
from wayside.site.map.devices import timing_warnings
from wayside.site.map.io_map import IoMap
from wayside.site.map.protocol import FieldProtocol
from wayside.text.diagnostics import Diagnostic


class OpcUa(FieldProtocol):
    title, a_title = "OPC UA", "an OPC UA"
    devices = (OpcUaDevice,)
    point_keys, address_keys, address_hint = NodeKeys, ("node",), ADDRESS_HINT
    drivers = "wayside.protocols.opcua.driver.device:OpcUaDrivers"
    simulator = "wayside.protocols.opcua.simulator:OpcUaStation"
    decoder = "wayside.protocols.opcua.decoder:OpcUaDecoder"
    prober = "wayside.protocols.opcua.probe.prober:NodeProber"
    server = OpcUaSettings
    loggers = ("asyncua",)

    csv_first = ("endpoint", "node", "index")
    csv_whole = ("index",)
    csv_headings: ClassVar = {"index": "array_index"}
    csv_text = ("node", "user", "password_env")
    list_reader = "wayside.protocols.opcua.lists:READER"

    address = staticmethod(read_node)

    def device_warnings(self, io_map: IoMap) -> Iterator[Diagnostic]:
        for name, device in io_map.devices.items():
            if isinstance(device, OpcUaDevice):
                has_outputs = any(point.device == name for point in io_map.outputs.values())
                yield from timing_warnings(name, device, has_outputs)


PROTOCOL = OpcUa()

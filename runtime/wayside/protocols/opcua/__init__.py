"""OPC UA: its map keys, driver, server and simulated device."""

from wayside.protocols.opcua.address import ADDRESS_HINT, NodeKeys, read_node
from wayside.protocols.opcua.settings import OpcUaDevice, OpcUaSettings
from wayside.site.map.protocol import FieldProtocol


class OpcUa(FieldProtocol):
    title, a_title = "OPC UA", "an OPC UA"
    devices = (OpcUaDevice,)
    point_keys, address_keys, address_hint = NodeKeys, ("node",), ADDRESS_HINT
    drivers = "wayside.protocols.opcua.driver.device:OpcUaDrivers"
    simulator = "wayside.protocols.opcua.simulator:OpcUaStation"
    server = OpcUaSettings
    loggers = ("asyncua",)

    csv_first = ("endpoint", "node")
    csv_text = ("node", "user", "password_env")

    address = staticmethod(read_node)


PROTOCOL = OpcUa()

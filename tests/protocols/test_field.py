import pytest

from tests.protocols.rig import Scanner
from tests.support import free_port, until
from wayside.protocols.simulated import SimulatedDevices


@pytest.mark.parametrize(
    ("device", "address"),
    [
        ("host: 127.0.0.1, port: {}", "coil: 0"),
        ('endpoint: "opc.tcp://127.0.0.1:{}"', 'node: "nsu=urn:r;s=A"'),
    ],
)
async def test_output_that_is_never_refreshed_is_written_again_on_request(device, address):
    scanner = Scanner(f"""
        devices: {{rack: {{{device.format(free_port())}, timeout: 5s, stale_after: 9s}}}}
        outputs: {{gate: {{device: rack, {address}, refresh: false}}}}
    """)
    scanner.outputs["gate"] = True
    async with SimulatedDevices(scanner.map) as devices, scanner:
        await scanner.until(lambda: devices.get("gate") and scanner.seen["rack_ok"])
        devices.set("gate", False)
        await scanner.scan_for(1.2)
        assert devices.get("gate") is False
        scanner.field.rewrite(scanner.map.outputs.values())
        await until(lambda: devices.get("gate"))

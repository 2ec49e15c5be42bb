"""One running site reads another over OPC UA, and passes what it reads to a Modbus device."""

import asyncio
import signal

from tests.protocols.rig import Device
from tests.service.running import Running
from tests.support import free_port, until, write_files

SITE = "format: 1\nscan: 20ms\nlogic: [main.st]\nio_map: map.yaml\n"


async def test_one_site_reads_another_and_logs_each_loss_and_return_once(tmp_path):
    port = free_port()
    async with Device() as signals, Device() as gates:
        tower_files = {
            "site.yaml": SITE + f'opcua: {{listen: "127.0.0.1:{port}"}}\n',
            "map.yaml": f"""
                format: 1
                devices: {{rack: {{host: 127.0.0.1, port: {signals.port}, stale_after: 2s}}}}
                inputs: {{at_stop: {{device: rack, discrete_input: 0, hold: true}}}}
            """,
            "main.st": "PROGRAM main VAR seen : BOOL; END_VAR seen := at_stop; END_PROGRAM",
        }
        crossing_files = {
            "site.yaml": SITE,
            "map.yaml": f"""
                format: 1
                devices:
                  tower: {{endpoint: "opc.tcp://127.0.0.1:{port}", timeout: 10s, stale_after: 60s}}
                  rack: {{host: 127.0.0.1, port: {gates.port}, timeout: 10s, stale_after: 60s}}
                inputs: {{home_at_stop: {{device: tower, node: "nsu=urn:wayside;s=at_stop"}}}}
                outputs:
                  gate_hold: {{device: rack, coil: 0}}
                  linked: {{device: rack, coil: 1}}
            """,
            "main.st": "PROGRAM main gate_hold := home_at_stop; linked := tower_ok; END_PROGRAM",
        }
        signals.set_input(0, True)
        tower = Running(write_files(tmp_path / "tower", tower_files), tmp_path / "tower-state")
        crossing = Running(write_files(tmp_path / "crossing", crossing_files), tmp_path / "crossing-state")
        async with tower, crossing:
            await until(lambda: gates.coil(0), 60)

            # The tower holds its last value, but says that it is stale. That must not hold the gate.
            earlier = len(tower.logged("device rack"))
            signals.tamper = lambda *_: b""
            await until(lambda: not gates.coil(0))
            assert gates.coil(1)
            signals.tamper = None
            await until(lambda: gates.coil(0) and len(tower.logged("device rack")) >= earlier + 2)
            lost, back = (record["event"] for record in tower.logged("device rack")[earlier:])
            assert "is lost: no reply" in lost and "is back" in back

            await tower.stop(signal.SIGKILL)
            await until(lambda: not gates.coil(0) and not gates.coil(1))
            await until(lambda: crossing.logged("device tower"))
            await asyncio.sleep(0.5)
        assert len(crossing.logged("device tower")) == 1

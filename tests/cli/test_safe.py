import asyncio
import json

from tests.protocols.rig import io_map
from tests.support import free_port, wayside, write_files
from wayside.protocols.simulated import SimulatedDevices

SITE = "format: 1\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml\n"


def map_text(devices="", outputs=""):
    return f"""
devices:
  rack: {{host: 127.0.0.1, port: {free_port()}, timeout: 5s, stale_after: 9s}}
  {devices}
outputs:
  gate: {{device: rack, coil: 0}}
  lamp: {{device: rack, coil: 1, safe: true}}
  {outputs}
"""


async def test_safe_writes_every_device_while_the_logic_and_rules_are_broken(tmp_path):
    text = map_text(
        f'tower: {{endpoint: "opc.tcp://127.0.0.1:{free_port()}", timeout: 5s, stale_after: 9s}}',
        'speed: {device: tower, node: "nsu=urn:tower;s=Speed", type: INT, safe: 4}',
    )
    files = {"site.yaml": SITE, "map.yaml": "format: 1" + text, "main.st": "PROGRAM ((", "rules.yaml": "[["}
    async with SimulatedDevices(io_map(text)) as devices:
        for tag, value in {"gate": True, "lamp": False, "speed": 50}.items():
            devices.set(tag, value)
        result = await asyncio.to_thread(wayside, "safe", write_files(tmp_path, files))
        assert result.returncode == 0, result.stderr
        assert [devices.get(tag) for tag in ("gate", "lamp", "speed")] == [False, True, 4]


async def test_safe_exits_1_naming_each_device_it_could_not_reach_and_writes_the_rest(tmp_path):
    text = map_text(
        f"away: {{host: 127.0.0.1, port: {free_port()}}}\n"
        f'  shut: {{endpoint: "opc.tcp://127.0.0.1:{free_port()}", user: a, password_env: NO_SUCH_VARIABLE}}',
        'horn: {device: away, coil: 0}\n  bell: {device: shut, node: "ns=2;i=1"}',
    )
    rack_alone = "\n".join(line for line in text.splitlines() if "away" not in line and "shut" not in line)
    site = write_files(tmp_path, {"site.yaml": SITE, "map.yaml": "format: 1" + text})
    async with SimulatedDevices(io_map(rack_alone)) as devices:
        devices.set("gate", True)
        result = await asyncio.to_thread(wayside, "safe", site, "--json")
        assert devices.get("gate") is False
    assert result.returncode == 1
    assert json.loads(result.stdout) == {
        "ok": False,
        "written": ["rack"],
        "failed": {
            "away": "cannot connect: connection refused",
            "shut": "the environment variable NO_SUCH_VARIABLE is not set",
        },
    }


def test_safe_tells_a_person_which_device_is_not_safe(tmp_path):
    result = wayside("safe", write_files(tmp_path, {"site.yaml": SITE, "map.yaml": "format: 1" + map_text()}))
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith("rack at 127.0.0.1:")
    assert "NOT made safe: cannot connect" in result.stderr

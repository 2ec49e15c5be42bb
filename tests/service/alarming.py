"""A small site with an alarm of each priority, two of which are TRUE until the rack is first read."""

from tests.support import write_files

MAP = """
format: 1
devices:
  rack: {{protocol: modbus-tcp, host: 127.0.0.1, port: {port}, timeout: 2s, stale_after: 5s}}
inputs:
  door: {{device: rack, discrete_input: 0, alarm: true, safe: true, priority: low, description: Door open}}
  flood: {{device: rack, discrete_input: 1, alarm: true, priority: high, description: Water on the floor}}
outputs:
  horn: {{device: rack, coil: 0, alarm: true, description: The hut needs a visit}}
commands:
  call: {{}}
"""
LOGIC = "PROGRAM main\nhorn := door OR call;\nEND_PROGRAM\n"


def write_hut(folder, port=15020, settings=""):
    site = f"format: 1\nname: Hut\nscan: 50ms\nlogic: [main.st]\nio_map: map.yaml\n{settings}"
    rules = "format: 1\nrules:\n  dry_when_called: {always: NOT (flood AND call), priority: High}\n"
    files = {"site.yaml": site, "map.yaml": MAP.format(port=port), "main.st": LOGIC, "rules.yaml": rules}
    return write_files(folder, files)


def answer(rig, **inputs):
    """The rack is read, and time passes in which alarms can clear."""
    for name, value in ({"rack_ok": True, "door": False, "flood": False} | inputs).items():
        rig.set(name, value)
    rig.advance(2.3)


def listed(rig):
    """Each row as whether it is active, whether it is acknowledged, and its count."""
    rows = rig.hub.alarm_list.rows
    return {row.name: (row.active, bool(row.acknowledged), row.count) for row in rows}

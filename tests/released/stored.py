"""Mill Road: a small site, and the state folder that the release wrote when it ran it.

`make_stored.py` tells what happened in that run. Tests work on a copy, because even reading a recording
leaves files beside it.
"""

import json
import re
import shutil
from pathlib import Path

from tests.support import free_port

MILL_ROAD = Path(__file__).with_name("mill_road")

#: Each account's role and password.
ACCOUNTS = {
    "ann": ("engineer", "correct horse"),
    "otto": ("operator", "größere Weiche"),
    "vera": ("viewer", "only looking"),
}


def stored_copy(folder):
    """Copy the site and its state into `folder`, and return the two new folders."""
    return tuple(shutil.copytree(MILL_ROAD / name, folder / name) for name in ("site", "state"))


def stored_log():
    """What the release itself printed for `wayside log --json`."""
    return json.loads((MILL_ROAD / "log.json").read_text())


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text, f"{path.name} does not hold {old!r}"
    path.write_text(text.replace(old, new), encoding="utf-8")


def move_to_free_ports(site):
    """Give the rack and each server of a copy a free port, and return the ports by name."""
    ports = {name: free_port() for name in ("rack", "opcua", "web", "modbus")}
    for path in (site / "site.yaml", site / "io_map.yaml"):
        text = re.sub(
            rf"(\b({'|'.join(ports)}): .*?127\.0\.0\.1(?::|, port: ))\d+",
            lambda found: f"{found[1]}{ports[found[2]]}",
            path.read_text(),
        )
        path.write_text(text)
    return ports

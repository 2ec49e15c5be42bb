"""How mill_road/state and mill_road/log.json were made: `python -m tests.released.make_stored FOLDER`.

It runs the release, out of git history, and leaves a new site, state and log in FOLDER. The committed ones
stand for what users have stored, so never replace them to make a test pass.
"""

import asyncio
import os
import shutil
import sys
import tempfile
from pathlib import Path

from tests.released.history import released_files
from tests.released.running import Service, rack
from tests.released.stored import ACCOUNTS, MILL_ROAD, edit, move_to_free_ports
from tests.support import until, wayside

KEPT = ("recording.sqlite", "retain.json", "users.json")


async def train(service, wire):
    for change in ({"west_tr": 0}, {"island_tr": 0}, {"east_tr": 0}):
        await wire(**change)
        await asyncio.sleep(0.3)
    await wire(west_tr=1, island_tr=1, east_tr=1)
    await service.shows("mill_xr", True)


async def as_ann(service, *arguments):
    """Without an account, the recording would name the local user."""
    password = {"WAYSIDE_PASSWORD": ACCOUNTS["ann"][1]}
    result = await service.run(*arguments, "--user", "ann", env=os.environ | password)
    assert result.returncode == 0, result.stderr


async def record(folder):
    site = shutil.copytree(MILL_ROAD / "site", folder / "site")
    ports = move_to_free_ports(site)
    for name, (role, password) in ACCOUNTS.items():
        add = ("user", "add", "site", name, "--role", role, "--state", "state")
        wayside(*add, input=password, cwd=folder, check=True)
    edit(site / "main.st", "T#400ms", "T#200ms")
    async with rack(ports["rack"]) as wire:
        async with Service(folder, ports) as service:
            await train(service, wire)
            await as_ann(service, "set", "low_volts", "12.25")
            await wire(battery=47, door_open=1)
            await service.shows("case_light", True)
            await as_ann(service, "set", "inspect")
            await wire(battery=54, door_open=0)
            await as_ann(service, "force", "west_tr", "FALSE")
            await as_ann(service, "force", "west_tr", "--release")
            await service.shows("mill_xr", True)
            edit(site / "main.st", "T#200ms", "T#400ms")
            await as_ann(service, "reload")
            await train(service, wire)

            async def door_alarm_is_over():
                return "door_open" not in str((await service.get("/api/alarms"))["active"])

            await until(door_alarm_is_over)
        async with Service(folder, ports) as service:
            await as_ann(service, "set", "cells", "0")
            await as_ann(service, "set", "cells", "3")
            await as_ann(service, "reset")
            await service.shows("mill_xr", True)
            await train(service, wire)
    log = wayside("log", "site", "--state", "state", "--format", "json", cwd=folder, check=True)
    (folder / "log.json").write_text(log.stdout)
    for path in (folder / "state").iterdir():
        if path.name not in KEPT:
            (shutil.rmtree if path.is_dir() else Path.unlink)(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as release:
        os.environ["PYTHONPATH"] = str(released_files(Path(release), "runtime") / "runtime")
        asyncio.run(record(Path(sys.argv[1])))

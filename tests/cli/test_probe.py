import asyncio
import json
import os
import signal
import subprocess

import pytest

from tests.protocols.rig import Device
from tests.service.running import Running
from tests.support import WAYSIDE, wayside, write_files
from wayside.host.state_folder import lock_state


def write_site(folder, device, logic="PROGRAM main END_PROGRAM"):
    io_map = f"""
        format: 1
        devices:
          rack: {device.entry(stale_after="3s")}
        inputs:
          volts: {{device: rack, holding_register: 100, type: REAL}}
        """
    files = {"site.yaml": "{format: 1, logic: [main.st], io_map: io_map.yaml}", "main.st": logic}
    return write_files(folder / "site", files | {"io_map.yaml": io_map})


async def run(*words, **options):
    return await asyncio.to_thread(wayside, *words, **options)


async def test_it_watches_a_device_while_the_logic_is_unfinished(tmp_path):
    async with Device() as device:
        site = write_site(tmp_path, device, logic="PROGRAM main lamp :=")
        words = [*WAYSIDE, "probe", site, "rack", "40101", "--watch", "--json", "--state", tmp_path / "state"]
        with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
            try:
                first = json.loads(await asyncio.to_thread(process.stdout.readline))
                device.set_holding(100, ">H", 0x4366)
                change = json.loads(await asyncio.to_thread(process.stdout.readline))
            finally:
                process.send_signal(signal.SIGINT)
    assert (first["ok"], first["running"], first["values"][0]["value"]) == (True, False, 0)
    assert (change["ref"], change["as"]["float32"]["ABCD"], process.returncode) == ("40101", 230, 0)
    assert not (tmp_path / "state").exists()


async def test_a_site_that_cannot_be_asked_is_not_gone_round(tmp_path):
    lock = lock_state(tmp_path / "state")
    async with Device() as device:
        result = await run("probe", write_site(tmp_path, device), "rack", "--state", tmp_path / "state")
    os.close(lock)
    assert (result.returncode, device.requests) == (2, [])
    assert "cannot be asked" in result.stderr


@pytest.mark.slow
async def test_a_running_site_is_probed_through_its_driver_and_with_its_map(tmp_path):
    async with Device(most_connections=1) as device:
        site, state = write_site(tmp_path, device), tmp_path / "state"
        device.set_holding(100, ">f", 230.5)
        async with Running(site, state) as service:
            (site / "io_map.yaml").write_text("{format: 1, devices: {fresh: {host: 127.0.0.1, port: 1}}}")
            for named in (site, site / "io_map.yaml"):
                report = json.loads((await run("probe", named, "RACK", "--json")).stdout)
                assert (report["running"], report["tags"]) == (True, [{"name": "volts", "text": "230.5"}])
                assert "not the one that runs" in report["notes"][0]
            assert "not in the one that runs" in (await service.cli("probe", "fresh")).stderr
            elsewhere = await run("probe", site, "fresh", "--state", tmp_path / "other")
            assert "the site is running, but not in" in elsewhere.stderr
            password = {"env": os.environ | {"WAYSIDE_PASSWORD": "correct horse"}}
            adding = ("user", "add", site, "olga", "--role", "operator", "--state", state, "--password-stdin")
            assert (await run(*adding, input="correct horse\n")).returncode == 0
            denied = await service.cli("probe", "rack", "--user", "olga", **password)
            assert (denied.returncode, "role of engineer" in denied.stderr) == (2, True)
            assert len(service.logged("probe")) == 1

"""A restart with a warm cache, whose first scan waits for neither the compiler nor the server process."""

import asyncio
import socket
import sqlite3
import struct
import subprocess
import sys
from contextlib import closing

import pytest

from tests.service.rig import compile_here
from tests.service.running import Running, held_at_the_start
from tests.service.tank import write_tank
from tests.support import free_port, until
from wayside.engine.retain import FILE_NAME, load_retained
from wayside.host.certificates import ensure_certificate
from wayside.protocols.simulated import SimulatedDevices
from wayside.recorder.schema import FILE_NAME as RECORDING
from wayside.service.credentials import check_credentials, credentials_have_passed
from wayside.service.site_cache import SiteCache
from wayside.site import load_site
from wayside.text.diagnostics import InputError


def warm(tmp_path, servers):
    """The site, as a start leaves it in the cache."""
    tank = write_tank(tmp_path / "tank", free_port(), servers)
    service = Running(tank, tmp_path / "state")
    compile_here(tank)
    check_credentials(service.site.servers.values(), service.state)
    assert SiteCache().find(tank / "site.yaml")
    return service


async def test_scan_does_not_wait_for_the_servers_and_nothing_is_lost(tmp_path):
    port = free_port()
    service = warm(tmp_path, f"modbus: {{listen: {port}}}\n")
    async with SimulatedDevices(service.site.io_map) as devices:
        try:
            server = await held_at_the_start(service)
            devices.set("low", True)
            await until(lambda: devices.get("running"))
            await until(lambda: (saved := load_retained(service.state)) and saved.values["was_low"][1])
            reader, writer = await asyncio.open_connection("127.0.0.1", port)
            writer.write(struct.pack(">HHHBBHH", 7, 0, 6, 1, 1, 0, 1))
            status = asyncio.create_task(service.ask("status"))
            assert service.children() == [server]
            assert not service.has_started()
            server.resume()
            assert await asyncio.wait_for(reader.readexactly(2), 60) == b"\0\7"
            writer.close()
            assert (await status)["state"] == "RUN"
            await until(service.has_started)
        finally:
            assert await service.stop() == 0
    with closing(sqlite3.connect(service.state / RECORDING)) as recording:
        assert recording.execute("SELECT reason, scan FROM segments").fetchall() == [("start", 0)]


@pytest.mark.parametrize("mistake", ["port", "key", "retained"])
async def test_bad_restart_exits_with_2_before_any_device_is_contacted(tmp_path, mistake):
    port, own = free_port(), ensure_certificate(tmp_path, "own", "127.0.0.1")
    pair = f"certificate: {own.certificate_path}, private_key: {own.key_path}"
    service = warm(tmp_path, f"opcua: {{listen: {port}, {pair}}}")
    if mistake == "key":
        own.key_path.write_text("not a key")
    if mistake == "retained":
        service.state.mkdir()
        (service.state / FILE_NAME).write_text('{"format": 99}')
    with (
        socket.create_server(("127.0.0.1", service.site.io_map.devices["rack"].port)) as device,
        socket.create_server(("127.0.0.1", port if mistake == "port" else 0)),
    ):
        result = await service.cli("run", timeout=120)
        said = {"port": "cannot listen on", "key": "not a usable private key", "retained": "format 99"}
        assert (result.returncode, said[mistake] in result.stderr) == (2, True), result.stderr
        device.setblocking(False)
        with pytest.raises(BlockingIOError):
            device.accept()


def test_credentials_pass_only_while_they_and_the_settings_are_as_they_were_checked(tank, tmp_path):
    def servers(settings):
        return load_site(write_tank(tank, settings=settings)).servers.values()

    tls, key = servers("web: {tls: true}"), tmp_path / "pki/web.key"
    for change in (lambda: None, lambda: key.chmod(0o644), key.unlink):
        change()
        assert not credentials_have_passed(tls, tmp_path)
        check_credentials(tls, tmp_path)
        assert credentials_have_passed(tls, tmp_path)
    assert not credentials_have_passed(tls, tmp_path / "another state")
    named = servers(f"web: {{tls: true, certificate: {key}, private_key: {key}}}")
    with pytest.raises(InputError, match="not a usable certificate"):
        check_credentials(named, tmp_path)
    assert not credentials_have_passed(named, tmp_path)


def test_scan_process_loads_no_parser_and_no_server():
    imports = "import sys, wayside.service.scan.process; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", imports], text=True).split())
    assert not loaded & {"wayside.lang.syntax", "llvmlite", "asyncua", "aiohttp", "cryptography"}

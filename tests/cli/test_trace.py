"""`wayside trace` and the errors in `wayside status`, on a real service."""

import asyncio
import json
import signal
import subprocess

import pytest
import pytest_asyncio

from tests.protocols.following import values
from tests.protocols.rig import Device
from tests.service.running import Running
from tests.support import WAYSIDE, until, write_files

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.slow]


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def site(tmp_path_factory):
    folder, rack = tmp_path_factory.mktemp("trace"), Device()
    files = {
        "site.yaml": "format: 1\nname: Tank\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml",
        "map.yaml": f"""
            format: 1
            devices: {{rack: {{host: 127.0.0.1, port: {rack.port}, timeout: 5s, stale_after: 20s}}}}
            inputs: {{level: {{device: rack, holding_register: 3, type: REAL, encoding: int16, scale: 0.5}}}}
            outputs: {{pump: {{device: rack, coil: 2}}}}
        """,
        "main.st": "PROGRAM main pump := level > 5.0; END_PROGRAM",
    }
    rack.set_holding(3, ">h", 21)
    async with rack, Running(write_files(folder / "site", files), folder / "state") as service:
        await service.shows("pump", True)
        yield service, rack


async def test_it_prints_requests_and_replies_in_words_and_bytes(site):
    result = await site[0].cli("trace", "RACK", "--tag", "level", "--count", "3")
    lines = [line[16:].strip() for line in result.stdout.splitlines()]
    at = lines.index("-> unit 1, function 3, read holding registers 3")
    assert lines[at + 1].endswith(" 00 00 00 06 01 03 00 03 00 01") and lines[at + 2] == "for level"
    assert lines[at + 3].startswith("<- unit 1, function 3, read holding registers 3, after ")
    assert lines[at + 4].endswith(" 00 00 00 05 01 03 02 00 15")
    assert (lines[at + 5 : at + 7], result.returncode) == (["raw: 21", "level=10.5"], 0)


async def test_a_past_error_is_counted_in_the_status_and_can_still_be_seen(site):
    service, rack = site
    codes = [4]
    rack.refuse = lambda unit, request: request[0] == 3 and codes and codes.pop()

    async def counts():
        return (await service.ask("status"))["devices"]["rack"]["error_counts"]

    assert await until(counts) == {"exception_4": 1}
    status, result = await asyncio.gather(
        service.cli("status"), service.cli("trace", "rack", "--past", "--json")
    )
    assert "Reply times\n  rack  mean " in status.stdout and "  rack  exception 4: 1\n" in status.stdout
    request, reply, error = map(json.loads, result.stdout.splitlines())
    assert (request["address"], values(request), reply["exception"]) == (3, {"level": None}, 4)
    assert reply["hex"].endswith("01 83 04") and "device failure" in reply["text"]
    assert error["error"] == "exception_4"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["rak"], "no device `rak`. Did you mean `rack`?"),
        (["rack", "--tag", "nothing"], "no input or output `nothing`. The choices are level, pump."),
        (["rack", "--for", "soon"], "--for: "),
    ],
)
async def test_bad_input_is_named(site, words, message):
    result = await site[0].cli("trace", *words)
    assert (result.returncode, message in result.stderr) == (2, True)


async def test_a_client_that_stood_still_is_told_what_it_missed_and_ctrl_c_ends_it(site, tmp_path):
    service, output = site[0], tmp_path / "trace"
    command = [*WAYSIDE, "trace", service.folder, "rack", "--json", "--state", service.state]

    async def scans():
        return (await service.ask("status"))["scans"]

    with output.open("w") as file, subprocess.Popen(command, stdout=file) as client:
        try:
            await until(lambda: output.stat().st_size)
            client.send_signal(signal.SIGSTOP)
            # Enough to fill the socket, and for the scan process to stop keeping events.
            enough = await scans() + 1200

            async def long_enough():
                await asyncio.sleep(0.2)
                return await scans() > enough

            await until(long_enough, 90)
            client.send_signal(signal.SIGCONT)
            await until(lambda: '"dropped": ' in output.read_text())
            client.send_signal(signal.SIGINT)
            assert await asyncio.to_thread(client.wait, 30) == 0
        finally:
            client.kill()

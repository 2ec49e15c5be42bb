import asyncio
import re
import shutil
import struct
from dataclasses import dataclass

import pytest
from structlog.testing import capture_logs

from tests.service.pump import edit_logic, write_pump
from tests.service.rig import ENGINEER, Rig
from tests.support import free_port, require
from wayside.model.records import Scan
from wayside.protocols.modbus.server.server import start
from wayside.text.diagnostics import InputError


@dataclass
class Master:
    """Speaks raw Modbus/TCP, so that it can also say what a library would refuse to."""

    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    async def ask(self, request, unit=1):
        pdu = bytes.fromhex(request)
        self.writer.write(struct.pack(">HHHB", 7, 0, len(pdu) + 1, unit) + pdu)
        transaction, _, length, answered = struct.unpack(">HHHB", await self.reader.readexactly(7))
        assert (transaction, answered) == (7, unit)
        return (await self.reader.readexactly(length - 1)).hex()


class Served:
    def __init__(self, folder):
        self.folder, self.port, self.masters = folder, free_port(), []

    async def start(self, settings="allow: [127.0.0.0/8]", scans=1):
        site = write_pump(self.folder, f'modbus: {{listen: "127.0.0.1:{self.port}", {settings}}}')
        self.rig = Rig(site, self.folder / "state")
        self.rig.set("level", 2.5)
        self.rig.set("rack_ok", True)
        self.rig.scan(scans)
        self.server = await start(self.rig.hub, self.rig.state)
        return await self.connect()

    async def connect(self, source="127.0.0.1"):
        streams = await asyncio.open_connection("127.0.0.1", self.port, local_addr=(source, 0))
        self.masters.append(Master(*streams))
        return self.masters[-1]


@pytest.fixture
async def served(tmp_path, patient_hub):
    served = Served(tmp_path)
    yield served
    await served.server.stop()
    for master in served.masters:
        master.writer.close()


async def test_a_client_that_comes_before_the_first_scan_is_answered_after_it(served):
    master = await served.start(scans=0)
    asyncio.get_running_loop().call_later(0.1, served.rig.scan)
    assert await master.ask("02 0002 0001") == "020101"


async def test_reads_give_live_values_and_zeros_between_them(served):
    master = await served.start()
    assert await master.ask("02 0000 0004") == "020104"
    assert await master.ask("04 0000 0004") == "0408" + "40200000" + "0064" + "0000"
    assert await master.ask("04 0001 0002") == "0404" + "0000" + "0064"


async def test_commands_are_written_and_recorded_with_the_clients_address(served):
    master = await served.start()
    assert await master.ask("05 0000 ff00") == "050000ff00"
    assert await master.ask("10 0000 0003 06 40a00000 ffff") == "1000000003"
    assert (served.rig["strokes"], served.rig["setpoint"], served.rig["batch"]) == (1, 5.0, -1)
    users = {a.user for record in served.rig.records if isinstance(record, Scan) for a in record.applied}
    assert users == {"", "modbus:127.0.0.1"}


async def test_a_bad_request_gets_its_exception_and_changes_nothing(served):
    master = await served.start()
    before = served.rig.cycle.loaded.machine.snapshot()
    answers = {
        "03 0010 0001": "8302",  # nothing there
        "03 0000 007e": "8303",  # too many
        "03 00": "8303",  # cut short
        "05 0002 0000": "8502",  # an output
        "05 0001 1234": "8503",  # neither on nor off
        "0f 0001 0002 01 03": "8f02",  # a command and an output
        "06 0000 4000": "8602",  # half a REAL
        "10 0000 0003 06 41300000 0001": "9003",  # 11.0 is over the limit, so neither is set
        "10 0000 0002 04 7fc00000": "9003",  # NaN
        "10 0002 0002 04 0001 0001": "9002",  # past the end
        "08 0001 0000": "8801",  # restart communications
        "17 0000 0001 0002 0001 02 0001": "9701",
    }
    assert {request: await master.ask(request) for request in answers} == answers
    assert served.rig.cycle.loaded.machine.snapshot() == before


async def test_a_write_of_several_values_is_applied_whole_or_not_at_all(served):
    master, rig = await served.start(), served.rig
    await rig.hub.force("batch", 2, ENGINEER)
    assert await master.ask("10 0000 0003 06 40a00000 0007") == "9004"
    await rig.hub.force("divisor", 0, ENGINEER)
    assert await master.ask("0f 0000 0002 01 03") == "8f04"  # `jog` cannot be pressed in FAULT.
    assert (rig["setpoint"], rig["enable"]) == (0, False)

    await rig.hub.unforce(None, ENGINEER)
    await rig.hub.reset_fault(ENGINEER)
    assert await master.ask("05 0000 ff00") == "050000ff00"
    assert await master.ask("0f 0000 0002 01 03") == "0f00000002"
    changes = dict(next(record for record in reversed(rig.records) if isinstance(record, Scan)).changes)
    assert changes[rig.hub.slot("jog")] is changes[rig.hub.slot("enable")] is True


@pytest.mark.parametrize("settings", ["", "allow: [192.0.2.0/24]"])
async def test_a_client_that_is_not_allowed_can_only_read(served, settings):
    master = await served.start(settings)
    assert await master.ask("05 0001 ff00") == "8501"
    assert await master.ask("01 0001 0001") == "010100"


async def test_no_kind_of_write_gets_past_allow_and_a_master_that_repeats_it_is_logged_once(served):
    outsider = await served.start("allow: [127.0.0.2]")
    before = served.rig.cycle.loaded.machine.snapshot()
    answers = {
        "05 0001 ff00": "8501",
        "06 0002 0007": "8601",
        "0f 0001 0001 01 01": "8f01",
        "10 0002 0001 02 0007": "9001",
        "16 0002 0000 0007": "9601",
        "17 0002 0001 0002 0001 02 0007": "9701",
    }
    with capture_logs() as logs:
        assert {request: await outsider.ask(request) for request in answers} == answers
    assert served.rig.cycle.loaded.machine.snapshot() == before
    assert [(line["event"], line["peer"]) for line in logs] == [("Modbus write refused", "127.0.0.1")]
    await (await served.connect("127.0.0.2")).ask("06 0002 0007")
    assert served.rig["batch"] == 7


async def test_a_client_that_may_only_read_never_takes_the_place_of_one_that_is_allowed(served):
    scada = await served.start("allow: [127.0.0.1], max_clients: 1")
    await scada.ask("02 0000 0001")
    assert await (await served.connect("127.0.0.2")).reader.read() == b""
    assert await scada.ask("05 0001 ff00") == "050001ff00"


async def test_another_unit_is_not_answered_for(served):
    master = await served.start("unit: 3, allow: [127.0.0.1]")
    for unit in (1, 4, 254):
        assert await master.ask("05 0001 ff00", unit) == "850b"
    assert served.rig["enable"] is False
    assert await master.ask("02 0000 0001", unit=1) == "820b"
    assert await master.ask("02 0000 0001", unit=3) == "020100"


@pytest.mark.parametrize("unit", [0, 1, 255])
async def test_units_0_and_255_mean_the_server_itself(served, unit):
    master = await served.start("unit: 1, allow: [127.0.0.1]")
    assert await master.ask("05 0001 ff00", unit) == "050001ff00"
    assert await master.ask("01 0001 0001", unit) == "010101"


async def test_old_values_are_not_served_while_the_scan_is_silent(served, monkeypatch):
    master = await served.start()
    monkeypatch.setattr("wayside.model.hub.SILENCE_LIMIT", 0)
    assert await master.ask("02 0000 0001") == "8204"


async def test_what_the_logic_computes_is_not_served_in_a_fault_or_a_stop(served):
    master, rig = await served.start(), served.rig
    computed = ("02 0000 0001", "02 0000 0003", "04 0002 0001", "04 0000 0003", "01 0000 0003")
    inputs, commands = ("02 0001 0002", "04 0000 0002"), ("01 0000 0002", "03 0000 0003")

    async def exceptions():
        replies = {request: await master.ask(request) for request in (*computed, *inputs, *commands)}
        return {request: reply[2:] for request, reply in replies.items() if reply[0] == "8"}

    rig.set("divisor", 0)
    rig.scan()
    assert await exceptions() == dict.fromkeys(computed, "04")
    rig.set("divisor", 1)
    await rig.hub.reset_fault(ENGINEER)
    assert await exceptions() == {}
    rig.stop()
    assert await exceptions() == dict.fromkeys((*computed, *inputs), "04")


async def test_a_value_that_does_not_fit_is_clamped_and_alarmed(served):
    master = await served.start()
    for divisor, register, alarms in ((-1, "0000", ["clamped:serve.main.share"]), (50, "0002", [])):
        served.rig.set("divisor", divisor)
        served.rig.scan(20)
        assert await master.ask("04 0002 0001") == f"0402{register}"
        assert list(served.rig.hub.alarms) == alarms


async def test_an_online_change_moves_no_address(served):
    master = await served.start()
    edit_logic(served.folder, "    start : TON;", "    added : ARRAY[1..5] OF INT;\n    start : TON;")
    await served.rig.hub.reload(ENGINEER)
    assert await master.ask("04 0002 0001") == "04020064"


async def test_the_quietest_client_makes_way_and_so_does_one_that_is_not_speaking_modbus(served):
    quiet = await served.start("max_clients: 2")
    busy = await served.connect()
    await busy.ask("02 0000 0001")
    browser = await served.connect()
    browser.writer.write(b"GET / HTTP/1.1\r\n\r\n")
    assert await quiet.reader.read() == await browser.reader.read() == b""
    assert await busy.ask("02 0000 0001") == "020100"


async def test_a_port_in_use_is_a_located_error(served):
    await served.start()
    with pytest.raises(InputError, match=r"site\.yaml:6:18: error: cannot listen on .* already in use"):
        await start(served.rig.hub, served.rig.state)


async def test_mbpoll_reads_writes_a_command_and_is_refused_an_output(served):
    await served.start()
    require(shutil.which("mbpoll"), "mbpoll is not installed: apt install mbpoll")

    async def mbpoll(options, *values):
        arguments = ["-0", "-1", "-o", "10", "-p", str(served.port), *options.split(), "127.0.0.1", *values]
        process = await asyncio.create_subprocess_exec(
            "mbpoll", *arguments, stdout=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.STDOUT
        )
        return (await process.communicate())[0].decode()

    assert re.findall(r"\[\d\]:\s+(\S+)", await mbpoll("-t 1 -r 0 -c 3")) == ["0", "0", "1"]
    assert re.findall(r"\[\d\]:\s+(\S+)", await mbpoll("-t 3:float -B -r 0")) == ["2.5"]
    assert "Written 1" in await mbpoll("-t 4:float -B -r 0", "7.5")
    assert served.rig["setpoint"] == 7.5
    assert "Illegal data address" in await mbpoll("-t 0 -r 2", "1")

"""The trace shows every byte that a Modbus device sent, once, and each fault is counted as what it is."""

import asyncio

import pytest

from tests.protocols.following import following, past, values
from tests.protocols.modbus.driver.rtu.bus import ScriptedBus
from tests.protocols.rig import BRIEFLY, HANG_UP, Device, Scanner, frame
from tests.support import free_port, until
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.rtu import rtu_frame

POISON = bytes([3, 2, 2, 154])
TCP_FAULTS = {
    "timeout": lambda number: b"",
    "exception_4": lambda number: frame(number, 1, b"\x83\x04"),
    "exception_11": lambda number: frame(number, 1, b"\x83\x0b"),
    "wrong_unit": lambda number: frame(number, 2, POISON),
    "wrong_reply": lambda number: frame(number, 1, b"\x04" + POISON[1:]),
    "late_reply": lambda number: frame(number - 1, 1, POISON) + frame(number, 1, b"\x03\x02\x00\x0b"),
    "incomplete_reply": lambda number: frame(number, 1, POISON)[:-1],
    "connection_closed": lambda number: HANG_UP,
}
RTU_FAULTS = {
    "timeout": lambda good: b"",
    "exception_2": lambda good: rtu_frame(1, b"\x83\x02"),
    "bad_crc": lambda good: rtu_frame(1, POISON)[:-2] + good[-2:],
    "wrong_unit": lambda good: rtu_frame(2, POISON),
    "stray_bytes": lambda good: b"\0" + rtu_frame(1, POISON),
    "incomplete_reply": lambda good: rtu_frame(1, POISON)[:-1],
    "doubtful_reply": lambda good: rtu_frame(1, POISON) + good,
}


def site(entry):
    return f"devices: {{d: {entry}}}\ninputs: {{a: {{device: d, type: INT, holding_register: 0}}}}"


def counts(plc, device="d"):
    return plc.field.health()[device].error_counts


def joined(events, *kinds):
    return b"".join(bytes.fromhex(event["hex"]) for event in events if event["event"] in kinds)


async def shows_the_fault(plc, events, kind, faults, fault, given):
    """`given` collects what the device sends."""
    await plc.until(a=11)
    faults.append(fault)
    error = await events.find(error=kind)
    await until(lambda: any(values(it) == {"a": 11} for it in events[events.index(error) :]))
    heard = joined(events, "reply", "discarded")
    assert heard == b"".join(given)[: len(heard)]
    assert {values(it).get("a") for it in events} == {None, 11}
    assert counts(plc)[kind] >= 1 and kind in [it["error"] for it in await past(plc, "d")]


@pytest.mark.parametrize("kind", TCP_FAULTS)
async def test_a_fault_on_tcp(kind):
    faults, given = [], []

    def tamper(number, unit, request, reply):
        sent = faults.pop()(number) if faults else frame(number, unit, reply)
        given.append(b"" if sent is HANG_UP else sent)
        return sent

    async with Device() as device:
        device.set_holding(0, ">H", 11)
        device.tamper, plc = tamper, Scanner(site(device.entry(stale_after="2s")))
        async with following(plc, "d") as events, plc:
            await shows_the_fault(plc, events, kind, faults, TCP_FAULTS[kind], given)
    asked = [bytes.fromhex(it["hex"])[7:] for it in events if it["event"] == "request"]
    assert asked == device.requests[: len(asked)]
    assert events[0]["text"] == f"connected to 127.0.0.1:{device.port}"


@pytest.mark.parametrize("kind", RTU_FAULTS)
async def test_a_fault_on_a_serial_bus(kind):
    faults, given = [], []

    def tamper(unit, request, good):
        given.append(faults.pop()(good) if faults else good)
        return given[-1]

    async with ScriptedBus(1) as bus:
        bus.set_holding(1, 0, 11)
        bus.tamper, plc = tamper, Scanner(site(bus.entry(stale_after="2s")))
        async with following(plc, "d") as events, plc:
            await shows_the_fault(plc, events, kind, faults, RTU_FAULTS[kind], given)
    assert (await events.find(event="request"))["hex"] == "01 03 00 00 00 01 84 0A"


async def test_an_echo_is_shown_and_is_no_error():
    async with ScriptedBus(1) as bus, Scanner(site(bus.entry())) as plc:
        bus.tamper = lambda unit, request, good: rtu_frame(unit, request) + good
        async with following(plc, "d") as events:
            echo = await events.find("echo", event="discarded")
    assert (echo["hex"], echo["error"]) == ("01 03 00 00 00 01 84 0A", None)


async def test_a_late_reply_counts_against_the_unit_that_sent_it():
    async with ScriptedBus(1, 2) as bus:
        text = f"devices: {{d: {bus.entry(1)}, e: {bus.entry(2)}}}\ninputs:\n"
        text += "".join(f"  {n}1: {{device: {n}, type: INT, holding_register: 0}}\n" for n in "de")
        held = []

        def tamper(unit, request, good):
            if unit == 1:
                held[:] = [good]
                return b""
            return held.pop() + good if held else good

        bus.tamper = tamper
        async with Scanner(text) as plc, following(plc, "e") as events:
            await events.find("a late reply from unit 1", event="discarded")
            assert "late_reply" in counts(plc) and "late_reply" not in counts(plc, "e")


async def test_errors_only_shows_each_error_with_its_request_and_nothing_else():
    async with Device() as device, Scanner(site(device.entry().replace("100ms", "5s"))) as plc:
        await plc.until(d_ok=True)
        async with following(plc, "d", errors=True) as events:
            codes = [4]
            device.refuse = lambda unit, request: codes and codes.pop()
            await events.find(event="error")
            await plc.scan_for(0.15)
    assert [event["event"] for event in events] == ["request", "reply", "error"]


async def test_a_probe_is_shown_as_such_and_its_failure_is_not_the_sites():
    read = messages.read(Run(Table.HOLDING_REGISTER, 0, 1, ()))
    async with ScriptedBus(1) as bus, Scanner(site(bus.entry(stale_after="2s"))) as plc:
        await plc.until(d_ok=True)
        async with following(plc, "d") as events:
            await asyncio.gather(plc.field._drivers["d"].ask(read, unit=9), return_exceptions=True)
            await events.find("no reply", event="error", error=None, unit=9)
            request = await events.find("for a probe")
    assert (request["unit"], request["tags"]) == (9, [])


@pytest.mark.parametrize("kind", ["connection_failed", "port_failed"])
async def test_a_device_that_cannot_be_reached(kind, tmp_path):
    where = f"serial: {tmp_path}/none" if "port" in kind else f"host: 127.0.0.1, port: {free_port()}"
    async with Scanner(site(f"{{{where}}}"), stop_seconds=BRIEFLY) as plc:
        assert list(await until(lambda: counts(plc))) == [kind]

"""Devices that fail, over real sockets."""

import asyncio
import itertools
import math
import socket
import time

import pytest

from tests.protocols.rig import BRIEFLY, HANG_UP, Device, Scanner, frame
from wayside.protocols.modbus.address import Table
from wayside.protocols.readings import InputQuality

STALE_AFTER = 0.3
# A few scans pass between a fault and the test's seeing its effect.
SLACK = 0.1


def site(rack, other):
    rack.set_input(0, True)
    rack.set_holding(0, ">h", 42)
    other.set_input(0, True)
    return f"""
        devices:
          rack: {rack.entry()}
          other: {other.entry()}
        inputs:
          clear: {{device: rack, discrete_input: 0}}
          level: {{device: rack, holding_register: 0, type: INT, safe: -1}}
          kept: {{device: rack, holding_register: 0, type: INT, hold: true}}
          neighbour: {{device: other, discrete_input: 0}}
        outputs:
          gate: {{device: rack, coil: 0}}
          lamp: {{device: rack, coil: 1, safe: true}}
    """


def wrong_echo(number, unit, request, reply):
    return frame(number, unit, reply[:2] + bytes([reply[2] + 1]) + reply[3:]) if request[0] == 15 else None


def short_data(number, unit, request, reply):
    return frame(number, unit, bytes([reply[0], 0])) if request[0] < 5 else None


def long_data(number, unit, request, reply):
    return (
        frame(number, unit, bytes([reply[0], reply[1] + 2]) + bytes(reply[1] + 2)) if request[0] < 5 else None
    )


FAULTS = {
    "silent": (lambda *_: b"", "no reply within 100ms"),
    "hangs up mid-reply": (lambda n, u, _, reply: [frame(n, u, reply)[:8], HANG_UP], "closed the connection"),
    "stops mid-reply": (lambda n, u, _, reply: frame(n, u, reply)[:-1], "half a reply"),
    "too little data": (short_data, "wrong length"),
    "too much data": (long_data, "wrong length"),
    "busy": (lambda n, u, request, _: frame(n, u, bytes([request[0] | 0x80, 6])), "exception 6 (busy)"),
    "wrong echo": (wrong_echo, "the echo is wrong"),
    "wrong unit": (lambda n, _u, _, reply: frame(n, 9, reply), "unit 9 replied"),
    "wrong function": (lambda n, u, _, reply: frame(n, u, b"\4" + reply[1:]), "another function"),
    "reply numbered 0": (lambda _n, u, _, reply: frame(0, u, reply), "no reply"),
    "not Modbus": (lambda *_: b"HTTP/1.1 400 Bad Request\r\n\r\n", "not Modbus/TCP"),
}


@pytest.mark.parametrize("fault", FAULTS)
async def test_a_faulty_device_goes_safe_alone_and_comes_back(fault):
    tamper, reason = FAULTS[fault]
    async with Device() as rack, Device() as other, Scanner(site(rack, other)) as plc:
        await plc.until(rack_ok=True, other_ok=True, clear=True, level=42)
        rack.tamper = tamper
        plc.outputs["gate"] = True
        assert await plc.until(rack_ok=False, clear=False, level=-1) <= STALE_AFTER + SLACK
        assert (plc.seen["kept"], plc.quality["kept"], plc.quality["level"]) == (
            42,
            InputQuality.HELD,
            InputQuality.STALE,
        )
        await plc.scan_for(0.15)
        rack.tamper = None
        assert await plc.until(rack_ok=True, clear=True, level=42) < 2
        assert set(plc.quality.values()) == {InputQuality.GOOD}
        assert rack.coil(0)
    assert [value for name, value in plc.history if name == "level"] == [42, -1, 42], "an error is no reading"
    assert [value for name, value in plc.history if name == "neighbour"] == [True]
    assert [(c.key, c.active) for c in plc.conditions] == [
        ("device.rack.lost", True),
        ("device.rack.lost", False),
    ]
    assert reason in plc.message("device.rack.lost")


async def test_a_device_that_is_absent_at_start_is_found_however_long_it_was_away():
    rack = Device()
    async with Device() as other, Scanner(site(rack, other), stop_seconds=BRIEFLY) as plc:
        await plc.until(lambda: plc.field.health()["rack"].failures > 10)
        assert plc.seen == {
            "clear": False,
            "level": -1,
            "kept": 0,
            "neighbour": True,
            "rack_ok": False,
            "other_ok": True,
        }
        assert plc.quality["kept"] is InputQuality.STALE
        async with rack:
            assert await plc.until(rack_ok=True, level=42) < 0.5
            assert rack.coil(1)
    assert plc.edges("device.rack.lost") == [True, False]
    assert "connection refused" in plc.message("device.rack.lost")


async def test_outputs_are_written_again_before_a_restarted_device_is_read():
    rack = Device()
    async with Device() as other, Scanner(site(rack, other), stop_seconds=BRIEFLY) as plc:
        plc.outputs["gate"] = True
        async with rack:
            await plc.until(lambda: rack.coil(0) and plc.seen["rack_ok"])
        await plc.until(rack_ok=False)
        rack.units[1].bits[Table.COIL] = 0
        rack.requests.clear()
        async with rack:
            assert await plc.until(rack_ok=True) < 2
            assert rack.requests[0][0] == 15
            assert rack.coil(0) and rack.coil(1)


async def test_outputs_that_a_device_forgets_are_refreshed_within_a_second():
    async with Device() as rack, Device() as other, Scanner(site(rack, other)) as plc:
        await plc.until(lambda: rack.coil(1))
        rack.units[1].bits[Table.COIL] = 0
        assert await plc.until(lambda: rack.coil(1)) < 1


async def test_a_pulse_from_during_an_outage_is_not_sent_after_it():
    rack = Device()
    async with Device() as other, Scanner(site(rack, other), stop_seconds=BRIEFLY) as plc:
        await plc.until(lambda: plc.field.health()["rack"].failures > 4)
        for value in (True, False):
            plc.outputs["gate"] = value
            await plc.scan_for(0.02)
        async with rack:
            await plc.until(rack_ok=True)
    assert {request[-1] for request in rack.requests if request[0] == 15} == {0b10}


async def test_a_late_reply_is_not_taken_for_the_next_one():
    async with Device() as rack:
        rack.set_holding(0, ">h", 111)
        rack.set_holding(500, ">h", 222)
        text = f"""
            devices: {{rack: {rack.entry(stale_after="5s")}}}
            inputs:
              a: {{device: rack, holding_register: 0, type: INT}}
              b: {{device: rack, holding_register: 500, type: INT}}
        """
        earlier = [b""]

        def repeat_the_reply_before(number, unit, request, reply):
            earlier.append(frame(number, unit, reply))
            return [earlier[-2], earlier[-1]]

        async with Scanner(text) as plc:
            rack.tamper = repeat_the_reply_before
            await plc.until(lambda: len(earlier) > 10)
            turn = itertools.count()
            rack.tamper = lambda n, u, _, reply: [0.13 * (next(turn) % 3 == 0), frame(n, u, reply)]
            await plc.until(lambda: plc.field.health()["rack"].failures >= 3)
            rack.tamper = None
    assert set(plc.history) == {("a", 111), ("b", 222), ("rack_ok", True)}


@pytest.mark.parametrize(
    ("gateway", "keys"),
    [
        ({}, ""),
        ({"most_connections": 1}, ""),
        ({"most_connections": 1, "newest_wins": True}, ""),
        ({"most_connections": 1}, "shared_connection: true"),
    ],
    ids=["many connections", "one connection", "one connection, the newest", "told to share"],
)
async def test_a_dead_unit_does_not_stall_the_others_behind_a_gateway(gateway, keys):
    async with Device(units=(1, 2, 3), **gateway) as bus:
        text = "devices:\n" + "".join(f"  u{n}: {bus.entry(n, keys, '400ms')}\n" for n in bus.units)
        text += "inputs:\n" + "".join(f"  in{n}: {{device: u{n}, discrete_input: 0}}\n" for n in bus.units)
        text += "outputs:\n" + "".join(f"  out{n}: {{device: u{n}, coil: 0}}\n" for n in bus.units)
        async with Scanner(text) as plc:
            plc.outputs = dict.fromkeys(plc.outputs, True)
            await plc.until(u1_ok=True, u2_ok=True, u3_ok=True)
            await plc.scan_for(0.2)
            plc.conditions.clear()
            # With a connection to itself, the dead unit may hold that up for as long as it likes.
            bus.tamper = lambda _n, unit, *_: (b"" if gateway else 5.0) if unit == 2 else None
            await plc.until(u2_ok=False)
            bus.set_input(0, True, unit=3)
            assert await plc.until(in3=True) < 0.2
            bus.tamper = None
            assert await plc.until(u2_ok=True) < 2
        assert {condition.key for condition in plc.conditions} == {"device.u2.lost"}
        assert plc.unconfirmed == {}
        assert not any(bus.coil(0, unit) for unit in bus.units)


async def test_a_refused_read_leaves_the_other_inputs_and_the_outputs_working():
    async with Device() as rack, Device() as other, Scanner(site(rack, other)) as plc:
        await plc.until(rack_ok=True)
        rack.refuse = lambda _, request: 2 if request[0] == 3 else None
        await plc.until(rack_ok=False, level=-1, clear=True)
        plc.outputs["gate"] = True
        await plc.until(lambda: rack.coil(0))
        assert "reading holding_register 0: exception 2" in plc.message("device.rack.lost")


async def test_nan_is_bad_quality_and_misfits_are_clamped_with_one_alarm():
    async with Device() as rack:
        text = f"""
            devices: {{rack: {rack.entry()}}}
            inputs:
              flow: {{device: rack, holding_register: 0, type: REAL, safe: -1}}
              count: {{device: rack, holding_register: 2, type: INT, encoding: uint16}}
            outputs:
              speed: {{device: rack, holding_register: 10, type: DINT, encoding: int16}}
        """
        rack.set_holding(0, ">fH", 2.5, 1)
        async with Scanner(text) as plc:
            await plc.until(flow=2.5)
            rack.set_holding(0, ">fH", math.nan, 65535)
            plc.outputs["speed"] = 70000
            await plc.until(flow=-1.0, count=32767)
            await plc.until(lambda: rack.holding(10) == 32767)
            assert (plc.quality["flow"], plc.seen["rack_ok"]) == (InputQuality.BAD, True)
            plc.outputs["speed"] = 80000
            await plc.scan_for(0.03)
            rack.set_holding(0, ">fH", 3.5, 1)
            plc.outputs["speed"] = 5
            await plc.until(lambda: len(plc.conditions) == 6)
            assert (plc.seen["flow"], plc.quality["flow"]) == (3.5, InputQuality.GOOD)
    for key in ("point.flow.bad", "point.count.clamped", "point.speed.clamped"):
        assert plc.edges(key) == [True, False]


async def test_setting_the_clock_back_does_not_stop_updates(monkeypatch):
    async with Device() as rack, Device() as other, Scanner(site(rack, other)) as plc:
        await plc.until(level=42)
        monkeypatch.setattr(time, "time", lambda: 1e9)
        monkeypatch.setattr(time, "time_ns", lambda: 10**18)
        rack.set_holding(0, ">h", 43)
        assert await plc.until(level=43) < SLACK
        rack.tamper = lambda *_: b""
        assert await plc.until(level=-1) <= STALE_AFTER + SLACK
        rack.tamper = None


async def test_stopping_writes_what_it_can_and_names_the_devices_that_did_not_confirm():
    async with Device() as rack, Device() as mute:
        text = f"""
            devices: {{rack: {rack.entry()}, mute: {mute.entry()}}}
            outputs:
              locked: {{device: rack, coil: 0}}
              gate: {{device: rack, coil: 5}}
              horn: {{device: mute, coil: 0}}
        """
        async with Scanner(text) as plc:
            plc.outputs["gate"] = True
            await plc.until(lambda: rack.coil(5))
            rack.refuse = lambda _, request: 4 if request[1:3] == b"\0\0" else None
            mute.tamper = lambda *_: b""
            plc.stop_seconds = 1
        assert not rack.coil(5)
    assert plc.unconfirmed == {
        "rack": "writing coil 0: exception 4 (device failure)",
        "mute": "no reply within 100ms",
    }


async def test_a_device_that_never_accepts_the_connection_is_lost_and_says_so():
    rack = Device()
    # The kernel answers nobody else while one connection fills the queue.
    with (
        socket.create_server(("127.0.0.1", rack.port), backlog=0),
        socket.create_connection(("127.0.0.1", rack.port)),
    ):
        text = f"devices: {{rack: {rack.entry()}}}\ninputs: {{x: {{device: rack, coil: 0, safe: true}}}}"
        async with Scanner(text) as plc:
            await plc.until(lambda: plc.conditions)
    assert "cannot connect: no answer" in plc.message("device.rack.lost")
    assert plc.history == []


async def test_an_unknown_host_name_is_tried_again_until_it_is_known(monkeypatch):
    known = []

    async def look_up(_host, port, **_):
        if not known:
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", ("127.0.0.1", port))]

    async with Device() as rack:
        monkeypatch.setattr(asyncio.get_running_loop(), "getaddrinfo", look_up)
        entry = rack.entry().replace("127.0.0.1", "localhost")
        async with Scanner(f"devices: {{rack: {entry}}}") as plc:
            await plc.until(lambda: plc.conditions)
            known.append(True)
            await plc.until(rack_ok=True)
    assert "the host name is unknown" in plc.message("device.rack.lost")


async def test_a_device_with_only_outputs_is_lost_when_it_stops_confirming_them():
    async with Device() as rack:
        text = f"devices: {{rack: {rack.entry()}}}\noutputs: {{gate: {{device: rack, coil: 0}}}}"
        async with Scanner(text) as plc:
            await plc.until(rack_ok=True)
            rack.refuse = lambda *_: 4
            assert await plc.until(rack_ok=False) <= STALE_AFTER + SLACK
            rack.refuse = lambda *_: None
            await plc.until(rack_ok=True)
    assert "writing coil 0: exception 4" in plc.message("device.rack.lost")


async def test_a_device_that_comes_back_during_a_logic_fault_gets_only_safe_values():
    rack = Device()
    async with Device() as other, Scanner(site(rack, other), stop_seconds=BRIEFLY) as plc:
        plc.outputs |= {"gate": True, "lamp": False}
        async with rack:
            await plc.until(lambda: rack.coil(0) and plc.seen["rack_ok"])
        await plc.until(rack_ok=False)
        plc.running = False
        await plc.scan_for(0.02)
        rack.requests.clear()
        async with rack:
            await plc.until(rack_ok=True)
            assert (rack.coil(0), rack.coil(1)) == (False, True)
    assert {request[-1] for request in rack.requests if request[0] == 15} == {0b10}


async def test_a_nan_output_is_sent_as_its_safe_value_with_one_alarm():
    async with Device() as rack:
        text = f"""
            devices: {{rack: {rack.entry()}}}
            outputs: {{speed: {{device: rack, holding_register: 0, type: REAL, encoding: int16, safe: 7}}}}
        """
        async with Scanner(text) as plc:
            for value, sent in ((50.0, 50), (math.nan, 7), (60.0, 60)):
                plc.outputs["speed"] = value
                await plc.until(lambda sent=sent: rack.holding(0) == sent)
            await plc.until(lambda: plc.edges("point.speed.clamped") == [True, False])
    assert "its safe value is sent" in plc.message("point.speed.clamped")


async def test_a_mistake_in_the_driver_stops_the_scan_and_the_outputs_still_go_safe(monkeypatch):
    async with Device() as rack, Device() as other:
        with pytest.raises(ZeroDivisionError):
            async with Scanner(site(rack, other)) as plc:
                plc.outputs["gate"] = True
                await plc.until(lambda: rack.coil(0) and plc.seen["level"] == 42)
                monkeypatch.setattr("wayside.protocols.ledger.Ledger.reading", lambda *_: 1 / 0)
                rack.set_holding(0, ">h", 43)
                await plc.until(lambda: plc.ended)
        assert await plc.field.stop() == {}
        assert not rack.coil(0)

"""Devices that work, each in its own way, over real sockets."""

import asyncio
import itertools
import struct
import time

import pytest

from tests.protocols.rig import Device, Scanner, frame, io_map
from tests.support import until
from wayside.protocols.field import FieldIO
from wayside.protocols.safe import write_safe_outputs
from wayside.text.durations import HOUR

WRITES = (5, 6, 15, 16, 22)


def bits_site(rack, keys):
    return f"""
        devices: {{rack: {rack.entry(more=keys)}}}
        outputs:
          low: {{device: rack, holding_register: 7, bit: 0}}
          high: {{device: rack, holding_register: 7, bit: 15, invert: true}}
          next: {{device: rack, holding_register: 8, bit: 4}}
    """


@pytest.mark.parametrize(
    ("mode", "expected", "functions"),
    [
        ("merge", (0x8FF1, 0xFFEF), {3, 16}),
        ("mask", (0x8FF1, 0xFFEF), {22}),
        ("overwrite", (0x8001, 0x0000), {16}),
    ],
)
async def test_bit_outputs_treat_the_rest_of_their_register_as_the_map_says(mode, expected, functions):
    async with Device() as rack:
        rack.set_holding(7, ">HH", 0x0FF0, 0xFFFF)
        async with Scanner(bits_site(rack, f"bit_writes: {mode}")) as plc:
            plc.outputs["low"] = True
            await plc.until(lambda: (rack.holding(7), rack.holding(8)) == expected)
    assert {request[0] for request in rack.requests} == functions
    assert rack.holding(7) == expected[0] - 1


@pytest.mark.parametrize(
    ("writes", "functions"), [("auto", {5, 15, 16}), ("single", {5, 6}), ("multiple", {15, 16})]
)
async def test_a_device_is_sent_only_the_write_functions_that_it_has(writes, functions):
    async with Device() as rack:
        text = f"""
            devices: {{rack: {rack.entry(more=f"writes: {writes}")}}}
            outputs:
              a: {{device: rack, coil: 0, safe: true}}
              b: {{device: rack, coil: 1, safe: true}}
              c: {{device: rack, coil: 3, safe: true}}
              total: {{device: rack, ref: 40021, type: DINT, safe: 0x10002}}
        """
        async with Scanner(text) as plc:
            await plc.until(rack_ok=True)
    assert {request[0] for request in rack.requests} == functions
    assert [rack.coil(n) for n in range(5)] == [True, True, False, True, False]
    assert [rack.holding(n) for n in range(19, 23)] == [0, 1, 2, 0]


async def test_a_device_that_rejects_unmapped_addresses_is_read_without_them():
    def refuse(_unit, request):
        start, count = struct.unpack(">HH", request[1:5])
        return None if set(range(start, start + count)) <= {0, 1, 5} else 2

    async with Device() as rack:
        rack.refuse = refuse
        rack.set_holding(0, ">6H", 1, 2, 0, 0, 0, 3)
        text = f"devices: {{rack: {rack.entry()}}}\ninputs:\n"
        text += "".join(f"  r{n}: {{device: rack, holding_register: {n}, type: INT}}\n" for n in (0, 1, 5))
        async with Scanner(text) as plc:
            await plc.until(rack_ok=True, r0=1, r1=2, r5=3)
            await plc.scan_for(0.05)
    assert sum(refuse(1, request) is not None for request in rack.requests) == 1
    assert plc.conditions == []


async def test_unchanged_outputs_are_not_written_in_every_scan():
    async with Device() as rack, Scanner(bits_site(rack, "")) as plc:
        await plc.until(lambda: sum(request[0] in WRITES for request in rack.requests) >= 4)
        assert plc.scans > 8
        assert plc.edges("device.rack.lost") == []


async def test_a_reply_may_come_a_byte_at_a_time():
    async with Device() as rack:
        rack.set_input(3, True)
        rack.tamper = lambda n, u, _, reply: [
            s for byte in frame(n, u, reply) for s in (bytes([byte]), 0.001)
        ]
        text = f"devices: {{rack: {rack.entry()}}}\ninputs: {{x: {{device: rack, discrete_input: 3}}}}"
        async with Scanner(text) as plc:
            await plc.until(x=True)


async def test_a_short_pulse_reaches_a_device_that_is_slower_than_the_scan():
    async with Device() as rack:
        text = f"""
            devices: {{rack: {{host: 127.0.0.1, port: {rack.port}, timeout: 5s, stale_after: 9s}}}}
            inputs: {{x: {{device: rack, discrete_input: 0}}}}
            outputs: {{bell: {{device: rack, coil: 0}}}}
        """
        async with Scanner(text) as plc:
            await plc.until(rack_ok=True)
            rack.tamper = lambda n, u, request, reply: [0.2 * (request[0] == 2), frame(n, u, reply)]
            rack.requests.clear()
            await plc.until(lambda: rack.requests and rack.requests[-1][0] == 2)
            for value in (True, False):
                plc.outputs["bell"] = value
                await plc.scan_for(0.01)
            await plc.until(lambda: bytes.fromhex("050000ff00") in rack.requests and not rack.coil(0))
            rack.tamper = None


async def test_a_logic_fault_makes_outputs_safe_and_stops_the_heartbeat():
    async with Device() as rack:
        text = f"""
            devices: {{rack: {rack.entry()}}}
            outputs:
              gate: {{device: rack, coil: 0}}
              alive: {{device: rack, coil: 9, heartbeat: 30ms}}
        """

        def beats():
            sent = (request[3] for request in rack.requests if request[:3] == b"\5\0\x09")
            return len(list(itertools.groupby(sent)))

        async with Scanner(text) as plc:
            plc.outputs["gate"] = True
            await plc.until(lambda: beats() >= 5 and rack.coil(0))
            plc.running = False
            await plc.until(lambda: not rack.coil(0) and not rack.coil(9))
            await plc.scan_for(0.05)
            stopped_at = beats()
            await plc.scan_for(0.15)
            assert beats() == stopped_at
            plc.running = True
            await plc.until(lambda: beats() >= stopped_at + 2 and rack.coil(0))


async def test_outputs_are_refreshed_between_the_scans_of_a_slow_site():
    async with Device() as rack:
        field = FieldIO(
            io_map(f"devices: {{d: {rack.entry()}}}\noutputs: {{x: {{device: d, coil: 0}}}}"), HOUR
        )
        field.start()
        await asyncio.sleep(0.05)
        assert rack.requests == [], "nothing is written before the first scan"
        field.put((True,), time.monotonic_ns() + HOUR)
        await until(lambda: rack.requests.count(bytes.fromhex("050000ff00")) >= 3)
        await field.stop()


@pytest.mark.parametrize("newest_wins", [False, True])
async def test_safe_values_reach_every_unit_of_a_gateway_with_one_connection(newest_wins, tmp_path):
    async with Device(units=range(1, 9), most_connections=1, newest_wins=newest_wins) as bus:
        text = "devices:\n" + "".join(
            f"  u{n}: {{host: 127.0.0.1, port: {bus.port}, unit: {n}, timeout: 5s, stale_after: 9s}}\n"
            for n in bus.units
        )
        text += "outputs:\n" + "".join(f"  q{n}: {{device: u{n}, coil: 0, safe: true}}\n" for n in bus.units)
        assert set((await write_safe_outputs(io_map(text), tmp_path)).values()) == {""}
        assert all(bus.coil(0, unit) for unit in bus.units)

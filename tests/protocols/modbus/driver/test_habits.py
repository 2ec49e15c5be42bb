"""Devices with the habits that real ones have, over real sockets."""

import struct
import time

import pytest

from tests.protocols.modbus.driver.meters import READINGS, meter, more_requests, span
from tests.protocols.rig import BRIEFLY, HANG_UP, Device, Scanner, frame
from wayside.protocols.modbus.address import Table
from wayside.protocols.readings import InputQuality

WRITES = (5, 6, 15, 16, 22)


def deaf_at_first(rack):
    return lambda *_: b"" if time.monotonic() - rack.accepted_at < 0.15 else None


def deaf_after_a_reply(_rack):
    replied_at = [0]

    def tamper(*_):
        if time.monotonic() - replied_at[0] < 0.03:
            return b""
        replied_at[0] = time.monotonic()
        return None

    return tamper


def header_of(length, padding=b""):
    return lambda _: lambda n, u, _, reply: struct.pack(">HHHB", n, 0, length(reply), u) + reply + padding


def one_register(_rack):
    return lambda n, u, request, reply: frame(n, u, b"\3\2" + reply[2:4]) if request[0] == 3 else None


HABITS = {
    "deaf at first": (deaf_at_first, "connect_pause: 200ms"),
    "deaf after a reply": (deaf_after_a_reply, "request_pause: 40ms"),
    "header copied from the request": (header_of(lambda _: 6), "lenient: true"),
    "header of 0": (header_of(lambda _: 0), "lenient: true"),
    "padding": (header_of(lambda reply: len(reply) + 1, b"\0\xff\0"), "lenient: true"),
    "padding that the header counts": (header_of(lambda reply: len(reply) + 2, b"\0"), "lenient: true"),
    "one register a read": (one_register, "max_registers: 1"),
}


@pytest.mark.parametrize("habit", HABITS)
async def test_the_log_names_the_key_for_a_habit_and_the_key_mends_it(habit):
    make, key = HABITS[habit]
    async with Device() as rack:
        rack.tamper = make(rack)
        async with Scanner(meter(rack), stop_seconds=BRIEFLY) as plc:
            await plc.until(lambda: any(f"`{key.partition(':')[0]}" in notice for notice in plc.notices))
        assert set(plc.history) <= {
            *READINGS.items(),
            *((n, 0) for n in READINGS),
            ("rack_ok", True),
            ("rack_ok", False),
        }
        async with Scanner(meter(rack, key)) as plc:
            await plc.until(rack_ok=True, **READINGS)
        assert (plc.notices, plc.unconfirmed) == ([], {})


async def test_lenient_takes_no_reply_whose_own_byte_count_is_wrong():
    async with Device() as rack:
        rack.tamper = one_register(rack)
        async with Scanner(meter(rack, "lenient: true")) as plc:
            await plc.until(lambda: plc.notices and plc.seen["c"] == 22)
    assert plc.history == [("c", 22)]


@pytest.mark.parametrize("every", [1, 2, 5])
async def test_a_device_that_closes_after_some_replies_is_read_as_usual_and_not_dosed_again(every):
    async with Device() as rack:
        rack.tamper = lambda n, u, _, reply: [
            frame(n, u, reply),
            *[HANG_UP] * (len(rack.requests) % every == 0),
        ]
        async with Scanner(meter(rack, outputs="{dose: {device: rack, coil: 0, refresh: false}}")) as plc:
            await plc.until(lambda: plc.seen["rack_ok"] and len(rack.requests) > 30)
            plc.outputs["dose"] = True
            await plc.until(lambda: rack.coil(0))
            await more_requests(plc, rack, 30)
            assert READINGS.items() <= plc.seen.items()
    assert (rack.requests.count(bytes.fromhex("050000ff00")), plc.conditions) == (1, [])


@pytest.mark.parametrize("outputs", ["{}", "{lamp: {device: rack, coil: 0}}"])
async def test_a_read_over_a_gap_that_gets_no_answer_is_split(outputs):
    async with Device() as rack:
        rack.tamper = lambda _n, _u, request, _: b"" if span(request) & {1, 2} else None
        async with Scanner(meter(rack, outputs=outputs)) as plc:
            await plc.until(rack_ok=True, **READINGS)
            await plc.scan_for(0.2)
    assert sum(bool(span(request) & {1, 2}) for request in rack.requests) == 1


@pytest.mark.parametrize("silent", [True, False])
async def test_a_mapped_register_that_is_lacking_costs_only_its_own_input_until_it_appears(silent):
    async with Device() as rack:
        rack.set_holding(0, ">4h", 1, 2, 3, 4)
        if silent:
            rack.tamper = lambda _n, _u, request, _: b"" if 2 in span(request) else None
        else:
            rack.refuse = lambda _, request: 2 * (2 in span(request))
        text = f"devices: {{rack: {rack.entry(stale_after='1s')}}}\ninputs:\n"
        text += "".join(f"  r{n}: {{device: rack, holding_register: {n}, type: INT}}\n" for n in range(4))
        async with Scanner(text) as plc:
            await plc.until(r0=1, r1=2, r2=0, r3=4, rack_ok=False)
            rack.tamper, rack.refuse = None, lambda *_: None
            await plc.until(r2=3, rack_ok=True)
            await plc.until(lambda: all(span(request) == {0, 1, 2, 3} for request in rack.requests[-3:]))


@pytest.mark.parametrize(("lacking", "used"), [((5, 6), {15, 16}), ((15, 16), {5, 6})])
async def test_a_write_function_that_the_device_lacks_is_replaced(lacking, used):
    outputs = ", ".join(f"c{n}: {{device: rack, coil: {n}, safe: true}}" for n in (0, 1, 5))
    outputs += ", " + ", ".join(
        f"r{n}: {{device: rack, holding_register: {n}, safe: true}}" for n in (7, 8, 20)
    )
    async with Device() as rack:
        rack.refuse = lambda _, request: request[0] in lacking
        async with Scanner(meter(rack, outputs=f"{{{outputs}}}")) as plc:
            await plc.until(rack_ok=True)
            rack.requests.clear()
    assert {request[0] for request in rack.requests if request[0] in WRITES} == used
    assert all(map(rack.coil, (0, 1, 5))) and all(map(rack.holding, (7, 8, 20)))


async def test_a_raw_value_that_means_no_value_is_bad_and_an_unnamed_one_is_pointed_out():
    async with Device() as rack:
        text = f"""
            devices: {{rack: {rack.entry()}}}
            inputs:
              t: {{device: rack, ref: 40001, type: REAL, encoding: int16, scale: 0.5, safe: 99,
                  no_value: [0x8000, -1]}}
              f: {{device: rack, ref: 40002, type: REAL, safe: 99, no_value: -999.9}}
              plain: {{device: rack, ref: 40001, type: INT}}
        """
        async with Scanner(text) as plc:
            for raw, real, seen in ((4, 2.0, 2), (-32768, -999.9, 99), (4, 2.0, 2), (-1, -999.9, 99)):
                rack.set_holding(0, ">hf", raw, real)
                await plc.until(t=seen, f=seen, rack_ok=True)
    assert plc.quality == {"t": InputQuality.BAD, "f": InputQuality.BAD, "plain": InputQuality.GOOD}
    assert plc.notices == ["device rack gives -32768 for plain: if that means no reading, set `no_value`"]


async def test_a_point_with_its_own_poll_is_read_seldom_and_stays_good():
    async with Device() as rack:
        text = meter(rack).replace("register: 3, type: INT", "register: 3, type: INT, poll: 1h")
        async with Scanner(text.replace("stale_after: 1s", "stale_after: 300ms")) as plc:
            await plc.until(rack_ok=True, **READINGS)
            await plc.scan_for(0.5)
    assert sum(request[0] == 3 and 3 in span(request) for request in rack.requests) == 1
    assert (plc.quality["b"], plc.conditions) == (InputQuality.GOOD, [])


async def test_a_device_with_no_points_is_ok_only_while_its_unit_answers():
    async with Device() as rack, Scanner(f"devices: {{rack: {rack.entry()}}}") as plc:
        await plc.until(rack_ok=True)
        rack.refuse = lambda *_: 11
        await plc.until(rack_ok=False)
        rack.refuse = lambda *_: None
        await plc.until(rack_ok=True)
    assert {request[0] for request in rack.requests} == {8}


async def test_a_register_that_reads_as_other_than_written_raises_an_alarm_and_is_copied_no_further():
    async with Device() as rack:
        word = [0x10]
        rack.tamper = lambda n, u, request, _: (
            frame(n, u, b"\3\2\0" + bytes(word)) if request[0] == 3 else None
        )
        text = f"devices: {{rack: {rack.entry()}}}\noutputs: {{pump: {{device: rack, ref: 40001, bit: 0}}}}"
        async with Scanner(text) as plc:
            plc.outputs["pump"] = True
            await plc.until(lambda: plc.edges("point.pump.readback"))
            word[0] = 0x20
    assert rack.holding(0) == 0


@pytest.mark.parametrize("how", ["refused", "busy", "silent"])
async def test_one_register_that_will_not_take_its_safe_value_holds_up_no_other(how):
    async with Device() as rack:
        text = f"devices: {{rack: {rack.entry()}}}\noutputs:\n"
        text += "".join(f"  r{n}: {{device: rack, holding_register: {n}, type: INT}}\n" for n in range(4))
        async with Scanner(text, stop_seconds=1.5) as plc:
            plc.outputs = dict.fromkeys(plc.outputs, 500)
            await plc.until(lambda: rack.holding(3))
            rack.refuse = lambda _, request: (
                (6 if how == "busy" else 3) * (1 in span(request) and request[0] > 4)
            )
            rack.tamper = lambda _n, _u, _r, reply: b"" if how == "silent" and reply[0] > 128 else None
    assert ([rack.holding(n) for n in range(4)], list(plc.unconfirmed)) == ([0, 500, 0, 0], ["rack"])


@pytest.mark.parametrize("code", [6, 11, None])
async def test_in_a_fault_a_coil_that_is_not_taken_keeps_no_neighbour_on(code):
    async with Device() as rack:
        text = f"devices: {{rack: {rack.entry()}}}\noutputs:\n"
        text += "".join(f"  q{n}: {{device: rack, coil: {n}}}\n" for n in range(32))
        async with Scanner(text, stop_seconds=BRIEFLY) as plc:
            plc.outputs = dict.fromkeys(plc.outputs, True)
            await plc.until(lambda: rack.coil(31))
            rack.refuse = lambda _, request: (code or 4) * (request[0] > 4 and bool({0, 17} & span(request)))
            rack.tamper = lambda _n, _u, _r, reply: b"" if not code and reply[0] > 128 else None
            plc.running = False
            await plc.until(lambda: rack.units[1].bits[Table.COIL] == 1 | 1 << 17)


@pytest.mark.parametrize("deaf", [False, True])
async def test_a_device_that_stalls_to_store_a_setpoint_is_not_given_it_for_ever(deaf):
    stored = []

    def refuse(_, request):
        if stored and time.monotonic() < stored[-1] + 1.3:
            return 6
        stored.extend([time.monotonic()] * (request[0] in WRITES))
        return None

    async with Device() as rack:
        rack.refuse, rack.tamper = refuse, lambda _n, _u, _r, reply: b"" if deaf and reply[0] > 128 else None
        text = meter(rack, outputs="{set: {device: rack, holding_register: 9, type: INT, refresh: false}}")
        async with Scanner(text, stop_seconds=BRIEFLY) as plc:
            await plc.until(a=11, rack_ok=True)
            assert len(stored) == 2
            assert "seems to stall after a write" in plc.notices[-1]


async def test_a_command_bit_in_a_full_register_is_not_given_again_with_its_neighbours():
    async with Device() as rack:
        text = f"devices: {{rack: {rack.entry(more='bit_writes: mask', stale_after='1min')}}}\noutputs:\n"
        text += "".join(
            f"  b{n}: {{device: rack, holding_register: 0, bit: {n}, refresh: false}}\n" for n in range(16)
        )
        async with Scanner(text) as plc:
            plc.outputs["b0"] = True
            await plc.until(lambda: rack.holding(0) == 1)
            await plc.scan_for(0.3)
            rack.set_holding(0, ">H", 0)
            plc.outputs["b1"] = True
            await plc.until(lambda: rack.holding(0))
            assert rack.holding(0) == 2


async def test_a_device_that_is_slow_to_close_after_its_one_reply_is_left_first():
    async with Device() as rack:
        rack.tamper = lambda n, u, _, reply: [frame(n, u, reply), 0.25, HANG_UP]
        text = meter(rack).replace("timeout: 100ms", "timeout: 500ms")
        async with Scanner(text) as plc:
            await plc.until(rack_ok=True, **READINGS)

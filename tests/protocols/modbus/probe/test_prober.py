import json
import struct

import pytest

from tests.protocols.modbus.driver.rtu.bus import ScriptedBus
from tests.protocols.probing import pasted, probe, prober_of
from tests.protocols.rig import Device, Scanner, io_map
from wayside.model.requests import Refused
from wayside.protocols.modbus.address import Encoding, Order
from wayside.protocols.probing import Screen

VOLTS = "inputs: {volts: {device: rack, holding_register: 100, type: REAL, unit: V}}"


def site(device, points="", more=""):
    return f"devices: {{rack: {device.entry(more=more, stale_after='2s')}}}\n{points}"


def span(request):
    start, count = struct.unpack(">HH", request[1:5])
    return range(start, start + count)


def on_the_wire(encoding, order, number):
    data = struct.pack(">" + encoding.code, number)
    words = [data[n : n + 2] for n in range(0, len(data), 2)]
    words = words[::-1] if order in ("CDAB", "DCBA") else words
    return b"".join(word[::-1] if order in ("BADC", "DCBA") else word for word in words)


def values(view):
    return {it["address"]: it["error"] or it["value"] for it in view.facts["values"]}


async def test_every_line_to_paste_loads_and_gives_its_value():
    numbers = {"int16": -1234, "uint16": 54321, "int32": -12345678, "uint32": 3123456789, "float16": 12.5}
    numbers |= {"int64": -(2**60) - 12345, "uint64": 2**63 + 98765, "float32": 230.25, "float64": 1234.56789}
    cases = [(encoding, order) for encoding in Encoding for order in Order]
    async with Device() as device:
        lines = []
        for n, (encoding, order) in enumerate(cases):
            data = on_the_wire(encoding, order, numbers[encoding])
            device.set_holding(4 * n, f"{len(data)}s", data)
            view = await probe(io_map(site(device)), "rack", f"hr {4 * n}", encoding=encoding, order=order)
            lines += view.suggestions
        async with Scanner(site(device, pasted(*lines))) as scanner:
            await scanner.until(rack_ok=True)
    assert scanner.map.warnings == ()
    wanted = [numbers[encoding] for encoding, _ in cases]
    assert [scanner.seen[name] for name in scanner.map.inputs] == wanted
    assert [json.loads(line.value) for line in lines] == wanted


@pytest.mark.parametrize(
    ("encoding", "order", "number", "expect", "keys"),
    [
        *(("float32", it, 231.37, 230, f"float32, order: {it}}}  # 231.37") for it in Order),
        ("float64", "CDAB", 49.98, 50, "float64, order: CDAB}  # 49.98"),
        ("int16", "ABCD", -125, -12, "REAL, encoding: int16, scale: 0.1}  # -12.5"),
        ("uint16", "BADC", 49980, 50, "REAL, encoding: uint16, order: BADC, scale: 0.001}  # 49.98"),
        ("int32", "CDAB", 2314567, 230, "LREAL, encoding: int32, order: CDAB, scale: 0.0001}  # 231.4567"),
    ],
)
async def test_an_expected_value_finds_the_encoding_order_and_scale(encoding, order, number, expect, keys):
    data = on_the_wire(Encoding(encoding), order, number)
    async with Device() as device:
        device.set_holding(100, f"{len(data)}s", data)
        best = (await probe(io_map(site(device)), "rack", "holding 96-107", expect=expect)).suggestions[0]
        assert "holding_register: 100" in best.line
        assert f"{best.line}  # {best.value}".endswith(keys)
        async with Scanner(site(device, pasted(best))) as scanner:
            await scanner.until(rack_ok=True)
        assert scanner.seen["holding_100"] == pytest.approx(float(best.value))
        assert (await probe(io_map(site(device)), "rack", "holding 0-9", expect=expect)).problems


async def test_registers_are_shown_side_by_side_within_80_columns():
    async with Device() as device:
        device.set_holding(100, "8s", on_the_wire(Encoding.FLOAT32, "CDAB", 231.37) + b"\xfe\xdc\xba\x98")
        view = await probe(io_map(site(device, VOLTS)), "rack", "VOLTS", screen=Screen(80))
    assert max(map(len, view.lines)) <= 80
    rows = [line.split() for line in view.lines]
    assert ["100", "40101", "5EB8", "24248", "47198", "24248", "-18338"] in [row[:7] for row in rows]
    at = rows.index(["float32", "ref", "ABCD", "CDAB", "BADC", "DCBA"])
    assert rows[at + 1] == ["100-101", "40101", "(6.6e+18)", "231.37*", "(-5.3e-05)", "(9.2e+23)"]
    assert view.facts["values"][0]["as"]["float32"]["CDAB"] == 231.37
    assert view.facts["values"][1]["tags"] == ["volts"]


async def test_with_no_place_it_reads_what_is_mapped_or_else_the_start_of_each_table():
    async with Device() as device:
        device.set_holding(100, ">f", 230.5)
        view = await probe(io_map(site(device, VOLTS)), "rack")
        assert (view.facts["tags"], device.requests) == (
            [{"name": "volts", "text": "230.5 V"}],
            [bytes.fromhex("0300640002")],
        )
        device.refuse = lambda unit, request: 1 if request[0] == 2 else None
        view = await probe(io_map(site(device)), "rack")
    assert [request[0] for request in device.requests[1:]] == [3, 4, 1, 2]
    assert view.problems == []


async def test_a_refused_block_is_narrowed_within_the_devices_limits():
    async with Device() as device:
        device.set_holding(0, ">20H", *range(100, 120))
        device.refuse = lambda unit, request: 2 if {5, 6, 13} & {*span(request)} else None
        view = await probe(io_map(site(device, more="max_registers: 9")), "rack", "holding 0-19")
    lacking = "exception 2 (illegal data address)"
    assert values(view) == {n: lacking if n in (5, 6, 13) else 100 + n for n in range(20)}
    assert view.problems == [f"holding_register 5-6 (40006-40007), holding_register 13 (40014): {lacking}"]
    assert "float32" not in view.facts["values"][4]["as"]
    assert max(len(span(request)) for request in device.requests) <= 9


@pytest.mark.parametrize("first", [0, 1])
async def test_a_meter_that_gives_only_whole_floats_is_read(first):
    def refuse(unit, request):
        return 2 if span(request).start % 2 or len(span(request)) % 2 or span(request).stop > 6 else None

    async with Device() as device:
        device.refuse = refuse
        view = await probe(io_map(site(device)), "rack", f"holding {first}-9")
    assert [n for n, value in values(view).items() if value == 0] == list(range(2 * first, 6))


async def test_silence_is_narrowed_only_if_the_unit_is_there():
    async with Device() as device:
        device.tamper = lambda number, unit, request, reply: b"" if 1 in span(request) else None
        view = await probe(io_map(site(device, VOLTS)), "rack", "holding 0-1")
        assert [value == 0 for value in values(view).values()] == [True, False]
        device.tamper, device.refuse = None, lambda unit, request: 11
        device.requests.clear()
        view = await probe(io_map(site(device, VOLTS)), "rack", "holding 0-999")
    assert view.problems == ["`rack` does not answer: exception 11 (no answer behind the gateway)"]
    assert (view.lines, view.suggestions, len(device.requests)) == ([], [], 2)


async def test_a_unit_answers_with_data_or_with_an_exception_of_its_own():
    asked = []

    def refuse(unit, request):
        asked.append(unit)
        return {1: None, 7: 2, 9: 10}.get(unit, 11)

    async with Device() as device:
        device.refuse = refuse
        view = await probe(io_map(site(device)), "rack", units=True)
    assert view.facts["units"] == [
        {"unit": 1, "device": "rack", "exception": None},
        {"unit": 7, "device": None, "exception": 2},
    ]
    assert asked == list(range(1, 248))
    gone = await probe(io_map(site(device)), "rack", units=True)
    assert gone.problems == ["unit 1 could not be asked: cannot connect: connection refused"]


async def test_a_list_of_units_says_what_came_in_place_of_an_answer():
    async with ScriptedBus(1, 2) as bus:
        bus.tamper = lambda unit, request, frame: frame[:-1] + bytes([frame[-1] ^ (unit == 2)])
        view = await probe(io_map(f"devices: {{rack: {bus.entry()}}}"), "rack", "1-3", units=True)
    assert [it["unit"] for it in view.facts["units"]] == [1]
    assert view.notes == ["asking unit 2: the reply has a bad CRC"]


async def test_a_watch_sees_a_change_with_its_tag():
    async with Device() as device:
        prober = prober_of(io_map(site(device, VOLTS)), "rack")
        async with prober.connect(None) as ask:
            await prober.read(ask, lambda *_: None)
            before = prober.states()
            device.set_holding(100, ">f", 2)
            await prober.read(ask, lambda *_: None)
    changes = {at: (it.text, it.remark) for at, it in prober.states().items() if it.text != before[at].text}
    assert changes == {"holding_register 100 (40101)": ("0x4000 (16384)", "volts = 2.0 V")}


async def test_a_running_driver_takes_only_bounded_reads_and_stays_good():
    good = {"table": "holding_register", "start": 0, "count": 1, "unit": 1}
    changes = ({"function": 6}, {"table": 6}, {"count": 11}, {"start": 65536}, {"unit": 0}, {"unit": 256})
    async with (
        Device(most_connections=1) as device,
        Scanner(site(device, VOLTS, "max_registers: 10")) as scanner,
    ):
        await scanner.until(rack_ok=True)
        for query in ("0600000001", *(json.dumps(good | change) for change in changes)):
            with pytest.raises(Refused):
                await scanner.field.probe("rack", query)
        device.refuse = lambda unit, request: 2 if 3 in span(request) else None
        view = await probe(scanner.map, "rack", "holding 0-15", field=scanner.field)
        assert [n for n, value in values(view).items() if value] == [3]
        assert scanner.field.health()["rack"].failures == 0
    assert [ok for name, ok in scanner.history if name == "rack_ok"] == [True]
    assert {request[0] for request in device.requests} == {3}

"""The keys for devices with habits, and the warnings of settings that weaken a promise about the wire."""

import pytest

from tests.site.reading import DEVICES, map_of, marked, mistakes, source_of
from wayside.site.map.lists.export import export_csv
from wayside.site.map.lists.importer import import_csv
from wayside.text.reader import decode_source


def modbus(keys="", inputs="", outputs="", more=""):
    return (
        f"format: 1\ndevices: {{d: {{host: 10.0.0.1, {keys}}}, {more}}}\n"
        f"inputs: {{{inputs}}}\noutputs: {{{outputs}}}\n"
    )


BIT = "q: {device: d, holding_register: 0, bit: 0}"
ONCE = BIT + ", r: {device: d, holding_register: 0, bit: 1, refresh: false}"
NEIGHBOUR = "e: {host: 10.0.0.1, unit: 2, stale_after: 3s}"
WARNINGS = {
    "longer than its `stale_after`": modbus("timeout: 2s"),
    "lost during each `request_pause`": modbus("request_pause: 1s"),
    "use up the 3s that a stop has": modbus("connect_pause: 3s", outputs="q: {device: d, coil: 0}"),
    "outputs on unit 0": modbus("unit: 0", outputs="q: {device: d, coil: 0}"),
    "`d` may go stale while another unit": modbus(more=NEIGHBOUR),
    "may change the bits": modbus(outputs=BIT),
    "clears the bits": modbus("bit_writes: overwrite", outputs=BIT),
    "other bits of holding_register 0 of `d` are refreshed": modbus("bit_writes: merge", outputs=ONCE),
    "written again whenever another bit": modbus(
        "bit_writes: overwrite",
        outputs=", ".join(
            f"b{n}: {{device: d, holding_register: 0, bit: {n}, refresh: false}}" for n in range(16)
        ),
    ),
    "half a value": modbus("writes: single", outputs="q: {device: d, holding_register: 0, type: REAL}"),
    "`timeout` of 3s": DEVICES.replace(':14840"', ':14840", timeout: 3s'),
}
CLEAN = [
    modbus("timeout: 1s"),
    modbus("connect_pause: 5s", inputs="x: {device: d, coil: 0}"),
    modbus("connect_pause: 2s, request_pause: 200ms", outputs="q: {device: d, coil: 0}"),
    modbus("unit: 0", inputs="x: {device: d, coil: 0}"),
    modbus("stale_after: 1100ms", more=NEIGHBOUR),
    modbus("bus: north", more=NEIGHBOUR),
    modbus("bit_writes: merge", outputs=BIT),
    modbus("bit_writes: mask", outputs=ONCE),
    modbus("max_registers: 1", inputs="x: {device: d, input_register: 0, type: INT}"),
]


@pytest.mark.parametrize("words", WARNINGS)
def test_a_setting_that_weakens_a_promise_is_a_warning(words):
    (warning,) = map_of(WARNINGS[words]).warnings
    assert words in warning.message
    assert (warning.severity, bool(marked(warning)), bool(warning.hint)) == ("warning", True, True)


@pytest.mark.parametrize("text", CLEAN)
def test_its_remedy_leaves_no_warning(text):
    assert map_of(text).warnings == ()


@pytest.mark.parametrize(
    ("keys", "entry", "words", "at"),
    [
        ("max_registers: 1", "input_register: 0, type: DINT", "takes 2 registers", "x"),
        ("", "coil: 0, no_value: 1", "has no `no_value`", "1"),
        ("", "input_register: 0, type: INT, no_value: 70000", "not a value of the encoding int16", "70000"),
        ("", "input_register: 0, type: INT, no_value: -3276.8", "not a value of the encoding", "-3276.8"),
        ("", "input_register: 0, type: INT, no_value: [none]", "not a number", "none"),
        ("", "coil: 0, poll: 0s", "out of range", "0s"),
        ("", "coil: 0, refresh: false", "unknown key", "refresh"),
        ("", "coil: 0, index: 2", "is for OPC UA", "2"),
        ("request_pause: 50", "coil: 0", "unit", "50"),
    ],
)
def test_a_mistake_in_a_habit_is_located(keys, entry, words, at):
    (error,) = mistakes(map_of, modbus(keys, inputs=f"x: {{device: d, {entry}}}"))
    assert (words in error.message, marked(error)) == (True, at), error


def test_two_outputs_may_share_an_array_but_not_an_element():
    text = (
        DEVICES
        + "outputs:\n"
        + "".join(f'  q{n}: {{device: tower, node: "s=A", index: {n}}}\n' for n in (0, 1))
    )
    assert len(map_of(text).outputs) == 2
    (error,) = mistakes(map_of, text.replace("index: 1", "index: 0"))
    assert "both on ns=0;s=A index 0" in error.message


@pytest.mark.parametrize("semicolon", [False, True])
def test_the_keys_survive_a_spreadsheet(semicolon):
    text = modbus(
        "bus: north, lenient: true, connect_pause: 1s, request_pause: 5ms",
        "x: {device: d, input_register: 0, type: REAL, no_value: [-1, 0x7F7FFFFF, 0.5], poll: 10s}, "
        'y: {device: t, node: "s=A", index: 3, type: REAL, no_value: -0.5}',
        "q: {device: d, coil: 0, refresh: false}",
        't: {endpoint: "opc.tcp://127.0.0.1"}',
    )
    table = export_csv(source_of(text), semicolon)
    assert map_of(import_csv(decode_source("io.csv", table.encode())).yaml) == map_of(text)


def test_an_io_list_may_still_number_its_rows_and_name_its_buses():
    table = "Index,section,name,device,node,Bus\n1,input,x,tower,s=A,Ethernet\n"
    imported = import_csv(decode_source("io.csv", table.encode()), source_of(DEVICES))
    assert (map_of(imported.yaml).inputs["x"].address.index, len(imported.warnings)) == (None, 2)

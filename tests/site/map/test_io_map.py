import pytest

from tests.site.reading import DEVICES, FULL_MAP, map_of, marked, mistakes
from wayside.lang.types import DINT
from wayside.protocols.modbus.address import Encoding, ModbusAddress, Order, Table
from wayside.protocols.opcua.address import NodeAddress
from wayside.site.map.reader import served_points


def section(name, *entries):
    return DEVICES + f"{name}:\n" + "".join(f"  {entry}\n" for entry in entries)


def test_every_default_is_filled_in_and_every_address_is_a_wire_address():
    io_map = map_of(FULL_MAP)
    inputs = io_map.inputs
    assert inputs["east_tr"].address == ModbusAddress(Table.DISCRETE_INPUT, 16)
    assert inputs["door"].address == ModbusAddress(Table.COIL, 16)
    assert inputs["flow"].address == ModbusAddress(Table.HOLDING_REGISTER, 10, Encoding.FLOAT32, Order.CDAB)
    assert inputs["level"].address == ModbusAddress(Table.HOLDING_REGISTER, 20, Encoding.INT16)
    assert inputs["notice"].address == NodeAddress("urn:tower", "i=7")
    assert [inputs[name].safe for name in ("west_tr", "battery", "level", "remote_stop")] == [
        False,
        0,
        -1,
        True,
    ]
    assert io_map.outputs["alive"].heartbeat == 250_000_000
    assert io_map.commands["setpoint"].initial == 2.5
    assert io_map.warnings == ()


@pytest.mark.parametrize(
    ("ref", "address"),
    [
        ("00001", "coil 0"),
        ("000018", "coil 17"),
        ("10001", "discrete_input 0"),
        ("30010", "input_register 9"),
        ("40021", "holding_register 20"),
        ("4x0021", "holding_register 20"),
        ("400021", "holding_register 20"),
        ("465536", "holding_register 65535"),
        ("040001", "coil 40000"),
    ],
)
def test_a_data_sheet_number_becomes_its_wire_address_and_back(ref, address):
    def place(ref):
        return map_of(section("inputs", f"a: {{device: rack, ref: {ref}}}")).inputs["a"].address

    assert str(place(ref)) == address
    assert place(place(ref).ref) == place(ref)


@pytest.mark.parametrize(
    ("type", "encoding"),
    [("SINT", "int16"), ("WORD", "uint16"), ("DINT", "int32"), ("ULINT", "uint64"), ("LREAL", "float64")],
)
def test_the_encoding_follows_from_the_type(type, encoding):
    io_map = map_of(section("inputs", f"a: {{device: rack, input_register: 0, type: {type}}}"))
    assert io_map.inputs["a"].address.encoding == encoding


@pytest.mark.parametrize(
    ("name", "keys", "place", "words"),
    [
        ("inputs", "device: rak, coil: 0", "rak", "Did you mean `rack`?"),
        ("inputs", "devise: rack, coil: 0", "devise", "Did you mean `device`?"),
        ("inputs", "coil: 0", "a", "no `device`"),
        ("inputs", "device: rack", "a", "no address"),
        ("inputs", "device: rack, coil: 0, ref: 10001", "10001", "both"),
        ("inputs", "device: rack, coil: 65536", "65536", "0 to 65535"),
        ("inputs", "device: rack, ref: 40000", "40000", "40001"),
        ("inputs", "device: rack, ref: 20001", "20001", "not a Modbus reference"),
        ("inputs", "device: rack, ref: 0x0021", "0x0021", "hexadecimal"),
        ("inputs", "device: rack, ref: 17", "17", "00017"),
        ("inputs", "device: rack, coil: 0, type: REAL", "0", "one bit"),
        ("inputs", "device: rack, coil: 0, type: BOLL", "BOLL", "Did you mean `BOOL`?"),
        ("inputs", "device: rack, coil: 0, bit: 1", "1", "no `bit`"),
        ("inputs", "device: rack, coil: 0, safe: 7", "7", "TRUE or FALSE"),
        ("inputs", "device: rack, coil: 0, safe: ", "safe", "empty"),
        ("inputs", "device: rack, coil: 0, heartbeat: 1s", "heartbeat", "unknown key"),
        ("inputs", "device: rack, coil: 0, at: %QX0.0", "%QX0.0", "%I"),
        ("inputs", "device: rack, coil: 0, at: %IW0", "%IW0", "X address"),
        ("inputs", "device: rack, node: s=A", "s=A", "is on a Modbus device"),
        ("inputs", "device: rack, ref: 30001, bit: 16", "16", "0 to 15"),
        ("inputs", "device: rack, ref: 30001, bit: 1, type: INT", "1", "BOOL"),
        ("inputs", "device: rack, ref: 30001, scale: 0.1", "0.1", "numeric `type`"),
        ("inputs", "device: rack, ref: 30001, encoding: float32", "float32", "numeric `type`"),
        ("inputs", "device: rack, ref: 30001, type: INT, scale: 0", "0", "scale of 0"),
        ("inputs", "device: rack, ref: 30001, type: INT, invert: true", "true", "only a BOOL"),
        ("inputs", "device: rack, ref: 30001, type: INT, safe: 40000", "40000", "32767"),
        ("inputs", "device: rack, ref: 30001, type: REAL, encoding: flaot32", "flaot32", "`float32`?"),
        ("inputs", "device: rack, ref: 30001, type: REAL, order: little", "little", "CDAB"),
        ("inputs", "device: rack, ref: 30001, type: STRING", "STRING", "Modbus"),
        ("inputs", "device: rack, input_register: 65535, type: REAL", "65535", "past the last"),
        ("inputs", "device: tower, coil: 0", "0", "OPC UA"),
        ("inputs", "device: tower, node: Stop", "Stop", "ns=2;s=Stop"),
        ("inputs", "device: tower, node: ns=70000;i=1", "ns=70000;i=1", "node id"),
        ("outputs", "device: rack, discrete_input: 4", "4", "read-only"),
        ("outputs", "device: rack, ref: 30001, type: INT", "30001", "read-only"),
        ("outputs", "device: rack, coil: 0, hold: true", "hold", "unknown key"),
        ("outputs", "device: rack, ref: 40001, type: INT, encoding: uint16, safe: -1", "-1", "not fit"),
        ("outputs", "device: rack, ref: 40001, type: REAL, encoding: uint16, offset: 4", "a", "not fit"),
        ("outputs", "device: rack, ref: 40001, type: REAL, heartbeat: 1s", "1s", "heartbeat"),
        ("outputs", "device: rack, ref: 40001, type: INT, alarm: true", "true", "an alarm is a BOOL"),
        ("outputs", "device: rack, coil: 0, heartbeat: 1s, alarm: true", "true", "cannot be an alarm"),
        ("commands", "type: INT, min: 5, max: 1", "1", "less than"),
        ("commands", "type: INT, max: 5, initial: 6", "6", "range"),
        ("commands", "max: 5", "5", "numeric `type`"),
        ("commands", "type: INT, momentary: true", "true", "BOOL"),
        ("commands", "momentary: yes, retain: true", "true", "starts FALSE"),
    ],
)
def test_a_faulty_entry_gets_one_located_message(name, keys, place, words):
    (mistake,) = mistakes(map_of, section(name, f"a: {{{keys}}}"))
    assert (mistake.span.line, marked(mistake)) == (6, place)
    assert words in f"{mistake.message} {mistake.hint}"


@pytest.mark.parametrize(
    ("first", "second", "clash"),
    [
        ("coil: 3", "coil: 3", True),
        ("coil: 3", "ref: 00004", True),
        ("coil: 3", "holding_register: 3, type: INT", False),
        ("holding_register: 0, type: LREAL", "holding_register: 3, type: INT", True),
        ("holding_register: 0, type: LREAL", "holding_register: 4, type: INT", False),
        ("holding_register: 1, type: INT", "holding_register: 0, type: DINT", True),
        ("holding_register: 0, bit: 2", "holding_register: 0, bit: 2", True),
        ("holding_register: 0, bit: 2", "holding_register: 0, bit: 3", False),
        ("holding_register: 0, bit: 2", "holding_register: 0, bit: 10, order: BADC", True),
        ("holding_register: 1, bit: 2", "holding_register: 0, type: REAL", True),
    ],
)
def test_two_outputs_may_not_share_any_bit(first, second, clash):
    entries = f"a: {{device: rack, {first}}}", f"b: {{device: rack, {second}}}"
    assert list(map_of(section("inputs", *entries)).inputs) == ["a", "b"]
    if clash:
        (mistake,) = mistakes(map_of, section("outputs", *entries))
        assert mistake.span.line == 7 and "`a`" in mistake.message
    else:
        assert list(map_of(section("outputs", *entries)).outputs) == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (
            section("outputs", "a: {device: tower, node: ns=2;i=5}", "b: {device: tower, node: ns=2;i=05}"),
            7,
            "both",
        ),
        (section("outputs", "a: &a {device: rack, coil: 0}", "b: {<<: *a}"), 7, "both on coil 0"),
        (section("commands", "a: {at: %MX0.1}", "b: {at: %m0.01}"), 7, "both at %MX0.1"),
        (section("commands", "rack_ok:"), 6, "quality of device"),
        (section("commands", "a:") + "inputs:\n  A: {device: rack, coil: 0}", 8, "among the commands"),
        (section("serve", "rack_ok: {coil: 0}", "tower_ok: {ref: 00001}"), 7, "both on coil 0"),
        (DEVICES + "  again: {host: localhost, port: 15020, unit: 1}", 5, "same device"),
        (
            DEVICES + "  again: {endpoint: 'opc.tcp://localhost:14840'}\n"
            "outputs:\n  a: {device: tower, node: s=X}\n  b: {device: again, node: s=X}",
            8,
            "both on",
        ),
    ],
)
def test_entries_that_clash_are_refused(text, line, words):
    (mistake,) = mistakes(map_of, text)
    assert mistake.span.line == line and words in mistake.message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("protocol: profibus, host: a", "unknown protocol"),
        ("protocol: modbus-rtu", "no `serial`"),
        ("serial: COM3", "/dev/ttyUSB0"),
        ("serial: /dev/ttyUSB0, parity: mark", "even"),
        ("serial: /dev/ttyUSB0, stop_bits: 3", "1 to 2"),
        ("serial: /dev/ttyUSB0, unit: 0", "broadcast"),
        ("protocol: modbus-rtu-over-tcp, host: a, unit: 0", "broadcast"),
        ("protocol: modbus-tcp", "no `host`"),
        ("host: 10.0.0.1:502", "no port"),
        ("host: 010.0.0.1", "leading zeros"),
        ("host: a, port: 0", "1 to 65535"),
        ("host: a, timeout: 0s", "from 1ms"),
        ("host: a, poll: 2s", "stale between"),
        ("endpoint: 'http://a'", "opc.tcp://"),
        ("endpoint: 'opc.tcp://a'", "must be stated"),
        ("endpoint: 'opc.tcp://a', security: sign", "server_certificate"),
        ("endpoint: 'opc.tcp://a', security: none, server_certificate: a.der", "no effect"),
        ("endpoint: 'opc.tcp://a', security: none, user: u, password_env: P", "read on the network"),
        ("endpoint: 'opc.tcp://localhost', user: u", "password_file"),
        ("endpoint: 'opc.tcp://localhost', password: secret", "password_"),
    ],
)
def test_a_faulty_device_is_reported_once_and_its_points_are_not_blamed(keys, words):
    (mistake,) = mistakes(map_of, f"devices:\n  d: {{{keys}}}\ninputs:\n  a: {{device: d, coil: 0}}")
    assert mistake.span.line == 2 and words in f"{mistake.message} {mistake.hint}"


def test_mistakes_of_every_kind_are_found_in_one_run():
    text = section(
        "outputs",
        "a: {device: rack, coil: 0}",
        "a: {device: rack, coil: 5}",
        "b: {device: rack, coil: 0}",
        "c: {device: rack, coyl: 1}",
        "d: {device: rack, coil: x}",
        "e: {device: none, coil: 2}",
        "f: {device: rack, coil: 0, safe: 3}",
    )
    assert [m.span.line for m in mistakes(map_of, text + "comands:")] == [7, 8, 9, 10, 11, 12, 12, 13]


def test_a_command_starts_inside_its_range():
    io_map = map_of(section("commands", "a: {type: INT, min: 5}", "b: {type: TIME, min: 1s, max: T#1m}"))
    assert [command.initial for command in io_map.commands.values()] == [5, 1_000_000_000]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("input_register: 0", "no `type`"),
        ("input_register: 0, type: REAL, scale: 0.1", "float32"),
        ("input_register: 0, type: INT, scale: 0.1", "fraction"),
        ("holding_register: 40001, type: INT", "ref: 40001"),
    ],
)
def test_a_likely_slip_gets_a_warning(keys, words):
    (warning,) = map_of(section("inputs", f"a: {{device: rack, {keys}}}")).warnings
    assert warning.severity == "warning" and words in str(warning)


def test_a_tag_that_logic_could_not_name_gets_a_warning():
    assert [marked(w) for w in map_of(section("commands", "exit:", "on:", "off:", "no:")).warnings] == [
        "exit"
    ]


def test_a_served_variable_takes_its_type_from_the_logic():
    io_map = map_of(section("serve", "main.count: {input_register: 0}", "main.next: {input_register: 2}"))
    assert str(served_points(io_map, lambda _: DINT)["main.count"].address) == "input_register 0-1"
    assert [m.span.line for m in mistakes(served_points, io_map, {"main.count": DINT}.__getitem__)] == [7]

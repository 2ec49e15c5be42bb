from pathlib import Path

import pytest
import yaml
from openpyxl import Workbook

from tests.site.map.lists.importing import RACK, TWO_UNITS, Result, refusal
from tests.site.reading import map_of
from tests.support import wayside

CASES = Path(__file__).with_name("cases")
SUMP = {"lsl_101": "discrete_input 0", "lt_103": "input_register 0", "p_101": "coil 0", "xa_104": "coil 1"}


def lamp(headings, cells, kind="DO", address="00001"):
    return f"Tag,Device,I/O Type,Modbus Address,{headings}\nlamp,rack,{kind},{address},{cells}"


def level(headings, cells):
    return lamp(headings, cells, "AI", "30001")


@pytest.mark.parametrize("name", ["io_list.csv", "io_list.xlsx"])
def test_the_sump_stations_list_imports(name):
    result = Result(CASES / name)
    assert result.places == SUMP
    assert [point.safe for point in result.map.outputs.values()] == [False, True]
    assert result.points["lt_103"].unit == "cm"


def test_the_command_prints_only_the_map_and_explains_each_column_beside_it(tmp_path):
    (tmp_path / "map.yaml").write_text(RACK)
    run = wayside(
        "map", "import", CASES / "io_list.xlsx", "--devices", tmp_path / "map.yaml", "--column", "Units=none"
    )
    assert run.returncode == 0
    assert yaml.safe_load(run.stdout)["outputs"]["XA_104"]["ref"] == "00002"
    assert map_of(run.stdout).outputs["xa_104"].safe is True
    lines = [" ".join(line.split()) for line in run.stderr.splitlines()]
    assert {"G Units left out", "H Fail State safe the safe value"} <= set(lines)


@pytest.mark.parametrize(
    "heading",
    [
        "Fail State",
        "Failsafe",
        "FAIL-SAFE VALUE",
        "Fail Position",
        "Safe State",
        "Fallback",
        "State on comms loss",
        '"Fail\nState"',
    ],
)
def test_a_safe_state_is_read_under_its_usual_headings(heading):
    assert Result(lamp(heading, "On")).points["lamp"].safe is True


@pytest.mark.parametrize(
    ("cell", "inverted", "safe"),
    [
        ("ON", "no", True),
        ("Off (0)", "no", False),
        ("1.0", "", True),
        ("Fail on", "-", True),
        ("De-energised", "N", False),
        ("Energized", "", True),
        ("De-energised", "Y", True),
        ("Energised", "x", False),
    ],
)
def test_a_safe_state_is_read_in_its_usual_words(cell, inverted, safe):
    assert Result(lamp("Fail State,Inverted", f"{cell},{inverted}")).points["lamp"].safe is safe


@pytest.mark.parametrize(
    "cell", ["FC", "FO", "Closed", "Hold", "Last state", "Yes", "NO", "TBD", "ON?", "OFF (1)", "-1"]
)
def test_a_safe_state_is_never_guessed(cell):
    text = lamp("Fail Safe", cell)
    assert f"error: `{cell}`" in refusal(text)
    assert Result(text, word=[f"{cell}=on"]).points["lamp"].safe is True


def test_an_input_may_hold_and_a_number_may_have_its_unit():
    assert Result(lamp("Fail State", "Hold last", "DI", "10001")).points["lamp"].hold
    assert Result(lamp("Type,Units,Fail State", "INT,%,25 %", "AO", "40001")).points["lamp"].safe == 25
    assert "4 mA" in refusal(lamp("Type,Units,Fail State", "INT,%,4 mA", "AO", "40001"))


@pytest.mark.parametrize(
    "heading",
    [
        "Fail Open",
        "De-energised",
        "Action on loss of air",
        "Fial State",
        "Gain",
        "Scale (1/x)",
        "Word Swap",
        "Signal inversion",
    ],
)
def test_a_column_that_may_change_a_point_stops_the_import_until_it_is_settled(heading):
    text = lamp(heading, "1")
    assert f"`{heading}`" in refusal(text)
    assert Result(text, column=[f"{heading}=safe"]).points["lamp"].safe is True
    assert Result(text, column=["E=none"]).points["lamp"].safe is False


def test_the_columns_of_the_wiring_need_no_attention():
    headings = (
        "Item,Rack,Slot,Channel,Cable,Terminal,P&ID,Signal Type,Power Supply,Intrinsically Safe,Contactor"
    )
    assert Result(lamp(headings, "1,1,2,3,W7,X1:4,P-1,24 VDC,UPS,No,K1")).warnings == ""


def test_two_safe_states_are_refused():
    assert "`Fail Position`" in refusal(lamp("Safe State,Fail Position", "ON,OFF"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lamp("Default", "1"), "looks like a safe state"),
        (lamp("Rest state", "1"), "looks like a safe state"),
        (lamp("Fail State", "OFF\nReserve,rack,DO,00002,ON"), "its safe state is on"),
        (level("Type,Offset", "INT,1"), "`Offset`"),
        (lamp("Notes", "fails on"), "looks like a safe state"),
        (lamp("Description", "Lamp (fail ON)"), "seems to give a safe state"),
        (lamp("Ruhelage", "ON"), "looks like a safe state"),
        (lamp("NO/NC", "NC"), "inverts"),
        (lamp("Fail State", "N/A"), "no safe state in the list"),
        (lamp("Fail State,Invert", "OFF,yes"), "the wire is the opposite"),
        (lamp("Failsafe", "TRUE"), "could only say that the point is fail-safe"),
        (level("Type,Range", "INT,0-100"), "not scaled"),
        (level("Type,Scale", "INT,10"), "could be a divisor"),
        (level("Notes", ""), "taken as an INT"),
    ],
)
def test_a_lesser_doubt_is_a_warning(text, words):
    assert words in Result(text).warnings


def test_a_list_that_the_release_accepted_gives_its_map_but_names_the_safe_state():
    text = """\
        section,name,device,coil,host,Fail State,Serial,Baud,Serial Port,Value,Refresh
        device,rack,,,127.0.0.1,,A1234,9600,7,,
        output,spare,rack,1,,ON,,,,3,1s"""
    result = Result(text, None)
    assert result.yaml.endswith("rack: {host: 127.0.0.1}\n\noutputs:\n  spare: {device: rack, coil: 1}\n")
    assert '--column "Fail State=safe"' in result.warnings


def test_a_serial_number_is_no_serial_port():
    assert "serial" not in Result(lamp("Serial,Baud,Parity", "A1234,9600,even")).yaml
    text = "section,name,protocol,{},baud\ndevice,meter,modbus-rtu,/dev/ttyUSB0,9600"
    for heading in ("serial", "serial_port"):
        assert "serial: " in Result(text.format(heading), None).yaml


@pytest.mark.parametrize(
    ("headings", "cells", "type", "encoding", "scale", "offset"),
    [
        ("Data Type", "U16", "UINT", "uint16", 1, 0),
        ("Format", "32-bit float", "REAL", "float32", 1, 0),
        ("Data Type,Scale", "INT16,x0.1", "REAL", "int16", 0.1, 0),
        ("Data Type,Scaling", "uint32_t,1/100", "LREAL", "uint32", 0.01, 0),
        ("Data Type,Divisor,Offset", "WORD,8,-40", "REAL", "uint16", 0.125, -40),
        ("Type,Raw Min,Raw Max,EU Min,EU Max", "INT,4000,20000,0,100", "REAL", "int16", 0.00625, -25),
        ("Type,Raw Range,Range", "INT,0..1000,-50 to 150 C", "REAL", "int16", 0.2, -50),
    ],
)
def test_types_and_scales_are_read(headings, cells, type, encoding, scale, offset):
    point = Result(level(headings, cells)).points["lamp"]
    assert (point.type.name, point.address.encoding, point.scale, point.offset) == (
        type,
        encoding,
        scale,
        offset,
    )


def test_a_few_odd_cells_do_not_hide_what_a_column_is():
    rows = "".join(f"p{n},{30001 + n},{type}\n" for n, type in enumerate(["u16"] * 3 + ["odd", "odder"]))
    assert Result(f"Tag,Address,Type\n{rows}", word=["odd=INT", "odder=INT"]).points["p0"].type.name == "UINT"
    assert "`odder` is no data type" in refusal(f"Tag,Address,Type\n{rows}", word=["odd=-"])


def test_a_byte_order_is_read_unless_it_could_be_two():
    assert Result(level("Type,Word Order", "FLOAT,Word swap")).points["lamp"].address.order == "CDAB"
    assert "DCBA" in refusal(level("Type,Byte Order", "FLOAT,Little endian"))


def test_tags_become_names_and_the_map_keeps_their_spelling():
    result = Result("Tag No.,Name,Type,Address\nLSL-101,Low float,DI,10001\n101-PT,Pressure,DI,10002")
    assert [(name, it.description) for name, it in result.points.items()] == [
        ("lsl_101", "Low float"),
        ("_101_pt", "Pressure"),
    ]
    assert "# 101-PT\n" in result.yaml
    assert "duplicate" in refusal("Tag,Type,Address\nA-1,DI,10001\nA.1,DI,10002")
    assert "is a date" in refusal("Tag,Type,Address\n01-Dec,DI,10001")


def test_captions_spares_and_a_second_header_are_no_points():
    result = Result("""\
        Project:;Sump;;Rev;C
        Digital inputs
        Tag;Address;Description
        LSL_101;10001;Low float
        SPARE;10002;
        ;10003;Spare
        Analog inputs
        LT_103;30001;Level

        Outputs
        Description;Tag;Type;Address;Fail State
        Pump;P_101;DO;1;OFF
        Lamp;XA_104;DO 24VDC;2;ON
        Total;4""")
    assert result.places == SUMP
    assert result.points["xa_104"].safe is True
    assert "  Left out as spare: rows 5, 6." in result.report


@pytest.mark.parametrize(
    "header",
    [
        "Tag,I/O,Modbus,Raw,,EU,,Fail\n,Type,Address,Min,Max,Min,Max,State",
        ",,Modbus,Raw,,EU,,Fail\nTag,Type,Address,Min,Max,Min,Max,Value",
    ],
)
def test_a_header_may_have_two_rows(header):
    point = Result(f"{header}\nvalve,AO,40001,0,1000,0,100,25").points["valve"]
    assert (point.scale, point.safe) == (0.1, 25)


def test_a_device_is_found_by_its_name_or_unit_number_and_is_never_guessed_among_two():
    text = "Tag,Slave ID,Address\na,1,10001\nb,7,10001"
    assert [point.device for point in Result(text, TWO_UNITS).points.values()] == ["rack", "meter"]
    assert "no device" in refusal(text)
    assert "not where" in refusal("Tag,Device,Unit ID,Address\na,Rack,7,10001", TWO_UNITS)
    assert "--fill device=" in refusal("Tag,Address\na,10001", TWO_UNITS)
    assert Result("Tag,Address\na,10001", TWO_UNITS, fill=["device=meter"]).points["a"].device == "meter"


def test_a_register_that_can_be_written_is_no_output_unless_the_list_says_so():
    result = Result("Name,Register,R/W,Type\nspeed,40001,R,U16\nbaud,40002,R/W,U16\nreset,40003,W,U16")
    assert (list(result.map.inputs), list(result.map.outputs)) == (["speed", "baud"], ["reset"])
    assert "an input or an output" in refusal("Name,Register\nspeed,40001")


def test_headings_in_another_language_can_be_given_their_meanings():
    text = "Kennzeichen;Art;Nr\nlampe;Ausgang;00002"
    assert "--column" in refusal(text)
    flags = {"column": ["Kennzeichen=name", "B=section", "nr=address"], "word": ["Ausgang=DO"]}
    assert Result(text, **flags).places == {"lampe": "coil 1"}


@pytest.mark.parametrize(
    "flags",
    [
        {"column": ["Tag"]},
        {"column": ["Tag=nmae"]},
        {"column": ["Nope=safe"]},
        {"addresses": ["2"]},
        {"addresses": ["nope=wire"]},
        {"fill": ["section=up"]},
        {"sheet": ["nope"]},
    ],
)
def test_a_mistake_in_a_flag_is_refused(flags):
    assert refusal(lamp("Notes", ""), **flags).startswith("error: ")


@pytest.mark.parametrize(
    "heading", ["Fail", "Fail To", "Comm Fail", "Loss of Comms", "F/S", "Watchdog Value"]
)
def test_a_less_usual_heading_is_a_safe_state_if_its_cells_say_on_or_off(heading):
    assert Result(lamp(heading, "ON")).points["lamp"].safe is True
    assert Result(lamp(f"{heading},Fail State", "-,ON")).points["lamp"].safe is True


def test_a_mark_under_fail_is_no_safe_state():
    assert "`Fail` looks like a safe state" in refusal(lamp("Fail", "1"))


@pytest.mark.parametrize(
    ("cell", "safe"),
    [
        ("0=stop", False),
        ("1 = On", True),
        ("ON (energised)", True),
        ("Closed (0)", False),
        ("1 (open)", True),
    ],
)
def test_a_safe_state_may_be_explained_in_its_cell(cell, safe):
    assert Result(lamp("Fail State", cell)).points["lamp"].safe is safe


@pytest.mark.parametrize(
    "cell", ["Run", "0 = On", "ON (de-energised)", "ON (TBC)", "OFF (hold)", "FC (open)"]
)
def test_a_hint_never_picks_a_safe_state(cell):
    assert f'--word "{cell}=on" or --word "{cell}=off"' in refusal(lamp("Fail State", cell))


def test_a_number_may_fail_off_unless_its_zero_is_shifted():
    def speed(cells):
        return lamp("Type,Offset,Fail State", cells, "AO", "40001")

    assert Result(speed("INT,,1=run")).points["lamp"].safe == 1
    assert "taken as 0" in Result(speed("INT,,Off")).warnings
    assert "no safe value for a number" in refusal(speed("INT,-40,Off"))


def test_a_column_that_marks_fail_safe_points_does_not_stop_a_list_with_their_states():
    result = Result(lamp("Fail Safe?,Fail State", "No,ON"))
    assert result.points["lamp"].safe is True
    assert "`Fail Safe?`" in result.warnings


@pytest.mark.parametrize(
    ("headings", "cells", "order"),
    [
        ("Byte Order,Word Order", "Big,Little", "CDAB"),
        ("Word Order,Byte Order", "Low word first,Big endian", "CDAB"),
        ("Byte Order,Word Order", "Little,Big", "BADC"),
        ("Byte Order,Word Order", "Little,Little", "DCBA"),
        ("Byte Order,Word Swap", "CDAB,Yes", "CDAB"),
        ("Word Order", "Little", "CDAB"),
        ("Word Order", "CDAB", "CDAB"),
        ("Word Swap", "No", "ABCD"),
    ],
)
def test_the_order_of_the_words_is_read(headings, cells, order):
    assert Result(level(f"Type,{headings}", f"REAL,{cells}")).points["lamp"].address.order == order


def test_an_order_or_a_size_is_never_lost_in_silence():
    assert "does not agree" in refusal(level("Type,Byte Order,Word Swap", "REAL,ABCD,Yes"))
    assert "`Word Order`" in refusal(level("Type,Byte Order,Word Order", "REAL,Big,2-1"))
    assert "a byte order" in Result(level("Type,Notes", "REAL,word swapped")).warnings
    assert "takes 1 register" in Result(level("Type,Length", "Unsigned,2")).warnings
    assert Result(level("Type,Length", "REAL,2")).warnings == ""
    assert Result(level("Type,Size (bytes)", "REAL,4")).warnings == ""


def test_a_point_may_be_called_total():
    assert list(Result("Tag,Address\nFlow,30001\nTotal,30002\nTotal,2").points) == ["flow", "total"]


def test_an_address_may_keep_the_quote_that_made_it_text():
    assert Result(lamp("Notes", "", address="'00002")).places == {"lamp": "coil 1"}


def test_a_coil_with_no_io_type_is_refused_for_that():
    assert "an input or an output" in refusal("Tag,Address\nlow,10001\npump,1")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Coil", "1"), ("table,address", "coil,1"), ("Table,Address,Data Type", "Coil,1,Boolean")],
)
def test_a_list_that_only_resembles_an_export_never_counts_from_0_in_silence(tmp_path, headings, cells):
    rows = [f"Tag,Direction,Device,{headings}", f"pump,Output,rack,{cells}"]
    assert "no address is 0" in Result("\n".join(rows)).warnings
    book = Workbook()
    for row in rows:
        book.active.append(row.split(","))
    book.save(tmp_path / "io.xlsx")
    assert "could count from 0" in refusal(tmp_path / "io.xlsx")
    assert Result(tmp_path / "io.xlsx", addresses=["from-1"]).places == {"pump": "coil 0"}

import pytest

from tests.site.map.lists.importing import TWO_UNITS, Result, refusal


def listed(*rows, headings="Modbus Address"):
    return f"Tag,Device,I/O Type,{headings}\n" + "".join(f"p{n},rack,{row}\n" for n, row in enumerate(rows))


@pytest.mark.parametrize(
    ("rows", "headings", "places"),
    [
        (
            ["AI,40021", "AI,400021", "AI,4x0021", "AI,4:0021", "AI,40021.0", 'AI,"40,021"'],
            "Address",
            ["holding_register 20"] * 6,
        ),
        (["DO,00017", "DI,10001", "DO,3"], "Register", ["coil 16", "discrete_input 0", "coil 2"]),
        (["DO,0x0017", "AI,3x0001"], "Address", ["coil 16", "input_register 0"]),
        (["DI,0", "DO,1", "AO,0x10"], "Address", ["discrete_input 0", "coil 1", "holding_register 16"]),
        (["DO,1"], "Address (0-based)", ["coil 1"]),
        (["DO,1"], "Address (1-based)", ["coil 0"]),
        (["DO,2,1"], "Modbus Address,Address (0-based)", ["coil 1"]),
        (["AO,0000", "AO,0010", "AO,001A"], "Address (hex)", [f"holding_register {n}" for n in (0, 16, 26)]),
        (["AI,HR 0", "DI,Coil 4"], "Address", ["holding_register 0", "coil 4"]),
        (["AI,0,03/06", "AI,5,4"], "Address,Function Code", ["holding_register 0", "input_register 5"]),
        (["AI,0,Holding Register", "DI,5,0x"], "Address,Register Type", ["holding_register 0", "coil 5"]),
        (["AI,0x0002,30003"], "Address,Register", ["input_register 2"]),
        (["AI,40003,2", "AI,40011,10"], "Address,Offset", ["holding_register 2", "holding_register 10"]),
        (["DO,0", "DO,7"], "Offset", ["coil 0", "coil 7"]),
        (["DI,I0.0,10001"], "Address,Modbus Reg", ["discrete_input 0"]),
        (["AI,40001-40002,FLOAT"], "Address,Type", ["holding_register 0-1"]),
        (["DI,40001,3"], "Address,Bit", ["holding_register 0 bit 3"]),
        (
            ["DI,40001.0", "DI,40001.1", "DI,40001:3", "DI,40001/4", "DI,40001 bit 5", "DI,40001.10"],
            "Address",
            [f"holding_register 0 bit {n}" for n in (0, 1, 3, 4, 5, 10)],
        ),
    ],
)
def test_an_address_that_can_mean_one_thing_is_read(rows, headings, places):
    result = Result(listed(*rows, headings=headings))
    assert [result.places[f"p{n}"] for n in range(len(rows))] == places
    assert not any(point.offset for point in result.points.values())


@pytest.mark.parametrize(
    ("rows", "headings", "words"),
    [
        (["DO,1", "DO,2"], "Address", ["from 0", "from 1", "leading zeros", "--addresses", "`2` (row 3)"]),
        (["AI,17,holding"], "Address,Table", ["from 0", "--addresses"]),
        (["AI,0x10"], "Address", ["hexadecimal", "--addresses"]),
        (["AI,30001", "AO,5"], "Address", ["bare number", "--addresses"]),
        (["AI,30001", "DI,5"], "Address", ["bare number"]),
        (["AI,30001", "DO,0", "DO,1"], "Address", ["bare number"]),
        (["AI,40000"], "Address", ["count from 40001", "--addresses wire"]),
        (["AI,30775,3"], "Address,Function Code", ["its row says holding_register", "--addresses wire"]),
        (["AI,40001"], "Address (0-based)", ["heading says from 0"]),
        (["DO,0"], "Address (1-based)", ["counts from 1"]),
        (["DI,40001.9", "DI,40001.1"], "Address", ["bit 10"]),
        (["DI,40001", "DI,40001.2"], "Address", ["bit 0"]),
        (["AI,40001-40002,INT"], "Address,Type", ["2 registers"]),
        (["DI,I0.0"], "Address", ["not a Modbus address"]),
        (["DI,10001", "DO,"], "Address", ["no address"]),
        (["AI,0,3"], "Address,Register Type", ["no Modbus table", "--word"]),
        (["DO,10001"], "Address", ["read-only"]),
    ],
)
def test_an_address_that_could_mean_two_is_refused_with_the_cause(rows, headings, words):
    message = refusal(listed(*rows, headings=headings))
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize(
    ("how", "places"),
    [
        ("from-0", ["coil 1", "holding_register 0"]),
        ("from-1", ["coil 0", "holding_register 0"]),
        ("wire", ["coil 1", "holding_register 40001"]),
    ],
)
def test_a_flag_settles_how_addresses_count(how, places):
    assert list(Result(listed("DO,1", "AO,40001"), addresses=[how]).places.values()) == places


def test_each_device_counts_in_its_own_way():
    text = "Tag,Device,I/O Type,Address\na,rack,DO,0\nb,rack,DO,1\nc,meter,DO,1"
    assert "io.csv:4" in refusal(text, TWO_UNITS)
    places = Result(text, TWO_UNITS, addresses=["meter=from-1"]).places
    assert places == {"a": "coil 0", "b": "coil 1", "c": "coil 0"}


def test_what_was_assumed_of_an_address_is_said():
    assert "leading zeros" in Result(listed("DI,10001", "DO,1")).warnings
    assert "could be a holding register" in Result(listed("AI,0")).warnings
    assert "overlaps" in Result(listed("AI,30001,REAL", "AI,30002,REAL", headings="Address,Type")).warnings
    assert "same address" in Result(listed("DI,10001", "DI,10001")).warnings


def test_an_exports_table_and_address_count_from_0_however_the_rest_is_written():
    for name in ("pump", "P-101"):
        result = Result(f"section,name,device,table,address\noutput,{name},rack,coil,1")
        assert list(result.places.values()) == ["coil 1"]
    assert "from-1" in Result("I/O,Tag,Device,Table,Address\nDO,pump,rack,coil,1").warnings


def test_a_node_id_is_the_address_on_an_opc_ua_device():
    devices = TWO_UNITS + '\n  tower: {endpoint: "opc.tcp://127.0.0.1:4840"}'
    result = Result("Tag,Device,I/O Type,Address\na,tower,DI,ns=2;s=Stop\nb,rack,DI,10001", devices)
    assert "ns=2;s=Stop" in result.places["a"]

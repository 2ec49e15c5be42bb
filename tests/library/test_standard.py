from datetime import timedelta

import pytest

from tests.lang.programs import PERIOD, compiled, controller, main
from wayside.engine.machine import Machine
from wayside.lang.compiler import compile_program
from wayside.lang.report import Report
from wayside.lang.st.lexer import tokenize
from wayside.library import code_only, library_sources

MS = timedelta(milliseconds=1)


def trace(block, inputs, output="Q", **fixed):
    """Calls the block once a scan. Each input, and the result, is a string of one digit a scan."""
    plc = controller(main(f"b : {block};", "b();"))
    for name, value in fixed.items():
        plc[f"main.b.{name}"] = value
    seen = ""
    for column in zip(*inputs.values(), strict=True):
        for name, digit in zip(inputs, column, strict=True):
            plc[f"main.b.{name}"] = digit == "1"
        plc.scan()
        value = plc[f"main.b.{output}"]
        seen += str(value // (10 * MS) if isinstance(value, timedelta) else int(value))
    return seen


def test_every_library_block_compiles_without_a_warning():
    sources = library_sources()
    _, warnings = compile_program(sources, period=PERIOD)
    assert [warning.message for warning in warnings] == ["there is no PROGRAM, so nothing runs"]


@pytest.mark.parametrize(
    ("block", "pt", "signal", "q", "et"),
    [
        ("TON", 30, "111110", "000110", "012330"),
        ("TON", 30, "11101111", "00000001", "01200123"),
        ("TON", 0, "0110", "0110", "0000"),
        ("TOF", 30, "00100000", "00111100", "00001233"),
        ("TOF", 30, "100010000", "111111110", "001200123"),
        ("TOF", 0, "0110", "0110", "0000"),
        ("TP", 30, "100000", "111000", "012000"),
        ("TP", 30, "10111101", "11100001", "01233300"),
        ("TP", 0, "01101", "01001", "00000"),
    ],
)
def test_timers_at_their_edges(block, pt, signal, q, et):
    assert trace(block, {"IN": signal}, PT=pt * MS) == q
    assert trace(block, {"IN": signal}, "ET", PT=pt * MS) == et


def test_ton_is_not_done_on_its_first_call_however_late_that_comes():
    plc = controller(main("go : BOOL; t : TON;", "IF go THEN t(IN := TRUE, PT := T#1s); END_IF;"))
    plc.advance(5)
    plc["main.go"] = True
    plc.advance(1)
    assert not plc["main.t.Q"]
    plc.scan()
    assert plc["main.t.Q"]


def test_a_timer_measures_logic_time_while_it_is_not_called():
    plc = controller(
        main("go : BOOL := TRUE; t : TON;", "IF go THEN t(IN := TRUE, PT := T#1s); END_IF; go := FALSE;")
    )
    plc.advance(0.5)
    assert plc["main.t.ET"] == timedelta(0)
    plc["main.go"] = True
    plc.scan()
    assert plc["main.t.ET"] == 500 * MS


@pytest.mark.parametrize("wrap", [2**31 * 10**3, 2**32 * 10**3, 2**31 * 10**6, 2**32 * 10**6])
def test_timers_are_the_same_where_a_32_bit_counter_of_time_would_wrap(wrap):
    calls = "on(IN := x, PT := T#50ms); off(IN := NOT x, PT := T#50ms); pulse(IN := x, PT := T#50ms);"
    image = compiled(main("x : BOOL; on : TON; off : TOF; pulse : TP;", calls)).image

    def results(start):
        machine = Machine(image)
        read = machine.reader(
            image.slot(f"main.{t}.{v}") for t in ("on", "off", "pulse") for v in ("q", "et")
        )
        for n in range(10):
            machine.set(image.slot("main.x"), n > 0)
            machine.scan(start + n * PERIOD)
            yield read()

    expected = list(results(0))
    assert expected[0] != expected[-1]
    assert list(results(wrap - 3 * PERIOD)) == expected


def test_latches_differ_only_in_which_input_wins():
    assert trace("SR", {"S1": "010010", "R": "000110"}, "Q1") == "011011"
    assert trace("RS", {"S": "010010", "R1": "000110"}, "Q1") == "011000"


def test_r_trig_fires_on_its_first_call_and_f_trig_does_not():
    assert trace("R_TRIG", {"CLK": "11010"}) == "10010"
    assert trace("F_TRIG", {"CLK": "001100"}) == "000010"


def test_ctu_counts_rising_edges_past_pv_and_reset_wins():
    inputs = {"CU": "11010101", "R": "00000001"}
    assert trace("CTU", inputs, "CV", PV=2) == "11122330"
    assert trace("CTU", inputs, "Q", PV=2) == "00011110"


def test_ctd_counts_rising_edges_down_to_zero():
    inputs = {"CD": "001100101", "LD": "100000000"}
    assert trace("CTD", inputs, "CV", PV=2) == "221111000"
    assert trace("CTD", inputs, "Q", PV=2) == "000000111"


def test_ctud_cancels_two_edges_and_resets_before_it_loads():
    inputs = {"CU": "101010000", "CD": "000010100", "LD": "000000011", "R": "000000001"}
    assert trace("CTUD", inputs, "CV", PV=5) == "112222150"
    assert trace("CTUD", inputs, "QU", PV=5) == "000000010"
    assert trace("CTUD", inputs, "QD", PV=5) == "000000001"


@pytest.mark.parametrize("block", ["CTU", "CTUD"])
def test_a_counter_stops_at_its_types_limit(block):
    plc = controller(main(f"b : {block} := (CV := 32766);", "b(CU := NOT b.CU);"))
    plc.advance(0.1)
    assert plc["main.b.CV"] == 32767


def test_a_recording_keeps_every_token_of_the_library():
    def tokens(sources):
        return [[token.text for token in tokenize(s.text, s.span(), Report())] for s in sources]

    assert tokens(code_only(library_sources())) == tokens(library_sources())

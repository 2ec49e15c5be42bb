"""The blocks that a file of another dialect gets in place of the usual ones."""

import random
from datetime import timedelta
from pathlib import Path

import pytest

from tests.lang.programs import PERIOD, main
from tests.proof.sites import small_site, verdict_of
from tests.sheet.sheets import sheet_data
from tests.support import write_files
from wayside import Controller, InputError
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.site import Site
from wayside.text.diagnostics import Source
from wayside.text.durations import SECOND
from wayside.web.listing import source_files

MS = timedelta(milliseconds=1)


def image_of(engine="python", **texts):
    """Of a file for each dialect that is named."""
    logic = tuple(Source(f"{dialect}.st", text, dialect) for dialect, text in texts.items())
    return compile_site(Site("test", Path("test.st"), logic, "", engine=engine)).image


def controller(**texts):
    return Controller(image_of(**texts), PERIOD)


def trace(dialect, block, inputs, output, **fixed):
    plc, seen = controller(**{dialect: main(f"b : {block};", "b();")}), ""
    for column in zip(*inputs.values(), strict=True):
        for name, value in (*fixed.items(), *zip(inputs, (digit == "1" for digit in column), strict=True)):
            plc[f"main.b.{name}"] = value
        plc.scan()
        seen += str(int(plc[f"main.b.{output}"]))
    return seen


@pytest.mark.parametrize(
    ("block", "inputs", "output", "fixed", "usual", "dialect", "theirs"),
    [
        ("TON", {"IN": "01101"}, "Q", {}, "01101", "openplc", "00100"),
        ("TON", {"IN": "11110"}, "Q", {"PT": 20 * MS}, "00110", "openplc", "00110"),
        ("TOF", {"IN": "01000"}, "Q", {}, "01000", "openplc", "01100"),
        ("Standard.TOF", {"IN": "10000"}, "Q", {}, "10000", "openplc", "11000"),
        ("F_TRIG", {"CLK": "0010"}, "Q", {}, "0001", "openplc", "0001"),
        ("CTU", {"CU": "1010101"}, "CV", {"PV": 2}, "1122334", "openplc", "1122222"),
        ("CTU_ULINT", {"CU": "1010101"}, "CV", {"PV": 2}, "1122334", "openplc", "1122222"),
        ("CTUD", {"CU": "101010", "CD": "000001"}, "CV", {"PV": 2}, "112232", "openplc", "112221"),
        ("CTD_DINT", {"LD": "1000", "CD": "0101"}, "CV", {"PV": 1}, "1000", "openplc", "1000"),
        ("CTU_DINT", {"CU": "10101"}, "CV", {"PV": 2}, "11223", "codesys", "11223"),
        ("SEMA", {"CLAIM": "010010", "RELEASE": "000111"}, "BUSY", {}, "011010", "codesys", "001000"),
        ("RAMP", {"RUN": "1111"}, "BUSY", {"TR": 1000 * MS, "CYCLE": 500 * MS}, "1100", "openplc", "1110"),
        ("RAMP", {"RUN": "1111"}, "BUSY", {"TR": 20 * MS, "CYCLE": 10 * MS}, "1100", "openplc", "1100"),
    ],
)
def test_each_dialect_gets_its_own_results(block, inputs, output, fixed, usual, dialect, theirs):
    assert [trace(it, block, inputs, output, **fixed) for it in ("wayside", dialect)] == [usual, theirs]


def test_codesys_counts_in_words_under_its_own_pin_names():
    variables = "up : Tc2_Standard.CTU := (CV := 65533); both : CTUD; down : CTD; w : WORD; i : INT := 3;"
    body = """up(CU := NOT up.CU, RESET := FALSE, PV := 40000, CV => w);
        both(LOAD := TRUE, PV := w); down(LOAD := TRUE, PV := i); i := down.CV;"""
    plc = controller(codesys=main(variables, body))
    plc.advance(0.1)
    assert [plc[f"main.{name}"] for name in ("w", "up.Q", "both.CV", "i")] == [65535, True, 65535, 3]


def test_the_file_that_declares_an_instance_decides_and_a_sites_own_block_wins():
    plc = controller(
        wayside="""FUNCTION_BLOCK TOF VAR_OUTPUT own : BOOL := TRUE; END_VAR ; END_FUNCTION_BLOCK
            PROGRAM ours VAR t : TON; END_VAR t(IN := TRUE); END_PROGRAM""",
        openplc=main("t : TON; f : TOF; d : DEBOUNCE;", "t(IN := TRUE); f(); d(IN := TRUE);"),
    )
    plc.scan()
    assert [plc[name] for name in ("ours.t.Q", "main.t.Q", "main.f.own", "main.d.Q")] == [1, 0, 1, 1]


def test_a_message_tells_two_dialects_blocks_apart():
    with pytest.raises(InputError, match=r"declared as TON \(openplc\) here, but as TON at"):
        controller(
            wayside="VAR_GLOBAL t : TON; END_VAR",
            openplc="PROGRAM p VAR_EXTERNAL t : TON; END_VAR END_PROGRAM",
        )


TIMERS = main(
    "on : TON; off : TOF; wave : BLINK; go : BOOL; pt : TIME;", "on(go, pt); off(go, pt); wave(go, pt, pt);"
)


@pytest.mark.parametrize("engine", ["python", "native"])
def test_running_timers_sleep_until_they_are_due_and_miss_nothing(engine):
    image, chance = image_of(engine, openplc=TIMERS), random.Random(1)
    machine, now, scans = Machine(image), 0, 0
    machine.set(image.slot("main.go"), True)
    machine.set(image.slot("main.pt"), 60 * SECOND)
    while now < 100 * SECOND:
        now, scans = machine.run(now, PERIOD, 100 * SECOND), scans + 1
    assert scans < 20
    skipping, stepping = Controller(image, PERIOD), Controller(image, PERIOD)
    for _ in range(100):
        go, pt, scans = chance.random() < 0.5, chance.choice((0, 10, 45, 200)) * MS, chance.randrange(1, 30)
        for plc in (skipping, stepping):
            plc["main.go"], plc["main.pt"] = go, pt
        skipping.advance(scans * 10 * MS)
        for _ in range(scans):
            stepping.scan()
        for name in ("on.Q", "on.ET", "off.Q", "off.ET", "wave.OUT"):
            assert skipping[f"main.{name}"] == stepping[f"main.{name}"]


def test_retained_timers_go_on_after_a_restart():
    body = "t(IN := TRUE, PT := T#10s); wave(TRUE, T#1s, T#10s);"
    plc = controller(openplc=f"PROGRAM main VAR RETAIN t : TON; wave : BLINK; END_VAR {body} END_PROGRAM")
    plc.advance(6)
    plc = plc.restarted()
    plc.advance(3.9)
    assert (plc["main.t.Q"], plc["main.wave.OUT"]) == (False, True)
    plc.advance(0.2)
    assert (plc["main.t.Q"], plc["main.wave.OUT"]) == (True, False)


@pytest.mark.parametrize(("dialect", "result"), [("wayside", "violated"), ("openplc", "proved")])
def test_the_prover_follows_the_dialects_blocks(tmp_path, dialect, result):
    body = "c(CU := a, PV := 2); t(IN := b, PT := T#0s); y := c.CV > 2 OR (t.Q AND NOT was); was := b;"
    small_site(tmp_path, "c : CTU; t : TON; was : BOOL;", body, "always: NOT y")
    with (tmp_path / "site.yaml").open("a") as settings:
        settings.write(f"dialect: {dialect}\n")
    assert verdict_of(tmp_path).result == result


def test_the_sheet_finds_their_timers(tmp_path):
    body = "on(IN := go, PT := T#3s); off(IN := go, PT := T#4s);"
    files = {"main.st": main("on : TON; off : TOF; go : BOOL;", f"go := NOT off.Q; {body}")}
    write_files(tmp_path, files | {"site.yaml": "{format: 1, logic: [main.st], dialect: openplc}"})
    _, data = sheet_data(tmp_path, tmp_path / "out")
    assert {it["name"]: it["value_s"] for it in data["timers"]} == {"main.on": 3, "main.off": 4}


def test_the_panel_shows_a_whole_library_file_beside_a_variant_of_its_blocks():
    image = image_of(openplc=main("t : TON; c : CTU_DINT;", "t(); c();"))
    (shown,) = (it for it in source_files((), image.instances) if it.name.startswith("library/"))
    assert "FUNCTION_BLOCK TON" in shown.text and "FUNCTION_BLOCK CTU\n" in shown.text

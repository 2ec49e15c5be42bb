"""When machine code is used, how it is kept, and what it may touch."""

import sys
import warnings
from random import Random

import pytest

from tests.engine.wide_programs import HANDS, WideWriter
from tests.lang.programs import PERIOD, compiled, controller, main
from tests.support import write_files
from wayside import Controller, InputError
from wayside.engine import backends
from wayside.engine.machine import Machine
from wayside.engine.native import assembler, loader
from wayside.engine.native.executor import HELPERS
from wayside.engine.native.generator import translate
from wayside.engine.native.linker import linked
from wayside.engine.native.support import support
from wayside.engine.work import Tariff
from wayside.text.durations import SECOND

COUNTER = main("n : INT;", "n := n + 7;")


def site(folder, engine):
    return write_files(folder, {"site.yaml": f"logic: [main.st]\nengine: {engine}\n", "main.st": COUNTER})


@pytest.fixture(params=["llvmlite is not installed", "the system does not let new code run"])
def obstacle(request, monkeypatch):
    if "llvmlite" in request.param:
        monkeypatch.setitem(sys.modules, "llvmlite", None)
    else:
        monkeypatch.setattr(
            loader, "_MFD_CLOEXEC", 1 << 20
        )  # The kernel refuses a flag that it does not know.
        monkeypatch.setattr(loader, "_in_use", {})
    backends._told.cache_clear()
    return request.param


@pytest.mark.parametrize(("asked", "runs"), [("auto", "native"), ("Native", "native"), ("python", "python")])
def test_site_yaml_chooses_the_engine(tmp_path, caplog, asked, runs):
    assert Controller.load(site(tmp_path, asked)).engine == runs
    assert Controller.load(tmp_path, engine="python").engine == "python"
    assert not caplog.messages


def test_auto_falls_back_and_says_why_but_native_refuses(tmp_path, caplog, obstacle):
    plc = Controller.load(site(tmp_path, "auto"))
    plc.scan()
    assert (plc.engine, plc["main.n"]) == ("python", 7)
    assert obstacle in caplog.text
    with pytest.raises(InputError, match=rf"(?s)site.yaml:2.*{obstacle}"):
        Controller.load(site(tmp_path, "native"))


def test_code_is_made_once_for_each_processor_and_again_if_it_is_damaged(empty_cache, monkeypatch):
    made, make = [], assembler.object_file
    monkeypatch.setattr(assembler, "object_file", lambda text: made.append(text) or make(text))

    def times_made(text=COUNTER):
        plc = controller(text)
        plc.scan()
        assert plc["main.n"] == int(text.partition("+")[2][:2])
        return sum(text != support() for text in made)

    assert (times_made(), times_made()) == (1, 1)
    entry = min(
        (empty_cache / "code").iterdir(), key=lambda it: it.stat().st_size
    )  # not the support routines
    assert not (entry.stat().st_mode | entry.parent.stat().st_mode) & 0o077
    whole = entry.read_bytes()
    entry.write_bytes(whole[:-9] + bytes([whole[-9] ^ 1]) + whole[-8:])
    assert (times_made(), entry.read_bytes()) == (2, whole)
    assert times_made(COUNTER.replace("7", "8")) == 3
    for count, name in enumerate(("processor", "source_version"), 4):
        monkeypatch.setattr(assembler, name, lambda: "another")
        assert times_made() == count


@pytest.mark.parametrize("hand", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, HANDS))])
def test_code_for_a_64_bit_arm_links_too(hand):
    llvm = assembler._llvm()
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    program = compiled(WideWriter(Random(hand), hand).program(), engine="python").program
    text, _ = translate(program, Tariff(1000), frozenset())
    _, entries = linked(assembler.object_file(it, "aarch64-unknown-linux-gnu") for it in (support(), text))
    assert "scan" in entries


@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize("body", ["row[i] := 1;", "n := row[i];", "grid[1, i * i * i * i].t(IN := TRUE);"])
@pytest.mark.parametrize("index", [-1, 3, 2**61, -(2**63), 2**63 - 1])
def test_no_index_reaches_other_memory(engine, body, index):
    variables = "i : LINT; n : INT; row : ARRAY[0..2] OF INT; grid : ARRAY[0..1, 0..0] OF CELL;"
    plc = controller(main(variables, body, "TYPE CELL : STRUCT t : TON; END_STRUCT END_TYPE"), engine=engine)
    plc["main.i"] = index
    with pytest.warns(RuntimeWarning):
        plc.scan()
    assert plc.fault.line == 3
    assert plc.fault.message.startswith(f"index {index**4 if 'grid' in body else index} is out of range 0..")


def test_no_string_is_left_over_and_none_is_freed_too_soon():
    plc = controller(main("s, u, v : STRING; n : INT;", "u := s; v := MAX(s, CONCAT('', u)); n := 1 / n;"))
    plc["main.s"] = "".join(["a", "text"])
    text = plc["main.s"]

    def references(scans):
        with warnings.catch_warnings(action="ignore"):
            for _ in range(scans):
                plc._machine.reset_fault()
                plc.scan()
        return sys.getrefcount(text)

    assert references(2) == references(100)
    assert plc["main.v"] == "atext"


LARGE_BLOCK = f"""FUNCTION_BLOCK large VAR_INPUT on : BOOL; END_VAR VAR_IN_OUT say : STRING; END_VAR
    VAR t : TON; n : INT; END_VAR t(IN := on, PT := T#1h); on := FALSE; say := 'busy'; {"n := 2;" * 200}
    END_FUNCTION_BLOCK"""


@pytest.mark.parametrize("engine", ["native", "python"])
def test_values_that_change_only_within_a_scan_do_not_keep_virtual_time_from_skipping(engine):
    text = main(
        "b : large; s : STRING;", "s := ''; b(on := TRUE, say := s); s := CONCAT(s, '!');", LARGE_BLOCK
    )
    machine, now = Machine(compiled(text, engine=engine).image), 0
    for _ in range(5):
        now = machine.run(now, PERIOD, 1000 * SECOND) if now < 1000 * SECOND else now
    assert now == 1000 * SECOND
    assert machine.get(machine.image.slot("main.b.t.et")) == now - PERIOD


@pytest.mark.parametrize("engine", ["native", "python"])
def test_logic_stops_when_its_time_no_longer_fits_a_time(engine):
    plc = controller(main("t : TIME;", "t := TIME();"), engine=engine)
    plc.skip(293 * 365.25 * 86400)
    with pytest.warns(RuntimeWarning, match="292 years"):
        plc.scan()
    assert plc.state == "FAULT"


def test_a_short_block_that_calls_python_sleeps_and_wakes_for_a_string_with_the_same_hash(monkeypatch):
    block = "FUNCTION_BLOCK b VAR_IN_OUT s : STRING; END_VAR VAR n : INT; END_VAR n := LEN(CONCAT(s, s, s));"
    text = main("x : b; s, given : STRING;", "s := given; x(s := s);", f"{block} END_FUNCTION_BLOCK")
    joins = []
    monkeypatch.setitem(HELPERS, "concat", lambda a, b: joins.append(a) or a + b)
    plc = controller(text)
    watcher = plc._machine.watcher({name: plc._image.slot(f"main.{name}") for name in ("s", "given")})
    assert hash("-N") == hash("中")
    for given in ("-N", "中", "-N"):
        plc["main.given"] = given
        for _ in range(20):
            plc.scan()
        assert (plc["main.x.n"], watcher.changes()) == (3 * len(given), {"s": given, "given": given})
    assert len(joins) < 20

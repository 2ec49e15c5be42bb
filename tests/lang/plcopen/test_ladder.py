"""Contacts, coils, branches and the order of rungs."""

import random

import pytest

from tests.lang.plcopen.drawing import (
    CODESYS,
    Page,
    as_saved,
    load,
    mistakes,
    pou,
    project,
    run,
    trace,
    warnings,
)

BOTH = pytest.mark.parametrize("header", ['productName="Unnamed"', CODESYS], ids=["openplc", "codesys"])
PRESSES = "0110010"


@BOTH
@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ({}, PRESSES),
        ({"negated": True}, "1001101"),
        ({"edge": "rising"}, "0100010"),
        ({"edge": "falling"}, "001001"),
    ],
)
@pytest.mark.parametrize("element", ["contact", "coil"])
def test_each_kind_of_contact_and_coil(tmp_path, header, element, kind, expected):
    page = Page()
    page.coil(
        "q", page.contact("a", **kind if element == "contact" else {}), **kind if element == "coil" else {}
    )
    # What a falling edge does in the very first scan is F_TRIG's own affair.
    assert trace(run(tmp_path, "a, q : BOOL", page, header=header), "q", a=PRESSES).endswith(expected)


def test_set_and_reset_coils_latch_and_the_lower_rung_wins(tmp_path):
    page = Page()
    page.coil("q", page.contact("on"), storage="set")
    page.coil("q", page.contact("off"), storage="reset")
    assert trace(run(tmp_path, "on, off, q : BOOL", page), "q", on="010001", off="000101") == "011000"


@pytest.mark.parametrize("engine", ["python", "native"])
def test_a_motor_seals_itself_in(tmp_path, engine):
    page = Page()
    page.coil("motor", page.contact("stop", page.contact("start"), page.contact("motor"), negated=True))
    plc = load(tmp_path, project(pou("main", "start, stop, motor : BOOL", page)), engine)
    assert trace(plc, "motor", start="010001", stop="000101") == "011000"


def test_an_edge_contact_follows_its_variable_while_the_rung_is_dead(tmp_path):
    page = Page()
    page.coil("q", page.contact("a", page.contact("gate"), edge="rising"))
    assert trace(run(tmp_path, "gate, a, q : BOOL", page), "q", gate="00111", a="01101") == "00001"


def test_an_edge_contact_reaches_every_coil_and_branch_that_it_feeds(tmp_path):
    page = Page()
    edge = page.contact("a", edge="rising")
    page.coil("p", edge)
    page.coil("q", page.contact("b", edge), page.contact("b", edge, negated=True), at=(400, 200))
    assert trace(run(tmp_path, "a, b, p, q : BOOL", page), "q", a="01101", b="01100") == "01001"


@BOTH
def test_rungs_run_down_the_page_whatever_their_order_in_the_file(tmp_path, header):
    page = Page()
    page.coil("c", page.contact("b", at=(60, 300)))
    page.coil("d", page.contact("c", at=(60, 50)))
    page.coil("b", page.contact("a", at=(60, 200)))
    plc = run(tmp_path, "a, b, c, d : BOOL", page, header=header)
    assert trace(plc, "c", a="1") == "1"
    assert plc["main.d"] is False


@BOTH
def test_coils_in_series_pass_the_power_on(tmp_path, header):
    page = Page()
    first = page.coil("p", page.contact("a"), page.contact("b"), negated=True)
    page.coil("q", page.contact("c", first))
    plc = run(tmp_path, "a, b, c, p, q : BOOL", page, header=header)
    assert trace(plc, "q", a="0101", b="0010", c="1110") == "0110"


@pytest.mark.parametrize(("header", "expected"), [('productName="Unnamed"', "0"), (CODESYS, "1")])
def test_only_openplc_lets_a_coil_cut_off_its_own_rung(tmp_path, header, expected):
    page = Page()
    power = page.contact("a")
    page.coil("a", power, storage="reset")
    page.coil("q", power, at=(180, 120))
    assert trace(run(tmp_path, "a, q : BOOL", page, header=header), "q", a="1") == expected


@pytest.mark.parametrize(("header", "expected"), [('productName="Unnamed"', "0010"), (CODESYS, "0100")])
def test_openplc_runs_a_block_that_feeds_no_coil_after_all_the_rungs(tmp_path, header, expected):
    page = Page()
    page.block("R_TRIG", {"CLK": page.contact("a")}, "Q", "edge")
    page.coil("q", page.contact("edge.Q"))
    text = project(pou("main", "a, q : BOOL; edge : R_TRIG", page), header=header)
    assert trace(load(tmp_path, as_saved(text)), "q", a="0111") == expected
    assert trace(load(tmp_path, text), "q", a="0111") == "0100"


def test_a_timer_in_a_rung_runs_once_for_two_coils(tmp_path):
    page = Page()
    counter = page.block("CTU", {"CU": page.contact("a"), "PV": "2"}, "CV Q", "counter")
    timer = page.block("TON", {"IN": counter["Q"], "PT": "T#20ms"}, "ET Q", "timer")
    page.coil("p", timer)
    page.coil("q", timer)
    page.write("count", counter["CV"])
    plc = run(tmp_path, "a, p, q : BOOL; count : INT; timer : TON; counter : CTU", page)
    assert trace(plc, "q", a="101000") == "000011"
    assert (plc["main.p"], plc["main.count"]) == (True, 2)


@BOTH
def test_a_function_that_is_not_enabled_writes_nothing(tmp_path, header):
    page = Page()
    add = page.block("ADD", {"EN": page.contact("a"), "IN1": "n", "IN2": "1"}, "ENO OUT")
    page.write("n", add)
    page.coil("done", add["ENO"])
    plc = run(tmp_path, "a, done : BOOL; n : INT := 5", page, header=header)
    assert trace(plc, "n", a="0110") == [5, 6, 7, 7]
    assert trace(plc, "done", a="010") == "010"


def test_a_comparison_that_is_not_enabled_is_false(tmp_path):
    page = Page()
    page.coil("q", page.block("GT", {"EN": page.contact("a"), "IN1": "n", "IN2": "3"}, "ENO OUT"))
    assert trace(run(tmp_path, "a, q : BOOL; n : INT", page), "q", a="1101", n=[3, 4, 4, 9]) == "0101"


def test_a_block_that_is_not_enabled_stands_still(tmp_path):
    page = Page()
    latch = page.block("SR", {"EN": page.contact("a"), "S1": page.contact("b")}, "ENO Q1", "latch")
    page.coil("q", latch)
    page.coil("ran", latch["ENO"])
    plc = run(tmp_path, "a, b, q, ran : BOOL; latch : SR", page)
    assert trace(plc, "q", a="0110", b="1010") == "0011"
    assert trace(plc, "ran", a="10") == "10"


@BOTH
def test_a_rung_goes_on_through_a_connector(tmp_path, header):
    page = Page()
    page.coil("q", page.contact("c", page.add("continuation", name="More")))
    page.wired("connector", page.contact("a"), page.contact("b"), name="more")
    plc = run(tmp_path, "a, b, c, q : BOOL", page, header=header)
    assert trace(plc, "q", a="0101", b="0010", c="1110") == "0110"


def count(page, name):
    page.write(name, page.block("ADD", {"IN1": name, "IN2": "1"}))


def test_a_jump_skips_to_its_label_and_a_return_skips_the_rest(tmp_path):
    page = Page()
    page.wired("jump", page.contact("skip"), label="later")
    count(page, "first")
    page.add("label", label="Later")
    count(page, "second")
    page.wired("return", page.contact("leave"))
    count(page, "third")
    plc = run(tmp_path, "skip, leave : BOOL; first, second, third : INT", page)
    assert trace(plc, "first", skip="0100", leave="0011") == [1, 1, 2, 3]
    assert (plc["main.second"], plc["main.third"]) == (4, 2)


def test_a_jump_back_is_a_loop(tmp_path):
    page = Page()
    page.add("label", label="again")
    count(page, "n")
    page.wired("jump", page.block("LT", {"IN1": "n", "IN2": "5"}), label="again")
    count(page, "after")
    plc = run(tmp_path, "n, after : INT", page)
    plc.scan()
    assert (plc["main.n"], plc["main.after"]) == (5, 1)


@BOTH
@pytest.mark.parametrize("seed", range(6))
def test_a_random_mesh_of_contacts_conducts_where_a_path_is_closed(tmp_path, header, seed):
    chance, page, names = random.Random(seed), Page(), "abcdef"
    mesh = {page.rail: None}
    for _ in range(40):
        fed_by = chance.sample(list(mesh)[-6:], min(len(mesh), chance.randint(1, 4)))
        name, negated = chance.choice(names), chance.random() < 0.3
        mesh[page.contact(name, *fed_by, negated=negated)] = name, negated, fed_by
    watched = chance.sample(list(mesh)[1:], 8)
    for n, end in enumerate(watched):
        page.coil(f"q{n}", end)
    plc = run(tmp_path, f"{', '.join(names)}, q0, q1, q2, q3, q4, q5, q6, q7 : BOOL", page, header=header)
    for bits in range(64):
        live = {page.rail}
        for n, name in enumerate(names):
            plc[f"main.{name}"] = bool(bits >> n & 1)
        for end, (name, negated, fed_by) in list(mesh.items())[1:]:
            live |= {end} if live & {*fed_by} and plc[f"main.{name}"] != negated else set()
        plc.scan()
        assert [plc[f"main.q{n}"] for n in range(8)] == [end in live for end in watched]


def test_a_rung_with_more_paths_than_could_be_listed_loads(tmp_path):
    page = Page()
    ends = [page.rail]
    for _ in range(150):
        ends = [page.contact("a", *ends), page.contact("b", *ends)]
    page.coil("q", *ends)
    assert trace(run(tmp_path, "a, b, q : BOOL", page), "q", a="010", b="001") == "011"


def test_a_rung_that_is_too_long_is_refused(tmp_path):
    page = Page()
    end = page.rail
    for _ in range(1001):
        end = page.contact("a", end)
    page.coil("a", end)
    (mistake,) = mistakes(tmp_path, project(pou("main", "a : BOOL", page)))
    assert "more than 1,000 elements in series" in mistake.message


def test_a_mistake_names_its_pou_rung_element_and_line(tmp_path):
    page = Page()
    page.coil("q", page.contact("strat", at=(60, 200)))
    page.coil("q", page.contact("start", at=(60, 100)))
    (mistake,) = mistakes(tmp_path, project(pou("conveyor", "start, q : BOOL", page)))
    assert mistake.message == "unknown name `strat` (in conveyor, rung 2, contact 2 `strat`)"
    assert mistake.span.line_text[mistake.span.column - 1 :].startswith("strat</variable>")
    assert mistake.hint == "Did you mean `start`?"


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda page: page.coil("q", page.later(5)), "comes from element 6, which does not exist"),
        (lambda page: page.coil("q", page.contact("a", page.later())), "wired to itself"),
        (lambda page: page.coil("", page.contact("a")), "has no variable"),
        (lambda page: page.coil("q", page.contact("???")), "has no variable"),
        (lambda page: page.coil("q", page.contact("n")), "cannot mix"),
        (lambda page: page.coil("n", page.contact("a")), "expected INT"),
        (lambda page: page.coil("q", page.contact("a; q := TRUE")), "expected nothing more"),
        (lambda page: page.coil("q", page.add("contact", "<variable>a</variable>")), "nothing is wired"),
        (lambda page: page.coil("q", page.contact("a", negated="yes")), "`negated` cannot be `yes`"),
        (lambda page: page.coil("q", page.contact("a"), storage="latch"), "`storage` cannot be `latch`"),
        (lambda page: page.coil("q", page.contact("a", storage="set")), "a contact cannot set"),
        (lambda page: page.coil("q", page.add("continuation", name="x")), "there is no connector"),
        (lambda page: page.coil("q", page.block("NOT", {"IN": "a"})["Q"]), "has no output `Q`"),
        (lambda page: page.coil("q", page.block("NAND", {"IN": "a"})), "unknown function"),
        (lambda page: page.wired("jump", page.contact("a"), label="x"), "there is no label"),
        (lambda page: page.add("gadget"), "does not support <gadget> in LD"),
        (lambda page: page.elements.append(page.elements[0]), "localId 1 is used twice"),
    ],
)
def test_a_broken_drawing_is_refused(tmp_path, draw, message):
    draw(page := Page())
    first = mistakes(tmp_path, project(pou("main", "a, q : BOOL; n : INT", page)))[0]
    assert message in first.message
    assert "(in main" in first.message


def test_a_coil_that_is_not_wired_is_warned_of_and_a_loose_contact_is_not(tmp_path):
    page = Page()
    page.coil("q")
    page.contact("")
    (warning,) = warnings(tmp_path, project(pou("main", "q : BOOL", page)))
    assert "never sets `q`" in warning

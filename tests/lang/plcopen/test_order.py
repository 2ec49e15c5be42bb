"""A project keeps the order in which its own editor ran it."""

import re

import pytest

from tests.lang.plcopen.drawing import Page, load, pou, project, st, trace, variables, warnings


def saved_by_editor(page, python, year=2026):
    """With the header and the wires that OpenPLC Editor writes, under that version of Python."""
    text = project(pou("main", "a, b, c : BOOL; timer : TON", page))
    text = text.replace("<project ", '<project xmlns:xsd="http://www.w3.org/2001/XMLSchema" ')
    text = text.replace(
        "<types>", f'<contentHeader name="x" modificationDateTime="{year}-01-02T00:00:00"/><types>'
    )
    text = text.replace(
        "<connectionPointOut/>", '<connectionPointOut><relPosition x="0" y="0"/></connectionPointOut>'
    )
    for number, corner in re.findall(r'localId="(\d+)"[^>]*>(<position [^>]*>)', text):
        text = text.replace(f'refLocalId="{number}"/>', f'refLocalId="{number}">{corner * 2}</connection>')
    return text if python == 3 else height_first(text)


def height_first(text):
    return text.replace('width="20" height="20"', 'height="20" width="20"')


def lower_rung_drawn_first(reads):
    page = Page()
    page.coil("c", page.contact(reads, at=(60, 200)))
    page.coil("b", page.contact("a", at=(60, 100)))
    return page


@pytest.mark.parametrize(("python", "expected"), [(2, "110"), (3, "011")])
def test_coils_run_as_drawn_only_where_the_editor_did_so(tmp_path, python, expected):
    text = saved_by_editor(lower_rung_drawn_first("b"), python)
    assert trace(load(tmp_path, text), "c", a="110") == expected


def test_there_is_a_warning_only_where_that_changes_a_result(tmp_path):
    assert warnings(tmp_path, saved_by_editor(lower_rung_drawn_first("b"), 3)) == [
        "this runs after rung 2, coil 3 `c`, which comes later on the page, and both use `b` "
        "(in main, rung 1, coil 5 `b`)"
    ]
    assert warnings(tmp_path, saved_by_editor(lower_rung_drawn_first("a"), 3)) == []
    assert warnings(tmp_path, saved_by_editor(lower_rung_drawn_first("b"), 2, year=2023)) == []


def test_an_old_drawing_that_a_new_editor_may_have_saved_is_warned_of(tmp_path):
    assert warnings(tmp_path, saved_by_editor(lower_rung_drawn_first("b"), 2, year=2024)) == [
        "this runs after rung 1, coil 5 `b`, which was drawn later, and both use `b` "
        "(in main, rung 2, coil 3 `c`)"
    ]
    assert warnings(tmp_path, saved_by_editor(lower_rung_drawn_first("a"), 2, year=2024)) == []


def test_branches_into_a_coil_that_passes_power_on_are_warned_of(tmp_path):
    page = Page()
    page.coil("a", page.coil("c", page.contact("a"), page.contact("b")))
    (warning,) = warnings(tmp_path, project(pou("main", "a, b, c : BOOL", page)))
    assert warning.startswith("OpenPLC needs all of this coil's branches closed")


def test_branches_that_reach_a_contact_through_a_connector_are_warned_of(tmp_path):
    page = Page()
    page.wired("connector", page.contact("a"), page.contact("b"), name="either")
    page.coil("q", page.contact("c", page.add("continuation", name="either")))
    text = project(pou("main", "a, b, c, q : BOOL", page))
    (warning,) = warnings(tmp_path, text)
    assert warning.startswith("OpenPLC can put the next contact in only one of the branches")
    assert trace(load(tmp_path, text), "q", a="1010", b="0101", c="0011") == "0011"


def test_an_open_input_before_a_wired_one_is_warned_of(tmp_path):
    interface = "<returnType><BOOL/></returnType>" + variables("x, y : BOOL", "inputVars")
    page = Page()
    page.coil("q", page.block("second", {"x": [], "y": page.contact("a")}))
    second = pou("second", "", st("second := y;"), "function", interface)
    text = project(pou("main", "a, q : BOOL", page), second)
    assert warnings(tmp_path, text)[0].startswith("OpenPLC moves this function's inputs up")
    assert trace(load(tmp_path, text), "q", a="01") == "01"


def test_two_coils_that_share_a_block_may_run_in_either_order(tmp_path):
    page = Page()
    timer = page.block("TON", {"IN": page.contact("a")}, "Q", "timer")
    page.coil("b", timer, at=(400, 200))
    page.coil("c", timer, at=(400, 100))
    assert warnings(tmp_path, saved_by_editor(page, 3)) == []


@pytest.mark.parametrize(("python", "expected"), [(2, "1"), (3, "0")])
def test_boxes_with_no_wires_keep_their_editors_order_too(tmp_path, python, expected):
    page = Page("FBD")
    page.block("copy", {}, "", "a", at=(60, 200))
    page.block("lift", {}, "", "b", at=(60, 100))
    flags = variables("raised AT %MX0.0 : BOOL; seen AT %MX0.1 : BOOL")
    copy = pou("copy", "", st("seen := raised;"), "functionBlock", flags)
    lift = pou("lift", "", st("raised := TRUE;"), "functionBlock", flags)
    main = pou("main", "a : copy; b : lift; c : BOOL", page, interface=flags)
    text = re.sub("<pou .*</pou>", lambda _: main + copy + lift, saved_by_editor(Page(), 3), flags=re.DOTALL)
    assert trace(load(tmp_path, text if python == 3 else height_first(text)), "seen", c="0") == expected

"""A fault in XML names the POU and the element, on both back ends."""

from dataclasses import replace

import pytest

from tests.lang.plcopen.drawing import Page, pou, project, st
from tests.site.conveyor import conveyor, line_with
from tests.support import write_files
from wayside import Controller
from wayside.library import library_sources
from wayside.site import load_site
from wayside.text.diagnostics import Source

pytestmark = pytest.mark.parametrize("engine", ["python", "native"])


def fault_of(folder, text, engine, name, value):
    plc = Controller.load(write_files(folder, {"plc.xml": text}) / "plc.xml", engine)
    plc[name] = value
    with pytest.warns(RuntimeWarning):
        plc.scan()
    return plc.fault.message, plc.fault.line


@pytest.mark.parametrize("one_line", [False, True])
def test_a_block_in_a_rung(tmp_path, engine, one_line):
    text = conveyor(one_line)
    said = "division by zero (in main, rung 5, block 18 `DIV`)"
    assert fault_of(tmp_path, text, engine, "%IW0", 7) == (said, line_with(text, 'typeName="DIV"'))


@pytest.mark.parametrize(("value", "place"), [(1, "network 1, input 1 `8 / (n - 1)`"), (2, "part")])
def test_an_expression_on_a_pin_and_a_body_in_st(tmp_path, engine, value, place):
    page = Page("FBD")
    page.write("m", page.read("8 / (n - 1)"))
    page.block("part", {}, "", instance="inner")
    inner = pou("part", "k : INT", st("k := 8 / (%IW0 - 2);"), "functionBlock")
    text = project(pou("main", "n AT %IW0 : INT; m : INT; inner : part", page), inner).replace("\n", "")
    message, _ = fault_of(tmp_path, text, engine, "%IW0", value)
    assert message.endswith(f"{place})")


def test_a_library_block_is_blamed_on_the_element_that_calls_it(tmp_path, engine, monkeypatch):
    text = "FUNCTION_BLOCK RATIO VAR_INPUT n : INT; END_VAR n := 1 / n; END_FUNCTION_BLOCK"
    library = (*library_sources(), Source("library/ratio.st", text))
    monkeypatch.setattr(
        "wayside.engine.controller.load_site", lambda path: replace(load_site(path), library=library)
    )
    page = Page("FBD")
    page.block("RATIO", {"n": "1"}, "", instance="first")
    page.block("RATIO", {"n": "n"}, "", instance="second")
    text = project(pou("main", "n AT %IW0 : INT; first, second : RATIO", page)).replace("\n", "")
    message, _ = fault_of(tmp_path, text, engine, "%IW0", 0)
    assert message == "division by zero (in main, network 2, block 4 `second`)"


def test_an_index_is_blamed_on_its_own_contact(tmp_path, engine):
    page = Page()
    page.coil("q", page.contact("q", page.contact("row[n]"), negated=True))
    row = '<array><dimension lower="0" upper="3"/><baseType><BOOL/></baseType></array>'
    text = project(pou("main", "n AT %IW0 : INT; q : BOOL; row : WORD", page)).replace("<WORD/>", row)
    message, _ = fault_of(tmp_path, text, engine, "%IW0", 4)
    assert message == "index 4 is out of range 0..3 (in main, rung 1, contact 2 `row[n]`)"

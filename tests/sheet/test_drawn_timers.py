"""The timers of logic in XML."""

from tests.lang.plcopen.drawing import pou, project, variables
from tests.sheet.sheets import sheet_data
from tests.site.conveyor import conveyor, site_of
from tests.support import write_files


def test_a_timer_in_a_rung_has_its_preset_and_its_place(tmp_path):
    _, data = sheet_data(site_of(tmp_path, conveyor(one_line=True)), tmp_path / "out")
    (timer,) = data["timers"]
    assert (timer["name"], timer["value_s"], timer["within"]) == (
        "main.delay",
        2,
        "main, rung 2, block 8 `delay`",
    )
    assert [(it["text"], it["within"]) for it in timer["set_by"]] == [
        ("T#2s", "main, rung 2, input 7 `T#2s`")
    ]


def test_text_is_quoted_without_its_markup_and_each_pou_has_its_own_constants(tmp_path):
    def program(name, wait):
        body = "<ST><xhtml:p>t(IN := TRUE, PT := WAIT); late := TIME()"
        body += " - since &gt;= T#9s</xhtml:p><xhtml:p>;</xhtml:p></ST>"
        constants = variables(f"WAIT : TIME := {wait}", constant=True)
        return pou(name, "t : TON; since : TIME; late : BOOL", body, interface=constants)

    text = project(program("one", "T#1s"), program("two", "T#3s")).replace("\n", "")
    _, data = sheet_data(write_files(tmp_path, {"plc.xml": text}) / "plc.xml", tmp_path / "out")
    said = {it["name"]: [setting["text"] for setting in it["set_by"]] for it in data["timers"]}
    assert (said["one.t"], said["two.t"]) == (["WAIT := T#1s"], ["WAIT := T#3s"])
    assert "&gt;" not in str(data) and "xhtml" not in str(data) and "TIME() - since >= T#9s" in str(data)

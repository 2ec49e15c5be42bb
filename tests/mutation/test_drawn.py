"""Changes to logic in XML."""

from xml.sax.saxutils import escape

import pytest

from tests.lang.plcopen.drawing import pou, project, st
from tests.site.conveyor import conveyor, site_of
from tests.support import write_files
from wayside.engine.build import check_logic
from wayside.lang.xml.passages import passages
from wayside.mutation.edits import possible_edits
from wayside.mutation.evidence import CAUGHT, UNNOTICED
from wayside.mutation.survey import MutationSurvey
from wayside.site import load_site

BODY = "q := n < 3 & (* é *) NOT a\n OR s = '>';"


@pytest.mark.parametrize("body", [st(BODY), f"<ST><xhtml:p>{escape(BODY)}</xhtml:p></ST>"])
def test_text_is_changed_as_it_reads_whatever_its_escapes(tmp_path, body):
    text = project(pou("main", "a, q : BOOL; n : INT; s : STRING", body))
    site = load_site(write_files(tmp_path, {"plc.xml": text}) / "plc.xml")
    edits = [it for it in possible_edits(site) if it.kind != "tag"]
    assert {" ".join(passages(it.applied_to(site).logic[0])[-1].text.split()) for it in edits} == {
        "q := (* é *) NOT a OR s = '>';",
        "q := n < 3 OR s = '>';",
        "q := s = '>';",
        "q := n < 3 & (* é *) NOT a ;",
        "q := n < 3 OR (* é *) NOT a OR s = '>';",
        "q := n < 3 & (* é *) NOT a AND s = '>';",
        "q := n < 3 & (* é *) a OR s = '>';",
    }
    assert "`n < 3 &` dropped (in main)" in map(str, edits)


def test_a_ladder_is_changed_element_by_element_and_judged(tmp_path):
    steps = "[{set: {start: true}, expect: motor, within: 50ms},"
    steps += " {set: {stop: true}, expect: NOT motor, within: 50ms}]"
    site = load_site(site_of(tmp_path, conveyor(one_line=True), **{"scenarios/start": f"steps: {steps}"}))
    edits = {str(it): it for it in possible_edits(site)}
    expected = {
        "`stop` dropped (in main, rung 1, contact 4 `stop`)": CAUGHT,
        "`motor` dropped (in main, rung 1, contact 3 `motor`)": UNNOTICED,
        "`negated` changed to `plain` (in main, rung 1, contact 4 `stop`)": CAUGHT,
        "`plain` changed to `negated` (in main, rung 1, coil 5 `motor`)": CAUGHT,
        "`start` changed to `stop` (in main, rung 1, contact 2 `start`)": CAUGHT,
        "`T#2s` changed to `T#4s` (in main, rung 2, input 7 `T#2s`)": UNNOTICED,
    }
    for words in ("`rising` changed to `falling`", "`set` changed to `reset`"):
        (edit,) = (it for said, it in edits.items() if said.startswith(words))
        assert "rung 3" in edit.within and check_logic(edit.applied_to(site))
    judged, not_compiled = MutationSurvey(site.in_python(), 1, 5).judge([edits[it] for it in expected], 6)
    assert ({str(it.edit): it.result for it in judged}, not_compiled) == (expected, 0)

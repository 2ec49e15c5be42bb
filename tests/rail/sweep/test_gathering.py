"""The sweep of a crossing with an analogue approach."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

from tests.rail.predicted import PREDICTED
from tests.rail.sweep.test_sweep import failure_kinds, replay
from tests.sim.sites import changed, write_site
from wayside.rail.sweep.findings import findings_json, findings_text, write_findings
from wayside.rail.sweep.survey import scope_of, survey
from wayside.rail.sweep.workers import Workers
from wayside.sim.report.svg import RED
from wayside.site import load_site
from wayside.site.yaml.fields import MPH


def sweep(folder, files, rate=None, **stages):
    site = load_site(write_site(folder, files))
    scope = scope_of(site, step="20mph", lengths=["600ft"], rate=rate)
    found = survey(Workers(site), replace(scope, **{"failures": False} | stages))
    return found, write_findings(found, "Elm", folder / "out")


def drawn(files, tag):
    return [*ElementTree.parse(files["plot"]).iterfind(f".//{{*}}{tag}")]


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("predicted")
    return folder, *sweep(folder, PREDICTED)


def test_a_warning_that_slides_with_the_speed_has_no_threshold(swept):
    _, found, files = swept
    assert not found.failing and not found.thresholds
    elm = findings_json(found, files)["crossings"]["elm"]
    assert [elm[key]["warning_s"] for key in ("shortest", "longest")] == pytest.approx([30, 30], abs=0.6)
    assert [elm[key]["call_s"] for key in ("shortest_call", "longest_call")] == pytest.approx(
        [35, 35], abs=0.6
    )


def test_a_train_that_gathers_speed_gets_what_is_worked_out_by_hand(swept):
    # From 22 ft/s and 660 ft, 0.5 mph/s takes 22 s, and 0.75 mph/s takes 20 s.
    folder, found, files = swept
    elm = findings_json(found, files)["crossings"]["elm"]
    assert elm["shortest_gathering"]["warning_s"] == pytest.approx(22, abs=0.4)
    assert elm["gathering"][0]["rate_mps2"] / MPH == pytest.approx(0.75, rel=0.06)
    assert [failure.kind for failure in replay(folder, files["acceleration"]).failures] == ["short_warning"]


def test_the_plot_has_the_call_and_the_trains_that_gather_speed(swept):
    *_, files = swept
    words = " ".join(it.text for it in drawn(files, "text"))
    assert "call: most 37 s" in words and "gathering 0.50 mph/s: least 20 s" in words
    assert not drawn(files, "circle") and RED not in {it.get("fill") for it in drawn(files, "polyline")}


@pytest.mark.slow
def test_a_harder_acceleration_fails_the_sweep_and_repeats(tmp_path):
    found, files = sweep(tmp_path, PREDICTED, rate="1mph/s")
    assert failure_kinds(found) == {"short_warning"} and found.worst.trial.rate == pytest.approx(MPH)
    assert ">= 20 s  FAIL" in findings_text(found, files)
    assert RED in {it.get("fill") for it in drawn(files, "polyline")}
    assert replay(tmp_path, files["worst"]).failures == found.worst.failures


@pytest.mark.slow
def test_a_late_call_and_an_unheeded_broken_rail_fail_the_sweep(tmp_path):
    careless = changed(
        changed(PREDICTED, "main.st", "35.0 *", "32.0 *"), "main.st", " AND west_ez <= 110.0", ""
    )
    found, files = sweep(tmp_path, careless, failures=True, acceleration=False)
    assert {(it.trial.failed, it.failures[0].kind) for it in found.failing} == {
        (None, "short_call"),
        ("west_ez", "short_warning"),
    }
    assert ">= 33 s  FAIL" in findings_text(found, files) and drawn(files, "circle")

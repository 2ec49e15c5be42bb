"""A failure on the railway is explained by the output at issue, at the moment that decided it."""

import pytest

from tests.sim.sites import GATED, changed, suite_for
from wayside.sim.report.session import run_suite
from wayside.sim.report.tables import result_json

TRAIN = "trains: {a: {track: main, direction: east, speed: 60mph, length: 100ft}}\n"


def asked(folder, files, scenario):
    """For each kind of failure, its time and its first explanation."""
    (result,) = run_suite(suite_for(folder, files, scenario), explained=9)
    return {it["kind"]: (it["time_s"], it["why"][0]) for it in result_json(result)["failures"][::-1]}


def causes(why):
    return {cause["name"]: cause["value"] for cause in why["causes"]}


def test_a_late_warning_is_explained_at_the_moment_when_it_was_due(tmp_path):
    found = asked(tmp_path, GATED, TRAIN + "steps: [{fault: {stuck_true: west_tr}}]")
    arrived, relay = found["short_warning"]
    assert (relay["name"], relay["value"], causes(relay)["west_tr"]) == ("elm_xr", True, True)
    assert relay["time"] == pytest.approx(arrived - 20, abs=0.011)
    assert relay["occasion"] == "when the warning should have been on"
    hold = found["late_gates"][1]
    assert (hold["name"], hold["value"], causes(hold)["west_tr"]) == ("elm_gate_hold", True, True)


def test_a_warning_that_broke_off_is_explained_where_it_did(tmp_path):
    files = changed(GATED, "main.st", "track.CLEAR", "track.CLEAR OR (TIME() > T#45s AND TIME() < T#47s)")
    relay = asked(tmp_path, files, TRAIN)["short_warning"][1]
    assert (relay["time"], relay["value"]) == (15.01, True)


def test_a_road_that_opens_under_a_train_is_explained_in_that_scan(tmp_path):
    files = changed(GATED, "main.st", "track.CLEAR", "track.CLEAR OR NOT east_tr")
    time, relay = asked(tmp_path, files, TRAIN.replace("100ft", "900ft"))["open_under_train"]
    assert (relay["time"], relay["value"], causes(relay)) == (time, True, {"east_tr": False})


def test_a_road_that_stays_closed_names_what_holds_it(tmp_path):
    files = changed(GATED, "main.st", "track.CLEAR", "NOT island_tr")
    relay = asked(tmp_path, files, "duration: 1s")["closed_at_rest"][1]
    assert (relay["time"], relay["value"], causes(relay)) == (-0.01, False, {"island_tr": True})


@pytest.mark.parametrize(
    "limit, value, occasion",
    [
        ("warning: {min: 40s}", True, "when the warning should have been on"),
        ("warning: {max: 25s}", False, "when the warning began"),
        ("release: {max: 1s}", False, "when the warning had to end"),
        ("release: {min: 20s}", True, "when the warning ended"),
    ],
)
def test_a_passage_outside_its_range_asks_about_the_relay(tmp_path, limit, value, occasion):
    relay = asked(tmp_path, GATED, f"{TRAIN}passages: [{{{limit}}}]")["expectation"][1]
    assert (relay["name"], relay["value"], relay["occasion"]) == ("elm_xr", value, occasion)

"""The simulator's warnings: of what a plain scenario may do, and of what it cannot find."""

import json

import pytest

from tests.sim.sites import GATED, changed, io_map, kinds, play, write_site
from tests.support import wayside
from wayside.site import load_site
from wayside.text.diagnostics import InputError

INPUTS = ["west_tr", "island_tr", "east_tr", "elm_gate_up", "elm_gate_down"]
#: Its lamps have names of their own, and its exit gate fails down.
LIT = {
    **changed(GATED, "layout.yaml", "20ft]}", "20ft], lamps: [left, right], extra_gates: {elm_exit: {}}}"),
    "io.yaml": io_map(INPUTS, ["elm_xr", "elm_gate_hold", "elm_exit_gate_hold", "left", "right"])
    .replace("left: {", "left: {safe: true, ")
    .replace("right: {", "right: {safe: true, "),
    "main.st": GATED["main.st"].replace(
        "elm_gate_hold);", "elm_gate_hold, LAMP_A => left, LAMP_B => right); elm_exit_gate_hold := TRUE;"
    ),
}
TRAIN = "trains: {a: {track: main, direction: east}}\n"
OUTAGES = "steps: [{fault: {outage: rack}, for: 2s}, {after: 20s, fault: {outage: rack}, for: 2s}]\n"


@pytest.mark.parametrize("event", ["fault: {outage: rack}, for: 9s", "restart: warm, for: 9s", "skip: 9s"])
def test_steady_lamps_warn_while_the_controller_or_their_device_is_lost(tmp_path, event):
    result = play(tmp_path, LIT, TRAIN + f"steps: [{{at: 15s, {event}}}]")
    assert kinds(result) == []


def test_steady_lamps_warn_after_a_logic_fault(tmp_path):
    faulty = changed(LIT, "main.st", ":= TRUE;", ":= 1 / BOOL_TO_INT(west_tr) = 1;")
    assert kinds(play(tmp_path, faulty, TRAIN)) == ["logic_fault", "late_release"]


def test_lamps_that_the_logic_leaves_dark_fail_a_plain_scenario(tmp_path):
    dark = changed(LIT, "main.st", ", LAMP_A => left, LAMP_B => right);", "); left := FALSE; right := FALSE;")
    assert kinds(play(tmp_path, dark, TRAIN)) == ["short_warning"]


@pytest.mark.parametrize(
    ("key", "counts"), [("", [1, 0, 0]), ("strict: true", [0, 2, 0]), ("provokes: shut_in", [0, 0, 2])]
)
def test_a_new_kind_is_one_warning_unless_the_scenario_is_strict_or_provokes_it(tmp_path, key, counts):
    result = play(tmp_path, LIT, OUTAGES + key)
    assert [len(result.warnings), len(result.failures), len(result.provoked)] == counts


def test_sim_prints_both_sorts_of_warning_and_still_passes(tmp_path):
    write_site(tmp_path, changed(LIT, "layout.yaml", " lamps: [left, right],", ""), OUTAGES)
    text, data = wayside("sim", tmp_path), wayside("sim", tmp_path, "--json")
    assert (text.returncode, data.returncode) == (0, 0)
    assert text.stdout.count("warning (shut_in) at 0.30 s: exit gate elm_exit fell") == 1
    assert text.stdout.endswith("warnings in 1 scenario: case\n1 scenario passed\n")
    assert text.stderr.count("the lamps of crossing `elm` cannot be found") == 1 and "`lamps:`" in data.stderr
    report = json.loads(data.stdout)
    assert [warning["message"][:9] for warning in report["warnings"]] == ["the lamps", "the outpu"]
    assert [(w["kind"], w["subject"]) for w in report["scenarios"][0]["warnings"]] == [
        ("shut_in", "elm_exit")
    ]


@pytest.mark.parametrize(
    ("site", "expected"),
    [
        (LIT, []),
        (changed(LIT, "io.yaml", "elm_gate_up", "north_gate_up"), ["gate `north` (`north_gate_up`)"]),
        (changed(LIT, "layout.yaml", ", extra_gates: {elm_exit: {}}", ""), ["gate `elm_exit`"]),
        (
            changed(
                changed(GATED, "io.yaml", "_gate_", "_arm_"),
                "layout.yaml",
                ": 1\n",
                ": 1\n        gates: {}\n",
            ),
            ["the lamps of crossing `elm`", "the layout's gates"],
        ),
    ],
)
def test_a_site_warns_of_equipment_that_cannot_be_found(tmp_path, site, expected):
    write_site(tmp_path, site)
    found = [
        warning.message for warning in load_site(tmp_path).warnings if "cannot be found" in warning.message
    ]
    assert [text[: len(start)] for text, start in zip(found, expected, strict=True)] == expected


def test_a_lamp_that_the_layout_names_must_be_an_output(tmp_path):
    write_site(tmp_path, changed(LIT, "layout.yaml", "right]", "rite]"))
    with pytest.raises(InputError, match="the I/O map has no output `rite`"):
        load_site(tmp_path)

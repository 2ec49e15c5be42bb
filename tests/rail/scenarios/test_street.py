"""Vehicles and the traffic signal in scenario files, against real logic."""

import pytest

from tests.sim.sites import GATED, changed, io_map, kinds, messages, play
from wayside.text.diagnostics import InputError

INPUTS = ["west_tr", "island_tr", "east_tr", "elm_gate_up", "elm_gate_down", "elm_vehicle_clear"]
OUTPUTS = ["elm_xr", "elm_gate_hold", "elm_exit_gate_hold", "elm_no_preempt"]
KEYS = "extra_gates: {elm_exit: {}}, loops: elm_vehicle_clear, traffic_signal: {transfer: 14s}"
LOGIC = "elm_no_preempt := elm_xr; elm_exit_gate_hold := NOT (elm_gate_down AND elm_vehicle_clear);"
#: It calls the signal with the flashers, 30 s before a train. The signal has only that one wire.
STREET = {
    **changed(GATED, "layout.yaml", "20ft]}", f"20ft], {KEYS}}}"),
    "io.yaml": io_map(INPUTS, OUTPUTS).replace("exit_gate_hold: {", "exit_gate_hold: {safe: true, "),
    "main.st": GATED["main.st"].replace("END_PROGRAM", LOGIC + " END_PROGRAM"),
}
TRAIN = "strict: true\ntrains: {a: {track: main, direction: east}}\n"


def test_a_passage_has_the_times_of_the_signal(tmp_path):
    limits = "passages: [{call: [29.9s, 30s], green: [15.9s, 16s], queue_clear: {min: 9s}}]"
    result = play(tmp_path, STREET, TRAIN + "steps: [{at: 18s, vehicle: 3s}]\n" + limits)
    assert messages(result) == ["a at elm: queue_clear is 7.79 s, and should be at least 9.00 s"]
    heading, row = result.findings.lines()
    assert heading.split()[-4:] == ["call", "green", "queue", "clear"] and row.endswith("7.7 s")
    assert result.findings.as_json()["passages"][0]["green_s"] == pytest.approx(16, abs=0.02)


def test_a_delayed_call_leaves_the_queue_on_the_tracks(tmp_path):
    assert messages(play(tmp_path, STREET, TRAIN + "steps: [{delay_call: {elm: 10s}}]")) == [
        "2 of 4 cars had yet to clear the tracks when a (main, east, 60 mph) reached elm: "
        "the traffic signal had 19.99 s, and its green came 5.99 s before"
    ]


def test_the_run_goes_on_until_a_vehicle_has_been_judged(tmp_path):
    blind = changed(STREET, "main.st", " AND elm_vehicle_clear", "")
    steps = "steps: [{fault: {failed_circuit: island_tr}}, {after: 5s, vehicle: 1min}]"
    assert kinds(play(tmp_path, blind, steps)) == ["trapped"]


@pytest.mark.parametrize(
    ("step", "error"),
    [("delay_call: 5s", "needs a crossing with a traffic signal"), ("vehicle: {oak: 5s}", "crossing `oak`")],
)
def test_a_step_must_name_what_the_layout_has(tmp_path, step, error):
    with pytest.raises(InputError, match=error):
        play(tmp_path, GATED, f"steps: [{{{step}}}]")

import io
import json

import pytest

from tests.service.rig import ENGINEER
from tests.support import write_files
from wayside.rail.recording.log import print_trains
from wayside.recorder.selection import parse_window
from wayside.recorder.watching import record_watcher

SITE = {
    "site.yaml": "format: 1\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml\n",
    "map.yaml": """
        format: 1
        devices:
          rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 1}
        inputs:
          west_tr: {device: rack, discrete_input: 0}
          island_tr: {device: rack, discrete_input: 1}
          east_tr: {device: rack, discrete_input: 2}
          near_tr: {device: rack, discrete_input: 5}
          far_tr: {device: rack, discrete_input: 6}
          elm_gate_up: {device: rack, discrete_input: 3}
          elm_gate_down: {device: rack, discrete_input: 4}
        outputs:
          elm_xr: {device: rack, coil: 0}
    """,
    "main.st": "PROGRAM main elm_xr := west_tr AND island_tr AND east_tr; END_PROGRAM",
    "layout.yaml": """
        format: 1
        directions: [west, east]
        tracks:
          main:
            speed: {east: 60mph, west: 60mph}
            circuits:
              {far_tr: [-110ft, -90ft], near_tr: [-90ft, -70ft], west_tr: [-70ft, -50ft],
               island_tr: [-50ft, 50ft], east_tr: [50ft, 2600ft]}
        crossings:
          elm: {road: [-20ft, 20ft], warning: {min: 2s, floor: 1s, gates_down: 500ms}}
    """,
}
CIRCUITS = ("far_tr", "near_tr", "west_tr", "island_tr", "east_tr")


@pytest.fixture
def run(record, tmp_path):
    run = record(write_files(tmp_path, SITE))
    hub = run.hub
    watch = record_watcher(hub)
    watch(run.records[0])
    hub.records.subscribe(watch)
    return run


def step(run, seconds, good=True, **inputs):
    for name, value in inputs.items():
        run.set(name, value, good)
    run.advance(seconds)


def clear(run):
    step(run, 0.1, **dict.fromkeys(CIRCUITS, True), elm_gate_down=False)


def train(run, approach, warning, gates):
    step(run, warning - gates, **{approach: False})
    step(run, gates, elm_gate_down=bool(gates))
    step(run, 0.1, island_tr=False)


def report(run, format="json"):
    run.finish()
    file = io.StringIO()
    print_trains(file, run.state, run.hub.site, parse_window(None, None), (), format)
    return json.loads(file.getvalue()) if format == "json" else file.getvalue()


def test_each_train_gets_a_row_and_a_short_warning_an_alarm_until_the_next_full_one(run):
    """At 60 mph, the 30 ft from the island's end to the road add 0.34 s."""
    alarmed = []
    for approach, warning, gates in (("west_tr", 1.66, 0.16), ("east_tr", 1.65, 0.15), ("west_tr", 3, 0)):
        clear(run)
        train(run, approach, warning, gates)
        alarmed.append([alarm.message for alarm in run.hub.alarms.values()])
    assert alarmed == [[], ["a train on main got 1.65 s of warning at elm, and the least is 2s"], []]
    columns = ("direction", "warning_s", "short", "gates_down_s", "gates_late")
    assert [tuple(row[column] for column in columns) for row in report(run)] == [
        ("east", 1.66, False, 0.16, False),
        ("west", 1.65, True, 0.15, True),
        ("east", 3.0, False, None, True),
    ]


@pytest.mark.parametrize(
    ("seconds", "running", "alarmed"),
    [
        ((1, 1, 1), "through", True),
        ((0.5, 0.7, 1), "through", True),
        ((1.5, 1.2, 1), "gathering", False),
        ((1.5, 1.2, 0.6), "gathering", True),
        ((1, 5, 0.6), "restart", False),
        ((5, 5, 0.6), "gathering", True),
    ],
)
def test_the_alarm_holds_a_train_to_what_its_running_is_owed(run, seconds, running, alarmed):
    clear(run)
    for circuit, time in zip(("far_tr", "near_tr", "west_tr"), seconds, strict=True):
        step(run, time, **{circuit: False})
    step(run, 0.1, island_tr=False)
    (row,) = report(run)
    assert (row["short"], row["running"], bool(run.hub.alarms)) == (True, running, alarmed)


def test_a_train_that_comes_unannounced_got_no_warning(run):
    clear(run)
    step(run, 0.1, island_tr=False)
    row, total = report(run, "text").splitlines()[1:]
    assert " ".join(row.split()[1:]).startswith("elm main - 0.00 s not down SHORT WARNING")
    assert total == "1 arrival, 1 flagged"


def test_a_loss_of_shunt_is_not_a_second_train(run):
    clear(run)
    train(run, "west_tr", 2, 1)
    step(run, 1, island_tr=True)
    run.hub.request_checkpoint()
    step(run, 1, island_tr=False)
    assert len(report(run)) == 1


async def test_an_outage_or_a_force_is_not_a_train(run):
    clear(run)
    step(run, 0.1, good=False, **dict.fromkeys(CIRCUITS, False))
    step(run, 0.1, island_tr=False)
    clear(run)
    await run.hub.force("island_tr", False, ENGINEER)
    await run.hub.unforce("island_tr", ENGINEER)
    assert (report(run), run.hub.alarms) == ([], {})


def test_a_warning_that_began_before_the_start_is_not_called_short(run):
    step(run, 1, west_tr=False, island_tr=True, east_tr=True)
    step(run, 0.1, island_tr=False)
    (row,) = report(run)
    assert (row["warning_s"], row["at_least"], row["short"], run.hub.alarms) == (1.0, True, False, {})

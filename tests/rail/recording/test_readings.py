"""Trains as the recording of analogue approaches tells of them, beside what the simulated field saw."""

import io
import json

import pytest

from tests.rail.analogue import write_mill
from tests.service.rig import ENGINEER
from wayside.rail.field.plant import RailPlant
from wayside.rail.layout.trains import TrainPlan
from wayside.rail.recording.log import print_trains
from wayside.recorder.selection import parse_window
from wayside.recorder.watching import record_watcher
from wayside.text.durations import SECOND


class Mill:
    """The recorded site, wired to its simulated field."""

    def __init__(self, run):
        self.run, site = run, run.hub.site
        self.plant = RailPlant(site.io_map, site.layout, 0)
        self.field, self.stale = self.plant.field, ()
        watch = record_watcher(run.hub)
        watch(run.records[0])
        run.hub.records.subscribe(watch)
        self.play(1)

    def play(self, seconds, until=lambda: False):
        run, field = self.run, self.field
        for _ in range(round(seconds * 10)):
            field.advance(run.next_scan * SECOND // 10)
            for tag, value in field.inputs.items():
                run.set(tag, value, tag not in self.stale)
            run.scan()
            field.write(run.outputs)
            if until():
                return

    def send(self, **plan):
        plan = TrainPlan.model_validate({"track": "main", "direction": "east", "length": 50} | plan)
        self.plant.railway.send("train", plan)

    def arrive(self):
        count = len(self.plant.passages)
        self.play(400, lambda: len(self.plant.passages) > count)

    def report(self, format="json"):
        self.run.finish()
        file = io.StringIO()
        print_trains(file, self.run.state, self.run.hub.site, parse_window(None, None), (), format)
        return json.loads(file.getvalue()) if format == "json" else file.getvalue()

    @property
    def alarmed(self):
        return "short_warning:mill" in self.run.hub.alarms


@pytest.fixture
def mill(record, tmp_path):
    return Mill(record(write_mill(tmp_path)))


@pytest.mark.parametrize(
    ("direction", "speed", "short"),
    [("east", 90, True), pytest.param("west", 60, False, marks=pytest.mark.slow)],
)
def test_a_train_has_its_way_its_speed_and_its_times(mill, direction, speed, short):
    """The warning starts 715 m from the road, and the call 1,005 m."""
    mill.send(direction=direction, speed=speed / 3.6)
    mill.play(20)
    mill.run.hub.request_checkpoint()
    mill.arrive()
    assert mill.alarmed is short
    (row,) = mill.report()
    assert (row["direction"], row["running"], row["speed_unit"]) == (direction, "through", "km/h")
    assert row["speed"] == pytest.approx(speed, rel=0.01)
    assert row["warning_s"] + row["to_road_s"] == pytest.approx(715 * 3.6 / speed, abs=0.2)
    assert row["call_s"] + row["to_road_s"] == pytest.approx(1005 * 3.6 / speed, abs=0.2)
    assert row["warning_s"] - row["gates_down_s"] == pytest.approx(10, abs=0.2)
    assert row["gates_down_s"] - row["exit_gates_down_s"] == pytest.approx(10, abs=0.2)
    assert (row["short"], row["call_late"]) == (short, short)


def test_a_loss_of_shunt_and_a_broken_rail_beyond_do_not_hide_how_a_train_ran(mill):
    mill.send(speed=72 / 3.6)
    mill.play(5)
    mill.field.set_fault(("broken_rail", "east_ez"), True)
    mill.field.set_fault(("loss_of_shunt", "west_ez"), True)
    mill.play(4)
    mill.field.set_fault(("loss_of_shunt", "west_ez"), False)
    mill.arrive()
    heading, row, _ = (" ".join(line.split()) for line in mill.report("text").splitlines())
    assert heading.endswith("warning gates down exits down call speed to road")
    assert "mill main east 35.10 s" in row and "72 km/h +0.72 s CALL LATE: under 45 s" in row


@pytest.mark.parametrize(
    ("plan", "running", "owed"),
    [
        ({"speed": 50 / 3.6, "moves": [{"speed": 120 / 3.6, "rate": 0.5}]}, "gathering", 20),
        (
            {"from": -600, "moves": [{"stop": -300}, {"wait": 10 * SECOND}, {"speed": 30 / 3.6}]},
            "restart",
            20,
        ),
        ({"from": -600, "moves": [{"stop": -45}, {"wait": 10 * SECOND}, {"speed": 30 / 3.6}]}, "restart", 0),
    ],
)
def test_a_train_that_is_not_steady_is_owed_less(mill, plan, running, owed):
    mill.send(**{"speed": 60 / 3.6} | plan)
    mill.arrive()
    assert not mill.alarmed
    (row,) = mill.report()
    assert (row["direction"], row["running"], row["owed_s"]) == ("east", running, owed)


@pytest.mark.parametrize("doubt", ["stale", "forced"])
async def test_a_train_that_its_approach_did_not_see_is_still_alarmed(mill, doubt):
    if doubt == "forced":
        await mill.run.hub.force("west_ez", 100.0, ENGINEER)
    mill.stale = ["west_ez"] * (doubt == "stale")
    mill.send(**{"from": -200})
    mill.arrive()
    assert mill.alarmed
    (row,) = mill.report()
    assert (row["direction"], row["speed"], row["short"], row["owed_s"]) == ("", None, True, 30)

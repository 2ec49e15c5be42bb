"""The demo's field, on a clock that the test turns."""

import json

import pytest

from tests.rail.analogue import write_mill
from tests.sim.sites import PUMP, write_site
from wayside import Controller
from wayside.demo.live import LiveField
from wayside.engine.plant import compile_with_field, plant_of
from wayside.model.requests import Refused
from wayside.protocols.simulated import SimulatedDevices
from wayside.site import load_site
from wayside.site.scaffold import STARTER
from wayside.site.shipped import shipped_sites
from wayside.text.durations import SECOND


class Demo:
    """Stands for the devices and the service both: tags go straight to a Controller."""

    def __init__(self, site):
        self.plc = Controller.load(site)
        self.said, self.silent = [], {}
        loaded = load_site(site)
        plant = plant_of(compile_with_field(loaded).image) if loaded.has_plant else None
        self.live = LiveField(loaded, self, self.said.append, self.plc.press, self.clock, plant)

    def clock(self):
        return round(self.plc.time * SECOND)

    def set(self, tag, value):
        self.plc[tag] = value

    def get(self, tag):
        return self.plc[tag]

    def silence(self, device, silent):
        self.silent[device] = silent

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            self.plc.advance(0.1)
            self.live.tick()


def test_the_crossing_opens_and_then_a_train_comes_within_15_s():
    demo = Demo("jackson")
    demo.live.start_traffic()
    demo.run(8)
    assert demo.plc["north_green"] and demo.live.view["trains"] == []
    demo.run(7)
    assert not demo.plc["us127_xr"] and len(demo.live.view["trains"]) == 1
    demo.run(25)
    assert demo.live.view["barriers"]["north"]["entry"] == pytest.approx(10.25 * 0.0254, abs=0.01)
    demo.run(160)
    assert sum("reaches us127" in line for line in demo.said) == 2
    assert not [line for line in demo.said if "FAILURE" in line]


async def test_the_starters_sump_fills_and_is_pumped_out_and_its_inflow_can_be_set():
    demo = Demo(STARTER)
    assert demo.plc["level_low"] and demo.live.view["plant"] == {"water": "60", "inflow": "10"}
    demo.run(20)
    assert demo.plc["pump"]
    demo.run(35)
    assert not demo.plc["pump"] and demo.plc["starts"] == 1
    assert await demo.live.act("set_plant", {"tag": "inflow", "value": "50"}) == "inflow is 50"
    demo.run(10)
    assert demo.live.view["plant"]["water"] == "100"


async def test_a_vehicle_on_the_loops_keeps_the_exit_gates_up_until_it_has_left(tmp_path):
    demo = Demo(write_mill(tmp_path))
    demo.run(1)
    await demo.live.act("train", {"speed": "72"})
    assert (
        await demo.live.act("vehicle", {"seconds": "30"})
        == "a vehicle stands between the gates at mill, for 30 s"
    )
    demo.run(29)
    assert demo.live.view["gates"] == {
        "mill_north": 1,
        "mill_south": 1,
        "mill_north_exit": 0,
        "mill_south_exit": 0,
    }
    demo.run(23)
    assert demo.live.view["gates"]["mill_north_exit"] == 1
    assert [line for line in demo.said if "reaches mill after 35." in line and "signal was called" in line]


async def test_in_an_outage_the_terminal_reads_the_field_and_not_what_the_silent_device_holds(tmp_path):
    demo = Demo(write_mill(tmp_path))
    demo.run(1)
    await demo.live.act("outage", {"target": "rack", "seconds": "5"})
    demo.run(3)
    assert (demo.plc["island_tr"], demo.live.read("island_tr")) == (False, True)
    assert demo.live.read("mill_xr") is False


def test_the_form_that_sends_a_train_opens_with_the_first_of_the_traffic():
    form = next(action for action in Demo("demopolis").live.actions if action["id"] == "train")
    _, direction, speed, _ = form["fields"]
    assert (direction["choices"], speed["default"]) == (["south", "north"], 15)
    form = next(action for action in Demo("jackson").live.actions if action["id"] == "train")
    assert [field["choices"][0] for field in form["fields"][:2]] == ["eb", "east"]


@pytest.mark.parametrize("site", shipped_sites())
async def test_every_action_of_a_shipped_site_works_with_its_defaults(site):
    loaded = load_site(site)
    live = LiveField(loaded, SimulatedDevices(loaded.io_map))
    for action in json.loads(json.dumps(live.actions)):
        assert await live.act(action["id"], {})
        json.dumps(live.view, allow_nan=False)
    assert live.view["faults"] == []


async def test_a_fault_lasts_as_long_as_it_was_asked_to():
    demo = Demo("jackson")
    await demo.live.act("failed_circuit", {"target": "wb_east_tr", "seconds": "2"})
    await demo.live.act("outage", {"target": "all", "seconds": "1"})
    assert demo.live.view["faults"] == ["failed circuit: wb_east_tr", "outage: all"]
    assert demo.silent == {"rack": True}
    demo.run(1.5)
    assert demo.silent == {"rack": False} and not demo.plc["wb_east_tr"] and demo.plc["eb_east_tr"]
    demo.run(1)
    assert demo.live.view["faults"] == [] and demo.plc["wb_east_tr"]


@pytest.mark.parametrize(
    ("action", "fields", "words"),
    [
        ("fly", {}, "no action"),
        ("train", {"track": "nb"}, "not a choice"),
        ("train", {"speed": "nan"}, "must be a number"),
        ("train", {"length": "-5"}, "must be a number"),
        ("train", {"track": "eb", "direction": "west"}, "train 1 is in the way"),
        ("train", {"track": "eb", "direction": "east"}, "train 1 is in the way"),
    ],
)
async def test_a_request_that_cannot_be_met_is_refused_and_sends_nothing(action, fields, words):
    demo = Demo("jackson")
    await demo.live.act("train", {"track": "eb", "direction": "east"})
    with pytest.raises(Refused, match=words):
        await demo.live.act(action, fields)
    assert len(demo.live.view["trains"]) == 1


async def test_a_site_with_no_layout_has_its_inputs_worked_by_hand(tmp_path):
    demo = Demo(write_site(tmp_path, PUMP))
    demo.live.start_traffic()
    await demo.live.act("set", {"tag": "high", "value": "TRUE"})
    await demo.live.act("press", {"tag": "button"})
    assert demo.plc["button"]
    demo.run(20)
    assert demo.plc["pump"] and not demo.plc["button"]

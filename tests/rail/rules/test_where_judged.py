"""A rule about a train is judged where there is a train to see, and nowhere else."""

from tests.rail.proof.layouts import BRIDGE, CROSSING, edited
from tests.service.rig import Rig
from tests.sim.sites import kinds, play, write_site
from wayside import Controller
from wayside.sim.hazards.search import HazardSearch, SearchOptions
from wayside.site import load_site

#: Neither rule ever holds, so each is broken wherever it is judged.
FALSE = CROSSING | {"rules.yaml": "rules: {seen: {train: {at: elm}, then: 1 = 2}, wired: {always: 1 = 2}}"}


def test_the_service_and_the_controller_leave_it_out(tmp_path):
    site = write_site(tmp_path / "site", FALSE)
    rig, plc = Rig(site, tmp_path), Controller.load(site)
    rig.scan(2)
    plc.scan()
    assert tuple(rig.cycle.loaded.machine.broken_rules()) == plc.broken_rules == ("wired",)


def test_sim_judges_it_once_a_train_is_there(tmp_path):
    assert "seen" not in kinds(play(tmp_path, FALSE, "duration: 1min"))
    assert "seen" in kinds(play(tmp_path, FALSE, "trains: {t: {track: main, direction: east}}"))


def test_sim_judges_it_when_the_train_is_wrecked_there(tmp_path):
    files = edited(BRIDGE, ("seated AND NOT boat AND NOT lift", "TRUE"), (" AND NOT lock.Q", ""))
    scenario = "trains: {t: {track: main, direction: east, at: 9s}}\nsteps: [{set: {boat: true}}]"
    assert {"open_span", "r"} <= set(kinds(play(tmp_path, files, scenario)))


def test_hazards_finds_the_press_that_breaks_it(tmp_path):
    files = edited(BRIDGE, ("AND NOT lift}", "AND NOT boat}"))
    site = load_site(write_site(tmp_path, files))
    hazards = HazardSearch(site, SearchOptions(only=["boat"], effort=0.2)).run().hazards
    assert any(hazard.target == "boat" and "r" in hazard.kinds for hazard in hazards)

"""A crossing is judged by its lamps and by each of its gates."""

import pytest

from tests.rail.field.bare import BareField, bare_site
from wayside.site.yaml.fields import FOOT, MPH
from wayside.text.durations import SECOND

LAYOUT = """
    format: 1
    tracks:
      main:
        speed: {east: 60mph}
        circuits: {far_tr: [-2660ft, -1000ft], near_tr: [-1000ft, -50ft], island_tr: [-50ft, 2000ft]}
    crossings:
      elm:
        road: [-20ft, 20ft]
        warning: {release: 1h}
"""
GATES = (
    "        extra_gates: {north: {}, walk: {}, elm_exit: {}, south: {exit: true}, exit_ramp: {exit: false}}"
)
CIRCUITS = "far_tr near_tr island_tr"
LAMPS = ("elm_lamp_a", "elm_lamp_b")
ENTRANCES, EXITS = ("north", "walk", "exit_ramp"), ("elm_exit", "south")
SHORT, OPEN = ("short_warning", "elm"), ("open_under_train", "elm")


@pytest.fixture(scope="module")
def lit_site(tmp_path_factory):
    return bare_site(tmp_path_factory.mktemp("lit"), LAYOUT, CIRCUITS, "elm_xr " + " ".join(LAMPS), LAMPS)


@pytest.fixture(scope="module")
def gated_site(tmp_path_factory):
    outputs = "elm_xr " + " ".join(holds(True, *ENTRANCES, *EXITS))
    return bare_site(tmp_path_factory.mktemp("gated"), LAYOUT + GATES, CIRCUITS, outputs, ["south_gate_hold"])


def holds(value, *gates):
    return {f"{gate}_gate_hold": value for gate in gates}


class Elm(BareField):
    """It starts with the road open."""

    def __init__(self, site):
        super().__init__(site)
        self.run(30, **{tag: tag not in LAMPS for tag in self.field.outputs})

    def approach(self):
        """The relay drops for a train that is on the road from 30 s to 31.6 s from now."""
        self.send("a", -2660, 60)
        self.run(0, elm_xr=False)
        return self

    def flash(self, seconds, lamps=LAMPS):
        for half in range(round(seconds * 2)):
            self.run(0.5, **{lamp: (half + n) % 2 == 0 for n, lamp in enumerate(lamps)})

    @property
    def warning(self):
        return round(self.plant.passages[0].warning / SECOND, 2)


@pytest.mark.parametrize("lamps", [LAMPS, LAMPS[:1]])
def test_a_flashing_pair_or_a_lone_lamp_warns_from_the_relays_drop(lit_site, lamps):
    elm = Elm(lit_site).approach()
    elm.run(0.01)
    elm.flash(35, lamps)
    assert (elm.warning, elm.found) == (30, [])


@pytest.mark.parametrize(("a", "b", "state"), [(0, 0, "dark"), (1, 0, "steady"), (1, 1, "steady")])
def test_dark_or_steady_lamps_give_no_warning(lit_site, a, b, state):
    elm = Elm(lit_site).approach()
    elm.run(35, elm_lamp_a=a, elm_lamp_b=b)
    assert (elm.warning, elm.found) == (0, [SHORT])
    assert f"whose lamps were {state}" in elm.field.failures[0].message
    assert elm.field.failures[0].severity == 20


def test_the_warning_counts_from_the_end_of_a_break_in_the_flashing(lit_site):
    elm = Elm(lit_site).approach()
    elm.flash(12)
    elm.run(3, elm_lamp_a=False, elm_lamp_b=False)
    elm.flash(20)
    assert (elm.warning, elm.found) == (15, [SHORT])


def test_the_warning_counts_from_the_relays_last_drop_although_the_lamps_never_stopped(lit_site):
    elm = Elm(lit_site).approach()
    elm.flash(4)
    elm.run(0, elm_xr=True)
    elm.flash(1)
    elm.run(0, elm_xr=False)
    elm.flash(30)
    assert elm.warning == 25


def test_lamps_that_stop_under_a_train_open_the_road(lit_site):
    elm = Elm(lit_site).approach()
    elm.flash(29)
    elm.run(10, elm_lamp_a=False, elm_lamp_b=False)
    assert elm.found == [OPEN]


def test_lamps_that_are_lost_may_freeze_dark_and_then_burn_steadily(lit_site):
    elm = Elm(lit_site).approach()
    elm.flash(5, LAMPS[:1])
    elm.field.cut_off(LAMPS, True)
    elm.run(4)
    elm.run(15, elm_lamp_a=True, elm_lamp_b=True)
    elm.field.cut_off(LAMPS, False)
    elm.flash(10)
    assert (elm.warning, elm.found) == (30, [])


@pytest.mark.parametrize(("a", "b", "found"), [(1, 0, []), (1, 1, [SHORT]), (0, 0, [SHORT])])
def test_one_lit_lamp_counts_where_the_logic_does_not_flash_them(lit_site, a, b, found):
    elm = Elm(lit_site)
    elm.field.lamps_flash = False
    elm.approach().run(35, elm_lamp_a=a, elm_lamp_b=b)
    assert elm.found == found


@pytest.mark.parametrize(("feet", "found"), [(-1100, [("short_restart", "elm")]), (-900, [])])
def test_a_train_that_goes_on_is_owed_a_warning_once_it_has_entered_a_circuit(gated_site, feet, found):
    elm = Elm(gated_site)
    elm.send("a", -2660, 20, {"stop": feet * FOOT, "wait": 60 * SECOND, "speed": 20 * MPH})
    elm.run(300)
    assert (elm.plant.passages[0].kind, elm.found) == ("restart", found)


def test_a_crossing_with_only_extra_gates_is_closed_by_its_entrance_gates(gated_site):
    elm = Elm(gated_site).approach()
    elm.run(60, **holds(False, *ENTRANCES))
    elm.run(30, elm_xr=True, **holds(True, *ENTRANCES))
    (passage,) = elm.plant.passages
    assert [passage.gates_down / SECOND, passage.closed / SECOND] == pytest.approx([20, 68], abs=0.01)
    assert elm.found == []


def test_each_late_gate_is_named(gated_site):
    elm = Elm(gated_site).approach()
    elm.run(17, north_gate_hold=False)
    elm.run(20, walk_gate_hold=False)
    late, never = elm.field.failures
    assert elm.found == [("late_gates", "walk"), ("late_gates", "exit_ramp")]
    assert late.message.startswith("gate walk was down for 3.00 s") and late.severity < never.severity


def test_an_exit_gate_must_not_be_down_while_an_entrance_is_open(gated_site):
    elm = Elm(gated_site).approach()
    elm.run(35, **holds(False, "north", "exit_ramp", "south"))
    assert elm.found == [("late_gates", "walk"), ("shut_in", "south")]


@pytest.mark.parametrize(
    ("gate", "at", "lost", "rises"),
    [
        ("walk", 9, False, False),
        ("walk", 11, False, True),
        ("walk", 11, True, True),
        ("south", 11, False, True),
        ("south", 11, True, False),
    ],
)
def test_a_gate_must_not_start_to_rise_just_before_a_train(gated_site, gate, at, lost, rises):
    elm = Elm(gated_site).approach()
    elm.run(at, **holds(False, *ENTRANCES, "south"))
    elm.field.set_running(not lost)
    elm.run(1, **holds(True, gate))
    elm.field.set_running(True)
    elm.run(30, **holds(False, gate))
    assert elm.found == [("gate_rises", gate)] * rises


def test_only_an_exit_gate_that_fails_down_shuts_a_vehicle_in(gated_site):
    elm = Elm(gated_site)
    elm.run(1, south_gate_hold=False)
    elm.field.set_running(False)
    elm.run(1)
    elm.run(30, south_gate_hold=True, **holds(False, *ENTRANCES, "elm_exit"))
    assert elm.found == [("shut_in", "elm_exit")]

"""Jackson's numbered rules, through Controller, against a shaft model that owes nothing to the simulator."""

import itertools

import pytest

from wayside import Controller

SIDES = ("north", "south")
CIRCUITS = [f"{track}_{part}_tr" for track in ("eb", "wb") for part in ("west", "island", "east")]
CONTACTS = ("cam_down", "cam_warn", "cam_up", "lid_down")
WAYS = [(track, *ends) for track in ("eb", "wb") for ends in (("west", "east"), ("east", "west"))]
#: Shaft positions, in scans of travel.
WARN, TOP, TURN, CAM = 200, 500, 1000, 30


class Crossing:
    def __init__(self, plc, shaft=0):
        self.plc, self.shafts, self.jammed = plc, dict.fromkeys(SIDES, shaft), set()
        self.circuits = dict.fromkeys(CIRCUITS, True)
        self.linked = True
        self.wire()

    def __getitem__(self, tag):
        return self.plc[tag]

    def wire(self):
        inputs = dict(self.circuits, rack_ok=True)
        for side, at in self.shafts.items():
            made = [start <= at < start + CAM for start in (0, WARN, TOP)] + [not 54 <= at <= 951]
            inputs |= {f"{side}_{contact}": value for contact, value in zip(CONTACTS, made, strict=True)}
        for tag, value in inputs.items():
            self.plc[tag] = value and self.linked

    def occupy(self, *circuits):
        """Occupy these circuits, and clear the rest."""
        self.circuits = {tag: tag.removesuffix("_tr") not in circuits for tag in CIRCUITS}
        self.wire()

    def scan(self):
        self.plc.scan()
        assert not self.plc.broken_rules
        for side in SIDES:
            if self.plc[f"{side}_motor"] and side not in self.jammed:
                self.shafts[side] = (self.shafts[side] + 1) % TURN
                self.wire()

    def run(self, seconds, always=lambda: True):
        for _ in range(round(seconds * 100)):
            self.scan()
            assert always()

    def time_until(self, condition, limit=120):
        start = self.plc.time
        self.scan()
        while not condition():
            assert self.plc.time - start < limit
            self.scan()
        return self.plc.time - start - self.plc.period

    def warning(self):
        return not self.plc["us127_xr"]

    def is_open(self):
        dark = not self["us127_lamp_a"] and not self["us127_lamp_b"]
        return dark and all(self[f"{side}_green"] and self.shafts[side] == 0 for side in SIDES)

    def pass_over(self, track, near, far):
        """A train comes, and ends up wholly on the far approach."""
        for parts, seconds in (
            ((near,), 17),
            ((near, "island"), 1),
            ((near, "island", far), 1),
            (("island", far), 1),
        ):
            self.occupy(*(f"{track}_{part}" for part in parts))
            self.run(seconds, self.warning)
        self.occupy(f"{track}_{far}")


def about(seconds):
    return pytest.approx(seconds, abs=0.025)


@pytest.fixture(scope="module")
def compiled():
    return Controller.load("jackson")


@pytest.fixture
def crossing(compiled):
    crossing = Crossing(compiled.restarted())
    crossing.plc.advance(30)
    assert crossing.is_open()
    return crossing


def test_a_start_with_empty_tracks_opens_the_road_and_lifts_no_barrier(compiled):
    crossing = Crossing(compiled.restarted())
    crossing.run(6, lambda: crossing.shafts["north"] == 0)
    assert crossing.is_open()


@pytest.mark.parametrize("way", WAYS)
def test_rule_1_and_c7_a_stick_ends_the_warning_behind_a_train_either_way(crossing, way):
    crossing.pass_over(*way)
    assert 5 < crossing.time_until(lambda: not crossing.warning()) <= 8
    crossing.run(6, lambda: not crossing.warning())


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_rule_2_and_c5_any_occupancy_starts_the_flashers_and_the_red_lights_in_one_scan(crossing, circuit):
    crossing.occupy(circuit.removesuffix("_tr"))
    crossing.scan()
    assert crossing.warning() and crossing["us127_lamp_a"] != crossing["us127_lamp_b"]
    assert all(crossing[f"{side}_red"] and not crossing[f"{side}_green"] for side in SIDES)


def test_rule_3_and_c2_both_barriers_start_three_seconds_after_the_lights(crossing):
    crossing.occupy("eb_west")
    assert crossing.time_until(lambda: crossing["north_motor"] or crossing["south_motor"]) == about(3)
    assert crossing["north_motor"] and crossing["south_motor"]


def test_rule_4_the_barriers_pause_for_eight_seconds_at_the_warning_height(crossing):
    crossing.occupy("eb_west")
    crossing.time_until(lambda: crossing["north_cam_warn"])
    assert crossing.time_until(lambda: crossing["north_motor"]) == about(8)
    assert crossing.shafts == {"north": WARN + 1, "south": WARN + 1}


def test_rule_5_and_c1_the_barriers_are_up_with_time_to_spare_for_the_fastest_train(crossing):
    crossing.occupy("eb_west")
    up = crossing.time_until(lambda: crossing["north_cam_up"] and crossing["south_cam_up"])
    assert up == about(3 + 2 + 8 + 3)
    assert up + 5 < (2600 - 20) / 88


def test_rule_6_the_barriers_stay_up_until_the_train_has_passed(crossing):
    crossing.occupy("wb_east")
    crossing.run(17)
    crossing.plc.advance(3600)
    crossing.run(1, lambda: crossing.shafts == {"north": TOP, "south": TOP})
    crossing.pass_over("wb", "east", "west")
    assert crossing.time_until(crossing.is_open) == about(5.5 + 5)


def test_rule_7_a_warning_that_ends_in_the_pause_goes_on_through_the_top(crossing):
    crossing.occupy("eb_island")
    crossing.run(2)
    crossing.occupy()
    crossing.time_until(lambda: crossing["north_cam_warn"])
    assert crossing.time_until(lambda: crossing["north_motor"]) == about(8)
    assert not crossing.warning()
    crossing.run(7.9, lambda: crossing["north_motor"] and crossing["north_red"])
    assert crossing.time_until(crossing.is_open) < 0.2


def test_rule_7_a_warning_that_starts_in_the_fall_goes_down_and_up_with_a_full_pause(crossing):
    crossing.pass_over("eb", "west", "east")
    crossing.time_until(lambda: crossing.shafts["north"] == TOP + 100)
    crossing.occupy("eb_east", "wb_east")
    assert crossing.time_until(lambda: crossing["north_cam_warn"]) == about(4 + 2)
    assert crossing.time_until(lambda: crossing["north_motor"]) == about(8)
    crossing.run(10, lambda: crossing["north_red"])
    assert crossing.shafts["north"] == TOP


@pytest.mark.parametrize("side", SIDES)
def test_rule_8_and_c3_a_raised_lid_keeps_every_lamp_flashing_with_the_tracks_clear(crossing, side):
    crossing.plc[f"{side}_lid_down"] = False
    seen = []
    for _ in range(6000):
        crossing.plc.scan()
        seen.append(crossing["us127_lamp_a"])
        assert (
            crossing[f"{side}_face_a"] == seen[-1] != crossing[f"{side}_face_b"] == crossing["us127_lamp_b"]
        )
        assert crossing[f"{side}_red"] and not crossing[f"{side}_green"]
    assert 36 <= sum(lit for lit, _ in itertools.groupby(seen)) <= 40
    assert not crossing.warning()


@pytest.mark.parametrize(
    ("jams_at", "allowed"), [(0, 4), (100, 4), (WARN, 6), (400, 6), (TOP, 10), (900, 10)]
)
def test_rule_9_a_motor_that_runs_twice_its_time_stops_and_alarms_until_it_is_reset(
    crossing, jams_at, allowed
):
    crossing.occupy("eb_island")
    if jams_at >= TOP:
        crossing.run(17)
        crossing.occupy()
    crossing.time_until(lambda: crossing.shafts["north"] == jams_at + 1)
    crossing.jammed = {"north"}
    run_already = (jams_at + 1 - max(cam for cam in (0, WARN, TOP) if cam <= jams_at)) / 100
    assert run_already + crossing.time_until(lambda: not crossing["north_motor"]) == about(allowed)
    crossing.jammed = set()
    crossing.run(5, lambda: crossing["north_alarm"] and not crossing["north_motor"])
    assert not crossing["south_alarm"]
    crossing.plc["barrier_reset"] = True
    assert crossing.time_until(lambda: crossing["north_motor"]) == about(8 if jams_at == WARN else 0)
    assert not crossing["north_alarm"]


def test_two_cams_closed_at_once_after_a_restart_stop_the_motor_and_alarm(crossing):
    crossing.plc = crossing.plc.restarted()
    crossing.occupy("eb_west")
    crossing.plc["north_cam_warn"] = True
    crossing.plc.advance(20)
    assert crossing["north_alarm"] and not crossing["north_motor"]


def test_c4_the_island_warns_through_a_stick(crossing):
    crossing.pass_over("eb", "west", "east")
    crossing.run(8)
    crossing.occupy("eb_island", "eb_east")
    crossing.run(1, crossing.warning)


def test_c5_a_loss_of_shunt_neither_ends_the_warning_nor_sets_a_stick(crossing):
    for circuits, seconds in (
        (["eb_west"], 2),
        ([], 5),
        (["eb_west"], 1),
        (["eb_west", "eb_island"], 1),
        ([], 5),
    ):
        crossing.occupy(*circuits)
        crossing.run(seconds, crossing.warning)
    assert not crossing["main.eb.east_stick"] and not crossing["main.eb.west_stick"]


def test_c6_a_train_that_vanishes_keeps_the_warning_for_a_minute(crossing):
    crossing.occupy("wb_east")
    crossing.run(2)
    crossing.occupy()
    assert crossing.time_until(lambda: not crossing.warning()) == about(60)


@pytest.mark.parametrize("second", ["eb_west", "wb_west", "wb_east"])
def test_c7_a_second_train_warns_while_the_first_is_leaving(crossing, second):
    crossing.pass_over("eb", "west", "east")
    crossing.run(8)
    assert not crossing.warning()
    crossing.occupy("eb_east", second)
    crossing.run(10, crossing.warning)


def test_c8_a_stick_expires_when_its_train_should_have_left(crossing):
    crossing.pass_over("eb", "west", "east")
    crossing.run(12)
    assert not crossing.warning()
    assert 12 + crossing.time_until(crossing.warning) == about(17 * 2600 / 2550 * 1.25 + 30)


def test_c8_circuits_occupied_out_of_sequence_set_no_stick(crossing):
    for circuits in (["eb_island"], ["eb_island", "eb_east"], ["eb_east"]):
        crossing.occupy(*circuits)
        crossing.run(8, crossing.warning)


def upset(crossing, kind):
    if kind == "restart":
        crossing.plc = crossing.plc.restarted()
    else:
        crossing.linked = False
        crossing.wire()
        crossing.scan()
        crossing.plc.advance(20)
        assert crossing["north_red"] and not crossing["north_motor"]
        crossing.linked = True
    crossing.wire()


@pytest.mark.parametrize("kind", ["restart", "outage"])
def test_c9_a_restart_or_an_outage_forgets_the_stick(crossing, kind):
    crossing.pass_over("wb", "east", "west")
    crossing.run(8)
    assert not crossing.warning()
    upset(crossing, kind)
    crossing.run(10, crossing.warning)


@pytest.mark.parametrize("kind", ["restart", "outage"])
@pytest.mark.parametrize("shaft", [15, 40, 150, WARN + 29, 350, TOP + 29, 600, 980])
def test_c9_the_shaft_is_brought_home_or_up_from_anywhere(crossing, kind, shaft):
    for circuits, end in ((["eb_west"], TOP), ([], 0)):
        crossing.shafts = dict.fromkeys(SIDES, shaft)
        crossing.occupy(*circuits)
        upset(crossing, kind)
        crossing.run(24, lambda: not crossing["north_alarm"])
        assert end <= crossing.shafts["north"] < end + CAM and not crossing["north_motor"]
        crossing.plc = crossing.plc.restarted()

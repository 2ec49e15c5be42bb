"""The decisions of a checkout in virtual time, against a model of the devices."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from tests.protocols.rig import io_map
from wayside.checkout.messages import Question, Reply
from wayside.checkout.outputs import FieldNews
from wayside.checkout.plan import CheckoutPlan
from wayside.checkout.procedure import CheckoutProcedure, KeepDriven, KeepResult
from wayside.lang.values import float32
from wayside.protocols.ledger import Ledger
from wayside.protocols.readings import Changes
from wayside.text.diagnostics import Source
from wayside.text.durations import MILLISECOND, SECOND

TICK = 25 * MILLISECOND
MAP = io_map("""
    devices:
      rack: {host: 127.0.0.1}
      far: {host: 127.0.0.2}
    inputs:
      track: {device: rack, discrete_input: 0}
      down: {device: rack, discrete_input: 1}
      held: {device: far, discrete_input: 0, hold: true}
      level: {device: rack, input_register: 0, type: REAL, encoding: int16, scale: 0.1, unit: m}
      mode: {device: rack, input_register: 1, type: INT}
    outputs:
      gate: {device: rack, coil: 0}
      lamp: {device: rack, coil: 1, safe: true, invert: true}
      speed: {device: rack, holding_register: 0, type: REAL, encoding: int16, scale: 0.1}
      horn: {device: far, coil: 0}
    """)


class Yard:
    """A device takes each put in the next tick, unless it is `dead`."""

    def __init__(self, *names, warnings=lambda *_: [], dead=(), noise=0, **settings):
        points = tuple((MAP.inputs | MAP.outputs)[name] for name in names)
        plan = replace(CheckoutPlan(Path("site.yaml"), Source("", ""), MAP, points), **settings)
        self.procedure = CheckoutProcedure(plan, points, warnings)
        self.guard, self.ledger = self.procedure.guard, Ledger(MAP.inputs.values())
        self.inputs = {"track": True, "down": False, "held": False, "level": 50.0, "mode": 0}
        self.outputs = dict.fromkeys(MAP.outputs)
        self.dead, self.noise, self.random = set(dead), noise, random.Random(1)
        self.now, self.ok, self.noted, self.slow_disk = SECOND, {}, None, False
        self.lines, self.results, self.question, self.driven_ticks = [], [], None, 0
        self.run(1.2 + 10 * bool(dead))

    @property
    def driven(self):
        return {name: it for name, it in self.outputs.items() if it not in (None, MAP.outputs[name].safe)}

    def said(self, text):
        return sum(text in line for line in self.lines)

    def run(self, seconds=0.1):
        for _ in range(round(seconds * SECOND / TICK)):
            if not self.procedure.is_finished:
                self._tick()

    def work(self, seconds=0.3, **values):
        self.inputs |= values
        self.run(seconds)

    def answer(self, text, then=0.1):
        self.procedure.answer(Reply(self.question.number, text))
        self.run(then)

    def _tick(self):
        self.now += TICK
        for name, point in MAP.inputs.items():
            value = self.inputs[name]
            if point.device in self.dead:
                self.ledger.expire([point])
            elif value is None:
                self.ledger.bad_reading(point, "no value")
            else:
                noise = self.random.gauss(0, self.noise) if name == "level" else 0
                self.ledger.reading(point, float32(value + noise) if noise else value, True)
        for device in MAP.devices:
            if self.ok.get(device, False) != (ok := device not in self.dead):
                self.ok[device] = ok
                self.ledger.device_ok(device, ok)
        unconfirmed = {}
        for name, point in MAP.outputs.items():
            if point.device in self.dead or self.outputs[name] != self.guard.value(name):
                unconfirmed.setdefault(point.device, set()).add(name)
            if point.device not in self.dead:
                self.outputs[name] = self.guard.value(name)
        assert self.driven.keys() <= {self.noted}
        self.driven_ticks += bool(self.driven)
        errors = dict.fromkeys(self.dead, "no reply within 500ms")
        self.procedure.tick(self.now, FieldNews(self.ledger.drain() or Changes(), unconfirmed, errors))
        for it in self.procedure.to_show:
            self.lines.append(it.text if isinstance(it, Question) else it)
            self.question = it if isinstance(it, Question) else self.question
        self.procedure.to_show.clear()
        if (chore := self.procedure.chore) and not self.slow_disk:
            if isinstance(chore, KeepResult):
                self.results.append((chore.point.name, chore.result, chore.note))
            if isinstance(chore, KeepDriven):
                self.noted = chore.point and chore.point.name
            self.procedure.chore = None


def test_a_bool_passes_only_once_it_has_gone_both_ways():
    yard = Yard("track", "down")
    yard.work(track=False)
    assert yard.said("track (rack discrete_input 0) changed from TRUE to FALSE") and not yard.results
    yard.work(track=True)
    yard.work(down=True)
    yard.answer("y")
    assert yard.results == [
        ("track", "passed", "TRUE -> FALSE -> TRUE"),
        ("down", "skipped", "FALSE -> TRUE"),
    ]


def test_a_contact_that_bounces_is_not_blamed_on_the_next_input():
    yard = Yard("down", "track")
    for state in True, False, True:
        yard.work(0.025, down=state)
    yard.run(2)
    assert not yard.results
    for state in False, True, False:
        yard.work(0.025, down=state)
    yard.run(2)
    assert yard.results == [("down", "passed", "FALSE -> TRUE -> FALSE")] and not yard.said("DIFFERENT")


def test_a_touching_wire_that_is_read_later_keeps_a_pulse_from_passing():
    yard = Yard("down")
    yard.work(0.05, down=True)
    yard.work(0.1, down=False)
    yard.work(held=True)
    yard.answer("n")
    assert yard.results == [("down", "failed", "FALSE -> TRUE -> FALSE; held changed meanwhile")]


def test_a_different_point_is_named_and_fails_the_one_that_was_asked_for():
    yard = Yard("track", "down")
    yard.work(down=True)
    yard.work(down=False)
    assert yard.said("A DIFFERENT point changed, not track: down (rack discrete_input 1)") == 2
    yard.answer("")
    yard.work(track=False)
    yard.answer("s")
    assert yard.results == [
        ("track", "failed", "down changed instead"),
        ("down", "skipped", "track changed instead"),
    ]


@pytest.mark.parametrize(("answer", "result"), [("yes", "passed"), ("n", "failed"), ("", "skipped")])
def test_a_person_judges_two_inputs_that_change_together(answer, result):
    yard = Yard("track")
    yard.work(track=False, down=True)
    yard.work(track=True, down=False)
    assert not yard.results and yard.question.text == "Is track wired correctly all the same? [y/n]"
    assert yard.said("A DIFFERENT point changed as well: down") and yard.said("Now put it back") == 1
    yard.answer(answer)
    assert yard.results == [("track", result, "TRUE -> FALSE -> TRUE; down changed meanwhile")]


def test_an_outage_a_bad_reading_and_a_return_are_no_change():
    yard = Yard("track")
    yard.dead = {"rack", "far"}
    yard.work(held=True, level=80.0)
    yard.dead = set()
    yard.run()
    yard.work(track=None)
    yard.work(track=False)
    assert not (yard.said("changed") or yard.results)
    yard.work(track=True)
    assert yard.said("changed") == 1 and not yard.results


def test_noise_is_no_change_and_a_person_judges_a_number():
    yard = Yard("level", "mode", noise=1.5)
    yard.run(60)
    assert not yard.said("changed")
    yard.work(level=90.0)
    yard.noise = 0
    yard.run()
    assert not yard.results
    yard.answer("y")
    yard.work(mode=1)
    yard.answer("n the switch is at 2")
    assert yard.results[0][1] == "passed" and yard.results[0][2].endswith(" m -> 90.0 m")
    assert yard.results[1] == ("mode", "failed", "0 -> 1; the switch is at 2")


def test_a_deadband_replaces_the_usual_one():
    for settings, changes in ({}, 0), ({"deadband": 0.2}, 1):
        yard = Yard("level", **settings)
        yard.work(level=50.5)
        assert yard.said("changed") == changes


def test_a_flashing_input_does_not_fill_the_screen():
    yard = Yard("track")
    for flash in range(50):
        yard.work(down=not flash % 2)
    assert (yard.said("DIFFERENT"), yard.said("down keeps changing")) == (6, 1)


@pytest.mark.parametrize("answer", ["", "n", "ye", "yy", "y please", "1", "ok"])
def test_only_yes_drives(answer):
    yard = Yard("gate")
    yard.answer(answer, then=1)
    assert (yard.driven_ticks, yard.results) == (0, [("gate", "skipped", "not driven")])


def test_a_drive_lasts_its_time_with_heartbeats_and_is_then_judged():
    yard = Yard("lamp", "gate", warnings=lambda name, value, inputs: [f"{name} {value} {inputs['track']}"])
    assert (
        yard.question.text
        == "Drive lamp to FALSE (inverted: on at the device) for 5s, then back to TRUE? [y/N]"
    )
    assert yard.said("WARNING: lamp False True")
    yard.answer("Y")
    yard.work(down=True)
    assert yard.driven == {"lamp": False} and yard.guard.beating and yard.said("rack confirmed the write")
    yard.run(60)
    assert yard.driven_ticks * TICK == 5 * SECOND and yard.guard.beating and yard.noted is None
    yard.answer("y")
    assert yard.results == [("lamp", "passed", "driven to FALSE for 5s; down changed meanwhile")]
    assert yard.question.text.startswith("Drive gate to TRUE")


def test_a_pass_takes_a_remark_too():
    yard = Yard("gate")
    yard.answer("y", then=6)
    yard.answer("Yes, but slow")
    assert yard.results == [("gate", "passed", "driven to TRUE for 5s; but slow")]


def test_enter_ends_a_drive_and_a_repeat_is_confirmed_again():
    yard = Yard("gate")
    yard.answer("y", then=1)
    yard.answer("")
    assert not yard.driven
    yard.answer("r", then=1)
    assert not yard.driven and yard.question.text.startswith("Drive gate")


def test_an_answer_to_an_earlier_question_confirms_nothing():
    yard = Yard("track", "gate")
    earlier = yard.question
    yard.work(track=False)
    yard.work(track=True)
    yard.procedure.answer(Reply(earlier.number, "y"))
    yard.run(1)
    assert not yard.driven_ticks


@pytest.mark.parametrize("delay", [0.1, 1])
def test_a_q_that_comes_as_an_input_passes_is_not_lost(delay):
    yard = Yard("track", "gate")
    earlier = yard.question
    yard.work(track=False)
    yard.work(delay, track=True)
    yard.procedure.answer(Reply(earlier.number, "q"))
    yard.answer("y", then=1)
    assert yard.procedure.is_finished and not yard.driven_ticks and yard.results[0][:2] == ("track", "passed")


def test_a_number_needs_a_value_that_fits_and_is_not_the_safe_one():
    yard = Yard("speed", "speed")
    for text in ("y", "4000", "0.01"):
        yard.answer(text)
    assert (
        yard.said("needs a value") and yard.said("from -3276.8 to 3276.7") and yard.said("is the safe value")
    )
    assert yard.results == [("speed", "skipped", "not driven")]
    yard.answer("12.5")
    assert not yard.driven_ticks
    yard.answer("y")
    assert yard.driven == {"speed": 12.5}


def test_nothing_is_driven_and_nothing_beats_until_every_device_confirms():
    yard = Yard("gate", dead=["far"])
    yard.run(20)
    assert yard.procedure.is_finished and yard.question is None and not yard.guard.beating
    assert yard.said("far: no reply within 500ms") and yard.said("--without far")


def test_a_confirmation_is_not_kept_for_a_device_that_comes_back():
    yard = Yard("gate")
    yard.dead = {"far"}
    yard.answer("y", then=3)
    yard.dead = set()
    yard.run(3)
    yard.answer("r", then=1)
    assert not yard.driven_ticks and yard.said("Drive gate to TRUE") == 2 and yard.noted is None


def test_a_drive_that_never_began_does_not_shift_a_list_of_answers():
    yard = Yard("gate", "lamp", "horn", drive_for=SECOND)
    yard.dead = {"far"}
    yard.answer("y", then=1)
    yard.dead = set()
    for line in "y", "n", "y", "y":
        yard.run(2)
        yard.answer(line)
    assert yard.results == [
        ("gate", "skipped", "not driven: safe values are not confirmed by far"),
        ("lamp", "skipped", "not driven"),
        ("horn", "passed", "driven to TRUE for 1s"),
    ]


def test_nothing_is_driven_before_the_disk_has_the_note_of_it():
    yard = Yard("gate")
    yard.slow_disk = True
    yard.answer("y", then=1)
    assert not yard.driven_ticks


@pytest.mark.parametrize("lost", ["rack", "far"])
def test_a_lost_device_ends_the_drive_and_fails_it_whatever_the_answer(lost):
    yard = Yard("gate", "horn")
    yard.answer("y", then=1)
    yard.dead = {lost}
    yard.run(1)
    assert yard.guard.value("gate") is False and not yard.guard.beating
    yard.dead = set()
    yard.run()
    assert not yard.driven and yard.guard.beating
    yard.answer("y")
    assert yard.results[0][1] == "failed" and f"{lost} stopped confirming" in yard.results[0][2]


def test_an_output_that_is_not_confirmed_safe_again_ends_the_checkout():
    yard = Yard("gate", "horn")
    yard.answer("y", then=1)
    yard.dead = {"rack"}
    yard.run(20)
    assert yard.procedure.is_finished and yard.noted == "gate" and not yard.said("Drive horn")
    assert yard.results[0][1] == "failed" and yard.results[0][2].endswith("not confirmed safe again")


def test_a_drive_that_is_broken_off_is_recorded_and_passes_nothing():
    yard = Yard("gate")
    yard.answer("y", then=1.1)
    kept = yard.procedure.break_off(yard.now)
    assert (kept.result, kept.note, yard.guard.value("gate")) == (
        "skipped",
        "driven to TRUE for 1s; broken off",
        False,
    )

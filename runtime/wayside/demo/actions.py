"""What a person at the demo's panel can do to the field, described as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from wayside.lang.types import BOOL
from wayside.lang.values import format_value, parse_value
from wayside.sim.field import Fault, Timer
from wayside.sim.traffic import BOAT_TIME, Dispatcher
from wayside.sim.world import World
from wayside.site.map.io_map import IoMap
from wayside.site.trains import TrainPlan
from wayside.text.durations import SECOND

Answers = Mapping[str, str]

_PRESS = SECOND
#: The faults that people try most, first, with how many seconds each lasts unless they say otherwise.
_USUAL = {"loss_of_shunt": 4, "failed_circuit": 0, "jam": 0, "outage": 10}


@dataclass(frozen=True)
class Action:
    """`perform` takes an answer for each field, says what it did, and raises ValueError to refuse."""

    id: str
    group: str
    label: str
    fields: tuple[dict[str, Any], ...]
    perform: Callable[[Answers], str]

    def described(self) -> dict[str, Any]:
        return {"id": self.id, "group": self.group, "label": self.label, "fields": list(self.fields)}

    def __call__(self, given: Answers) -> str:
        answers = {}
        for field in self.fields:
            name, choices = field["name"], field.get("choices")
            answers[name] = str(given.get(name, choices[0] if choices else field["default"]))
            if choices and answers[name] not in choices:
                raise ValueError(f"`{answers[name][:60]}` is not a choice for {field['label'].lower()}")
        return self.perform(answers)


def describe_fault(fault: Fault) -> str:
    return f"{fault[0].replace('_', ' ')}: {fault[1]}"


class Actions:
    def __init__(self, world: World, io_map: IoMap, dispatcher: Dispatcher) -> None:
        self._world, self._field, self._map, self._dispatcher = world, world.field, io_map, dispatcher
        self._layout = world.railway.layout
        self._endings: dict[object, Timer] = {}
        self.offered = {action.id: action for action in (*self._traffic(), *self._inputs(), *self._faults())}

    def _traffic(self) -> Iterator[Action]:
        layout = self._layout
        if usual := next(iter(self._dispatcher.timetable), None):
            (speed_unit, speed), (length_unit, length) = layout.speed_unit, layout.length_unit
            fields = (
                _choice("track", "Track", list(dict.fromkeys([usual.track, *layout.tracks]))),
                _choice("direction", "Direction", list(dict.fromkeys([usual.direction, *layout.directions]))),
                _number("speed", "Speed", max(1, round(layout.speed_of(usual) / speed)), speed_unit),
                _number("length", "Length", round(180 / length, -2), length_unit),
            )
            yield Action("train", "Traffic", "Send a train", fields, self._send_train)
        if self._field.boats:
            under = _number("seconds", "Time to pass", BOAT_TIME // SECOND, "s")
            fields_ = (_choice("span", "Span", list(self._field.boats)), under)
            yield Action("boat", "Traffic", "Send a boat", fields_, self._send_boat)
        if layout.tracks:
            switch = (_choice("state", "Automatic traffic", ["off", "on"]),)
            yield Action("traffic", "Traffic", "Switch automatic traffic", switch, self._switch_traffic)
            yield Action("remove_trains", "Traffic", "Remove every train", (), self._remove_trains)

    def _inputs(self) -> Iterator[Action]:
        free = [point for tag, point in self._map.inputs.items() if tag not in self._world.modelled]
        if buttons := [
            point.name for point in free if point.type == BOOL and not self._field.inputs[point.name]
        ]:
            yield Action(
                "press", "Inputs", "Press a button", (_choice("tag", "Input", buttons),), self._press
            )
        if switches := [point.name for point in free if point.type == BOOL]:
            fields = (_choice("tag", "Input", switches), _choice("value", "Value", ["TRUE", "FALSE"]))
            yield Action("set", "Inputs", "Set an input", fields, self._set)
        if readings := [point.name for point in free if point.type != BOOL]:
            fields = (_choice("tag", "Input", readings), _number("value", "Value", 0, ""))
            yield Action("set_reading", "Inputs", "Set a reading", fields, self._set)

    def _faults(self) -> Iterator[Action]:
        faults = self._field.faults
        for kind in dict.fromkeys([*_USUAL, *(kind for kind, _ in faults)]):
            if targets := [target for offered, target in faults if offered == kind]:
                lasting = _number("seconds", "For (0: until mended)", _USUAL.get(kind, 0), "s")
                fields = (_choice("target", "Of", targets), lasting)
                label = kind.replace("_", " ").capitalize()
                yield Action(kind, "Faults", label, fields, partial(self._start_fault, kind))
        yield Action("mend", "Faults", "Mend every fault", (), self._mend)

    def _send_train(self, answers: Answers) -> str:
        speed, length = self._layout.speed_unit[1], self._layout.length_unit[1]
        plan = TrainPlan(
            track=answers["track"],
            direction=answers["direction"],
            speed=_read(answers, "speed", 1, math.floor(100 / speed)) * speed,
            length=_read(answers, "length", math.ceil(5 / length), math.floor(5000 / length)) * length,
        )
        if plan.direction not in self._layout.tracks[plan.track].speed:
            raise ValueError(f"no train runs {plan.direction} on {plan.track}")
        return self._dispatcher.send_train(plan)

    def _send_boat(self, answers: Answers) -> str:
        return self._dispatcher.send_boat(answers["span"], round(_read(answers, "seconds", 1, 3600) * SECOND))

    def _switch_traffic(self, answers: Answers) -> str:
        self._dispatcher.automatic = answers["state"] == "on"
        return f"automatic traffic is {answers['state']}"

    def _remove_trains(self, answers: Answers) -> str:
        for train in list(self._world.railway.trains):
            train.remove()
        return "every train is removed"

    def _press(self, answers: Answers) -> str:
        tag = answers["tag"]
        self._field.drive(tag, True)
        self._end(tag, _PRESS, lambda: self._field.drive(tag, False))
        return f"{tag} is pressed"

    def _set(self, answers: Answers) -> str:
        point = self._map.inputs[answers["tag"]]
        value = parse_value(point.type, answers["value"])
        self._field.drive(point.name, value)
        self._end(point.name, 0, lambda: None)
        return f"{point.name} is {format_value(point.type, value)}"

    def _start_fault(self, kind: str, answers: Answers) -> str:
        fault, lasting = (kind, answers["target"]), _read(answers, "seconds", 0, 86_400)
        self._world.set_fault(fault, True)
        self._end(fault, round(lasting * SECOND), lambda: self._world.set_fault(fault, False))
        return describe_fault(fault) + (f", for {lasting:g} s" if lasting else ", until it is mended")

    def _mend(self, answers: Answers) -> str:
        for fault in list(self._field.active_faults):
            self._world.set_fault(fault, False)
        return "every fault is mended"

    def _end(self, subject: object, delay: int, ending: Callable[[], None]) -> None:
        """Replace whatever ending `subject` had. With no delay, it has none."""
        self._endings.pop(subject, Timer(None)).cancel()
        if delay:
            self._endings[subject] = self._field.after(delay, ending)


def _choice(name: str, label: str, choices: list[str]) -> dict[str, Any]:
    return {"name": name, "label": label, "choices": choices}


def _number(name: str, label: str, default: float, unit: str) -> dict[str, Any]:
    return {"name": name, "label": label, "default": default, "unit": unit}


def _read(answers: Answers, name: str, low: int, high: int) -> float:
    try:
        number = float(answers[name])
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise ValueError(f"{name} must be a number from {low} to {high}")
    return number

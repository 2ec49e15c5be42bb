"""What a person at the demo's panel can do to the field."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from wayside.demo.forms import Action, Answers, choice_field, number_field, read_number
from wayside.demo.traffic import Traffic
from wayside.lang.types import BOOL
from wayside.lang.values import format_value, parse_value
from wayside.sim.field import Fault, Timer
from wayside.sim.plant import Plant
from wayside.site.map.io_map import IoMap
from wayside.text.durations import SECOND

_PRESS = SECOND


def describe_fault(fault: Fault) -> str:
    return f"{fault[0].replace('_', ' ')}: {fault[1]}"


class Actions:
    def __init__(self, plant: Plant, io_map: IoMap, traffic: Traffic) -> None:
        self._plant, self._field, self._map, self._usual = plant, plant.field, io_map, traffic.usual_faults
        self._endings: dict[object, Timer] = {}
        self.offered = {
            action.id: action for action in (*traffic.actions(), *self._inputs(), *self._faults())
        }

    def _inputs(self) -> Iterator[Action]:
        free = [point for tag, point in self._map.inputs.items() if tag not in self._plant.modelled]
        if buttons := [
            point.name for point in free if point.type == BOOL and not self._field.inputs[point.name]
        ]:
            yield Action(
                "press", "Inputs", "Press a button", (choice_field("tag", "Input", buttons),), self._press
            )
        if switches := [point.name for point in free if point.type == BOOL]:
            fields = (
                choice_field("tag", "Input", switches),
                choice_field("value", "Value", ["TRUE", "FALSE"]),
            )
            yield Action("set", "Inputs", "Set an input", fields, self._set)
        if readings := [point.name for point in free if point.type != BOOL]:
            fields = (choice_field("tag", "Input", readings), number_field("value", "Value", 0, ""))
            yield Action("set_reading", "Inputs", "Set a reading", fields, self._set)

    def _faults(self) -> Iterator[Action]:
        faults = self._field.faults
        for kind in dict.fromkeys([*self._usual, *(kind for kind, _ in faults)]):
            if targets := [target for offered, target in faults if offered == kind]:
                lasting = number_field("seconds", "For (0: until mended)", self._usual.get(kind, 0), "s")
                fields = (choice_field("target", "Of", targets), lasting)
                label = kind.replace("_", " ").capitalize()
                yield Action(kind, "Faults", label, fields, partial(self._start_fault, kind))
        yield Action("mend", "Faults", "Mend every fault", (), self._mend)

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
        fault, lasting = (kind, answers["target"]), read_number(answers, "seconds", 0, 86_400)
        self._field.set_fault(fault, True)
        self._end(fault, round(lasting * SECOND), lambda: self._field.set_fault(fault, False))
        return describe_fault(fault) + (f", for {lasting:g} s" if lasting else ", until it is mended")

    def _mend(self, answers: Answers) -> str:
        for fault in list(self._field.active_faults):
            self._field.set_fault(fault, False)
        return "every fault is mended"

    def _end(self, subject: object, delay: int, ending: Callable[[], None]) -> None:
        """Replace whatever ending `subject` had. With no delay, it has none."""
        self._endings.pop(subject, Timer(None)).cancel()
        if delay:
            self._endings[subject] = self._field.after(delay, ending)

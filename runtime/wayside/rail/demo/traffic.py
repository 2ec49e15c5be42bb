"""The demo's trains, boats and road vehicles: where they are, and how a person at the panel sends more."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar

from wayside.demo.forms import Action, Answers, choice_field, number_field, read_number
from wayside.demo.traffic import Traffic
from wayside.rail.demo.dispatcher import BOAT_TIME, Dispatcher
from wayside.rail.field.approaches import BROKEN_RAIL, FALSE_SHUNT
from wayside.rail.field.circuits import FAILED_CIRCUIT, LOSS_OF_SHUNT
from wayside.rail.field.plant import RailPlant
from wayside.rail.field.roads import Passage
from wayside.rail.layout.trains import TrainPlan
from wayside.sim.field import seconds
from wayside.sim.plant import Plant
from wayside.text.durations import SECOND


class RailTraffic(Traffic):
    usual_faults: ClassVar[Mapping[str, int]] = {
        LOSS_OF_SHUNT: 4,
        FAILED_CIRCUIT: 0,
        BROKEN_RAIL: 0,
        FALSE_SHUNT: 0,
        "jam": 0,
        **Traffic.usual_faults,
    }

    def __init__(self, plant: Plant, say: Callable[[str], None]) -> None:
        assert isinstance(plant, RailPlant)
        self._railway, self._layout = plant.railway, plant.railway.layout
        self._dispatcher = Dispatcher(plant.railway, say)
        self._roads = plant.roads
        plant.report = lambda passage: say(_arrival(passage))

    def start(self) -> None:
        self._dispatcher.start()

    def actions(self) -> Iterator[Action]:
        layout = self._layout
        if usual := next(iter(self._dispatcher.timetable), None):
            (speed_unit, speed), (length_unit, length) = layout.speed_unit, layout.length_unit
            fields = (
                choice_field("track", "Track", list(dict.fromkeys([usual.track, *layout.tracks]))),
                choice_field(
                    "direction", "Direction", list(dict.fromkeys([usual.direction, *layout.directions]))
                ),
                number_field("speed", "Speed", max(1, round(layout.speed_of(usual) / speed)), speed_unit),
                number_field("length", "Length", round(180 / length, -2), length_unit),
            )
            yield Action("train", "Traffic", "Send a train", fields, self._send_train)
        if self._railway.boats:
            under = number_field("seconds", "Time to pass", BOAT_TIME // SECOND, "s")
            fields_ = (choice_field("span", "Span", list(self._railway.boats)), under)
            yield Action("boat", "Traffic", "Send a boat", fields_, self._send_boat)
        if looped := [name for name, crossing in layout.crossings.items() if crossing.loops]:
            asked = (choice_field("crossing", "Crossing", looped), number_field("seconds", "For", 20, "s"))
            yield Action("vehicle", "Traffic", "Stop a car on the loops", asked, self._stop_vehicle)
        if layout.tracks:
            switch = (choice_field("state", "Automatic traffic", ["off", "on"]),)
            yield Action("traffic", "Traffic", "Switch automatic traffic", switch, self._switch_traffic)
            yield Action("remove_trains", "Traffic", "Remove every train", (), self._remove_trains)

    def view(self) -> dict[str, Any]:
        return {
            "trains": [
                {
                    "name": train.name,
                    "track": train.track,
                    "head": train.head,
                    "tail": train.tail,
                    "speed": train.speed,
                    "pieces": [list(piece) for piece in train.pieces()],
                }
                for train in self._railway.trains
            ]
        }

    def _send_train(self, answers: Answers) -> str:
        speed, length = self._layout.speed_unit[1], self._layout.length_unit[1]
        plan = TrainPlan(
            track=answers["track"],
            direction=answers["direction"],
            speed=read_number(answers, "speed", 1, math.floor(100 / speed)) * speed,
            length=read_number(answers, "length", math.ceil(5 / length), math.floor(5000 / length)) * length,
        )
        if plan.direction not in self._layout.tracks[plan.track].speed:
            raise ValueError(f"no train runs {plan.direction} on {plan.track}")
        return self._dispatcher.send_train(plan)

    def _send_boat(self, answers: Answers) -> str:
        return self._dispatcher.send_boat(
            answers["span"], round(read_number(answers, "seconds", 1, 3600) * SECOND)
        )

    def _stop_vehicle(self, answers: Answers) -> str:
        crossing, lasting = answers["crossing"], read_number(answers, "seconds", 1, 3600)
        self._roads[crossing].vehicles.enter(round(lasting * SECOND))
        return f"a vehicle stands between the gates at {crossing}, for {lasting:g} s"

    def _switch_traffic(self, answers: Answers) -> str:
        self._dispatcher.automatic = answers["state"] == "on"
        return f"automatic traffic is {answers['state']}"

    def _remove_trains(self, answers: Answers) -> str:
        for train in list(self._railway.trains):
            train.remove()
        return "every train is removed"


def _arrival(passage: Passage) -> str:
    line = f"{passage.train} reaches {passage.crossing} after {seconds(passage.warning)} of warning"
    if passage.call is not None:
        line += f", and {seconds(passage.call)} after the traffic signal was called"
    return line

"""Seeded scenarios for one way: first a plain one that brings a train to the place, then awkward ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

from wayside.proof.world.scenarios import scenario_text
from wayside.rail.layout.interlocking import Route
from wayside.rail.layout.model import RailLayout
from wayside.rail.layout.trains import TrainPlan
from wayside.rail.rules.assumptions import stopping_distance
from wayside.rail.rules.model import TrainRule
from wayside.rail.rules.ways import Way
from wayside.site.yaml.fields import FOOT, MPH
from wayside.text.durations import SECOND, format_duration

TRAIN = "train"
_LENGTHS = (40 * FOOT, 600 * FOOT, 600 * FOOT, 3000 * FOOT)
#: When a train comes, unless it is to meet the controller starting up.
_SETTLED = 30
#: A held train stands this many metres short of its signal.
_HELD_BACK = 30.0
#: A train with this share of its stopping distance left cannot stop, even with its emergency brake.
_TOO_LATE = 0.3

Keys = dict[str, Any]


@dataclass(frozen=True)
class TrainTrial:
    """A scenario with one train. The `lining` steps give the train its route, and the others may harm it."""

    train: Keys
    lining: tuple[Keys, ...] = ()
    steps: tuple[Keys, ...] = ()
    attended: bool = False

    def text(self, description: str = "") -> str:
        file: Keys = {"format": 1, "description": description, "settle": "0s"}
        file |= {"attended": True} if self.attended else {}
        file |= {"trains": {TRAIN: self.train}}
        steps = [*self.lining, *self.steps]
        return scenario_text(file | ({"steps": steps} if steps else {}))

    def simpler(self) -> Iterator[TrainTrial]:
        """The same without one thing or another."""
        for n, step in enumerate(self.steps):
            if "mend" not in step:  # or the loss of shunt would read as one that never ends
                yield replace(self, steps=(*self.steps[:n], *self.steps[n + 1 :]))
            for key in sorted(step.keys() & {"press", "set"}):
                rest = {other: value for other, value in step.items() if other != key}
                yield replace(self, steps=(*self.steps[:n], rest, *self.steps[n + 1 :]))
        if any("fault" in step for step in self.steps):
            shunted = ({k: v for k, v in step.items() if k not in ("fault", "mend")} for step in self.steps)
            yield replace(self, steps=tuple(shunted))
        for key in sorted(self.train.keys() & {"moves", "length"}):
            yield replace(self, train={other: value for other, value in self.train.items() if other != key})


@dataclass
class TrialMaker:
    """`buttons` are the inputs and commands that nothing in the layout works, each with its value at rest."""

    layout: RailLayout
    rule: TrainRule
    way: Way
    buttons: Mapping[str, bool]
    random: Random = field(default_factory=lambda: Random(0))

    def plain(self) -> Iterator[TrainTrial]:
        """Any of them may bring a train to the place."""
        way, towerman = self.way, self.layout.towerman
        train = {"track": way.entry, "direction": way.direction, "speed": self._speed(self._entry_speed())}
        if way.signals and (brake := self.rule.train.brake) != TrainPlan.model_fields["brake"].default:
            unit, size = self.layout.speed_unit
            train["brake"] = f"{brake / size:.12g}{unit}/s"
        # By then the towerman has come on duty, and has proved each span.
        ready = _SETTLED + sum(span.travel for span in self.layout.spans.values()) // SECOND
        for route in towerman.routes if towerman and way.signals else ():
            if route.signal == way.signals[0][0] and (lining := self._lining(route, ready)):
                yield TrainTrial(train | {"at": f"{ready + 15}s"}, lining, attended=True)
        yield TrainTrial(train | {"at": f"{ready if towerman else _SETTLED}s"}, attended=bool(towerman))

    def taken_away(self, plain: TrainTrial) -> Iterator[TrainTrial]:
        """Its last signal is put back when the train can no longer stop, and the place's lever is thrown."""
        way, lever = self.way, self._levers.get(self.rule.train.at)
        for name, at in way.signals[-1:]:
            late = max(way.entrance, at - _TOO_LATE * stopping_distance(way.limit, self.rule.train.brake))
            for lie in ("normal", "reverse") if lever and (own := self.layout.signals[name].lever) else ():
                back = {"reaches": {TRAIN: self._position(late)}, "press": [f"{own}_normal"]}
                yield replace(plain, steps=(back, {"after": "200ms", "press": [f"{lever}_{lie}"]}))

    def awkward(self, plain: TrainTrial) -> TrainTrial:
        """Another train, with a loss of shunt or some presses at telling places, or with none."""
        random, way = self.random, self.way
        least = self.rule.train.least_speed or min(10 * MPH, way.limit / 2)
        speed = random.choice((way.limit, way.limit, least, *[random.uniform(least, way.limit)] * 2))
        train = plain.train | {"speed": self._speed(speed), "length": self._length(random.choice(_LENGTHS))}
        if not plain.attended and random.random() < 0.2:
            train["at"] = f"{random.choice((0, 2, 6))}s"
        if not self.rule.train.steady and random.random() < 0.3:
            train["moves"] = self._moves(least)
        places = sorted(self._telling_place(speed) for _ in range(random.choice((1, 1, 2))))
        lossy = random.randrange(len(places)) if random.random() < 0.6 else None
        steps = [step for n, at in enumerate(places) for step in self._incident(at, n == lossy)]
        return replace(plain, train=train, steps=tuple(steps))

    def held(self, plain: TrainTrial) -> TrainTrial | None:
        """The train stands short of its last signal, to see when that goes back to stop by itself."""
        if not self.way.signals or self.rule.train.least_speed:
            return None
        stop = self._position(self.way.signals[-1][1] - _HELD_BACK)
        return replace(plain, train=plain.train | {"moves": [{"stop": stop}]})

    def just_in_time(self, held: TrainTrial, taken_at: int) -> TrainTrial:
        """The held train sets off so as to pass its signal at about the time when that is taken away."""
        way, accel = self.way, MPH
        gathering = min(math.sqrt(2 * _HELD_BACK / accel), way.limit / accel)
        running = gathering + max(0.0, _HELD_BACK - accel * gathering**2 / 2) / way.limit
        start = max(0.0, taken_at / SECOND - running - self.random.uniform(-1, 4))
        step = {"at": f"{start:.2f}s", "drive": {TRAIN: [{"speed": self._speed(way.limit)}]}}
        return replace(held, steps=(step, *self._incident(way.signals[-1][1], lossy=True, presses=False)))

    @property
    def _levers(self) -> dict[str, str | None]:
        layout = self.layout
        return {name: it.lever for name, it in (layout.derails | layout.switches | layout.spans).items()}

    def _entry_speed(self) -> float:
        """The limit, unless a train so fast could not stop for its first signal."""
        way, train = self.way, self.rule.train
        room = min((at - way.entrance for _, at in way.signals), default=math.inf)
        if not room or stopping_distance(way.limit, train.brake) < room:
            return way.limit
        return max(train.least_speed, math.sqrt(room * train.brake))

    def _lining(self, route: Route, ready: int) -> tuple[Keys, ...]:
        layout = self.layout
        lies = dict.fromkeys(route.normal, "normal") | dict.fromkeys(route.reverse, "reverse")
        if any(lies.setdefault(name, lie) != lie for name, _, lie in self.way.lies):
            return ()
        machines = layout.derails | layout.switches
        rounds = [
            [(layout.spans[route.over].lever, "reverse")] if route.over else [],
            [(machines[name].lever, lie) for name, lie in lies.items()],
            [(layout.signals[route.signal].lever, "reverse")],
        ]
        presses = ([f"{lever}_{lie}" for lever, lie in moves if lever] for moves in rounds)
        return tuple(
            {"at": f"{ready + wait}s", "press": it}
            for wait, it in zip((0, 1, 10), presses, strict=True)
            if it
        )

    def _moves(self, least: float) -> list[Keys]:
        random, way = self.random, self.way
        at = self._position(max(way.entrance + 1, way.near - random.expovariate(1 / (way.limit * 20))))
        faster = {"speed": self._speed(way.limit), "rate": f"{random.choice((0.5, 1, 3))}mph/s"}
        if self.rule.train.least_speed or random.random() < 0.5:
            return [{"speed": self._speed(least)}, {"at": at, **faster}]
        return [{"stop": at, "wait": f"{random.choice((10, 90, 400, 1000))}s", **faster}]

    def _telling_place(self, speed: float) -> float:
        random, way = self.random, self.way
        if way.signals and random.random() < 0.6:
            at = random.choice(way.signals)[1] - speed * random.choice((0, random.uniform(0, 3)))
        elif way.circuits and random.random() < 0.5:
            joints = [start for _, start, _ in way.circuits if start <= way.near] or [way.near]
            close = [it for it in joints if it >= way.near - 45 * way.limit]
            at = random.choice(close or joints)
        else:
            # A predictor starts its warning at no joint, and a loss of shunt just before that can delay it.
            lead = self.rule.claim_held / SECOND + 10 if way.approaches else 0
            at = way.near - speed * random.uniform(0, max(30, lead))
        return max(at, way.entrance)

    def _incident(self, at: float, lossy: bool, presses: bool = True) -> Iterator[Keys]:
        """Steps that begin as the head reaches `at`."""
        random, way, left = self.random, self.way, self.rule.train.loss_of_shunt
        first: Keys = {"reaches": {TRAIN: self._position(at)}}
        inputs = sorted((*way.circuits, *way.approaches), key=lambda it: it[1])
        soon = [tag for tag, start, end in inputs if start <= at + 3 * way.limit and end > at]
        tag = (
            (soon[-1] if random.random() < 0.7 else random.choice(soon)) if soon and lossy and left else None
        )
        yield first | ({"fault": {"loss_of_shunt": tag}} if tag else {})
        # In tenths of a second. Late in a loss of shunt, a train may seem to have stopped.
        pauses = (1, 1, 6, 20, 40) if tag and not way.lies else (1, 1, 6)
        for buttons in self._presses() if presses and (not tag or random.random() < 0.7) else ():
            if (pause := random.choice(pauses) * SECOND // 10) < left or not tag:
                left -= pause
                yield {"after": format_duration(pause), **self._pressing(buttons)}
        if tag:
            yield {"after": format_duration(left), "mend": {"loss_of_shunt": tag}}

    def _presses(self) -> Sequence[Sequence[str]]:
        """One round of presses after another."""
        random, layout, place, levers = self.random, self.layout, self.rule.train.at, self._levers
        back = [f"{lever}_normal" for name, _ in self.way.signals if (lever := layout.signals[name].lever)]
        if back and any(levers.values()) and random.random() < 0.7:
            others = [lever for lever in levers.values() if lever]
            moved = [*random.sample(others, random.randint(0, min(3, len(others)))), levers.get(place)]
            return [back, *([f"{it}_{random.choice(('normal', 'reverse'))}"] for it in moved if it)]
        names = list(self.buttons)
        weights = [1 + 10 * (place in name) + 3 * (self.way.track in name) for name in names]
        return [[name] for name in random.choices(names, weights, k=random.randint(1, 3))] if names else []

    def _pressing(self, buttons: Sequence[str]) -> Keys:
        at_rest = self.buttons.get(buttons[0], False)
        return (
            {"set": {buttons[0]: not at_rest}}
            if at_rest or self.random.random() < 0.2
            else {"press": list(buttons)}
        )

    def _position(self, along: float) -> str:
        return self._length(self.way.sign * along)

    def _length(self, metres: float) -> str:
        unit, size = self.layout.length_unit
        return f"{round(metres / size, 2):.10g}{unit}"

    def _speed(self, speed: float) -> str:
        """To a tenth, unless that would round it past a bound."""
        unit, size = self.layout.speed_unit
        rounded = round(speed / size, 1)
        is_within = self.rule.train.least_speed - 1e-9 <= rounded * size <= self.way.limit + 1e-9
        return f"{rounded if is_within else speed / size:.12g}{unit}"

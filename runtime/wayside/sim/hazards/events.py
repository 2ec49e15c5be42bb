"""The single faults and mistakes that the search adds to ordinary working."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

from wayside.lang.types import BOOL, Kind, Raw
from wayside.lang.values import format_value
from wayside.sim.links import OUTAGE
from wayside.sim.plant import Plant
from wayside.site.map.io_map import Command, IoMap
from wayside.text.durations import DAY, MILLISECOND, MINUTE, SECOND, format_duration

#: A scenario's step, or a part of one, as it would be written in YAML.
Written = Mapping[str, Any]

#: Each event's name in hazards.yaml, and how a cause is worded after its target.
WORDING = {
    "none": "with no fault or mistake",
    "pressed": "pressed",
    "held": "held",
    "left_set": "left set",
    "cleared": "cleared",
    "wrong_true": "wrongly TRUE",
    "wrong_false": "wrongly FALSE",
    "wrong_value": "wrong",
    "loss_of_shunt": "loses its shunt",
    "brief_shunt": "has a false shunt",
    "vehicle": "has a vehicle between its gates",
    "outage": "lost and back",
    "restart": "restarts",
    "stalled": "stalled",
    "stuck_true": "stuck at TRUE",
    "stuck_false": "stuck at FALSE",
    "stuck": "frozen",
    "stuck_low": "stuck low",
    "stuck_high": "stuck high",
    "no_shunt": "loses its shunt for good",
    "false_shunt": "has a false shunt",
    "broken_rail": "has a broken rail",
    "failed_signal": "has its traffic signal fail",
    "cut_wire": "has the wire to its traffic signal cut",
}
#: How long an input is wrong: the two ends of the range, and then what lies between.
BRIEFLY = (100 * MILLISECOND, 5 * SECOND), (SECOND, 2500 * MILLISECOND)
_PRESS = (SECOND,), (100 * MILLISECOND, 5 * SECOND)
_FEW_VALUES = 8
#: The weight of an event that upsets the whole site, and so meets every phase of its logic.
SITE_WIDE = 8


class Likelihood(IntEnum):
    """The order of the search. Common are people's mistakes, lost devices and restarts."""

    COMMON = 0
    BRIEF_FAULT = 1
    LASTING_FAULT = 2


@dataclass(frozen=True, eq=False)
class Mishap:
    """One event on one target. `start` begins it, and `end` ends it after one of its durations.

    A duration of None is for good. `durations` are tried at each moment before any of `more_durations`.
    `tags` are the variables that it upsets, if any, and `value` is what it makes them. An event that is tried
    at `every_moment` is never thinned out. None is tried after the time `latest`, and where inputs are noisy
    it is first tried at `best_at`.
    `weight` is its share of the effort. One that `lingers` goes on by itself for that long after its step.
    """

    name: str
    target: str
    likelihood: Likelihood
    start: Written
    end: Written | None = None
    durations: tuple[int | None, ...] = (None,)
    more_durations: tuple[int | None, ...] = ()
    tags: tuple[str, ...] = ()
    value: Raw | None = None
    every_moment: bool = False
    latest: int | None = None
    best_at: int | None = None
    weight: float = 1
    detail: str = ""
    lingers: int = 0

    def steps(self, moment: int, duration: int | None) -> list[tuple[int, Written]]:
        if duration is None:
            return [(moment, self.start)]
        if self.end is None:
            return [(moment, {**self.start, "for": format_duration(duration)})]
        return [(moment, self.start), (moment + duration, self.end)]

    def cause(self, duration: int | None) -> str:
        lasting = f" for {format_duration(duration)}" if duration else ""
        return f"{self.target} {WORDING[self.name]}{self.detail}{lasting}"


NOTHING = Mishap("none", "ordinary working", Likelihood.COMMON, {})


def fault(name: str, target: str, kind: str, on: str | list[str] | None = None) -> Mishap:
    """A lasting fault, which a scenario calls `kind`, on `on` or else on the target."""
    written = {kind: target if on is None else on}
    return Mishap(name, target, Likelihood.LASTING_FAULT, {"fault": written}, {"mend": written})


def brief(lasting: Mishap, name: str) -> Mishap:
    first, more = BRIEFLY
    return replace(
        lasting, name=name, likelihood=Likelihood.BRIEF_FAULT, durations=first, more_durations=more
    )


def mishaps(io_map: IoMap, plant: Plant) -> Iterator[Mishap]:
    """Those that any site can have."""
    for device in io_map.devices:
        lost = replace(fault("outage", device, OUTAGE), likelihood=Likelihood.COMMON, weight=SITE_WIDE)
        yield replace(lost, durations=(20 * SECOND, SECOND), more_durations=(200 * MILLISECOND, 3 * MINUTE))
    restart = Mishap("restart", "controller", Likelihood.COMMON, {"restart": "warm"})
    yield replace(restart, durations=(None, 10 * SECOND), weight=SITE_WIDE)
    for tag, point in io_map.inputs.items():
        if point.type == BOOL:
            yield from _on_contact(tag, tag not in plant.modelled, plant.field.inputs[tag])
        for kind in ("stuck", "stuck_low", "stuck_high"):
            if (kind, tag) in plant.field.faults:
                yield (stuck := replace(fault(kind, tag, kind), tags=(tag,)))
                if kind != "stuck":
                    yield replace(brief(stuck, "wrong_value"), detail=f" ({kind.removeprefix('stuck_')})")
    for command in io_map.commands.values():
        yield from _on_command(command)


def _on_contact(tag: str, is_button: bool, at_rest: Raw) -> Iterator[Mishap]:
    """An input that no model drives is a button or a switch, which someone may work at any moment."""
    for value in (True, False):
        word = str(value).lower()
        stuck = replace(fault(f"stuck_{word}", tag, f"stuck_{word}"), tags=(tag,), value=value)
        wrong = brief(stuck, f"wrong_{word}")
        if is_button and value != at_rest:
            stuck = replace(stuck, likelihood=Likelihood.COMMON, more_durations=(20 * SECOND,))
            wrong = replace(
                wrong, likelihood=Likelihood.COMMON, every_moment=True, detail=" or pressed" * value
            )
            wrong = replace(wrong, durations=_PRESS[0], more_durations=_PRESS[1])
        yield from (wrong, stuck)


def _on_command(command: Command) -> Iterator[Mishap]:
    name = command.name
    if command.momentary:
        # However long it is held, the logic sees it for one scan.
        yield Mishap("pressed", name, Likelihood.COMMON, {"press": name}, tags=(name,), every_moment=True)
        return
    for value in settings(command):
        text, back = format_value(command.type, value), format_value(command.type, command.initial)
        detail = "" if value is True else f" to {text}"
        steps = {"set": {name: text}}, {"set": {name: back}}
        left = Mishap("left_set", name, Likelihood.COMMON, *steps, tags=(name,), detail=detail)
        yield replace(left, name="pressed", durations=_PRESS[0], more_durations=_PRESS[1], every_moment=True)
        yield replace(left, name="held", durations=(20 * SECOND,), more_durations=(9 * SECOND, 2 * MINUTE))
        yield left


def settings(command: Command) -> list[Raw]:
    """What else an operator can set it to: each value if they are few, or else the ends of its range."""
    type, values = command.type, list[Raw]()
    if type.kind is Kind.BOOL:
        values = [True, False]
    elif type.kind is Kind.ENUM:
        values = [number for _, number in type.members]
    elif type.kind in (Kind.INT, Kind.BITS, Kind.REAL, Kind.TIME):
        widest = {Kind.REAL: (-1e9, 1e9), Kind.TIME: (0, DAY)}.get(type.kind) or (type.low, type.high)
        low, high = (widest[n] if end is None else end for n, end in enumerate((command.min, command.max)))
        if type.kind is not Kind.REAL and high - low < _FEW_VALUES:
            values = [*range(int(low), int(high) + 1)]
        else:
            values = [low, high, *([type.default] if low < 0 < high else [])]
    return [value for value in dict.fromkeys(values) if value != command.initial]

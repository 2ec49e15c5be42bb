"""A machine's variables by name, as they are retained, checkpointed and carried into changed logic."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from wayside.engine.image import Image
from wayside.lang.ir import Role, Variable
from wayside.lang.operations import wrap
from wayside.lang.passes.starts import WEIGHT_OF
from wayside.lang.types import ELEMENTARY, TIME, Kind, Raw, Scalar
from wayside.lang.values import float32

#: A type's name and a raw value. An enumeration's is its member's name, which outlives a change to the list.
Typed = tuple[str, Raw]

_NUMBERS = (Kind.INT, Kind.BITS, Kind.REAL)


@dataclass(frozen=True, slots=True)
class KeptValue:
    """A retained value that the logic with the checksum `logic` had at its time `time`, and then lost.

    `instead` is what its variable got in its place, until that is known to have moved. A `firm` value returns
    with its logic even then. `carried` says that the variable only stopped being retained, and still has the
    value or a later one.
    """

    name: str
    value: Typed
    logic: str
    time: int
    instead: Typed | None = None
    firm: bool = False
    carried: bool = False


@dataclass(frozen=True, slots=True)
class Shelf:
    """The retained values that are kept aside, oldest first, while the logic with that checksum runs."""

    logic: str = ""
    kept: tuple[KeptValue, ...] = ()

    def overruled(self, variable: Variable) -> Shelf:
        """Once an operator has set this command. Only a value of another type can still be of use."""
        name, type = variable.name, typed(variable.type, variable.initial)[0]
        rest = (it for it in self.kept if (it.name, it.value[0]) != (name, type))
        return Shelf(self.logic, tuple(replace(it, instead=None) if it.name == name else it for it in rest))


@dataclass(frozen=True, slots=True)
class State:
    """Each variable's value after the scan at logic time `time`. Only retained values go with a `shelf`."""

    time: int
    values: Mapping[str, Typed]
    shelf: Shelf | None = None


#: A slot of the old logic, the slot of the same variable in the new, and whether its type is the same.
Match = tuple[int, int, bool]


def state_of(image: Image, snapshot: Sequence[Raw], time: int, retained_only: bool = False) -> State:
    wanted = ((n, variable) for n, variable in stateful(image) if variable.retain or not retained_only)
    return State(time, {variable.name: typed(variable.type, snapshot[n]) for n, variable in wanted})


def restorable(image: Image, state: State, now: int) -> Iterator[tuple[int, Raw]]:
    """The slot and value of everything in `state` that fits its namesake, as of logic time `now`."""
    for slot, variable in stateful(image):
        if (saved := state.values.get(variable.name)) and (raw := fitted(variable.type, saved)) is not None:
            weight = state.values.get(WEIGHT_OF + variable.name)
            is_moment = is_start(image, slot, raw, weight) if variable.retain else slot in image.moments
            yield slot, moved(raw, now - state.time) if is_moment else raw
            if slot in image.weights and weight is None:
                yield image.weights[slot], int(is_moment)


def is_start(image: Image, slot: int, raw: Raw, weight: Typed | None) -> bool:
    """Whether this retained value is a timer's start. `weight` is the one that was saved with it, if any."""
    if slot not in image.starts or slot not in image.weights:
        return slot in image.starts
    # Logic that kept no weight for it saved this, so all that is known is whether it was ever assigned.
    return weight[1] == 1 if weight else raw != image.variables[slot].initial


def moved(moment: Raw, by: int) -> Raw:
    return wrap(int(moment) + by, TIME) if by else moment


def matching_slots(old: Image, new: Image) -> list[Match]:
    """The variables that both have. Each keeps its value through an online change, if that fits."""
    before = {variable.name: slot for slot, variable in stateful(old)}
    return [
        (was, slot, old.variables[was].type == variable.type)
        for slot, variable in stateful(new)
        if (was := before.get(variable.name)) is not None
    ]


def stateful(image: Image) -> Iterable[tuple[int, Variable]]:
    return ((n, v) for n, v in enumerate(image.variables) if v.role is not Role.TEMP and not v.constant)


def typed(type: Scalar, raw: Raw) -> Typed:
    if type.kind is not Kind.ENUM:
        return type.name.upper(), raw
    member = {number: name for name, number in type.members}.get(int(raw), raw)
    # An enumeration declared in place is named by its members, which may change.
    return "ENUM" if type.name.startswith("(") else type.name.upper(), member


def fitted(type: Scalar, saved: Typed) -> Raw | None:
    """The same value as this type holds it, or None if it cannot. Only an LREAL is ever rounded."""
    name, raw = saved
    kind = type.kind if name == type.name else _kind(name)
    if kind is not type.kind:
        is_number = kind in _NUMBERS and type.kind in _NUMBERS
        return _as_number(type, raw) if is_number and not isinstance(raw, bool | str) else None
    if kind is Kind.ENUM:
        return next((number for member, number in type.members if member.lower() == str(raw).lower()), None)
    if raw.__class__ is not type.default.__class__:
        return None
    if isinstance(raw, str):
        return raw if len(raw) <= type.length else None
    if isinstance(raw, float):
        held = float32(raw) if type.bits == 32 else raw
        return None if math.isinf(held) and not math.isinf(raw) else held
    return raw if type.low <= raw <= type.high else None


def _kind(type_name: str) -> Kind:
    known = ELEMENTARY.get(re.split(r"[\[(]", type_name)[0])
    return known.kind if known else Kind.ENUM


def _as_number(type: Scalar, raw: float) -> Raw | None:
    if type.kind is Kind.REAL:
        held = float32(raw) if type.bits == 32 else float(raw)
        return held if held == raw else None
    return int(raw) if type.low <= raw <= type.high and raw == int(raw) else None

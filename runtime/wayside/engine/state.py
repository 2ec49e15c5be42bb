"""A machine's variables by name, as they are retained, checkpointed and carried into changed logic."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from wayside.engine.image import Image
from wayside.lang.ir import Role, Variable
from wayside.lang.types import Kind, Raw, Scalar


@dataclass(frozen=True, slots=True)
class State:
    """Each variable's type name and raw value, after the scan at logic time `time`.

    An enumeration's value is its member's name, so that it survives a change to the list of members.
    """

    time: int
    values: Mapping[str, tuple[str, Raw]]


#: A slot of the old logic, the slot of the same variable in the new, and the new number of each old member.
Match = tuple[int, int, Mapping[Raw, Raw] | None]


def state_of(image: Image, snapshot: Sequence[Raw], time: int, retained_only: bool = False) -> State:
    values = {}
    for slot, variable in _stateful(image):
        if variable.retain or not retained_only:
            names: dict[Raw, Raw] = {number: name for name, number in variable.type.members}
            values[variable.name] = (_type_name(variable.type), names.get(snapshot[slot], snapshot[slot]))
    return State(time, values)


def restorable(image: Image, state: State, now: int) -> Iterator[tuple[int, Raw]]:
    """The slot and value of everything in `state` whose name and type still match, as of logic time `now`."""
    for slot, variable in _stateful(image):
        type_name, saved = state.values.get(variable.name, ("", 0))
        if type_name == _type_name(variable.type) and (raw := _fitted(variable.type, saved)) is not None:
            yield slot, int(raw) + now - state.time if slot in image.moments else raw


def matching_slots(old: Image, new: Image) -> list[Match]:
    """The variables that keep their values through an online change."""
    before = {variable.name: (slot, variable.type) for slot, variable in _stateful(old)}
    matches: list[Match] = []
    for slot, variable in _stateful(new):
        old_slot, old_type = before.get(variable.name, (0, None))
        if old_type == variable.type:
            matches.append((old_slot, slot, None))
        elif old_type and old_type.members and _type_name(old_type) == _type_name(variable.type):
            numbers = {number: _fitted(variable.type, name) for name, number in old_type.members}
            matches.append((old_slot, slot, {a: b for a, b in numbers.items() if b is not None}))
    return matches


def _stateful(image: Image) -> Iterator[tuple[int, Variable]]:
    return ((n, v) for n, v in enumerate(image.variables) if v.role is not Role.TEMP and not v.constant)


def _type_name(type: Scalar) -> str:
    # An enumeration declared in place is named by its members, which may change.
    return "ENUM" if type.name.startswith("(") else type.name.upper()


def _fitted(type: Scalar, saved: Raw) -> Raw | None:
    if type.kind is Kind.ENUM:
        return next((number for name, number in type.members if name.lower() == str(saved).lower()), None)
    if saved.__class__ is not type.default.__class__:
        return None
    if isinstance(saved, str):
        return saved[: type.length]
    return saved if isinstance(saved, float) or type.low <= saved <= type.high else None

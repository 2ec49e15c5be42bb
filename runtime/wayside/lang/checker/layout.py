"""Arrays, structures and instances, and how each is laid out as a run of scalars."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from wayside.lang import syntax
from wayside.lang.ir import Expr, Index
from wayside.lang.typerules import compatible
from wayside.lang.types import Raw, Scalar

MAX_SCALARS = 500_000


@dataclass(frozen=True, slots=True)
class Array:
    dimensions: tuple[tuple[int, int], ...]
    element: Type
    count: int

    def __str__(self) -> str:
        return f"ARRAY[{', '.join(f'{low}..{high}' for low, high in self.dimensions)}] OF {self.element}"


@dataclass(frozen=True, slots=True)
class Component:
    name: str
    type: Type
    offset: int
    section: str = "VAR"
    retain: bool = False
    constant: bool = False


@dataclass(slots=True, eq=False)
class UnitHeader:
    """What is known of a POU before it is checked. `scope.unit_of` gives the rest."""

    pou: syntax.Pou
    from_library: bool


@dataclass(frozen=True, slots=True, eq=False)
class Record:
    """A structure or, with a `unit`, the state of a block or program. A broken field is None."""

    name: str
    fields: dict[str, Component | None]
    initial: tuple[Raw, ...]
    unit: UnitHeader | None = None

    def __str__(self) -> str:
        return self.name


Type = Scalar | Array | Record


@dataclass(frozen=True, slots=True)
class Place:
    """A variable or a part of one. `fixed` says why it cannot be assigned, and a constant has `values`.

    An array with `elements` gathers them from elsewhere. Its own slots hold them only after a copy.
    """

    slot: int
    type: Type
    indexes: tuple[Index, ...] = ()
    fixed: str = ""
    values: tuple[Raw, ...] | None = None
    elements: tuple[Expr, ...] = ()

    def part(self, offset: int, type: Type, fixed: str = "") -> Place:
        values = self.values and self.values[offset : offset + size(type)]
        return Place(self.slot + offset, type, self.indexes, self.fixed or fixed, values)


def size(type: Type) -> int:
    if isinstance(type, Array):
        return type.count * size(type.element)
    return len(type.initial) if isinstance(type, Record) else 1


def same(a: Type, b: Type) -> bool:
    if isinstance(a, Array) and isinstance(b, Array):
        return a.dimensions == b.dimensions and same(a.element, b.element)
    return compatible(a, b) if isinstance(a, Scalar) and isinstance(b, Scalar) else a is b


def has_instances(type: Type) -> bool:
    if isinstance(type, Record):
        return type.unit is not None or any(has_instances(f.type) for f in type.fields.values() if f)
    return isinstance(type, Array) and has_instances(type.element)


def children(path: str, type: Array | Record) -> Iterator[tuple[str, Type, Component | None]]:
    """The path and type of each element or field, in the order of their slots."""
    if isinstance(type, Record):
        for key, field in type.fields.items():
            if field:
                yield f"{path}.{key}", field.type, field
    else:
        for position in itertools.product(*(range(low, high + 1) for low, high in type.dimensions)):
            yield f"{path}[{','.join(map(str, position))}]", type.element, None

"""Finds the calls that can share one function, which keeps the code quick to compile and small in the cache.

Calls have the same *shape* if they differ only in their slots. Slots that keep their distance from each other
in every such call make up an *area*: an instance is one, and so is each VAR_IN_OUT. A function finds its
areas in the call's *frame*, a run of cells that also holds the frames of the calls that it makes.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from wayside.engine.executor import Origin
from wayside.engine.native.memory import CELL
from wayside.engine.timers import running_since
from wayside.engine.work import first_arms
from wayside.lang import ir
from wayside.lang.ir import Assign, Const, Expr, If, Inlined, Op, Ref, Role, While
from wayside.lang.typerules import ANY_INT
from wayside.text.diagnostics import Span

#: LLVM's time grows faster than a function's length, so a long body is cut into pieces.
_PIECE = 64
#: A call of so few statements is written out. In a piece, that would make a long body longer still.
_SHORT, _SHORT_IN_A_PIECE = 16, 4
_CANNOT_FAULT = frozenset({"and", "or", "not", "eq", "ne", "lt", "le", "gt", "ge", "add", "sub", "wrap"})


@dataclass(frozen=True, slots=True)
class Setting:
    """Where a function is called. A piece takes over the `origin` of the line before it."""

    origin: Origin | None
    in_loop: bool
    is_piece: bool


@dataclass(eq=False)
class Shape:
    """`body` and `setting` are those of the first of its `calls`.

    `places` gives, for each slot of that first call that lies in an area, the area and its place there.
    """

    number: int
    body: ir.Body
    setting: Setting
    may_fault: bool
    calls: list[PlacedCall] = field(default_factory=list)
    places: dict[int, tuple[int, int]] = field(default_factory=dict)
    #: For each area, which of a call's `slots` is its first.
    areas: list[int] = field(default_factory=list)
    frame_size: int = 0

    def find_areas(self) -> None:
        first, alike = self.calls[0].slots, dict[tuple[int, ...], list[int]]()
        for n, column in enumerate(zip(*(call.slots for call in self.calls), strict=True)):
            distances = tuple([slot - column[0] for slot in column])
            if any(distances):
                alike.setdefault(distances, []).append(n)
        for area, members in enumerate(alike.values()):
            self.areas.append(lowest := min(members, key=first.__getitem__))
            self.places |= {first[n]: (area, first[n] - first[lowest]) for n in members}
        inner = self.calls[0].inner
        self.frame_size = len(self.areas) + sum(it.shape.frame_size + it.sleeps for it in inner)


@dataclass(frozen=True, slots=True)
class PlacedCall:
    """`timers` is the most running timers that it can add to the list. `statement` is an id()."""

    shape: Shape
    statement: int
    slots: list[int]
    inner: list[PlacedCall]
    sleeps: bool
    timers: int

    def frame(self, records: Mapping[int, int]) -> Iterator[int]:
        """In bytes from the first slot. A sleeper's frame follows the place of its record."""
        yield from (CELL * self.slots[n] for n in self.shape.areas)
        for call in self.inner:
            if call.sleeps:
                yield CELL * records[call.statement]
            yield from call.frame(records)


class Shapes:
    """`all` has each shape after those that it calls. `sleepers` are the id()s of their statements."""

    def __init__(
        self, program: ir.Program, library: frozenset[str], sleepers: Collection[int], shown: Collection[int]
    ) -> None:
        self.library, self.sleepers, self.shown = library, sleepers, shown
        self.temporaries = {n for n, it in enumerate(program.variables) if it.role is Role.TEMP}
        #: The stores to temporaries of no definite type.
        self.exact_stores: list[Assign] = []
        self._known: dict[tuple[object, ...], Shape] = {}
        self.root = self.placed(program.body, 0, Setting(None, in_loop=False, is_piece=False))[0]
        self.all = list(self._known.values())
        for shape in self.all:
            shape.find_areas()

    def placed(self, body: ir.Body, statement: int, setting: Setting) -> tuple[PlacedCall, Origin | None]:
        """Also gives the origin of its last line."""
        walk = _Walk(self, setting)
        walk.body(body)
        if (shape := self._known.get(key := tuple(walk.key))) is None:
            shape = self._known[key] = Shape(len(self._known), body, setting, walk.risks > 0)
        sleeps = statement in self.sleepers
        shape.calls.append(PlacedCall(shape, statement, [*walk.slots], walk.inner, sleeps, walk.timers))
        return shape.calls[-1], walk.origin

    def is_apart(self, call: Inlined, caller: Setting) -> bool:
        """Whether it gets a function of its own."""
        if not call.name or id(call) in self.sleepers:
            return True
        most = _SHORT_IN_A_PIECE if caller.is_piece else _SHORT
        inside = list(islice(ir.statements(call.body), most + 1))
        return len(inside) > most or any(isinstance(it, While) for it in inside)

    def origin_of(self, span: Span, otherwise: Origin | None) -> Origin | None:
        return otherwise if span.source.name in self.library else (span.source.name, span.line, span.within)


class _Walk:
    """Works out the key of one call's shape: all that its function's text depends on."""

    def __init__(self, shapes: Shapes, setting: Setting) -> None:
        self._shapes, self._setting, self.origin = shapes, setting, setting.origin
        self.key: list[object] = [setting.in_loop, setting.is_piece]
        self.slots: dict[int, int] = {}
        self.inner: list[PlacedCall] = []
        self.risks, self.timers, self._loops = 0, 0, int(setting.in_loop)

    def body(self, body: ir.Body) -> None:
        shapes, note = self._shapes, self.key.append
        note(len(body))
        for statement in in_pieces(body):
            note(type(statement))
            if isinstance(statement, Assign):
                target = statement.target
                self._line(statement.span, target, statement.value)
                if target.type is ANY_INT:
                    shapes.exact_stores.append(statement)
                if target.slot in shapes.shown and running_since(statement) is not None:
                    note("shown")
                    self.timers += 1
            elif isinstance(statement, If):
                arms, _ = first_arms(statement)
                note(len(arms))
                for arm in arms:
                    self._line(arm.span, arm.condition)
                    self.body(arm.body)
                self.body(last_side(statement))
            elif isinstance(statement, While):
                self._line(statement.span, statement.condition, *filter(None, [statement.overrun]))
                self._risk()
                self._loops += 1
                self.body(statement.body)
                self._loops -= 1
            else:
                self._call(statement)

    def _call(self, statement: Inlined) -> None:
        is_piece = not statement.name
        origin = self.origin = (
            self.origin if is_piece else self._shapes.origin_of(statement.span, self.origin)
        )
        if not self._shapes.is_apart(statement, self._setting):
            self.body(statement.body)
            self.origin = origin
            return
        setting = Setting(origin if is_piece else None, self._loops > 0, is_piece)
        call, last = self._shapes.placed(statement.body, id(statement), setting)
        self.origin = last if is_piece else origin
        self.inner.append(call)
        self.key += call.shape, call.sleeps
        self.timers += call.timers
        if call.shape.may_fault:
            self._risk()

    def _line(self, span: Span, *expressions: Expr) -> None:
        self.origin, risks = self._shapes.origin_of(span, self.origin), self.risks
        for expression in expressions:
            self._expression(expression)
        if self.risks > risks:
            self._risk()

    def _risk(self) -> None:
        self.risks += 1
        self.key.append(self.origin)

    def _expression(self, node: Expr) -> None:
        key = self.key
        if isinstance(node, Ref):
            slot, slots = node.slot, self.slots
            number = ~slot if slot in self._shapes.temporaries else slots.setdefault(slot, len(slots))
            key += Ref, number, id(node.type), len(node.indexes)
            for index in node.indexes:
                key += index.low, index.high, index.stride
                self.risks += 1
                self._expression(index.value)
        elif isinstance(node, Op):
            key += node.op, id(node.type), len(node.args)
            self.risks += node.op not in _CANNOT_FAULT
            for arg in node.args:
                self._expression(arg)
        elif isinstance(node, Const):
            key += type(node.value), node.value, id(node.type)
        else:
            key.append("now")


def in_pieces(body: ir.Body) -> ir.Body:
    """A piece is a call with no name."""
    while len(body) > 2 * _PIECE:
        body = tuple(_piece(body[n : n + _PIECE]) for n in range(0, len(body), _PIECE))
    return body


def last_side(statement: If) -> ir.Body:
    """What runs if none of its `first_arms` does."""
    arms, otherwise = first_arms(statement)
    return (_piece(otherwise),) if len(arms) < len(statement.arms) else otherwise


def _piece(body: ir.Body) -> Inlined:
    first = body[0]
    return Inlined("", body, first.arms[0].span if isinstance(first, If) else first.span)

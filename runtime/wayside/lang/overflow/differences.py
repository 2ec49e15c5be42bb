"""Warns of an unsigned difference that is used without being stored.

`now - last` on a DWORD is meant to wrap when the count rolls over, but wayside's arithmetic is exact, so it
goes negative. That does no harm where only its low bits are used, as when it is stored in its own width.
"""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Assign, Const, Expr, Op, Ref
from wayside.lang.report import Report
from wayside.lang.template import Branch, Count, Pin, Repeat, Steps
from wayside.lang.typerules import ANY_INT, INTEGERS, bounds, untyped
from wayside.text.diagnostics import Span

#: The low bits of these depend only on the low bits of their operands.
_MODULAR = ("as", "add", "sub", "mul", "neg", "bitand", "bitor", "bitxor")
_ALL_BITS = 1000
_LONGEST_QUOTE = 60


class Differences:
    """Those of one body or one rule."""

    def __init__(self, report: Report) -> None:
        self._report = report
        #: By the id() of each, which is kept so that no other object takes that id.
        self._noted: dict[int, tuple[Op, Span, str]] = {}

    def note(self, value: Expr, span: Span, written: str = "") -> None:
        """Does nothing unless it is such a difference. `written` is its text, if that is on one line."""
        if not isinstance(value, Op) or value.op != "sub" or value.type.kind not in INTEGERS:
            return
        if value.type.low == 0 and value.type.bits >= 32 and dialect_of(span.source) is Dialect.WAYSIDE:
            self._noted.setdefault(id(value), (value, span, written))

    def warn(self, steps: Steps) -> None:
        if not self._noted:
            return
        # What is put aside in a temporary stays exact, so it is judged where that is read.
        aside: dict[int, list[Expr]] = {}
        pending = list(_evaluated(steps, aside))
        seen = set()
        found = set()
        while pending:
            value, bits = pending.pop()
            if (id(value), bits) in seen:
                continue
            seen.add((id(value), bits))
            if id(value) in self._noted and bits > value.type.bits and bounds(value)[0] < 0:
                found.add(id(value))
            elif isinstance(value, Op):
                pending += _operands(value, bits)
            elif isinstance(value, Ref):
                pending += [(given, bits) for given in aside.get(value.slot, ())]
                pending += _indexes(value)
        for key, (difference, span, written) in self._noted.items():
            if key in found:
                self._report.warn(span, *_explained(difference, written))


def _explained(difference: Op, written: str) -> tuple[str, str]:
    type, text = difference.type, written if 0 < len(written) <= _LONGEST_QUOTE else "a - b"
    message = (
        f"this {type} difference is not stored, so it goes negative where OpenPLC and CODESYS would wrap it"
    )
    hint = f"To go on after a count rolls over, write TO_{type}({text}), or store it in a {type} first."
    return message, hint + " If it should go negative, convert its first value with TO_LINT."


def _evaluated(steps: Steps, aside: dict[int, list[Expr]]) -> Iterator[tuple[Expr, int]]:
    """Each expression, with the number of its low bits that are used. Fills `aside` too."""
    for step in steps:
        if isinstance(step, Assign | Pin):
            target = step.target if isinstance(step, Assign) else step.temporary
            if target.type is ANY_INT:
                aside.setdefault(target.slot, []).append(step.value)
            else:
                yield from ((step.value, _ALL_BITS), *_indexes(target))
        elif isinstance(step, Branch):
            for condition, body, _ in step.arms:
                yield condition, _ALL_BITS
                yield from _evaluated(body, aside)
            yield from _evaluated(step.otherwise, aside)
        elif isinstance(step, Repeat | Count):
            tests = (step.condition,) if isinstance(step, Repeat) else (step.start, step.end, step.step)
            yield from ((test, _ALL_BITS) for test in tests)
            yield from _evaluated(step.body, aside)
        else:
            yield from (index for area in step.areas for index in _indexes(area))


def _indexes(ref: Ref) -> Iterator[tuple[Expr, int]]:
    for index in ref.indexes:
        match untyped(index.value):
            case Op("sub", (first, Const())) if index.low >= 0:
                yield first, _ALL_BITS  # `a[n - 1]` faults for 0, whether it wraps or not
            case value:
                yield value, _ALL_BITS


def _operands(node: Op, bits: int) -> list[tuple[Expr, int]]:
    if node.op == "wrap" and node.type.kind in INTEGERS:
        return [(node.args[0], min(bits, node.type.bits))]
    if node.op == "select":
        return [(node.args[0], _ALL_BITS), *((side, bits) for side in node.args[1:])]
    if node.op == "bitand":
        bits = min([bits, *(high.bit_length() for low, high in map(bounds, node.args) if low >= 0)])
    return [(arg, bits if node.op in _MODULAR else _ALL_BITS) for arg in node.args]

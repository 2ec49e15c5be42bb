"""Which scalar types go together, and what happens to a value when it is stored."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import types
from wayside.lang.ir import Clock, Const, Expr, Op, Ref
from wayside.lang.operations import apply, retyped
from wayside.lang.report import Mistake
from wayside.lang.types import Kind, Scalar
from wayside.lang.values import from_python
from wayside.text.diagnostics import Span

#: The types of literals such as 5 and 2.5, which take the type of whatever they meet.
ANY_INT = Scalar("an integer", Kind.INT, 64, types.LINT.low, types.ULINT.high)
ANY_REAL = Scalar("a real number", Kind.REAL, 64)

INTEGERS = (Kind.INT, Kind.BITS)
NUMBERS = (*INTEGERS, Kind.REAL)

_UNSIGNED = (types.USINT, types.UINT, types.UDINT, types.ULINT)
_SIGNED = (types.SINT, types.INT, types.DINT, types.LINT)
# INT + UINT needs 32 bits, yet it is no narrowing to store it in either. So it has a type of its own.
_MIXED = {
    replace(wider, name=f"a mix of {signed} and {unsigned}"): signed.bits
    for signed, unsigned, wider in zip(_SIGNED, _UNSIGNED, _SIGNED[1:], strict=False)
}
_UNBOUNDED = (-(2**200), 2**200)
_EXAMPLES = {
    Kind.BOOL: "TRUE, FALSE or a comparison such as `x <> 0`",
    Kind.TIME: "a duration such as T#5s",
    Kind.STRING: "text in quotes, such as 'open'",
}


def base(type: Scalar) -> Scalar:
    """The type that a subrange narrows. Arithmetic happens in that."""
    if not type.subrange:
        return type
    return next(t for t in (*_SIGNED, *_UNSIGNED) if t.bits == type.bits and _holds(t, type.low, type.high))


def compatible(a: Scalar, b: Scalar) -> bool:
    """Whether one variable may be seen as both, as VAR_IN_OUT and VAR_EXTERNAL need."""
    return (a.kind, a.bits, a.low, a.high, a.length, a.members) == (
        (b.kind, b.bits, b.low, b.high, b.length, b.members)
    )


def unify(operands: list[Expr], span: Span, what: str) -> list[Expr]:
    """The operands widened to the one type that holds them all."""
    kinds = {operand.type.kind for operand in operands}
    named = [base(o.type) for o in operands if o.type is not ANY_INT and o.type is not ANY_REAL]
    counted = any(type.kind in INTEGERS for type in named)
    if kinds <= {*INTEGERS} or (counted and kinds <= {*INTEGERS, Kind.ENUM}):
        named = [types.DINT if type.members else type for type in named]
        common = _common_integer(operands, named)
        return [_adapt_integer(operand, common) for operand in operands]
    if kinds <= {*NUMBERS}:
        common = max((t for t in named if t.kind is Kind.REAL), key=lambda t: t.bits, default=ANY_REAL)
        return [_as_real(operand, common) for operand in operands]
    if Kind.BOOL in kinds and all(o.type.kind is Kind.BOOL or is_bit(o) for o in operands):
        return [convert(operand, types.BOOL, span) for operand in operands]
    first = operands[0].type
    if len(kinds) == 1 and all(operand.type.members == first.members for operand in operands):
        return operands
    if kinds == {Kind.ENUM, Kind.INT} and all(
        o.type.kind is Kind.ENUM or o.type is ANY_INT for o in operands
    ):
        return [convert(operand, named[0], span) for operand in operands]
    other = next(o.type for o in operands if o.type != first)
    raise Mistake(span, f"{what} cannot mix {first} with {other}", _conversion_hint(other, first))


def convert(value: Expr, target: Scalar, span: Span) -> Expr:
    """`value` as it is stored in a variable of type `target`. No conversion that narrows is implicit."""
    source = value.type
    if (
        isinstance(value, Const)
        and target.kind in NUMBERS
        and (source is ANY_INT or source.kind is target.kind)
    ):
        if source is ANY_INT or source is ANY_REAL or target.subrange:
            try:
                return Const(from_python(target, value.value), target)
            except ValueError as error:
                raise Mistake(span, str(error), "Use a value in range, or a wider type.") from None
    elif isinstance(value, Const) and source is ANY_INT:
        if target.kind is Kind.BOOL and is_bit(value):
            return Const(bool(value.value), target)
        if any(number == value.value for _, number in target.members):
            return Const(value.value, target)
    if not _widens(source, target) and not changes_sign(source, target):
        raise Mistake(span, f"expected {target}, but this is {source}", _conversion_hint(source, target))
    if target.kind is Kind.REAL and source.kind is not Kind.REAL:
        value = apply("real", ANY_REAL, value)
    return narrow(value, target)


def changes_sign(source: Scalar, target: Scalar) -> bool:
    """Whether `target` has enough bits for `source` but not its range, as with INT and WORD."""
    if source.kind not in INTEGERS or target.kind not in INTEGERS or _widens(source, target):
        return False
    return _MIXED.get(source, source.bits) <= target.bits


def narrow(value: Expr, type: Scalar) -> Expr:
    """`value` brought into the range of `type`, with no work at run time where it must already fit."""
    if type.kind in (Kind.BOOL, Kind.ENUM) or type is ANY_INT or type is ANY_REAL:
        return value
    if type.kind is Kind.REAL:
        fits = type.bits == 64 or (_is_stored(value) and value.type.bits == 32)
    elif type.kind is Kind.STRING:
        fits = _is_short(value, type.length)
    else:
        fits = _holds(type, *bounds(value))
    if fits:
        return retyped(value, type) if isinstance(value, Const) else value
    if type.subrange:
        return apply("check", type, value, Const(type.low, ANY_INT), Const(type.high, ANY_INT))
    return apply("wrap", type, value)


def nearest_in(whole: Expr, type: Scalar) -> Expr:
    """A real that has been rounded or cut, at the nearer end of `type` if it is out of range."""
    return apply("clamp", type, whole, Const(type.low, ANY_INT), Const(type.high, ANY_INT))


def untyped(value: Expr) -> Expr:
    """Without the `as` that only gives it another type."""
    while isinstance(value, Op) and value.op == "as":
        value = value.args[0]
    return value


def is_later_wrap(node: Op) -> bool:
    """Whether this is a `wrap` that 0.1.0 left out, because it took the value to be in range."""
    if node.op != "wrap" or node.type.kind in (Kind.REAL, Kind.STRING):
        return False
    return _holds(node.type, *bounds(node.args[0], lax=True)) and not _holds(node.type, *bounds(node.args[0]))


def bounds(value: Expr, lax: bool = False) -> tuple[int, int]:
    """Limits that an integer expression cannot pass. If `lax`, those that 0.1.0 believed in."""
    if isinstance(value, Const):
        return int(value.value), int(value.value)
    if isinstance(value, Clock):
        return 0, value.type.high
    if isinstance(value, Ref):
        return (value.type.low, value.type.high) if value.type is not ANY_INT else _UNBOUNDED
    op, args = value.op, value.args
    if op in ("wrap", "check") or (
        lax and op == "sub" and isinstance(args[0], Clock) and _is_stored(args[1])
    ):
        return value.type.low, value.type.high
    if op == "clamp":
        return bounds(args[1])[0], bounds(args[2])[1]
    if op == "nonzero":
        low, high = bounds(args[0], lax)
        return min(low, 1), max(high, 1)
    if op in ("len", "find"):
        fits = lax or _is_short(args[0], value.type.high)
        return value.type.low, value.type.high if fits else types.DINT.high
    if op in ("as", "int"):
        return bounds(args[0], lax) if op == "as" else (0, 1)
    if op in ("neg", "abs"):
        low, high = bounds(args[0], lax)
        return (-high, -low) if op == "neg" else (0, max(-low, high))
    if op in ("add", "sub"):
        (a_low, a_high), (b_low, b_high) = bounds(args[0], lax), bounds(args[1], lax)
        return (a_low + b_low, a_high + b_high) if op == "add" else (a_low - b_high, a_high - b_low)
    if op in ("min", "max", "select", "bitand", "bitor", "bitxor", "div", "mod", "shr"):
        (a_low, a_high), (b_low, b_high) = bounds(args[-2], lax), bounds(args[-1], lax)
        if op in ("min", "max"):
            pick = min if op == "min" else max
            return pick(a_low, b_low), pick(a_high, b_high)
        if op == "select":
            return min(a_low, b_low), max(a_high, b_high)
        if op in ("mod", "shr") or (op == "div" and b_low >= 0):
            return min(a_low, 0), max(a_high, 0)
        if op != "div" and a_low >= 0 and b_low >= 0:
            return 0, min(a_high, b_high) if op == "bitand" else (1 << max(a_high, b_high).bit_length()) - 1
    return _UNBOUNDED


def _is_stored(value: Expr) -> bool:
    return isinstance(value, Ref) or (isinstance(value, Op) and value.op == "wrap")


def _is_short(text: Expr, length: int) -> bool:
    if isinstance(text, Op) and text.op == "select":
        return all(_is_short(side, length) for side in text.args[1:])
    if isinstance(text, Const):
        return len(str(text.value)) <= length
    return _is_stored(text) and text.type.length <= length


def is_bit(value: Expr) -> bool:
    return isinstance(value, Const) and value.type is ANY_INT and value.value in (0, 1)


def _holds(type: Scalar, low: int, high: int) -> bool:
    return type.low <= low and high <= type.high


def _widens(source: Scalar, target: Scalar) -> bool:
    if target.kind in INTEGERS:
        if source.kind is Kind.ENUM:
            return _holds(target, source.low, source.high)
        return source is ANY_INT or (
            source.kind in INTEGERS and _holds(_widest(target), source.low, source.high)
        )
    if target.kind is Kind.REAL and source.kind is Kind.REAL:
        return source is ANY_REAL or source.bits <= target.bits
    if target.kind is Kind.REAL:
        return source.kind in INTEGERS
    return source.kind is target.kind and source.members == target.members


def _widest(type: Scalar) -> Scalar:
    # A subrange is checked when it is stored, so it can take any integer of its size.
    return Scalar("", Kind.INT, 0, -(1 << type.bits - 1), (1 << type.bits) - 1) if type.subrange else type


def _common_integer(operands: list[Expr], named: list[Scalar]) -> Scalar:
    if not named:
        return ANY_INT
    literals = [int(o.value) for o in operands if isinstance(o, Const) and o.type is ANY_INT]
    low, high = min([t.low for t in named] + literals), max([t.high for t in named] + literals)
    widest = max(_MIXED.get(t, t.bits) for t in named)
    both_signs = min(t.low for t in named) < 0 and max(t.high for t in named) >> widest - 1
    mixed = [t for t, bits in _MIXED.items() if both_signs and bits == widest]
    choices = (*(t for t in named if t not in _MIXED), *mixed, *(_UNSIGNED if low >= 0 else _SIGNED))
    return next((t for t in choices if _holds(t, low, high)), types.LINT)


def _adapt_integer(operand: Expr, common: Scalar) -> Expr:
    if operand.type is ANY_INT and common.kind is Kind.BITS:
        operand = narrow(operand, common)  # NOT 16#0F has as many bits as the word that it meets
    return retyped(operand, common)


def _as_real(operand: Expr, common: Scalar) -> Expr:
    if operand.type.kind is not Kind.REAL:
        return apply("real", common, operand)
    if operand.type is ANY_REAL and isinstance(operand, Const):
        return narrow(operand, common)  # so that a REAL holding 0.1 equals 0.1
    return retyped(operand, common)


def _conversion_hint(source: Scalar, target: Scalar) -> str:
    if source.name in types.ELEMENTARY and target.name in types.ELEMENTARY:
        return f"Convert it with {source}_TO_{target}(...), or change a type."
    if target.members:
        return f"Use one of {', '.join(name for name, _ in target.members)}."
    return f"Use {_EXAMPLES.get(target.kind, f'a value of type {target}')}."

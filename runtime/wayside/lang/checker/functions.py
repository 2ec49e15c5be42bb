"""The standard functions: numeric, bit-shift, selection, comparison, string, time and conversion."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

from wayside.lang import types
from wayside.lang.checker.conversions import cast, from_real
from wayside.lang.checker.operators import COMPARISONS, binary, integer, logical, real, stored, unary, whole
from wayside.lang.editions import EDITION
from wayside.lang.ir import Clock, Expr
from wayside.lang.operations import apply
from wayside.lang.report import Mistake
from wayside.lang.typerules import ANY_INT, INTEGERS, NUMBERS, convert, narrow, unify
from wayside.lang.types import BOOL, ELEMENTARY, STRING, Kind, Scalar
from wayside.text.diagnostics import Span

Build = Callable[[list[Expr], Span], Expr]
Kinds = tuple[Kind, ...]

_ANY: Kinds = tuple(Kind)
_TEXT: Kinds = (Kind.STRING,)
CONVERSION_VERBS = ("TO", "TRUNC", "BCD_TO", "TO_BCD")
_CONVERSION = re.compile(
    "(?:({0})_|ANY_)?({1})(?:_({0}))?".format("|".join(ELEMENTARY), "|".join(CONVERSION_VERBS))
)
#: The inputs that choose or count, and are not what the function works on.
STEERING = ("G", "K", "N", "L", "P")
KIND_NAMES = {INTEGERS: "an integer", NUMBERS: "a number", _TEXT: "a STRING"}


@dataclass(frozen=True)
class StandardFunction:
    """`inputs` gives each parameter's name and the kinds that it takes. An `extensible` last one repeats.

    With a `source`, as in INT_TO_REAL, each input but the `STEERING` ones is first brought to that type.
    """

    inputs: dict[str, Kinds]
    build: Build
    extensible: bool = False
    source: Scalar | None = None


def standard_function(name: str, edition: int = EDITION) -> StandardFunction | None:
    return FUNCTIONS.get(name) or _conversion(name, edition) or _typed(name)


def untyped_name(name: str) -> str:
    """ADD for ADD_INT. Any other name is left as it is."""
    stem, _, type = name.partition("_")
    return stem if stem in FUNCTIONS and type in ELEMENTARY and name not in FUNCTIONS else name


def _typed(name: str) -> StandardFunction | None:
    """The standard lets a function's name give the type of its inputs, as in ADD_INT."""
    if (stem := untyped_name(name)) == name or not FUNCTIONS[stem].inputs:
        return None
    return replace(FUNCTIONS[stem], source=ELEMENTARY[name.removeprefix(f"{stem}_")])


def _folding(operator: str) -> Build:
    return lambda args, span: reduce(lambda a, b: binary(operator, a, b, span), args)


def _comparing(operator: str) -> Build:
    def build(args: list[Expr], span: Span) -> Expr:
        return apply("and", BOOL, *(binary(operator, a, b, span) for a, b in pairwise(args)))

    return build


def _logical(operator: str) -> Build:
    return lambda args, span: logical(operator, args, span)


def _on_reals(op: str) -> Build:
    return lambda args, _: apply(op, real(args[0]).type, *map(real, args))


def _plain(op: str, type: Scalar) -> Build:
    return lambda args, _: apply(op, type, *args)


def _extreme(op: str) -> Build:
    def build(args: list[Expr], span: Span) -> Expr:
        return reduce(lambda a, b: apply(op, a.type, a, b), unify(args, span, op.upper()))

    return build


def _shift(op: str) -> Build:
    def build(args: list[Expr], span: Span) -> Expr:
        value = stored(args[0])
        if op in ("shl", "shr"):
            return stored(apply(op, value.type, value, args[1]))
        if value.type is ANY_INT:
            raise Mistake(
                span, f"{op.upper()} needs to know the value's width", "Write it like WORD#16#8001."
            )
        return stored(apply(op, value.type, value, args[1], integer(value.type.bits)))

    return build


def _limit(args: list[Expr], span: Span) -> Expr:
    low, value, high = unify(args, span, "LIMIT")
    return apply("min", value.type, apply("max", value.type, value, low), high)


def _select(args: list[Expr], span: Span) -> Expr:
    off, on = unify(args[1:], span, "SEL")
    return apply("select", off.type, convert(args[0], BOOL, span), on, off)


def _multiplex(args: list[Expr], span: Span) -> Expr:
    choices = unify(args[1:], span, "MUX")
    position = apply("check", ANY_INT, args[0], integer(0), integer(len(choices) - 1))
    result = choices[-1]
    for n in reversed(range(len(choices) - 1)):
        chosen = apply("eq", BOOL, args[0] if n else position, integer(n))
        result = apply("select", result.type, chosen, choices[n], result)
    return result


def _join(args: list[Expr], _: Span) -> Expr:
    return reduce(lambda a, b: apply("concat", STRING, a, b), args)


def _conversion(name: str, edition: int) -> StandardFunction | None:
    found = _CONVERSION.fullmatch(name)
    if not found:
        return None
    named, verb, target = ELEMENTARY.get(found[1]), found[2], ELEMENTARY.get(found[3])
    if (verb.endswith("TO") and not target) or (verb != "TO" and target and target.kind not in INTEGERS):
        return None

    def build(args: list[Expr], span: Span) -> Expr:
        value = args[0] if named else stored(args[0])
        if verb == "TO" and target:
            return cast(value, named or value.type, target, span, edition)
        if verb == "TRUNC":
            number = whole("trunc", real(value), ANY_INT, span)
            number = from_real(number, target, edition) if target else number
        else:
            number = apply("to_bcd" if verb == "TO_BCD" else "from_bcd", ANY_INT, value)
        return cast(number, ANY_INT, target, span, edition) if target else number

    kinds = _ANY if verb == "TO" else NUMBERS if verb == "TRUNC" else INTEGERS
    return StandardFunction({"IN": kinds}, build, source=named)


_TWO = {"IN1": _ANY, "IN2": _ANY}
_TIME_ARITHMETIC = {
    "+": "ADD_TIME ADD_LTIME ADD_TOD_TIME ADD_DT_TIME",
    "-": "SUB_TIME SUB_LTIME SUB_DATE_DATE SUB_TOD_TIME SUB_TOD_TOD SUB_DT_TIME SUB_DT_DT",
    "*": "MUL_TIME MULTIME",
    "/": "DIV_TIME DIVTIME",
}

FUNCTIONS: dict[str, StandardFunction] = {
    "TIME": StandardFunction({}, lambda *_: Clock()),
    "LTIME": StandardFunction({}, lambda *_: Clock(types.LTIME)),
    "ABS": StandardFunction(
        {"IN": (*NUMBERS, Kind.TIME)}, lambda args, _: apply("abs", stored(args[0]).type, *args)
    ),
    **{
        name: StandardFunction({"IN": NUMBERS}, _on_reals(name.lower()))
        for name in ("SQRT", "LN", "LOG", "EXP", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN")
    },
    "ATAN2": StandardFunction({"Y": NUMBERS, "X": NUMBERS}, _on_reals("atan2")),
    "ADD": StandardFunction(_TWO, _folding("+"), extensible=True),
    "MUL": StandardFunction(_TWO, _folding("*"), extensible=True),
    **{
        name: StandardFunction(_TWO, _folding(op))
        for name, op in (("SUB", "-"), ("DIV", "/"), ("MOD", "MOD"))
    },
    "EXPT": StandardFunction(_TWO, _folding("**")),
    "NOT": StandardFunction({"IN": _ANY}, lambda args, span: unary("NOT", args[0], span)),
    "MOVE": StandardFunction({"IN": _ANY}, lambda args, _: args[0]),
    **{name: StandardFunction(_TWO, _logical(name), extensible=True) for name in ("AND", "OR", "XOR")},
    **{
        op.upper(): StandardFunction(_TWO, _comparing(sign), extensible=op != "ne")
        for sign, op in COMPARISONS.items()
    },
    **{
        name: StandardFunction({"IN": INTEGERS, "N": INTEGERS}, _shift(name.lower()))
        for name in ("SHL", "SHR", "ROL", "ROR")
    },
    "SEL": StandardFunction({"G": _ANY, "IN0": _ANY, "IN1": _ANY}, _select),
    "MUX": StandardFunction({"K": INTEGERS, "IN0": _ANY, "IN1": _ANY}, _multiplex, extensible=True),
    "MIN": StandardFunction(_TWO, _extreme("min"), extensible=True),
    "MAX": StandardFunction(_TWO, _extreme("max"), extensible=True),
    "LIMIT": StandardFunction({"MN": _ANY, "IN": _ANY, "MX": _ANY}, _limit),
    "LEN": StandardFunction({"IN": _TEXT}, _plain("len", types.INT)),
    "LEFT": StandardFunction({"IN": _TEXT, "L": INTEGERS}, _plain("left", STRING)),
    "RIGHT": StandardFunction({"IN": _TEXT, "L": INTEGERS}, _plain("right", STRING)),
    "MID": StandardFunction({"IN": _TEXT, "L": INTEGERS, "P": INTEGERS}, _plain("mid", STRING)),
    "CONCAT": StandardFunction({"IN1": _TEXT, "IN2": _TEXT}, _join, extensible=True),
    "INSERT": StandardFunction({"IN1": _TEXT, "IN2": _TEXT, "P": INTEGERS}, _plain("insert", STRING)),
    "DELETE": StandardFunction({"IN": _TEXT, "L": INTEGERS, "P": INTEGERS}, _plain("delete", STRING)),
    "REPLACE": StandardFunction(
        {"IN1": _TEXT, "IN2": _TEXT, "L": INTEGERS, "P": INTEGERS}, _plain("replace", STRING)
    ),
    "FIND": StandardFunction({"IN1": _TEXT, "IN2": _TEXT}, _plain("find", types.INT)),
    **{
        name: StandardFunction(_TWO, _folding(op))
        for op, names in _TIME_ARITHMETIC.items()
        for name in names.split()
    },
    "CONCAT_DATE_TOD": StandardFunction(
        {"IN1": (Kind.DATE,), "IN2": (Kind.TOD,)},
        lambda args, _: narrow(apply("add", types.DT, *args), types.DT),
    ),
}

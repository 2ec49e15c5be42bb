"""The standard functions as OpenPLC's runtime library has them.

There each is a C function, so its inputs and its result are stored values, and nothing is exact in between.
Some can fail: they then give their type's default and set ENO to FALSE, and the logic runs on.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from wayside.lang import syntax
from wayside.lang.checker.expressions import TRUE, ExpressionChecker
from wayside.lang.checker.functions import Kinds, StandardFunction
from wayside.lang.checker.operators import COMPARISONS, binary, integer, stored
from wayside.lang.ir import Const, Expr, Op, parts
from wayside.lang.operations import apply, retyped
from wayside.lang.typerules import ANY_INT, ANY_REAL, NUMBERS, narrow, unify
from wayside.lang.types import BOOL, LREAL, REAL, STRING, Kind, Scalar
from wayside.lang.values import format_value
from wayside.text.diagnostics import Span

_LONGEST_STRING = replace(STRING, length=126)
_WRITTEN_OTHERWISE = {
    Kind.BITS: ("66", "16#42"),
    Kind.REAL: ("2.0", "2"),
    Kind.TIME: ("T#1m", "T#0d0h1m"),
}
_MOST_PARTS = 30
_EVERY_DIGIT = int("1" * 16, 16)


def call_as_openplc(
    checker: ExpressionChecker, name: str, function: StandardFunction, given: list[Expr], span: Span
) -> tuple[Expr, Expr]:
    """Its result, and what its ENO is."""
    args = [_passed(value, given) for value in given]
    succeeded: Expr = TRUE
    if name == "LIMIT":
        return _limit(checker, unify(args, span, name), span), succeeded
    if name == "DIV" and all(arg.type.kind in NUMBERS for arg in args):
        args[1] = _once(checker, args[1], span)
        succeeded = binary("<>", args[1], integer(0), span)
    elif name == "MUX":
        args[0] = _once(checker, args[0], span)
        succeeded = apply("lt", BOOL, args[0], integer(len(args) - 1))
    elif "BCD_TO_" in name:
        args[0] = _once(checker, args[0], span)
        succeeded = _is_bcd(args[0])
    result = function.build(args, span)
    if name.lower() in COMPARISONS.values():
        checker.warn_of_compared_text(args[0], span)
    elif name == "REPLACE":
        checker.report.warn(
            span,
            "wayside puts in all of IN2, where OpenPLC puts in at most L characters",
            "To cut it, use LEFT.",
        )
    elif "TO_" in name:
        _warn_of_text(checker, function.source or args[0].type, result.type, span)
    result = narrow(result, _LONGEST_STRING) if name in ("CONCAT", "INSERT", "REPLACE") else _stored(result)
    # A selector below 0 chooses nothing either, but OpenPLC leaves ENO TRUE for it.
    chosen = (
        apply("and", BOOL, succeeded, apply("ge", BOOL, args[0], integer(0))) if name == "MUX" else succeeded
    )
    return apply("select", result.type, chosen, result, Const(result.type.default, result.type)), succeeded


def with_inputs_left_out(
    checker: ExpressionChecker, function: StandardFunction, call: syntax.Call
) -> tuple[syntax.Call, dict[str, Kinds]]:
    """The call and its inputs, where it names too few: ADD and its like do without, and the rest take 0."""
    if function.extensible and "K" not in function.inputs:
        return call, dict(list(function.inputs.items())[:1])
    named = {argument.name.text.upper() for argument in call.arguments if argument.name}
    missing = [name for name in function.inputs if name not in named]
    checker.report.warn(
        call.span, f"this call leaves out {', '.join(missing)}, so 0 is used", "Give every input."
    )
    zeros = (
        syntax.Argument(syntax.Name(name, call.span), syntax.Literal(integer(0), call.span))
        for name in missing
    )
    return replace(call, arguments=(*call.arguments, *zeros)), function.inputs


def _warn_of_text(checker: ExpressionChecker, source: Scalar, target: Scalar, span: Span) -> None:
    if target.kind is Kind.STRING and source.kind in _WRITTEN_OTHERWISE:
        ours, theirs = _WRITTEN_OTHERWISE[source.kind]
        message = f"wayside writes a {source} like '{ours}', where OpenPLC writes '{theirs}'"
        checker.report.warn(span, message, "Check whatever reads this text.")
    elif source.kind is Kind.STRING and target.kind in (Kind.TIME, Kind.DATE, Kind.TOD, Kind.DT):
        message = f"wayside reads text like '{format_value(target, 0)}', where OpenPLC reads seconds"
        checker.report.warn(span, message, f"For seconds, write LREAL_TO_{target}(STRING_TO_LREAL(...)).")


def _passed(value: Expr, beside: list[Expr]) -> Expr:
    """A literal takes the type of the other inputs."""
    types = [other.type for other in beside if other.type.kind is Kind.REAL and other.type is not ANY_REAL]
    if value.type is ANY_REAL and types:
        return _stored(retyped(value, LREAL if any(it.bits == LREAL.bits for it in types) else REAL))
    return _stored(value)


def _stored(value: Expr) -> Expr:
    """Times are left alone, since the engine must see what a timer compares."""
    return stored(value) if value.type.kind in NUMBERS else value


def _once(checker: ExpressionChecker, value: Expr, span: Span) -> Expr:
    """`value`, to be used several times. To write out a long one each time would multiply in nested calls."""
    if len(list(islice(parts(value), _MOST_PARTS + 1))) <= _MOST_PARTS:
        return value
    pinned = checker.pin(value if value.type.kind in (*NUMBERS, Kind.STRING) else stored(value), span)
    return Op("as", (pinned,), value.type)


def _limit(checker: ExpressionChecker, args: list[Expr], span: Span) -> Expr:
    """It gives `low` for NaN, and for whatever is not above it, even if `high` is lower still."""
    low, value, high = args
    if apply("le", BOOL, low, high) == TRUE:  # The prover sees through this form.
        return _stored(apply("min", value.type, high, apply("max", value.type, low, value)))
    low, value = _once(checker, low, span), _once(checker, value, span)
    capped = apply("min", value.type, high, value)
    return _stored(apply("select", value.type, apply("gt", BOOL, value, low), capped, low))


def _is_bcd(value: Expr) -> Expr:
    """A digit is above 9 if its bit of 8 is set, and either the 4 or the 2."""
    eight, four, two = (apply("shr", ANY_INT, value, integer(n)) for n in (3, 2, 1))
    above = apply("bitand", ANY_INT, eight, apply("bitor", ANY_INT, four, two))
    return apply("eq", BOOL, apply("bitand", ANY_INT, above, integer(_EVERY_DIGIT)), integer(0))

"""The IR's operations as terms. Each is modelled exactly, or else stands for any value that it could have."""

from __future__ import annotations

import re
import sys
from dataclasses import replace

from wayside.lang import types
from wayside.lang.ir import Const, Expr, Op
from wayside.lang.operations import OPERATIONS, Fault, wrap
from wayside.lang.typerules import bounds
from wayside.lang.types import Kind, Raw, Scalar
from wayside.proof.limits import ANY, Inequality, Limits, Reals
from wayside.proof.scaling import Scaled
from wayside.proof.terms import BOOL, FLOAT, INT, Term, Terms, literal

_INTEGER = {"add": "+", "sub": "-", "neg": "-", "mul": "*", "abs": "abs"}
_ORDER = {"eq": "=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_FLOAT_ORDER = {"eq": "fp.eq", "lt": "fp.lt", "le": "fp.leq", "gt": "fp.gt", "ge": "fp.geq"}
_FLOAT_SIGN = {"neg": "fp.neg", "abs": "fp.abs"}
_FLOAT_ROUNDED = {"add": "fp.add RNE", "sub": "fp.sub RNE", "mul": "fp.mul RNE", "fdiv": "fp.div RNE"}
_BITWISE = {"bitand": "bvand", "bitor": "bvor", "bitxor": "bvxor"}
_MAX_BITS = 65

WIDENED = "(_ to_fp 11 53) RNE"
FINITE = "(not (or (fp.isNaN ?) (fp.isInfinite ?)))"


def sort_of(type: Scalar) -> str:
    return {Kind.BOOL: BOOL, Kind.REAL: FLOAT}.get(type.kind, INT)


def between(low: int, high: int) -> str:
    return f"(<= {literal(low)} ? {literal(high)})"


class Arithmetic:
    """Unless `exact`, what is costly to solve is left open too. Each string has a number."""

    def __init__(self, terms: Terms, exact: bool) -> None:
        self.terms = terms
        self.exact = exact
        self.strings: dict[str, int] = {}
        #: What each value that is left open stands for.
        self.open: dict[Term, str] = {}
        #: The operation behind each of those that has one, and its arguments.
        self.meanings: dict[Term, tuple[Op, list[Term]]] = {}
        self.reals = Reals()
        self._scaled: dict[Term, Scaled] = {}

    def constant(self, value: Raw) -> Term:
        if isinstance(value, str):
            return self.terms.constant(self.strings.setdefault(value, len(self.strings)))
        return self.terms.constant(value)

    def raw(self, value: bool | int | float, type: Scalar) -> Raw:
        if type.kind is Kind.STRING:
            return next((text for text, number in self.strings.items() if number == value), f"other {value}")
        return value

    def result(self, node: Op, args: list[Term]) -> Term:
        """The value, for arguments on which the operation does not fault."""
        if node.op == "eq" and any(arg in self._scaled for arg in args) and _has_constant(args):
            return self.terms.and_(*(self.result(replace(node, op=op), args) for op in ("le", "ge")))
        if node.op == "finite" and self._is_finite(args[0]):
            return args[0]
        scaled = self._scaling(node, args)
        term = scaled.as_test(self.terms) if scaled and node.op in _ORDER else self._result(node, args)
        if term.value is None and term not in args:
            if scaled and node.op not in _ORDER:
                self._scaled.setdefault(term, scaled)
            self._note_real(node, args, term)
        return term

    def _is_finite(self, real: Term) -> bool:
        if real in self._scaled:
            return self._scaled[real].is_finite
        return Scaled.of_real(real, self.reals.given.get(real, ANY)).is_finite

    def _scaling(self, node: Op, args: list[Term]) -> Scaled | None:
        for position, arg in enumerate(args):
            if arg in self._scaled and (scaled := self._scaled[arg].then(node, args, position)):
                return scaled
            if arg.sort == FLOAT and arg.value is None and node.op not in _ORDER:
                return Scaled.of_real(arg, self.reals.given.get(arg, ANY)).then(node, args, position)
        if node.op == "real" and args[0].value is None and _width(node) <= _MAX_BITS:
            return Scaled(args[0], *bounds(node.args[0]))
        return None

    def _note_real(self, node: Op, args: list[Term], term: Term) -> None:
        op, reals = node.op, self.reals
        if op == "real" and _width(node) <= _MAX_BITS:
            low, high = bounds(node.args[0])
            reals.given.setdefault(term, Limits(float(low), float(high), nan=False))
        elif args[0].sort != FLOAT or op in ("eq", "ne", "min", "max", "format"):
            return
        elif op in _ORDER:
            self._note_order(op, args, term)
        else:
            reals.operations.setdefault(term, (node, args))

    def _note_order(self, op: str, args: list[Term], test: Term) -> None:
        lesser, greater = args if op in ("lt", "le") else args[::-1]
        order = Inequality(lesser, greater, strict=op in ("lt", "gt"))
        if (order, True) not in self.reals.tests[test]:
            self.reals.tests[test].append((order, True))
            self.reals.tests[self.terms.not_(test)].append((order, False))

    def _result(self, node: Op, args: list[Term]) -> Term:
        terms, op = self.terms, node.op
        kinds = [arg.type.kind for arg in node.args]
        values = [
            self.raw(a.value, e.type) for a, e in zip(args, node.args, strict=True) if a.value is not None
        ]
        if len(values) == len(args):
            try:
                return self.constant(wrap(values[0], node.type) if op == "wrap" else OPERATIONS[op](*values))
            except (Fault, ArithmeticError):
                return self.constant(node.type.default)
        if op == "not":
            return terms.not_(args[0])
        if op == "ne":
            return terms.not_(self.result(Op("eq", node.args, node.type), args))
        if Kind.STRING in (*kinds, node.type.kind):
            return (
                terms.apply(BOOL, "=", *args)
                if op == "eq"
                else self.leave_open(node, args, "string functions")
            )
        if args[0].sort == BOOL and op != "eq":
            numbers = [terms.ite(arg, terms.constant(1), terms.constant(0)) for arg in args]
            if op in ("min", "max"):
                return terms.and_(*args) if op == "min" else terms.or_(*args)
            return numbers[0] if op == "int" else terms.apply(BOOL, _ORDER[op], *numbers)
        if op in _ORDER:
            return terms.apply(BOOL, (_FLOAT_ORDER if args[0].sort == FLOAT else _ORDER)[op], *args)
        if op in ("min", "max"):
            # As Python's: the second only if it is strictly beyond the first, which matters for NaN.
            order = "lt" if op == "min" else "gt"
            beyond = terms.apply(
                BOOL, (_FLOAT_ORDER if args[0].sort == FLOAT else _ORDER)[order], *args[::-1]
            )
            if args[0].sort == FLOAT:
                self._note_order(order, args[::-1], beyond)
            return terms.ite(beyond, args[1], args[0])
        if args[0].sort == FLOAT or node.type.kind is Kind.REAL:
            return self._real(node, args)
        return self._integer(node, args)

    def fault(self, node: Op, args: list[Term]) -> Term:
        """When the operation faults."""
        terms = self.terms
        if node.op in ("div", "mod", "fdiv"):
            if args[1].value is not None:
                return terms.constant(args[1].value == 0)
            if _is_never_zero(node.args[1]):
                return terms.false
            if node.op == "fdiv" and args[1] in self._scaled:
                zero = Const(0.0, node.type)
                return self.result(Op("eq", (node.args[1], zero), types.BOOL), [args[1], terms.constant(0.0)])
            return terms.apply(BOOL, "fp.isZero" if node.op == "fdiv" else "= 0", args[1])
        if node.op == "check":
            return terms.not_(self.within(args[0], args[1], args[2]))
        if node.op in ("round", "trunc") and not (_is_op(node.args[0], "finite") or self._is_finite(args[0])):
            return terms.or_(
                terms.apply(BOOL, "fp.isNaN", args[0]), terms.apply(BOOL, "fp.isInfinite", args[0])
            )
        return terms.false

    def within(self, value: Term, low: Term, high: Term) -> Term:
        if value.value is not None and low.value is not None and high.value is not None:
            return self.terms.constant(low.value <= value.value <= high.value)
        return self.terms.apply(BOOL, "<=", low, value, high)

    def leave_open(self, node: Op, args: list[Term], what: str, facts: str = "") -> Term:
        term = self.terms.unknown(sort_of(node.type), (node.op, node.type, *args), facts)
        self.open[term], self.meanings[term] = what, (node, args)
        return term

    def _real(self, node: Op, args: list[Term]) -> Term:
        terms, op = self.terms, node.op
        if op in _FLOAT_SIGN:
            return terms.apply(FLOAT, _FLOAT_SIGN[op], *args)
        if op == "finite":
            return self._made_finite(args[0])
        if self.exact and op == "ieee_div":
            unsigned = terms.ite(terms.apply(BOOL, "fp.isZero", args[1]), terms.constant(0.0), args[1])
            return terms.apply(FLOAT, _FLOAT_ROUNDED["fdiv"], args[0], unsigned)
        if op == "wrap" and (self.exact or args[0] not in self.open):
            return terms.apply(FLOAT, WIDENED, terms.apply("Float32", "(_ to_fp 8 24) RNE", *args))
        if self.exact and op in _FLOAT_ROUNDED:
            value = terms.apply(FLOAT, _FLOAT_ROUNDED[op], *args)
            if op == "fdiv" and not args[1].value:  # 0 / 0 faults, so `Limits` does not expect a NaN from it
                return terms.ite(terms.apply(BOOL, "fp.isZero", args[1]), terms.constant(0.0), value)
            return value
        if op == "real" and (bits := _width(node)) <= _MAX_BITS:
            if self.exact:
                return terms.apply(FLOAT, WIDENED, self._vector(args[0], bits))
            return self.leave_open(node, args, "arithmetic on reals", FINITE)
        what = "arithmetic on reals" if op in (*_FLOAT_ROUNDED, "ieee_div", "wrap", "real") else op.upper()
        return self.leave_open(node, args, "conversions from reals" if op in ("round", "trunc") else what)

    def _made_finite(self, real: Term) -> Term:
        terms = self.terms
        zero, most, least = (terms.constant(sign * sys.float_info.max) for sign in (0, 1, -1))
        end = terms.ite(terms.apply(BOOL, "fp.isNegative", real), least, most)
        number = terms.ite(terms.apply(BOOL, "fp.isInfinite", real), end, real)
        return terms.ite(terms.apply(BOOL, "fp.isNaN", real), zero, number)

    def _integer(self, node: Op, args: list[Term]) -> Term:
        terms, op, first, last = self.terms, node.op, args[0], args[-1]
        if op == "check":
            return terms.ite(self.within(*args), first, args[1])  # in range even in a scan that faults
        if op == "clamp":
            raised = terms.ite(terms.apply(BOOL, "<", first, args[1]), args[1], first)
            return terms.ite(terms.apply(BOOL, ">", first, last), last, raised)
        if op == "nonzero":
            return terms.ite(terms.apply(BOOL, "= 0", first), terms.constant(1), first)
        if op == "wrap":
            return self._wrapped(node, first)
        linear = last.value is not None or (op == "mul" and first.value is not None)
        if op in ("mul", "div", "mod") and not (linear or self.exact):
            return self.leave_open(node, args, "products and quotients of two variables")
        if op in _INTEGER:
            return terms.apply(INT, _INTEGER[op], *args)
        if op in ("div", "mod"):
            # SMT-LIB's quotient and remainder agree with ST's for a dividend that is not negative.
            mirrored = terms.apply(INT, "-", terms.apply(INT, op, terms.apply(INT, "-", first), last))
            return terms.ite(terms.apply(BOOL, "<= 0", first), terms.apply(INT, op, first, last), mirrored)
        return self._bits(node, args) or self.leave_open(node, args, "this operation on bits")

    def _wrapped(self, node: Op, value: Term) -> Term:
        terms, type = self.terms, node.type
        span = type.high - type.low + 1
        low, high, size = terms.constant(type.low), terms.constant(type.high), terms.constant(span)
        least, most = bounds(node.args[0])
        if type.low - span <= least and most <= type.high + span:  # it wraps at most once, which is linear
            raised = terms.ite(terms.apply(BOOL, "<", value, low), terms.apply(INT, "+", value, size), value)
            return terms.ite(terms.apply(BOOL, ">", value, high), terms.apply(INT, "-", value, size), raised)
        wrapped = terms.apply(INT, "+", terms.apply(INT, "mod", terms.apply(INT, "-", value, low), size), low)
        return terms.ite(self.within(value, low, high), value, wrapped)

    def _bits(self, node: Op, args: list[Term]) -> Term | None:
        if node.op in _BITWISE and args[0].value is not None:
            args = args[::-1]
        terms, op, value = self.terms, node.op, args[0]
        count = args[1].value if len(args) > 1 else None

        def scaled(head: str, term: Term, power: int) -> Term:
            return terms.apply(INT, head, term, terms.constant(1 << power))

        if isinstance(count, int):
            if op == "shl":
                return scaled("*", value, count) if 0 <= count < 64 else terms.constant(0)
            if op == "shr":
                return scaled("div", value, count if 0 <= count < 64 else 64)
            if op in ("rol", "ror") and isinstance(size := args[2].value, int):
                left = (count if op == "rol" else -count) % size
                high = scaled("div", scaled("mod", value, size), size - left)
                return terms.apply(INT, "+", scaled("*", scaled("mod", value, size - left), left), high)
            if op in _BITWISE:
                # With a constant mask, each run of ones is a quotient and a remainder.
                runs = re.finditer("1+", f"{max(count, ~count):b}"[::-1])
                fields = (
                    scaled("*", scaled("mod", scaled("div", value, run.start()), len(run[0])), run.start())
                    for run in runs
                )
                both = terms.apply(INT, "+ 0", terms.constant(0), *fields)
                both = both if count >= 0 else terms.apply(INT, "-", value, both)
                total = terms.apply(INT, "+", value, args[1])
                return (
                    both if op == "bitand" else terms.apply(INT, "-", total, *[both] * (1 + (op == "bitxor")))
                )
        if op not in _BITWISE or (bits := _width(node)) > _MAX_BITS or not self.exact:
            return None
        vector = terms.apply(f"(_ BitVec {bits})", _BITWISE[op], *(self._vector(arg, bits) for arg in args))
        unsigned = terms.apply(INT, "bv2nat", vector)
        negative = terms.apply(BOOL, ">=", unsigned, terms.constant(1 << bits - 1))
        return terms.ite(negative, scaled("-", unsigned, bits), unsigned)

    def _vector(self, value: Term, bits: int) -> Term:
        return self.terms.apply(f"(_ BitVec {bits})", f"(_ int2bv {bits})", value)


def _has_constant(args: list[Term]) -> bool:
    return any(arg.value is not None for arg in args)


def _is_op(value: Expr, op: str) -> bool:
    return isinstance(value, Op) and value.op == op


def _is_never_zero(value: Expr) -> bool:
    """`MAX(x, 0.1)` is the usual guard of a divisor. With a NaN it is 0.1 or NaN, so it is never 0."""
    limits = value.args if isinstance(value, Op) and value.op == "max" else ()
    has_floor = any(isinstance(it, Const) and isinstance(it.value, float) and it.value > 0 for it in limits)
    return has_floor or _is_op(value, "nonzero")


def _width(node: Op) -> int:
    """The bits of a signed integer that holds every argument."""
    return 1 + max(abs(limit).bit_length() for arg in node.args for limit in bounds(arg))

"""The IR's operations on values that are already worked out. `wayside.lang.operations` defines each one."""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence

from wayside.engine.native.memory import LATEST, api_cell
from wayside.engine.native.ranges import (
    BIT,
    FLOAT,
    LONG,
    OBJECT,
    SHORT,
    Range,
    form_for,
    form_of,
    is_integer,
    result_range,
)
from wayside.engine.native.values import ANY_SHORT, Instructions, Value
from wayside.lang.typerules import ANY_INT
from wayside.lang.types import Scalar

COMPARISONS = ("lt", "le", "eq", "ne", "gt", "ge")  # in the order of Python's own numbers for them
#: The low 64 bits of these depend only on the low 64 bits of their operands.
MODULAR = {"add": "add", "sub": "sub", "mul": "mul", "bitand": "and", "bitor": "or", "bitxor": "xor"}
_ON_REALS = {"add": "fadd", "sub": "fsub", "mul": "fmul"}
_WIDER = (SHORT, LONG, OBJECT)
_WIDTHS = (8, 16, 32, 64)


def real_text(value: float) -> str:
    return f"0x{struct.pack('>d', value).hex()}"


class LlvmArithmetic(Instructions):
    def apply(self, op: str, type: Scalar, args: Sequence[Value]) -> Value:
        limits = result_range(op, type, [arg.limits for arg in args]) if is_integer(type) else (0, 1)
        form, forms = form_for(type, limits), {arg.form for arg in args}
        result = None
        if op in COMPARISONS:
            return Value(BIT, self.compare(op, *args))
        if op == "check":
            return self.checked(args[0], *limits, helper="check")
        if op == "clamp":
            raised = self.apply("max", type, args[:2])
            return self.to(form, self.apply("min", type, [raised, args[2]]))._replace(limits=limits)
        if op == "int":
            result = Value(SHORT, self.let(f"zext i1 {args[0].text} to i64"))
        elif op == "len":
            result = Value(SHORT, self.api(SHORT, "PyObject_Size", args[0].text))
        elif forms == {FLOAT}:
            result = self._on_reals(op, args)
        elif forms <= {SHORT, LONG} and form != OBJECT:
            result = self._on_integers(op, args, form, limits)
        return (result or self._slowly(op, args, form))._replace(limits=limits)

    def compare(self, op: str, a: Value, b: Value) -> str:
        forms = {a.form, b.form}
        if forms == {FLOAT}:
            return self.let(f"fcmp {'une' if op == 'ne' else 'o' + op} double {a.text}, {b.text}")
        if forms == {OBJECT}:
            compare = self.read(OBJECT, api_cell("PyObject_RichCompareBool"))
            found = self.let(f"call i32 {compare}(ptr {a.text}, ptr {b.text}, i32 {COMPARISONS.index(op)})")
            return self.let(f"icmp eq i32 {found}, 1")
        if forms == {LONG, SHORT}:
            a, b = self.to(LONG, a), self.to(LONG, b)
        elif len(forms) > 1:
            return self._slowly(op, [a, b], BIT).text
        sign = "" if op in ("eq", "ne") else "u" if a.form == BIT else "s"
        return self.let(f"icmp {sign}{op} {a.form} {a.text}, {b.text}")

    def checked(self, value: Value, low: int, high: int, helper: str) -> Value:
        """It is tested whatever its limits say, since an index leads to an address."""
        ends = self.integer(low), self.integer(high)
        if value.form == SHORT and form_of((low, high)) == SHORT and high - low <= LATEST:
            test = self.let(f"icmp ule i64 {self.let(f'sub i64 {value.text}, {low}')}, {high - low}")
        else:
            test = self.joined(
                "and", [self.compare("ge", value, ends[0]), self.compare("le", value, ends[1])]
            )
        self.require(test, helper, lambda: [value, *ends])
        return self.to(form_of((low, high)), value)._replace(limits=(low, high))

    def wrapped(self, bits: str, type: Scalar) -> Value:
        """From the low 64 bits of a value, for a type that has every value of its width."""
        width, limits = (type.high - type.low).bit_length(), (type.low, type.high)
        form = form_of(limits)
        narrow = self.let(f"trunc i64 {bits} to i{width}") if width < 64 else bits
        if f"i{width}" != form:
            narrow = self.let(f"{'sext' if type.low else 'zext'} i{width} {narrow} to {form}")
        return Value(form, narrow, limits)

    def whole(self, op: str, value: Value) -> Value:
        """The low 64 bits of `round` or `trunc`."""
        return self.guarded(
            [self._is_below(value, 2.0**63)],
            lambda: self._short_whole(op, value),
            lambda: self._slowly(op, [value], SHORT),
        )

    def clamped_whole(self, op: str, value: Value, low: Value, high: Value) -> Value:
        """`clamp` of `round` or `trunc`, which calls Python only for a real beyond 64 bits."""
        limits = low.limits[0], high.limits[1]
        form = form_of(limits)
        return self.guarded(
            [self._is_below(value, 2.0**63)],
            lambda: self.apply("clamp", ANY_INT, [self._short_whole(op, value), low, high]),
            lambda: self._slowly("clamp", [self._slowly(op, [value], OBJECT), low, high], form),
        )._replace(limits=limits)

    def _is_below(self, value: Value, limit: float) -> str:
        """In size. It is not so for NaN."""
        size = self.let(f"call double @llvm.fabs.f64(double {value.text})")
        return self.let(f"fcmp olt double {size}, {real_text(limit)}")

    def _short_whole(self, op: str, value: Value) -> Value:
        convert = "call i64 @llvm.llrint.i64.f64(double {})" if op == "round" else "fptosi double {} to i64"
        return Value(SHORT, self.let(convert.format(value.text)), ANY_SHORT)

    def shifted_left(self, value: Value, count: Value) -> str:
        within, by = self._shift_count(count, value.form)
        moved = self.let(f"shl {value.form} {value.text}, {by}")
        return self.let(f"select i1 {within}, {value.form} {moved}, {value.form} 0")

    def _slowly(self, op: str, args: Sequence[Value], form: str) -> Value:
        return self.unboxed(self.python(op, args), form)

    def _on_reals(self, op: str, args: Sequence[Value]) -> Value | None:
        a, b = args[0].text, args[-1].text
        if op in _ON_REALS:
            result = self.let(f"{_ON_REALS[op]} double {a}, {b}")
        elif op == "fdiv":
            if b.startswith("%") or b in (real_text(0.0), real_text(-0.0)):
                self.require(self.let(f"fcmp une double {b}, 0.0"), op, lambda: args)
            result = self.let(f"fdiv double {a}, {b}")
        elif op == "ieee_div":
            result = self.let(f"fdiv double {a}, {self.let(f'fadd double {b}, 0.0')}")  # -0 + 0 is 0
        elif op == "finite":
            return self.guarded(
                [self._is_below(args[0], math.inf)], lambda: args[0], lambda: self._slowly(op, args, FLOAT)
            )
        elif op in ("min", "max"):
            better = self.compare("lt" if op == "min" else "gt", args[1], args[0])
            result = self.let(f"select i1 {better}, double {b}, double {a}")
        elif op in ("neg", "abs"):
            result = self.let(
                f"fneg double {a}" if op == "neg" else f"call double @llvm.fabs.f64(double {a})"
            )
        elif op == "sqrt":
            return self.guarded(
                [self.let(f"fcmp oge double {a}, 0.0")],
                lambda: Value(FLOAT, self.let(f"call double @llvm.sqrt.f64(double {a})")),
                lambda: self._slowly(op, args, FLOAT),
            )
        else:
            return None
        return Value(FLOAT, result)

    def _on_integers(self, op: str, args: Sequence[Value], form: str, limits: Range) -> Value | None:
        if op in ("div", "mod"):
            return self._divided(op, args, form)
        if op == "nonzero":
            is_zero, value = self.compare("eq", args[0], self.integer(0)), self.to(form, args[0])
            return Value(form, self.let(f"select i1 {is_zero}, {form} 1, {form} {value.text}"))
        if op in ("rol", "ror"):
            return self._rotated(op, args, form)
        if op == "real":
            return self.guarded(
                self._fit(args[0]),
                lambda: Value(FLOAT, self.let(f"sitofp i64 {self.to(SHORT, args[0]).text} to double")),
                lambda: self._slowly(op, args, FLOAT),
            )
        if op not in (*MODULAR, "neg", "abs", "min", "max", "shl", "shr"):
            return None
        wide = max(form, *(arg.form for arg in args), key=_WIDER.index)
        a, *rest = (self.to(wide, arg) for arg in args)
        if op in MODULAR:
            result = self.let(f"{MODULAR[op]} {wide} {a.text}, {rest[0].text}")
        elif op == "shl":
            result = self.shifted_left(a, rest[0])
        elif op == "shr":
            within, by = self._shift_count(rest[0], wide)
            by = self.let(f"select i1 {within}, {wide} {by}, {wide} {63 if wide == SHORT else 64}")
            result = self.let(f"ashr {wide} {a.text}, {by}")
        else:
            b = rest[0] if rest else Value(wide, self.let(f"sub {wide} 0, {a.text}"))
            better = "true" if op == "neg" else self.compare("lt" if op == "min" else "gt", b, a)
            result = self.let(f"select i1 {better}, {wide} {b.text}, {wide} {a.text}")
        return self.to(form, Value(wide, result, limits))

    def _shift_count(self, count: Value, form: str) -> tuple[str, str]:
        """Whether it is from 0 to 63, and a count that is always safe to shift by."""
        low = self.compare("ge", count, self.integer(0))
        within = self.joined("and", [low, self.compare("lt", count, self.integer(64))])
        return within, self.let(f"and {form} {self.to(form, count).text}, 63")

    def _divided(self, op: str, args: Sequence[Value], form: str) -> Value:
        a, b = args
        is_unsigned = all(low >= 0 and high < 2**64 for low, high in (a.limits, b.limits))
        tests = [] if is_unsigned else [*self._fit(a), *self._fit(b)]
        # The processor would trap on these. Only a constant is trusted to be neither.
        traps = (0,) if is_unsigned or a.limits[0] > ANY_SHORT[0] else (0, -1)
        if b.limits[0] != b.limits[1] or b.limits[0] in traps:
            tests += [self.compare("ne", b, self.integer(trap)) for trap in traps]

        def fast() -> Value:
            verb = "us"[not is_unsigned] + ("div" if op == "div" else "rem")
            result = self.let(f"{verb} i64 {self.to(SHORT, a).text}, {self.to(SHORT, b).text}")
            if is_unsigned and form == LONG:
                return Value(LONG, self.let(f"zext i64 {result} to i128"))
            return self.to(form, Value(SHORT, result))

        return self.guarded(tests, fast, lambda: self._slowly(op, args, form))

    def _fit(self, value: Value) -> list[str]:
        """The test, if it takes one, that the value fits 64 bits."""
        if value.form == SHORT:
            return []
        return [self.compare("eq", self.to(LONG, self.to(SHORT, value)), value)]

    def _rotated(self, op: str, args: Sequence[Value], form: str) -> Value | None:
        if (width := args[2].limits[0]) not in _WIDTHS:
            return None
        narrow = f"i{width}"
        value, count = (
            it.text if it.form == narrow else self.let(f"trunc {it.form} {it.text} to {narrow}")
            for it in args[:2]
        )
        name = f"{narrow} @llvm.fsh{op[-1]}.{narrow}"
        self.module.declarations.add(f"declare {name}({narrow}, {narrow}, {narrow})")
        result = self.let(f"call {name}({narrow} {value}, {narrow} {value}, {narrow} {count})")
        return Value(form, self.let(f"zext {narrow} {result} to {form}"))

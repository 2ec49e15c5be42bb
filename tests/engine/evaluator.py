"""A plain walk over the IR, written apart from the engine so that the two can be compared."""

import ctypes
import math
import sys
from fractions import Fraction

from wayside.lang import ir, operations
from wayside.lang.types import Kind


class Fault(Exception):
    pass


def _quotient(a, b):
    if b == 0:
        raise Fault
    return math.trunc(Fraction(a, b))


def _real_quotient(a, b):
    if b == 0:
        raise Fault
    return a / b


def _ieee_quotient(a, b):
    if b != 0:
        return a / b
    return math.inf if a > 0 else -math.inf if a < 0 else math.nan


def _whole(rounding):
    def convert(value):
        if math.isnan(value) or math.isinf(value):
            raise Fault
        return rounding(Fraction(value))

    return convert


def _checked(value, low, high):
    if value not in range(low, high + 1):
        raise Fault
    return value


def _rotated(value, count, bits):
    digits = format(value % 2**bits, f"0{bits}b")
    return int(digits[count % bits :] + digits[: count % bits], 2)


def _wrapped(value, type):
    if type.kind is Kind.REAL:
        return ctypes.c_float(value).value
    if type.kind is Kind.STRING:
        return value[: type.length]
    value %= type.high - type.low + 1
    return value if value <= type.high else value - 2**type.bits


OPERATIONS = {
    "not": lambda a: not a,
    "eq": lambda a, b: a == b,
    "ne": lambda a, b: a != b,
    "lt": lambda a, b: a < b,
    "le": lambda a, b: a <= b,
    "gt": lambda a, b: a > b,
    "ge": lambda a, b: a >= b,
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "neg": lambda a: -a,
    "abs": abs,
    "min": min,
    "max": max,
    "div": _quotient,
    "mod": lambda a, b: a - b * _quotient(a, b),
    "fdiv": _real_quotient,
    "ieee_div": _ieee_quotient,
    "nonzero": lambda a: 1 if a == 0 else a,
    "finite": lambda a: 0.0 if math.isnan(a) else sorted([-sys.float_info.max, a, sys.float_info.max])[1],
    "check": _checked,
    "clamp": lambda *three: sorted(three)[1],
    "bitand": lambda a, b: a & b,
    "bitor": lambda a, b: a | b,
    "bitxor": lambda a, b: a ^ b,
    "shl": lambda a, n: a * 2**n if n in range(64) else 0,
    "shr": lambda a, n: a // 2 ** (n if n in range(64) else 64),
    "rol": _rotated,
    "ror": lambda value, count, bits: _rotated(value, -count, bits),
    "int": int,
    "real": float,
    "round": _whole(round),
    "trunc": _whole(math.trunc),
}


class Evaluator:
    def __init__(self, program):
        self.program = program
        self.memory = [variable.initial for variable in program.variables]
        self.forces = {}
        self.faulted = False
        self.now = 0

    def scan(self, now):
        self.now = now
        try:
            if not self.faulted:
                self.run(self.program.body)
        except Fault:
            self.faulted = True

    def run(self, body):
        for statement in body:
            match statement:
                case ir.Assign(target, value):
                    self.memory[self.slot(target)] = self.value(value)
                case ir.If(arms, otherwise):
                    self.run(next((arm.body for arm in arms if self.value(arm.condition)), otherwise))
                case ir.While(condition, inner):
                    while self.value(condition):
                        self.run(inner)
                case ir.Inlined(_, inner):
                    self.run(inner)

    def slot(self, ref):
        return ref.slot + sum(
            (_checked(self.value(i.value), i.low, i.high) - i.low) * i.stride for i in ref.indexes
        )

    def value(self, expression):
        match expression:
            case ir.Const(value):
                return value
            case ir.Clock():
                return self.now
            case ir.Ref():
                slot = self.slot(expression)
                return self.forces.get(slot, self.memory[slot])
            case ir.Op("and", args):
                return all(map(self.value, args))
            case ir.Op("or", args):
                return any(map(self.value, args))
            case ir.Op("select", (condition, yes, no)):
                return self.value(yes if self.value(condition) else no)
            case ir.Op("wrap", (value,), type):
                return _wrapped(self.value(value), type)
            case ir.Op(op, args):
                # The numeric and string functions have only the one definition.
                return OPERATIONS.get(op, operations.OPERATIONS[op])(*map(self.value, args))

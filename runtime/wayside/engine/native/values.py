"""Instructions, blocks and values of one LLVM function, and the way out to Python.

An integer is held in the narrowest form that its limits allow: 64 bits, 128 bits, or a Python object. So no
arithmetic can overflow. Whatever machine code cannot do exactly, or at all, is given to the function that the
Python back end uses. That includes every fault, which is raised there.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from wayside.engine.executor import Origin
from wayside.engine.native.memory import LATEST, Helper, api_cell
from wayside.engine.native.module import LlvmModule
from wayside.engine.native.ranges import BIT, FLOAT, LONG, OBJECT, SHORT, Range, form_of

ANY_SHORT: Range = (-LATEST - 1, LATEST)
#: The block that gives up, with Python's exception set.
FAIL = "fail"


class Value(NamedTuple):
    """`form` is its LLVM type. Only an integer has `limits` that mean something."""

    form: str
    text: str
    limits: Range = (0, 1)


class Instructions:
    def __init__(self, module: LlvmModule, origin: Origin | None) -> None:
        self.module, self.origin = module, origin
        self.lines: list[str] = []
        self.can_fail = False
        self._block, self._names, self._held = "start", 0, 0

    def do(self, instruction: str) -> None:
        self.lines.append(instruction)

    def let(self, instruction: str) -> str:
        self._names += 1
        self.lines.append(f"%v{self._names} = {instruction}")
        return f"%v{self._names}"

    def label(self) -> str:
        self._names += 1
        return f"b{self._names}"

    def begin(self, label: str) -> None:
        self._block = label
        self.lines.append(f"{label}:")

    def jump(self, label: str) -> None:
        self.lines.append(f"br label %{label}")

    def fork(self, test: str, yes: str, no: str, likely: bool = False) -> None:
        self.can_fail |= FAIL in (yes, no)
        self.lines.append(f"br i1 {test}, label %{yes}, label %{no}{', !prof !0' * likely}")

    def next_statement(self) -> None:
        """No object that Python has given is needed any more."""
        self._held = 0

    def either(self, fork: Callable[[str, str], None], *sides: Callable[[], Value]) -> Value:
        """The value of the side that is taken. Both give the same form, and the caller adds the limits."""
        labels, after, found = (self.label(), self.label()), self.label(), []
        fork(*labels)
        for label, side in zip(labels, sides, strict=True):
            self.begin(label)
            value = side()
            found.append(f"[{value.text}, %{self._block}]")
            self.jump(after)
        self.begin(after)
        return Value(value.form, self.let(f"phi {value.form} {', '.join(found)}"))

    def guarded(self, tests: Sequence[str], fast: Callable[[], Value], slow: Callable[[], Value]) -> Value:
        """`fast` where all the tests hold."""
        if not tests:
            return fast()
        test = self.joined("and", tests)
        return self.either(lambda yes, no: self.fork(test, yes, no, likely=True), fast, slow)

    def joined(self, op: str, tests: Sequence[str]) -> str:
        """By `and` or `or`, with no branch."""
        return reduce(lambda a, b: self.let(f"{op} i1 {a}, {b}"), tests)

    def cell(self, number: int, base: str = "%m") -> str:
        return self.let(f"getelementptr i64, ptr {base}, i64 {number}")

    def read(self, form: str, number: int) -> str:
        return self.let(f"load {form}, ptr {self.cell(number)}")

    def integer(self, value: int) -> Value:
        form = form_of((value, value))
        text = self.read(OBJECT, self.module.object_cell(value)) if form == OBJECT else str(value)
        return Value(form, text, (value, value))

    def to(self, form: str, value: Value) -> Value:
        """An integer in another form. A narrower one keeps its low bits."""
        if value.form == form:
            return value
        if form == OBJECT:
            result = self.python("as", [value])
        elif value.form == OBJECT:
            result = self.api(SHORT, "PyLong_AsUnsignedLongLongMask", value.text)
            if form == LONG:
                top = self.to(SHORT, Value(OBJECT, self.python("shr", [value, self.integer(64)])))
                high = self.let(f"shl i128 {self.let(f'zext i64 {top.text} to i128')}, 64")
                result = self.let(f"or i128 {high}, {self.let(f'zext i64 {result} to i128')}")
        else:
            verb = "trunc" if form == SHORT else "sext"
            result = self.let(f"{verb} {value.form} {value.text} to {form}")
        return Value(form, result, value.limits)

    def api(self, form: str, name: str, operand: str) -> str:
        return self.let(f"call {form} {self.read(OBJECT, api_cell(name))}(ptr {operand})")

    def python(self, helper: str, operands: Sequence[Value]) -> str:
        """The object that a function of `executor.HELPERS` gives. It lasts until the next statement."""
        result, after = self._call(helper, operands), self.label()
        self.fork(self.let(f"icmp ne ptr {result}, null"), after, FAIL, likely=True)
        self.begin(after)
        return result

    def require(self, test: str, helper: str, operands: Callable[[], Sequence[Value]]) -> None:
        """Unless the test holds, call a function that raises."""
        sound, unsound = self.label(), self.label()
        self.fork(test, sound, unsound, likely=True)
        self.begin(unsound)
        self._call(helper, operands())
        self.can_fail = True
        self.jump(FAIL)
        self.begin(sound)

    def unboxed(self, result: str, form: str, limits: Range = (0, 1)) -> Value:
        if form == BIT:
            return Value(BIT, self.let(f"icmp eq ptr {result}, {self._object(True)}"))
        if form == FLOAT:
            return Value(FLOAT, self.api(FLOAT, "PyFloat_AsDouble", result))
        return self.to(form, Value(OBJECT, result, limits))

    def _call(self, helper: str, operands: Sequence[Value]) -> str:
        module, passed = self.module, [self._passed(value) for value in operands]
        signature = "".join(letter for letter, _ in passed)
        module.signatures.add(signature)
        keep, self._held = module.slots + self._held, self._held + 1
        module.scratch = max(module.scratch, self._held)
        function, origin = module.object_cell(Helper(helper)), module.origin_number(self.origin)
        rest = "".join(f", {text}" for _, text in passed)
        return self.let(
            f"call ptr @call.{signature}.(ptr %m, i64 {function}, i64 {keep}, i64 {origin}{rest})"
        )

    def _passed(self, value: Value) -> tuple[str, str]:
        if value.form == BIT:
            yes, no = self._object(True), self._object(False)
            return "O", f"ptr {self.let(f'select i1 {value.text}, ptr {yes}, ptr {no}')}"
        if value.form != LONG:
            return {SHORT: "L", FLOAT: "d", OBJECT: "O"}[value.form], f"{value.form} {value.text}"
        low = self.to(SHORT, value)
        if value.limits[0] >= 0 and value.limits[1] < 2**64:
            return "K", f"i64 {low.text}"
        high = self.to(SHORT, Value(LONG, self.let(f"ashr i128 {value.text}, 64")))
        return "O", f"ptr {self.python('joined', [high, low])}"

    def _object(self, value: bool) -> str:
        return self.read(OBJECT, self.module.object_cell(value))

"""IR expressions as LLVM text: slots, the clock, and the order in which things are worked out."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce

from wayside.engine.native.arithmetic import COMPARISONS, MODULAR, LlvmArithmetic, real_text
from wayside.engine.native.memory import LATEST, ControlCell
from wayside.engine.native.module import LlvmModule
from wayside.engine.native.ranges import BIT, FLOAT, LONG, OBJECT, SHORT, form_for, is_integer
from wayside.engine.native.shapes import Shape
from wayside.engine.native.values import ANY_SHORT, Value
from wayside.engine.timers import deadline
from wayside.engine.work import SLICES
from wayside.lang.ir import Clock, Const, Expr, Op, Ref
from wayside.lang.typerules import ANY_INT
from wayside.lang.types import Kind, Scalar

_NOW = Value(SHORT, "%now", (0, LATEST))
#: To work out this many parts for nothing is quicker than a branch that the processor may guess wrong.
_FEW_PARTS = 24
_HARMLESS = frozenset({"and", "or", "not", *COMPARISONS})


class LlvmExpressions(LlvmArithmetic):
    """`%area<n>` is the address of one of the shape's areas."""

    def __init__(self, module: LlvmModule, shape: Shape) -> None:
        super().__init__(module, shape.setting.origin)
        self.shape = shape
        #: Inside a loop, operations on strings take their characters' share of the fuel.
        self.loops = int(shape.setting.in_loop)

    def address(self, ref: Ref) -> str:
        area, cell = self.shape.places.get(ref.slot, (None, ref.slot))
        if ref.type is ANY_INT:
            cell = self.module.wide.get(ref.slot, cell)
        offset = str(cell - sum(index.low * index.stride for index in ref.indexes))
        for index in ref.indexes:
            position = self.to(SHORT, self.checked(self.value(index.value), index.low, index.high, "outside"))
            offset = self.let(f"add i64 {self.let(f'mul i64 {position.text}, {index.stride}')}, {offset}")
        return self.let(f"getelementptr i64, ptr {'%m' if area is None else f'%area{area}'}, i64 {offset}")

    def value(self, node: Expr) -> Value:
        if isinstance(node, Ref):
            return self._variable(node)
        if isinstance(node, Const):
            return self._constant(node)
        if isinstance(node, Clock):
            self.do(f"store i64 %now, ptr {self.cell(-ControlCell.DEADLINE)}")
            return _NOW
        op, args = node.op, node.args
        if found := deadline(node):
            return self._deadline(*found)
        if op == "not":
            return Value(BIT, self.let(f"xor i1 {self.value(args[0]).text}, true"))
        if op in ("and", "or"):
            if _is_harmless(node):
                return Value(BIT, self.joined(op, [self.value(arg).text for arg in args]))
            return self.either(
                partial(self.branch, node), *(partial(Value, BIT, it) for it in ("true", "false"))
            )
        if op == "select":
            return self._selected(node)
        if op == "as":
            return self.value(args[0])
        if op == "wrap" and is_integer(node.type):
            return self._wrapped_integer(args[0], node.type)
        if op == "clamp" and isinstance(whole := args[0], Op) and whole.op in ("round", "trunc"):
            return self.clamped_whole(whole.op, *map(self.value, (whole.args[0], *args[1:])))
        values = [self.value(arg) for arg in args]
        if op != "wrap":
            result = self.apply(op, node.type, values)
        elif node.type.kind is Kind.REAL:
            narrow = self.let(f"fptrunc double {values[0].text} to float")
            result = Value(FLOAT, self.let(f"fpext float {narrow} to double"))
        else:
            result = Value(OBJECT, self.python("left", [values[0], self.integer(node.type.length)]))
        if self.loops:
            self._charge_characters(node, values, result)
        return result

    def low_bits(self, node: Expr) -> str:
        """The low 64 bits of an integer, which are all that a `wrap` or a store needs."""
        op, args = (node.op, node.args) if isinstance(node, Op) else ("", ())
        if op in MODULAR:
            return self.let(f"{MODULAR[op]} i64 {self.low_bits(args[0])}, {self.low_bits(args[1])}")
        if op == "neg":
            return self.let(f"sub i64 0, {self.low_bits(args[0])}")
        if op == "shl":
            return self.shifted_left(Value(SHORT, self.low_bits(args[0])), self.value(args[1]))
        if op in ("round", "trunc"):
            return self.whole(op, self.value(args[0])).text
        return self.to(SHORT, self.value(node)).text

    def branch(self, node: Expr, yes: str, no: str) -> None:
        if isinstance(node, Op) and node.op == "not":
            self.branch(node.args[0], no, yes)
        elif isinstance(node, Op) and node.op in ("and", "or") and not _is_harmless(node):
            *first, last = _groups(node)
            for group in first:
                onward = self.label()
                self.branch(group, *((onward, no) if node.op == "and" else (yes, onward)))
                self.begin(onward)
            self.branch(last, yes, no)
        else:
            self.fork(self.value(node).text, yes, no)

    def charge(self, steps: int | str) -> str:
        """Gives the fuel that is left."""
        cell = self.cell(-ControlCell.FUEL)
        left = self.let(f"sub i64 {self.let(f'load i64, ptr {cell}')}, {steps}")
        self.do(f"store i64 {left}, ptr {cell}")
        return left

    def _variable(self, ref: Ref) -> Value:
        type, address = ref.type, self.address(ref)
        limits = self.module.exact.range(ref.slot) if type is ANY_INT else (type.low, type.high)
        form = form_for(type, limits)
        if form == OBJECT:
            return Value(form, self.let(f"call ptr @object(ptr %m, ptr {address})"), limits)
        if form == BIT:
            return Value(BIT, self.let(f"trunc nuw i64 {self.let(f'load i64, ptr {address}')} to i1"))
        if form == LONG and type is not ANY_INT:
            return Value(LONG, self.let(f"zext i64 {self.let(f'load i64, ptr {address}')} to i128"), limits)
        return Value(form, self.let(f"load {form}, ptr {address}, align 8"), limits)

    def _constant(self, node: Const) -> Value:
        value = node.value
        if isinstance(value, bool):
            return Value(BIT, str(value).lower())
        if isinstance(value, int):
            return self.integer(value)
        if isinstance(value, float):
            return Value(FLOAT, real_text(value))
        return Value(OBJECT, self.read(OBJECT, self.module.object_cell(value)))

    def _selected(self, node: Op) -> Value:
        test, *sides = node.args
        limits = self.module.exact.of(node) if is_integer(node.type) else (0, 1)
        form = form_for(node.type, limits)

        def side(n: int) -> Value:
            return self.to(form, self.value(sides[n]))

        if all(map(_is_harmless, sides)) and form != OBJECT:
            choice = self.value(test).text
            return Value(
                form, self.let(f"select i1 {choice}, {form} {side(0).text}, {form} {side(1).text}"), limits
            )
        return self.either(partial(self.branch, test), partial(side, 0), partial(side, 1))._replace(
            limits=limits
        )

    def _wrapped_integer(self, node: Expr, type: Scalar) -> Value:
        size = type.high - type.low + 1
        if size.bit_count() == 1 and type.low in (0, -size // 2):
            return self.wrapped(self.low_bits(node), type)
        value, low, high = self.value(node), self.integer(type.low), self.integer(type.high)
        return self.guarded(
            [self.compare("ge", value, low), self.compare("le", value, high)],
            lambda: self.to(SHORT, value),
            lambda: self.unboxed(self.python("modulo", [value, low, self.integer(size)]), SHORT),
        )._replace(limits=(type.low, type.high))

    def _deadline(self, op: str, terms: tuple[Expr, ...]) -> Value:
        due = reduce(lambda a, b: self.apply("add", ANY_INT, [a, b]), [self.value(term) for term in terms])
        if op in ("gt", "le"):
            due = self.apply("add", ANY_INT, [due, self.integer(1)])
        waiting = self.compare("lt", _NOW, due)
        cell = self.cell(-ControlCell.DEADLINE)
        known = Value(SHORT, self.let(f"load i64, ptr {cell}"), ANY_SHORT)
        sooner = self.joined("and", [waiting, self.compare("lt", due, known)])
        first = self.let(f"select i1 {sooner}, i64 {self.to(SHORT, due).text}, i64 {known.text}")
        self.do(f"store i64 {first}, ptr {cell}")
        return Value(BIT, waiting if op in ("lt", "le") else self.let(f"xor i1 {waiting}, true"))

    def _charge_characters(self, node: Op, values: Sequence[Value], result: Value) -> None:
        for n, (arg, value) in enumerate(zip(node.args, values, strict=True)):
            if rate := self.module.tariff.characters_a_step(node, arg):
                length = self.api(
                    SHORT, "PyObject_Size", (result if not n and node.op in SLICES else value).text
                )
                if not n and node.op == "find":
                    missing = self.let(f"icmp eq i64 {result.text}, 0")
                    length = self.let(f"select i1 {missing}, i64 {length}, i64 {result.text}")
                self.charge(self.let(f"udiv i64 {length}, {rate}"))


def _is_harmless(node: Expr) -> bool:
    """Whether it is short, cannot fault and does not wait, so that it may be worked out when not needed."""
    return _room_after(node, _FEW_PARTS) >= 0


def _room_after(node: Expr, room: int) -> int:
    if room < 0 or isinstance(node, Clock) or node.type.kind is Kind.STRING:
        return -1
    if not isinstance(node, Op):
        return -1 if isinstance(node, Ref) and node.indexes else room - 1
    return (
        reduce(lambda left, arg: _room_after(arg, left), node.args, room - 1) if node.op in _HARMLESS else -1
    )


def _groups(node: Op) -> list[Expr]:
    """Its operands, with neighbours joined for as long as that stays harmless."""
    groups: list[list[Expr]] = []
    room = -1
    for arg in node.args:
        if (room := _room_after(arg, room)) < 0:
            groups.append([])
            room = _room_after(arg, _FEW_PARTS - 1)
        groups[-1].append(arg)
    return [Op(node.op, tuple(group), node.type) if group[1:] else group[0] for group in groups]

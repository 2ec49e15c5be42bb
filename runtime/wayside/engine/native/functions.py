"""The statements of one shape as an LLVM function. It gives true if it faulted."""

from __future__ import annotations

from wayside.engine.native.expressions import LlvmExpressions
from wayside.engine.native.memory import CONTROLS, ControlCell
from wayside.engine.native.module import LlvmModule
from wayside.engine.native.ranges import BIT, FLOAT, OBJECT, SHORT, form_for
from wayside.engine.native.shapes import Shape, in_pieces, last_side
from wayside.engine.native.values import ANY_SHORT, FAIL
from wayside.engine.timers import running_since
from wayside.engine.work import FREE_STEPS, first_arms
from wayside.lang import ir
from wayside.lang.ir import Assign, Const, If, Inlined, Ref, While
from wayside.lang.typerules import ANY_INT
from wayside.text.diagnostics import Span


def function_text(module: LlvmModule, shape: Shape, forcing: bool) -> str:
    """The functions that it calls must have been written. The one for `forcing` redirects its stores."""
    writer = _Statements(module, shape, forcing)
    writer.body(shape.body)
    if writer.can_fail:
        module.failing.add(shape.number)
    linkage = "hidden" if shape is module.shapes.root.shape else "internal"
    head = (
        f"define {linkage} i1 @{writer.name(shape)}(ptr %m, ptr %frame, i64 %now) #0{' optnone' * forcing} {{"
    )
    return "\n".join([head, "start:", *writer.lines, "ret i1 false", f"{FAIL}:", "ret i1 true", "}"])


class _Statements(LlvmExpressions):
    def __init__(self, module: LlvmModule, shape: Shape, forcing: bool) -> None:
        super().__init__(module, shape)
        self._forcing = forcing
        self._calls = iter(shape.calls[0].inner)
        self._frame = 0
        for n in range(len(shape.areas)):
            place = self.let(f"load i64, ptr {self._next_frame(1)}")
            self.do(f"%area{n} = getelementptr i8, ptr %m, i64 {place}")

    def name(self, shape: Shape) -> str:
        kind = "forcing" if self._forcing else "plain"
        return kind if shape is self.module.shapes.root.shape else f"{kind}{shape.number}"

    def body(self, body: ir.Body) -> None:
        for statement in in_pieces(body):
            if isinstance(statement, Assign):
                self._at(statement.span)
                self._assign(statement)
            elif isinstance(statement, If):
                self._choose(statement)
            elif isinstance(statement, While):
                self._loop(statement)
            else:
                self._invoke(statement)

    def _at(self, span: Span) -> None:
        self.origin = self.module.shapes.origin_of(span, self.origin)
        self.next_statement()

    def _assign(self, statement: Assign) -> None:
        target, node = statement.target, statement.value
        type, address = target.type, self.address(target)
        if self._forcing and target.slot not in self.module.shapes.temporaries:
            redirect = self.let(f"load i64, ptr {self.cell(-CONTROLS - self.module.slots, address)}")
            address = self.let(f"getelementptr i8, ptr {address}, i64 {redirect}")
        if target.slot in self.module.shapes.shown and (start := running_since(statement)) is not None:
            self._show_running(address, self.low_bits(start[0]) if start else "0")
            return
        form = form_for(type, self.module.exact.range(target.slot) if type is ANY_INT else ANY_SHORT)
        text = self.low_bits(node) if form == SHORT else self.to(form, self.value(node)).text
        if form == OBJECT:
            routine = "share" if target.slot in self.module.shapes.temporaries else "store"
            self.do(f"call void @{routine}(ptr %m, ptr {address}, ptr {text})")
            return
        if form == BIT:
            form, text = SHORT, self.let(f"zext i1 {text} to i64")
        elif form == FLOAT and not isinstance(node, Ref):
            text = self.let(f"fadd double {text}, 0.0")  # which turns -0.0 into 0.0
        self.do(f"store {form} {text}, ptr {address}, align 8")

    def _show_running(self, address: str, start: str) -> None:
        """The list has room for every such statement, and none is in a loop."""
        self.do(f"store i64 {self.let(f'sub i64 %now, {start}')}, ptr {address}")
        control = self.cell(-ControlCell.ELAPSED)
        end = self.let(f"load ptr, ptr {control}")
        self.do(f"store ptr {address}, ptr {end}")
        self.do(f"store i64 {start}, ptr {self.cell(1, end)}")
        self.do(f"store ptr {self.cell(2, end)}, ptr {control}")

    def _choose(self, statement: If) -> None:
        (arms, otherwise), after = first_arms(statement), self.label()
        for arm in arms:
            self._at(arm.span)
            yes, no = self.label(), self.label()
            self.branch(arm.condition, yes, no)
            self.begin(yes)
            self._side(arm.body, arm.body, after)
            self.begin(no)
        self._side(otherwise, last_side(statement), after)
        self.begin(after)

    def _side(self, charged: ir.Body, body: ir.Body, after: str) -> None:
        if self.loops and (steps := self.module.tariff.body(charged)) > FREE_STEPS:
            self.charge(steps)
        self.body(body)
        self.jump(after)

    def _loop(self, statement: While) -> None:
        self._at(statement.span)
        tariff, (test, trip, after) = self.module.tariff, (self.label(), self.label(), self.label())
        if not self.loops:
            self.do(f"store i64 {tariff.allowed}, ptr {self.cell(-ControlCell.FUEL)}")
        self.loops += 1
        self.jump(test)
        self.begin(test)
        self.branch(statement.condition, trip, after)
        self.begin(trip)
        enough = self.let(f"icmp sge i64 {self.charge(tariff.trip(statement))}, 0")
        if flag := statement.overrun:
            spent, onward = self.label(), self.label()
            self.fork(enough, onward, spent, likely=True)
            self.begin(spent)
            self._assign(Assign(flag, Const(True, flag.type), statement.span))
            self.jump(onward)
            self.begin(onward)
        else:
            self.require(enough, "overrun", list)
        self.body(statement.body)
        self.jump(test)
        self.begin(after)
        self.loops -= 1

    def _invoke(self, statement: Inlined) -> None:
        if statement.name:
            self._at(statement.span)
        if not self.module.shapes.is_apart(statement, self.shape.setting):
            origin = self.origin
            self.body(statement.body)
            self.origin = origin
            return
        call, after = next(self._calls), self.label()
        if call.sleeps:
            place = self.let(f"load i64, ptr {self._next_frame(1)}")
            record, awake = self.let(f"getelementptr i8, ptr %m, i64 {place}"), self.label()
            self.fork(self.let(f"call i1 @enter(ptr %m, ptr {record}, i64 %now)"), awake, after)
            self.begin(awake)
        frame = self._next_frame(call.shape.frame_size)
        failed = self.let(f"call i1 @{self.name(call.shape)}(ptr %m, ptr {frame}, i64 %now)")
        if call.shape.number in self.module.failing:
            self._pass_on(failed, blamed=bool(statement.name))
        if call.sleeps:
            self.do(f"call void @leave(ptr %m, ptr {record}, i64 %now)")
            self.jump(after)
            self.begin(after)

    def _next_frame(self, size: int) -> str:
        self._frame += size
        return self.cell(self._frame - size, "%frame")

    def _pass_on(self, failed: str, blamed: bool) -> None:
        sound, unsound = self.label(), self.label()
        self.fork(self.let(f"xor i1 {failed}, true"), sound, unsound, likely=True)
        self.begin(unsound)
        if blamed and self.origin:
            self.do(f"call void @blame(ptr %m, i64 {self.module.origin_number(self.origin)})")
        self.can_fail = True
        self.jump(FAIL)
        self.begin(sound)

"""Statements to template steps. RETURN, EXIT and CONTINUE become a flag that guards what follows them."""

from __future__ import annotations

from functools import cached_property

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker
from wayside.lang.checker.expressions import FALSE, TRUE
from wayside.lang.checker.operators import integer
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Assign, Const, Expr, Ref
from wayside.lang.operations import apply
from wayside.lang.report import Mistake
from wayside.lang.template import Branch, Count, Repeat, Step, Steps, when
from wayside.lang.typerules import ANY_INT, INTEGERS, base
from wayside.lang.types import BOOL, SINT, Kind, Scalar
from wayside.text.diagnostics import Span

_JUMPS = {"CONTINUE": 1, "EXIT": 2, "RETURN": 3}

Jumps = frozenset[str]
_NONE: Jumps = frozenset()


def check_body(checker: Checker, statements: syntax.Statements, span: Span) -> Steps:
    return _Body(checker, span).whole(statements)


class _Body:
    """Each method gathers a statement's steps in the checker, and gives the jumps that can leave it."""

    def __init__(self, checker: Checker, span: Span) -> None:
        self.checker = checker
        self.span = span
        self.report = checker.report
        self.loops = 0
        self.jumped = False

    @cached_property
    def jump(self) -> Ref:
        return self.checker.scope.memory.temporary(SINT)

    def whole(self, statements: syntax.Statements) -> Steps:
        steps, _ = self.block(statements)
        return (Assign(self.jump, Const(0, SINT), self.span), *steps) if self.jumped else steps

    def block(self, statements: syntax.Statements) -> tuple[Steps, Jumps]:
        """The statements after one that may jump stand side by side under guards, not ever deeper."""
        stretches: list[list[Step]] = [[]]
        jumps = _NONE
        for statement in statements:
            leaving = _NONE
            with self.checker.apart() as steps, self.report:
                leaving = self.statement(statement)
            stretches[-1] += steps
            if leaving:
                stretches.append([])
                jumps |= leaving
        guarded = (when(self.going(jumps), tuple(rest), self.span) for rest in stretches[1:] if rest)
        return (*stretches[0], *guarded), jumps

    def statement(self, node: syntax.Statement) -> Jumps:
        checker = self.checker
        match node:
            case syntax.Assignment():
                checker.assign(node.target, lambda type: checker.operand(node.value, type), node.value.span)
            case syntax.Call():
                checker.call(node)
            case syntax.IfStatement():
                return self.if_(node)
            case syntax.CaseStatement():
                return self.case(node)
            case syntax.For():
                return self.for_(node)
            case syntax.Loop():
                return self.loop(node)
            case syntax.Jump():
                if node.word != "RETURN" and not self.loops:
                    raise Mistake(node.span, f"{node.word} is outside any loop", "Use RETURN to leave a POU.")
                self.jumped = True
                checker.steps.append(Assign(self.jump, Const(_JUMPS[node.word], SINT), node.span))
                return frozenset({node.word})
        return _NONE

    def going(self, jumps: Jumps) -> Expr:
        return apply("eq", BOOL, self.jump, integer(0)) if jumps else TRUE

    def condition(self, node: syntax.Expression | None) -> tuple[Expr, Steps]:
        condition: Expr = FALSE
        with self.checker.apart() as before, self.report:
            condition = self.checker.typed(node, BOOL) if node else FALSE
        return condition, tuple(before)

    def if_(self, node: syntax.IfStatement) -> Jumps:
        arms = [(given, *self.condition(given), *self.block(body)) for given, body in node.arms]
        otherwise, jumps = self.block(node.otherwise)
        jumps = jumps.union(*(arm[-1] for arm in arms))
        checked = [(before, test, body, given.span) for given, test, before, body, _ in arms if given]
        steps = self.checker.steps
        if not any(before for before, *_ in checked[1:]):
            steps += checked[0][0] if checked else ()
            steps.append(Branch(tuple(arm[1:] for arm in checked), otherwise))
            return jumps
        # An ELSIF calls a function, which must not run once an earlier arm is taken.
        open_ = self.checker.scope.memory.temporary(BOOL)
        steps.append(Assign(open_, TRUE, checked[0][-1]))
        for before, test, body, span in checked:
            steps.append(when(open_, (*before, when(test, (Assign(open_, FALSE, span), *body), span)), span))
        steps.append(when(open_, otherwise, checked[0][-1]))
        return jumps

    def case(self, node: syntax.CaseStatement) -> Jumps:
        selector, type = None, None
        with self.report:
            if node.selector:
                value = self.checker.value(node.selector)
                if value.type.kind not in (*INTEGERS, Kind.ENUM):
                    message = f"CASE needs an integer or an enumeration, not {value.type}"
                    raise Mistake(node.selector.span, message, "Use IF and ELSIF.")
                selector, type = self.checker.pin(value, node.selector.span), base(value.type)
        otherwise, jumps = self.block(node.otherwise)
        taken: list[tuple[int, int, Span]] = []
        arms = []
        for labels, statements in node.arms:
            body, leaving = self.block(statements)
            jumps |= leaving
            with self.report:
                if selector and type and labels:
                    tests = [self.label(selector, type, label, taken) for label in labels]
                    arms.append((apply("or", BOOL, *tests), body, labels[0][0].span))
        self.checker.steps.append(Branch(tuple(arms), otherwise))
        return jumps

    def label(
        self, selector: Expr, type: Scalar, label: syntax.Range, taken: list[tuple[int, int, Span]]
    ) -> Expr:
        low, high = (int(self.checker.constant(end, type).value) for end in label)
        span = label[0].span
        if low > high:
            raise Mistake(span, f"the range {low}..{high} is empty", "Put the lower end first.")
        if earlier := next((at for first, last, at in taken if low <= last and first <= high), None):
            self.report.warn(
                span, f"this label overlaps the one on line {earlier.line}", "The first one wins."
            )
        taken.append((low, high, span))
        if low == high:
            return apply("eq", BOOL, selector, integer(low))
        return apply(
            "and", BOOL, apply("ge", BOOL, selector, integer(low)), apply("le", BOOL, selector, integer(high))
        )

    def loop_body(self, statements: syntax.Statements, span: Span) -> tuple[Steps, Jumps]:
        self.loops += 1
        body, jumps = self.block(statements)
        self.loops -= 1
        return (*body, *self.land("CONTINUE", jumps, span)), jumps - {"CONTINUE"}

    def land(self, word: str, jumps: Jumps, span: Span) -> Steps:
        """The steps that end a jump of this kind."""
        if word not in jumps:
            return ()
        taken = apply("eq", BOOL, self.jump, integer(_JUMPS[word]))
        return (when(taken, (Assign(self.jump, Const(0, SINT), span),), span),)

    def loop(self, node: syntax.Loop) -> Jumps:
        test, before = self.condition(node.condition)
        body, jumps = self.loop_body(node.body, node.span)
        going, span, steps = self.going(jumps), node.span, self.checker.steps
        if node.after:
            again = self.checker.scope.memory.temporary(BOOL)
            steps.append(Assign(again, TRUE, span))
            test, before = again, (*before, Assign(again, apply("not", BOOL, test), span))
        else:
            steps += before
        steps.append(Repeat(apply("and", BOOL, going, test), (*body, when(going, before, span)), span))
        steps += self.land("EXIT", jumps, span)
        return jumps - {"EXIT"}

    def limit(self, node: syntax.Expression, span: Span) -> Expr:
        """A FOR loop's end or step. Under OpenPLC it is worked out for each trip, unless it holds a call."""
        with self.checker.apart() as calls:
            value = self.checker.integer(node)
        self.checker.steps += calls
        is_openplc = dialect_of(span.source) is Dialect.OPENPLC
        return value if is_openplc and not calls else self.checker.pin(value, span)

    def for_(self, node: syntax.For) -> Jumps:
        body, jumps = self.loop_body(node.body, node.span)
        if not (header := node.header):
            return _NONE
        checker = self.checker
        place = checker.writable(header.variable)
        if not isinstance(place.type, Scalar) or place.type.kind not in INTEGERS:
            raise Mistake(
                header.variable.span, f"FOR cannot count with {place.type}", "Declare it as INT or DINT."
            )
        start = checker.typed(header.start, place.type)
        end = self.limit(header.end, node.span)
        step = self.limit(header.step, node.span) if header.step else integer(1)
        if header.step and isinstance(step, Const) and step.value == 0:
            raise Mistake(
                header.step.span, "a loop that steps by 0 never ends", "Step by 1 or more, or -1 or less."
            )
        variable, next_ = Ref(place.slot, place.type), checker.scope.memory.temporary(ANY_INT)
        checker.steps.append(Count(variable, start, end, step, next_, self.going(jumps), body, node.span))
        checker.steps += self.land("EXIT", jumps, node.span)
        return jumps - {"EXIT"}

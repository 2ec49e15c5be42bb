"""A model of the world, written straight into the IR around the logic's own scan.

The model drives nothing. The logic's inputs stay free, and the model only says, scan by scan, whether the run
so far is one that the world allows. So the same model can be given to the solver as an assumption, and be run
over a simulation to check that it allows what really happens.
"""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Clock, Const, Expr, If, Ref, Role, Variable
from wayside.lang.operations import apply
from wayside.lang.types import BOOL, TIME, Scalar
from wayside.text.diagnostics import Span

TRUE, FALSE = Const(True, BOOL), Const(False, BOOL)


def all_of(*conditions: Expr) -> Expr:
    return apply("and", BOOL, *conditions)


def any_of(*conditions: Expr) -> Expr:
    return apply("or", BOOL, *conditions)


def no(condition: Expr) -> Expr:
    return apply("not", BOOL, condition)


def implies(condition: Expr, *consequences: Expr) -> Expr:
    return any_of(no(condition), all_of(*consequences))


def same(one: Expr, other: Expr) -> Expr:
    return all_of(implies(one, other), implies(other, one))


def since(moment: Ref, length: int) -> Expr:
    """At least this long has passed."""
    return apply("ge", BOOL, apply("sub", TIME, Clock(), moment), Const(length, TIME))


class Sketch:
    """Adds variables to a program, and statements that run `before` and `after` its scan.

    Before the scan, an output still has the value that the field has had since the last one.
    """

    def __init__(self, program: ir.Program, span: Span) -> None:
        self._program, self._span = program, span
        self.variables = list(program.variables)
        self.before: list[ir.Stmt] = []
        self.after: list[ir.Stmt] = []
        self._points = {
            v.name: n for n, v in enumerate(self.variables) if v.role not in (Role.TEMP, Role.HIDDEN)
        }

    def point(self, name: str) -> Ref:
        return Ref(self._points[name], self.variables[self._points[name]].type)

    def new(self, name: str, role: Role = Role.HIDDEN, type: Scalar = BOOL) -> Ref:
        self.variables.append(Variable(f"world {len(self.variables)} {name}", type, type.default, role))
        return Ref(len(self.variables) - 1, type)

    def free(self, name: str) -> Ref:
        """A choice that the world makes afresh for each scan."""
        return self.new(name, Role.PARAMETER)

    def assign(self, target: Ref, value: Expr) -> Assign:
        return Assign(target, value, self._span)

    def when(self, condition: Expr, *body: ir.Stmt) -> If:
        return If((Arm(condition, body, self._span),))

    def value(self, name: str, value: Expr) -> Ref:
        """The value as it is at this point before the scan. It carries no state."""
        result = self.new(name)
        self.before.append(self.assign(result, value))
        return result

    def previous(self, name: str, value: Expr) -> Ref:
        """The value as the last scan left it, and FALSE at first. Read it only before the scan."""
        result = self.new(name)
        self.after.append(self.assign(result, value))
        return result

    def latch(self, name: str, cause: Expr) -> tuple[Ref, Ref]:
        """Whether `cause` had ever held by the last scan, and whether it has by this one."""
        was = self.new(name)
        now = self.value(name, any_of(was, cause))
        self.after.append(self.assign(was, now))
        return was, now

    def moment(self, name: str, event: Expr) -> Ref:
        """The time of the last earlier scan after which `event` held."""
        result = self.new(name, type=TIME)
        self.after.insert(0, self.when(event, self.assign(result, Clock())))
        return result

    def program(self) -> ir.Program:
        body = (*self.before, *self._program.body, *self.after)
        return replace(self._program, variables=tuple(self.variables), body=body)

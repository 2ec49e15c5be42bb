"""A site's logic as a transition system: one step is one scan, after any gap and perhaps a restart."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from wayside.engine.build import CompiledLogic
from wayside.engine.work import Tariff
from wayside.host.collector import collector_paused
from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Role
from wayside.lang.types import TIME, Kind
from wayside.proof.arithmetic import FINITE, WIDENED, Arithmetic, between, sort_of
from wayside.proof.limits import LARGEST_REAL, Limits
from wayside.proof.symbolic import Executor
from wayside.proof.terms import BOOL, FLOAT, INT, Term, Terms, literal
from wayside.site import Site

#: Proofs cover this much time without a restart, 146 years, so that no sum of times can wrap unnoticed.
LONGEST_RUN = 2**62

_FREE = (Role.INPUT, Role.QUALITY, Role.COMMAND, Role.PARAMETER)


@dataclass(slots=True, eq=False)
class Latch:
    """One piece of state. `shown` is its value in the logic's own units, and a `moment` is a logic time."""

    variable: Term
    initial: Term
    next: Term
    shown: Term
    slot: int | None = None
    moment: bool = False


def free_slots(site: Site, program: ir.Program) -> list[int]:
    """What the world outside may change between any two scans."""
    heartbeats = {name for name, point in site.io_map.outputs.items() if point.heartbeat}
    variables = enumerate(program.variables)
    return [slot for slot, v in variables if (v.role in _FREE or v.name in heartbeats) and not v.constant]


def is_meant_as_constant(variable: ir.Variable) -> bool:
    """Whether it is no surprise if nothing assigns it."""
    return variable.constant or variable.block_input or variable.role in (Role.TEMP, Role.HIDDEN)


class System:
    """Every run of the real logic is a run of this. The reverse holds only where nothing is left open.

    A variable that nothing assigns is a constant. If `loose`, it may hold anything instead.
    """

    def __init__(self, site: Site, logic: CompiledLogic, exact: bool, loose: bool = False) -> None:
        self.site, self.logic, self._loose = site, logic, loose
        #: Each variable that the scan reads and nothing assigns, unless it is meant as a constant.
        self.unassigned: dict[int, Term] = {}
        self.terms = terms = Terms()
        self.arithmetic = Arithmetic(terms, exact)
        self._free = set(free_slots(site, logic.program))
        self._written: set[int] = set()
        self._off_grid: set[int] = set()
        self._converted: dict[Term, Term] = {}
        self._note_stores(logic.program.body)
        retains = any(v.retain and slot in self._written for slot, v in enumerate(logic.program.variables))
        self._period = terms.constant(site.period)
        # Time is counted in scans, from -1 before the first, so that the solver knows it lies on the grid.
        last = terms.variable(INT, between(-1, LONGEST_RUN // site.period))
        started = terms.apply(BOOL, "<= 0", last)
        self.restart = terms.and_(started, terms.variable(BOOL)) if retains else terms.false
        self.missed = terms.variable(INT, "(<= 0 ?)")
        later = terms.apply(INT, "+ 1", last, self.missed)
        scan = terms.ite(terms.and_(started, terms.not_(self.restart)), later, terms.constant(0))
        self.clock = Latch(last, terms.constant(-1), scan, self._scaled(last), moment=True)
        self.now = self._scaled(scan)
        self.inputs: dict[int, Term] = {}
        #: For a command with limits that logic assigns too: whether an operator sets it before this scan.
        self.given: dict[int, Term] = {}
        self.latches = {last: self.clock}
        self._initial = cache(self._before_scan)
        self._executor = self._executor_from(self._initial)
        with collector_paused():
            self._executor.run(logic.program.body)
        self.faults = terms.or_(*self._executor.faults)
        reals = [latch for latch in self.latches.values() if latch.variable.sort == FLOAT]
        self.arithmetic.reals.add_facts({it.variable: (it.initial, self.next_of(it)) for it in reals})

    def after_scan(self, expression: ir.Expr) -> Term:
        return self._executor.value(expression)

    def next_of(self, latch: Latch) -> Term:
        if latch.slot is not None:
            value = self._executor.get(latch.slot)
            latch.next = value if latch.shown is latch.variable else self._in_scans(value)
        return latch.next

    def in_fault(self, expression: ir.Expr) -> Term:
        """The expression with every output safe, and nothing else known."""
        safe, variables = self.logic.image.safe, self.logic.program.variables

        def value(slot: int) -> Term:
            if slot in safe:
                return self.arithmetic.constant(safe[slot])
            return self.terms.unknown(sort_of(variables[slot].type), ("in fault", slot))

        return self._executor_from(value).value(expression)

    def _executor_from(self, initial: Callable[[int], Term]) -> Executor:
        tariff = Tariff.of(self.site.watchdog, self.site.edition)
        return Executor(self.logic.program.variables, self.arithmetic, initial, self.now, tariff)

    def _note_stores(self, body: ir.Body) -> None:
        seen = set()
        for statement in ir.statements(body):
            if isinstance(statement, Assign):
                target, on_grid = statement.target, isinstance(statement.value, Clock)
                shape = (target.slot, on_grid, *((i.high - i.low, i.stride) for i in target.indexes))
                if shape not in seen:
                    seen.add(shape)
                    self._written.update(target.reach())
                    self._off_grid.update(() if on_grid else target.reach())

    def _scaled(self, scans: Term) -> Term:
        return self.terms.apply(INT, "*", scans, self._period)

    def _in_scans(self, time: Term) -> Term:
        """A time that is known to lie on the grid, as a number of scans."""
        if time.value is not None:
            return self.terms.constant(int(time.value) // self.site.period)
        if time.head == "*" and time.args[1] is self._period:
            return time.args[0]
        if time.head == "ite":
            if time not in self._converted:
                self._converted[time] = self.terms.ite(time.args[0], *map(self._in_scans, time.args[1:]))
            return self._converted[time]
        return self.terms.apply(INT, "div", time, self._period)

    def _before_scan(self, slot: int) -> Term:
        terms, variable = self.terms, self.logic.program.variables[slot]
        if slot not in self._free:
            kept = slot in self._written and variable.role is not Role.TEMP
            return self._remembered(slot) if kept else self._unchanging(slot)
        self.inputs[slot] = self._input(slot)
        if slot not in self._written or not self._limits(variable):
            return self.inputs[slot]
        self.given[slot] = terms.variable(BOOL)
        return terms.ite(self.given[slot], self.inputs[slot], self._remembered(slot))

    def _unchanging(self, slot: int) -> Term:
        variable = self.logic.program.variables[slot]
        initial = self.arithmetic.constant(variable.initial)
        if is_meant_as_constant(variable):
            return initial
        self.unassigned[slot] = self._input(slot) if self._loose else initial
        return self.unassigned[slot]

    def _remembered(self, slot: int) -> Term:
        terms, variable = self.terms, self.logic.program.variables[slot]
        initial = self.arithmetic.constant(variable.initial)
        moment = slot in self.logic.image.moments
        bounded = variable.type.kind in (Kind.INT, Kind.BITS, Kind.ENUM)
        state = terms.variable(
            initial.sort, between(variable.type.low, variable.type.high) if bounded else ""
        )
        on_grid = slot not in self._off_grid and slot not in self._free and variable.initial == 0
        latch = Latch(state, initial, state, self._scaled(state) if on_grid else state, slot, moment)
        self.latches[state] = latch
        restored = state if variable.retain else initial
        if slot in self.logic.image.starts:
            restored = self._moved(slot, state, on_grid)
        value = terms.ite(self.restart, restored, state)
        return self._scaled(value) if on_grid else value

    def _moved(self, slot: int, state: Term, on_grid: bool) -> Term:
        """A timer's start after a restart, as `wayside.engine.state.restorable` gives it."""
        terms, weight = self.terms, self.logic.image.weights.get(slot)
        moved = terms.apply(INT, "-", state, self.clock.variable if on_grid else self.clock.shown)
        if not on_grid:
            wraps = terms.apply(BOOL, "<", moved, terms.constant(TIME.low))
            moved = terms.ite(wraps, terms.apply(INT, "+", moved, terms.constant(2**TIME.bits)), moved)
        if weight is None:
            return moved
        return terms.ite(terms.apply(BOOL, "= 1", self._initial(weight)), moved, state)

    def _input(self, slot: int) -> Term:
        type, facts = self.logic.program.variables[slot].type, self._input_facts(slot)
        if (type.kind, type.bits) != (Kind.REAL, 32):
            term = self.terms.variable(sort_of(type), facts)
        else:
            single = self.terms.variable("Float32", facts.replace("?", f"({WIDENED} ?)"))
            term = self.terms.apply(FLOAT, WIDENED, single)
        if type.kind is Kind.REAL and facts:
            self.arithmetic.reals.given[term] = self._real_limits(self.logic.program.variables[slot])
        return term

    def _real_limits(self, variable: ir.Variable) -> Limits:
        largest = LARGEST_REAL if variable.type.bits == 32 else sys.float_info.max
        command, initial = self.site.io_map.commands.get(variable.name), float(variable.initial)
        low = -largest if not command or command.min is None else float(command.min)
        high = largest if not command or command.max is None else float(command.max)
        return Limits(min(low, initial), max(high, initial), nan=False)

    def _input_facts(self, slot: int) -> str:
        variable = self.logic.program.variables[slot]
        type, limits = variable.type, self._limits(variable)
        if type.kind is Kind.ENUM:
            facts = [f"(or false {' '.join(f'(= ? {literal(number)})' for _, number in type.members)})"]
        elif type.kind is Kind.REAL:
            facts = [FINITE]
        else:
            facts = [] if type.kind in (Kind.BOOL, Kind.STRING) else [between(type.low, type.high)]
        if limits:
            facts.append(f"(or {limits} (= ? {self.arithmetic.constant(variable.initial).name}))")
        elif slot in self._written and type.kind is Kind.REAL:
            return ""  # logic may have left anything in it, NaN included
        return f"(and true {' '.join(facts)})" if facts else ""

    def _limits(self, variable: ir.Variable) -> str:
        """The fact that a command is within its `min` and `max`, if it has either."""
        command = self.site.io_map.commands.get(variable.name)
        if not command or (command.min is None and command.max is None):
            return ""
        is_real = variable.type.kind is Kind.REAL
        low, high = (
            "?" if limit is None else literal(float(limit) if is_real else limit)
            for limit in (command.min, command.max)
        )
        return f"({'fp.leq' if is_real else '<='} {low} ? {high})"

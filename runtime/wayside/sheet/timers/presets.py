"""Finds each timer of the compiled logic, and what it is set to.

A timer is any comparison of an elapsed time with a limit, so one written with `TIME()` counts as a TON does.

The scan is followed once, in order, keeping what is certain about each variable. A variable that nothing
assigns has its initial value. Any other is certain only from an assignment earlier in the same scan, and not
after the end of the branch or the loop that assigned it. So a preset has a value here only if it has that
value every time that it is compared.
"""

from __future__ import annotations

from collections import ChainMap, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from wayside.engine.timers import deadline, since
from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Const, Expr, If, Inlined, Op, Ref, Role
from wayside.lang.operations import apply
from wayside.lang.types import Kind
from wayside.sheet.timers.declarations import Declarations, TimeSetting
from wayside.text.diagnostics import Span

_ORDERINGS = ("lt", "le", "gt", "ge")
_STANDARD = ("TON", "TOF", "TP")
_FROM_OUTSIDE = (Role.INPUT, Role.QUALITY, Role.COMMAND, Role.PARAMETER)


@dataclass(frozen=True)
class FoundTimer:
    """`preset` is None if it is computed at run time, or if the timer is not `called`.

    `span` is where it is called or compared. `settings` give the preset, or go into it.
    """

    name: str
    kind: str
    span: Span
    preset: int | None
    settings: tuple[TimeSetting, ...]
    called: bool = True
    #: The values that a computed preset is chosen from, if all are known.
    choices: tuple[int, ...] = ()


@dataclass(frozen=True)
class _ValueOrigin:
    """A variable's initial value if it has a `slot`, and else the assignment or comparison at `span`.

    `into` is the slot that it gives a value, if that slot may get others too.
    """

    slot: int | None = None
    span: Span | None = None
    compared: bool = False
    into: int | None = None


@dataclass(frozen=True)
class _Traced:
    value: Const | None
    origins: tuple[_ValueOrigin, ...] = ()
    among: frozenset[Const] = frozenset()

    @property
    def choices(self) -> frozenset[Const]:
        """Every value that it can have. Empty if they are not known."""
        return frozenset([self.value]) if self.value else self.among


def _choices(alternatives: list[_Traced]) -> frozenset[Const]:
    each = [it.choices for it in alternatives]
    return frozenset().union(*each) if all(each) else frozenset()


def find_timers(program: ir.Program, declarations: Declarations) -> list[FoundTimer]:
    """In the order of the scan. A timer is there once for each line that runs it, and each value."""
    return _Tracer(program, declarations).timers()


def initial_times(program: ir.Program) -> Iterator[tuple[ir.Variable, bool]]:
    """Each length of time that has an initial value, and whether it is a block's own and keeps that value."""
    assigned = _assigned(program.body)
    for slot, it in enumerate(program.variables):
        if it.type.kind is Kind.TIME and it.initial:
            yield it, it.role is Role.LOCAL and slot not in assigned


def _stores(body: ir.Body) -> Iterator[Assign]:
    return (it for it in ir.statements(body) if isinstance(it, Assign))


def _assigned(body: ir.Body) -> set[int]:
    return {slot for target in {it.target for it in _stores(body)} for slot in target.reach()}


def _by_value(presets: list[_Traced]) -> list[list[_Traced]]:
    """One group for each value, or a single group if any is computed."""
    groups: dict[Const | None, list[_Traced]] = defaultdict(list)
    for preset in presets:
        groups[preset.value].append(preset)
    return [presets] if None in groups else list(groups.values())


def _unwrapped(value: Expr) -> Expr:
    return _unwrapped(value.args[0]) if isinstance(value, Op) and value.op == "wrap" else value


class _Tracer:
    def __init__(self, program: ir.Program, declarations: Declarations) -> None:
        self._program, self._declarations = program, declarations
        self._variables = program.variables
        self._blocks = {it.name: it.type_name.upper() for it in program.instances}
        self._writers: dict[int, dict[Span, None]] = defaultdict(dict)
        self._elapsed: set[int] = set()
        for store in _stores(program.body):
            for slot in store.target.reach():
                self._writers[slot][store.span] = None
            if since(_unwrapped(store.value)):
                self._elapsed.update(store.target.reach())
        #: None marks what was certain outside this branch, and is no longer.
        self._certain: ChainMap[int, _Traced | None] = ChainMap()
        #: The same for places with an index that is known only at run time.
        self._indexed: dict[Ref, _Traced] = {}
        self._found: dict[tuple[str, str, Span], list[_Traced]] = defaultdict(list)
        #: Whether a call only ever resets its timer, with no regard to the preset.
        self._resets: dict[tuple[str, str, Span], bool] = {}
        self._stored: dict[tuple[int, Span], set[Const | None]] = defaultdict(set)
        self._settings: dict[_ValueOrigin, TimeSetting | None] = {}
        self._constants_in = cache(declarations.constants_in)
        self._slots = {it.name: slot for slot, it in enumerate(program.variables)}

    def timers(self) -> list[FoundTimer]:
        self._follow(self._program.body, None)
        timing = {key[0] for key in self._found if not self._resets.get(key)}
        found = [
            self._timer(*key, alike)
            for key, presets in self._found.items()
            if not (self._resets.get(key) and key[0] in timing)
            for alike in _by_value(presets)
        ]
        called = {it.name for it in found}
        for name, block in self._blocks.items():
            if self._is_standard(name) and name not in called:
                span = self._declarations.of_variable(name)
                found += [FoundTimer(name, block, span, None, (), called=False)] if span else []
        return found

    def _timer(self, name: str, kind: str, span: Span, presets: list[_Traced]) -> FoundTimer:
        values = sorted(int(it.value) for it in _choices(presets))
        settings = list(filter(None, (self._setting(origin) for it in presets for origin in it.origins)))
        settings += [constant for it in settings for constant in self._constants_in(it)]
        timer = FoundTimer(name, kind, span, None, tuple(dict.fromkeys(settings)))
        return replace(timer, preset=values[0]) if len(values) == 1 else replace(timer, choices=tuple(values))

    def _setting(self, origin: _ValueOrigin) -> TimeSetting | None:
        if origin not in self._settings:
            declarations = self._declarations
            if origin.span:
                find = declarations.of_comparison if origin.compared else declarations.of_expression
                self._settings[origin] = find(origin.span)
            elif origin.slot is not None:
                self._settings[origin] = declarations.of_initial(self._variables[origin.slot].name)
        setting = self._settings[origin]
        return setting and replace(setting, value=self._given(origin))

    def _given(self, origin: _ValueOrigin) -> int | None:
        if origin.into is None or self._variables[origin.into].type.kind is not Kind.TIME:
            return None
        if origin.span is None:
            return int(self._variables[origin.into].initial)
        value, *others = self._stored[origin.into, origin.span] or {None}
        return None if value is None or others else int(value.value)

    def _is_standard(self, instance: str) -> bool:
        return self._blocks.get(instance, "").removeprefix("L").partition("_")[0] in _STANDARD

    def _is_reset(self, timer: str) -> bool:
        """Whether its input is certain to keep it from timing."""
        certain = self._certain.get(self._slots.get(f"{timer}.in", -1))
        if not (certain and certain.value) or "TP" in self._blocks[timer]:
            return False
        return bool(certain.value.value) == ("TOF" in self._blocks[timer])

    def _follow(self, body: ir.Body, call: Inlined | None) -> None:
        for statement in body:
            if isinstance(statement, Assign):
                self._look_at(ir.operands(statement), statement.span, call)
                traced = self._traced(statement.value, _ValueOrigin(span=statement.span))
                self._store(statement.target, traced)
                for slot in statement.target.reach():
                    self._stored[slot, statement.span].add(traced.value)
            elif isinstance(statement, Inlined):
                self._follow(statement.body, statement)
            elif isinstance(statement, If):
                changed: set[int] = set()
                for arm in statement.arms:
                    self._look_at([arm.condition], arm.span, call)
                    changed |= self._branch(arm.body, call)
                self._forget(changed | self._branch(statement.otherwise, call))
            else:
                self._forget(_assigned(statement.body))
                self._look_at([statement.condition], statement.span, call)
                self._branch(statement.body, call)

    def _branch(self, body: ir.Body, call: Inlined | None) -> set[int]:
        """Follows a body that may not run, and gives the slots that it changes."""
        outside, indexed = self._certain, dict(self._indexed)
        self._certain = inside = outside.new_child()
        self._follow(body, call)
        self._certain, self._indexed = outside, indexed
        return set(inside.maps[0])

    def _store(self, target: Ref, value: _Traced) -> None:
        self._forget(target.reach())
        if target.indexes:
            self._indexed[target] = value
        else:
            self._certain[target.slot] = value

    def _forget(self, slots: Iterable[int]) -> None:
        gone = dict.fromkeys(slots)
        self._certain.update(gone)
        for place in list(self._indexed):
            if any(slot in gone for it in ir.parts(place) if isinstance(it, Ref) for slot in it.reach()):
                del self._indexed[place]

    def _traced(self, expression: Expr, here: _ValueOrigin, slot: int | None = None) -> _Traced:
        """A plain copy keeps the origins of what it copies."""
        if isinstance(expression, Const):
            return _Traced(expression, (here,))
        if isinstance(expression, Clock):
            return _Traced(None, (here,))
        if isinstance(expression, Ref):
            return self._read(expression, here, slot)
        parts = [self._traced(arg, here) for arg in expression.args]
        values = [it.value for it in parts if it.value]
        result = apply(expression.op, expression.type, *values) if len(values) == len(parts) else None
        value = result if isinstance(result, Const) else None
        if expression.op == "wrap":
            return _Traced(value, parts[0].origins)
        fixed = (origin for it in parts if it.value for origin in it.origins)
        among = _choices(parts[1:]) if expression.op == "select" else frozenset()
        return _Traced(value, tuple(dict.fromkeys([here, *fixed])), among)

    def _read(self, place: Ref, here: _ValueOrigin, slot: int | None) -> _Traced:
        """`slot` says which of those that the place can name is meant, if that is known."""
        if certain := self._indexed.get(place):
            return certain
        if place.indexes and slot is None:
            return _Traced(None, (here,))
        slot = place.slot if slot is None else slot
        if certain := self._certain.get(slot):
            return certain
        variable = self._variables[slot]
        if variable.role in _FROM_OUTSIDE or variable.retain:
            return _Traced(None, (here,))
        if slot not in self._writers:
            return _Traced(Const(variable.initial, variable.type), (_ValueOrigin(slot),))
        initial = [_ValueOrigin(slot, into=slot)] if variable.initial else []
        spans = sorted(self._writers[slot], key=lambda span: (span.source.name, span.line, span.column))
        return _Traced(None, (*initial, *(_ValueOrigin(span=span, into=slot) for span in spans)))

    def _look_at(self, expressions: list[Expr], span: Span, call: Inlined | None) -> None:
        for part in ir.parts(*expressions):
            if isinstance(part, Op) and part.op in _ORDERINGS and (terms := self._terms(part)):
                self._note(*terms, span, call)

    def _terms(self, comparison: Op) -> tuple[Expr | None, Expr] | None:
        """What holds the start or the elapsed time, and the limit."""
        if found := deadline(comparison):
            *start, limit = found[1]
            if start or not (isinstance(limit, Op) and limit.op == "add"):
                return start[0] if start else None, limit
            first, second = limit.args
            if self._traced(first, _ValueOrigin()).value:
                first, second = second, first
            return first, second
        for elapsed, limit in (comparison.args, comparison.args[::-1]):
            if isinstance(elapsed, Ref) and elapsed.slot in self._elapsed:
                return elapsed, limit
        return None

    def _note(self, start: Expr | None, limit: Expr, span: Span, call: Inlined | None) -> None:
        here = _ValueOrigin(span=span, compared=True)
        named = start or limit
        holder = next((it for it in ir.parts(named) if isinstance(it, Ref)), None)
        function = self._declarations.function_at(span)
        if function or holder is None or (start is None and self._traced(limit, here).value):
            self._found[f"{function or 'TIME'}()", "clock", span].append(self._traced(limit, here))
            return
        for slot in holder.reach():
            variable = self._variables[slot]
            owner, _, member = variable.name.rpartition(".")
            if variable.role is Role.HIDDEN:
                continue
            if self._is_standard(owner) and member == "started" and isinstance(limit, Ref):
                is_own_call = call and call.name.upper() == self._blocks[owner]
                place = call.span if call and is_own_call else self._declarations.of_variable(owner)
                preset = self._traced(limit, here, limit.slot + slot - holder.slot)
                key = owner, self._blocks[owner], place or span
                self._found[key].append(preset)
                self._resets[key] = self._resets.get(key, True) and self._is_reset(owner)
            else:
                self._found[variable.name or "TIME()", "clock", span].append(self._traced(limit, here))

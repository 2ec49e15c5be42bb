"""Finds the variables that have one and the same value at the end of every scan.

It runs the program on values that are either known or unknown (None). Inputs, commands and the clock are
unknown. Where a condition is unknown, every branch is run, and a variable stays known only if they agree on
it. Each scan starts from what all the earlier ones agree on, until that no longer changes. So a latch that
nothing sets is found, and so is a timer that never starts. It can miss a constant, but reports no false one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from wayside.lang import ir
from wayside.lang.ir import Assign, Const, If, Op, Ref, Role, While
from wayside.lang.operations import OPERATIONS, Fault, wrap
from wayside.lang.types import Raw

_FROM_OUTSIDE = (Role.INPUT, Role.QUALITY, Role.COMMAND, Role.PARAMETER)
#: The statements to run, about a third of a second's worth, before giving up.
_MOST_WORK = 200_000

_Values = dict[int, Raw | None]


class _TooMuchWork(Exception):
    pass


def constant_slots(program: ir.Program, slots: Iterable[int]) -> dict[int, Raw]:
    """Those of `slots` that are found to be constant, with their values."""
    # A RETAIN variable may hold what earlier logic left in it.
    start = [None if it.role in _FROM_OUTSIDE or it.retain else it.initial for it in program.variables]
    scan, wanted = _Scan(start), list(slots)
    try:
        while wanted:
            changes = scan.trial(program.body)
            ends = {slot: changes.get(slot, start[slot]) for slot in wanted}
            found = {slot: value for slot, value in ends.items() if value is not None}
            if not scan.merge([changes, {}]):
                return found
            wanted = list(found)
    except _TooMuchWork:
        pass
    return {}


class _Scan:
    def __init__(self, values: list[Raw | None]) -> None:
        self._values = values
        #: What each slot held before the innermost trial changed it.
        self._before: _Values = {}
        self._work = 0
        self._reaches: dict[object, list[int]] = {}

    def trial(self, body: ir.Body) -> _Values:
        """What running `body` would change. It is left unchanged."""
        outer, self._before = self._before, {}
        self._run(body)
        values, changes = self._values, {}
        for slot, old in self._before.items():
            changes[slot], values[slot] = values[slot], old
        self._before = outer
        return changes

    def merge(self, trials: Sequence[_Values]) -> bool:
        """Go on as if any one of these had happened. True if that changed something."""
        values, changed = self._values, False
        first, *others = trials
        for slot in set(first).union(*others):
            old = values[slot]
            value = first.get(slot, old)
            for other in others:
                if other.get(slot, old) != value:
                    value = None
            if value != old:
                self._before.setdefault(slot, old)
                values[slot], changed = value, True
        return changed

    def _run(self, body: ir.Body) -> None:
        self._work += len(body)
        if self._work > _MOST_WORK:
            raise _TooMuchWork
        values = self._values
        for statement in body:
            if isinstance(statement, Assign):
                value, slot = self._value(statement.value), statement.target.slot
                if statement.target.indexes:
                    stored: _Values = dict.fromkeys(self._reach(statement.target), value)
                    self.merge([stored, {}])
                elif values[slot] != value:
                    self._before.setdefault(slot, values[slot])
                    values[slot] = value
            elif isinstance(statement, If):
                self._branch(statement)
            elif isinstance(statement, While):
                while self._value(statement.condition) is not False:
                    if not self.merge([self.trial(statement.body), {}]):
                        break
            else:
                self._run(statement.body)

    def _branch(self, statement: If) -> None:
        trials, last = [], statement.otherwise
        for arm in statement.arms:
            taken = self._value(arm.condition)
            if taken:
                last = arm.body
                break
            if taken is None:
                trials.append(self.trial(arm.body))
        if trials:
            trials.append(self.trial(last) if last else {})
            if any(trials):
                self.merge(trials)
        else:
            self._run(last)

    def _reach(self, ref: Ref) -> list[int]:
        """Indexes are taken as unknown."""
        key = (ref.slot, *[(index.high - index.low, index.stride) for index in ref.indexes])
        if key not in self._reaches:
            self._reaches[key] = ref.reach()
        self._work += len(self._reaches[key]) // 16
        return self._reaches[key]

    def _value(self, node: ir.Expr) -> Raw | None:
        if isinstance(node, Ref):
            value = self._values[node.slot]
            if node.indexes and value is not None:
                for slot in self._reach(node):
                    if self._values[slot] != value:
                        return None
            return value
        if isinstance(node, Const):
            return node.value if node.value == node.value else None  # NaN would never be seen to agree.
        return self._result(node) if isinstance(node, Op) else None

    def _result(self, node: Op) -> Raw | None:
        op = node.op
        if op in ("and", "or"):
            decisive, known = op == "or", True
            for arg in node.args:
                value = self._value(arg)
                if value is decisive:
                    return decisive
                known = known and value is not None
            return not decisive if known else None
        if op == "select":
            taken, yes, no = map(self._value, node.args)
            return (yes if taken else no) if taken is not None or yes == no else None
        operands = []
        for arg in node.args:
            if (value := self._value(arg)) is None:
                return None
            operands.append(value)
        try:
            result: Raw = wrap(operands[0], node.type) if op == "wrap" else OPERATIONS[op](*operands)
        except (Fault, ArithmeticError):
            return None
        return result if result == result else None

"""What is compared to learn that a sleeper, or the whole logic, is at rest.

A store notifies nobody. Instead, a sleeper keeps the last value of each slot that it touches. On the way in
it compares those that something else can change, and on the way out those that it stores to. If a run changed
nothing, the next is left out until one of them differs or a deadline comes. A slot that is set from outside
wakes every sleeper, unless it is an input, which they compare anyway.

Only the outermost instances sleep, and only slow ones: machine code runs a plain small one in less time.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from wayside.engine.analysis import Analysis, Region
from wayside.lang import ir
from wayside.lang.ir import Assign, Expr, Op, Role
from wayside.lang.types import Kind

_WORTH_SLEEPING, _A_LOOP = 200, 100
_A_STRING, _A_CALL = 25, 100
_CALLS_PYTHON = frozenset(
    {"sin", "cos", "tan", "asin", "acos", "atan", "atan2", "exp", "expt", "ln", "log", "to_bcd", "from_bcd"}
)
_MANY_SLOTS = 32
_SLOTS_A_STATEMENT = 4
_FROM_OUTSIDE = (Role.INPUT, Role.QUALITY, Role.COMMAND, Role.PARAMETER, Role.GLOBAL)


@dataclass(frozen=True, slots=True)
class Compared:
    """The slots that only others store to, those that both do, and those that no other does.

    For many slots that are another sleeper's own, it compares that one's count of changes: it `follows` it.
    """

    given: list[int]
    shared: list[int]
    own: list[int]
    follows: list[int]


class Sleep:
    """`sleepers` go by the id() of their statement. `rest` is compared after a scan, in virtual time.

    A `shown` slot is an elapsed time that no logic reads, so it is kept up while its timer sleeps.
    """

    def __init__(self, program: ir.Program) -> None:
        analysis, variables = Analysis(program, _WORTH_SLEEPING, _A_LOOP, _cost_in_python), program.variables
        whole, outermost = analysis.whole, set(analysis.whole.sleepers)
        regions = {key: it for key, it in analysis.sleepers.items() if it in outermost and _pays(it)}
        stores = (it for it in ir.statements(program.body, unopened=regions) if isinstance(it, Assign))
        awake = {slot for store in stores for slot in analysis.reach(store.target)}
        writers = Counter(awake)
        for region in regions.values():
            writers.update(region.writes)
        self.shown = {slot for slot, count in writers.items() if count == 1 and analysis.is_only_shown(slot)}
        inputs = {slot for slot, it in enumerate(variables) if it.role in _FROM_OUTSIDE}
        self.watched = frozenset(inputs - whole.writes)
        unread = {slot for slot in whole.writes - whole.reads if variables[slot].role is Role.LOCAL}
        idle = {slot for slot in unread if writers[slot] == 1}
        changing = {slot for slot in whole.writes - idle if variables[slot].role is not Role.TEMP}
        owners = {slot: key for key, it in regions.items() for slot in it.writes if writers[slot] == 1}
        self.sleepers = {}
        for key, region in regions.items():
            stored, read = region.writes & changing, region.reads - region.writes
            given = (read & changing) | (read & self.watched)
            counts = Counter(map(owners.get, given))
            follows = [other for other, count in counts.items() if other and count >= _MANY_SLOTS]
            given = {slot for slot in given if owners.get(slot) not in follows}
            own = stored & owners.keys()
            self.sleepers[key] = Compared(sorted(given), sorted(stored - own), sorted(own), follows)
        self.rest = Compared([], [], sorted(changing - owners.keys()), [])


def _cost_in_python(part: Expr) -> int:
    if part.type.kind is Kind.STRING:
        return _A_CALL if isinstance(part, Op) else _A_STRING
    return _A_CALL if isinstance(part, Op) and part.op in _CALLS_PYTHON else 0


def _pays(region: Region) -> bool:
    return len(region.reads | region.writes) <= _SLOTS_A_STATEMENT * region.cost

"""Which variables of a program a change to others can ever reach."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from wayside.lang import ir
from wayside.lang.ir import Assign, Const, Expr, If, Inlined, Op, Ref, Role, While
from wayside.site import Site
from wayside.web.boards import REFUSAL

#: Where a body stands in a program: a statement's number and then which of its bodies, level by level.
Path = tuple[int, ...]
#: A slot. All calls of a block share its TEMP slots, so each of those is told apart by the path of its call.
Node = int | tuple[Path, int]

#: Stands for whether the scan faults.
FAULT = -1

_NEVER_FAULT = frozenset(
    "and or not eq ne lt le gt ge add sub mul neg abs min max select wrap as int real".split()  # noqa: SIM905
) | {"bitand", "bitor", "bitxor", "shl", "shr", "clamp", "nonzero", "finite", "ieee_div"}


def bodies(statement: ir.Stmt) -> list[ir.Body]:
    if isinstance(statement, If):
        return [*(arm.body for arm in statement.arms), statement.otherwise]
    return [] if isinstance(statement, Assign) else [statement.body]


def may_fault(*expressions: Expr) -> bool:
    for part in ir.parts(*expressions):
        if isinstance(part, Ref) and part.indexes:
            return True
        if isinstance(part, Op) and part.op not in _NEVER_FAULT:
            divisor = part.args[-1]
            if not (part.op in ("div", "mod", "fdiv") and isinstance(divisor, Const) and divisor.value):
                return True
    return False


def slots_read(*expressions: Expr) -> set[int]:
    return {slot for part in ir.parts(*expressions) if isinstance(part, Ref) for slot in part.reach()}


def written_by(program: ir.Program, body: ir.Body, call: Path) -> Iterator[Node]:
    """What these statements of the call at `call` may assign, and FAULT if they may fault."""
    for statement in ir.statements(body):
        if _may_fault_itself(statement):
            yield FAULT
        if isinstance(statement, Assign):
            yield from _nodes(program, statement.target.reach(), call)


def outputs_of(site: Site, program: ir.Program) -> frozenset[int]:
    """What the site shows: its outputs, commands and panel message, and what the map or the layout names.

    Logic with no I/O map shows its globals, and the variables of its programs but not of their blocks.
    """
    if not site.map_path:
        blocks = tuple(f"{it.name}." for it in program.instances if not it.is_program)
        return frozenset(program.aliases.values()) | {
            slot
            for slot, it in enumerate(program.variables)
            if it.role not in (Role.TEMP, Role.HIDDEN) and not it.name.startswith(blocks)
        }
    shown = (*site.io_map.serve, *_in_layout(site), REFUSAL)
    names = {name.replace(" ", "").replace("][", ",") for name in shown}
    return frozenset(slot for name, slot in program.aliases.items() if name in names) | {
        slot
        for slot, it in enumerate(program.variables)
        if it.role in (Role.OUTPUT, Role.COMMAND) or it.name in names
    }


def field_outputs(site: Site, program: ir.Program) -> frozenset[int]:
    """The outputs that the layout names. Through these, a change can alter what the field does."""
    names = _in_layout(site)
    return frozenset(
        n for n, it in enumerate(program.variables) if it.role is Role.OUTPUT and it.name in names
    )


def _in_layout(site: Site) -> set[str]:
    layout = site.files["layout"].text.lower() if "layout" in site.files else ""
    return set(re.findall(r"\w(?:[\w.]|\[[\d, -]+\])*", layout))


class DataFlow:
    def __init__(self, program: ir.Program) -> None:
        self._program = program
        # Each statement is a node of its own, below FAULT, between what it reads and what it assigns.
        self._leads_to: dict[Node, list[Node]] = defaultdict(list)
        self._last = FAULT
        self._walk(program.body, (), (), None, in_loop=False)

    def reached_from(self, start: Iterable[Node]) -> frozenset[int]:
        """The slots whose values may depend on these in any scan, and FAULT if a fault may."""
        found = set(start)
        pending = list(found)
        while pending:
            new = set(self._leads_to.get(pending.pop(), ())) - found
            found |= new
            pending += new
        slots = (node if isinstance(node, int) else node[1] for node in found)
        return frozenset(slot for slot in slots if slot >= FAULT)

    def _walk(self, body: ir.Body, path: Path, call: Path, guard: Node | None, in_loop: bool) -> None:
        for number, statement in enumerate(body):
            if isinstance(statement, Inlined):
                self._walk(statement.body, (*path, number, 0), (*path, number, 0), guard, in_loop)
                continue
            own = self._last = self._last - 1
            for node in _nodes(self._program, slots_read(*ir.operands(statement)), call):
                self._leads_to[node].append(own)
            if guard is not None:
                self._leads_to[guard].append(own)
            # Within a loop, the watchdog weighs whatever is done.
            if in_loop or _may_fault_itself(statement):
                self._leads_to[own].append(FAULT)
            if isinstance(statement, Assign):
                self._leads_to[own] += _nodes(self._program, statement.target.reach(), call)
            for which, inner in enumerate(bodies(statement)):
                self._walk(inner, (*path, number, which), call, own, in_loop or isinstance(statement, While))


def _may_fault_itself(statement: ir.Stmt) -> bool:
    if isinstance(statement, Assign):
        return may_fault(statement.target, statement.value)
    return isinstance(statement, While) or may_fault(*ir.operands(statement))


def _nodes(program: ir.Program, slots: Iterable[int], call: Path) -> Iterator[Node]:
    return ((call, slot) if program.variables[slot].role is Role.TEMP else slot for slot in slots)

"""Which parts of the relays it takes to rule out every run of some length to the goal."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import z3

from wayside.proof.solver import Deadline, GaveUp
from wayside.proof.system import Latch
from wayside.proof.terms import STEP
from wayside.proof.world.gates import ON, difference_solver
from wayside.proof.world.relays import Relays

#: A relay follows its logic; a condition holds; a timer keeps time.
FOLLOWS, HOLDS, TIMES = "follows", "holds", "times"


@dataclass(frozen=True, slots=True)
class RelayPart:
    """Something that is true of the relays, which a search may do without. `start` is TRUE at the start."""

    kind: str
    literal: int = ON
    moment: Latch | None = None
    start: int = ON


def parts_needed(
    relays: Relays,
    length: int,
    given: Sequence[RelayPart],
    choices: Sequence[Sequence[RelayPart]],
    deadline: Deadline,
) -> list[RelayPart] | None:
    """A few more parts, from as few of the `choices` as will do. None if all of them are not enough."""
    offered: list[RelayPart] = []
    for group in filter(None, choices):
        offered += group
        if not (runs := _Runs(relays, length, given, offered, deadline)).possible(offered):
            break
    else:
        return None
    # A timer block's parts come and go together, which saves questions now and a search later.
    timers = {_owner(relays, part) for part in offered if part.moment} - {""}
    groups = {part: owner if (owner := _owner(relays, part)) in timers else part for part in offered}

    def in_core(parts: Sequence[RelayPart]) -> list[RelayPart]:
        core = runs.in_core(parts)
        used = {groups[part] for part in core if part.start == ON}
        return [part for part in parts if part in core or (groups[part] in used and part.start == ON)]

    needed = in_core(offered)
    # The solver is much quicker without all that it has just found irrelevant.
    runs = _Runs(relays, length, given, needed, deadline)
    for dropped in dict.fromkeys(groups[part] for part in needed[::-1]):
        rest = [part for part in needed if groups[part] != dropped]
        if len(rest) < len(needed) and not runs.possible(rest):
            needed = in_core(rest)
    return needed


def _owner(relays: Relays, part: RelayPart) -> str:
    """The instance whose variable it is about, unless that is a whole program."""
    latch = None if part.kind == HOLDS else part.moment or relays.state[part.literal].latches[0]
    name = (
        ""
        if latch is None or latch.slot is None
        else relays.problem.system.logic.program.variables[latch.slot].name
    )
    return name.rpartition(".")[0] if name.count(".") > 1 else ""


class _Runs:
    def __init__(
        self,
        relays: Relays,
        length: int,
        given: Sequence[RelayPart],
        others: Sequence[RelayPart],
        deadline: Deadline,
    ) -> None:
        self._relays, self._deadline = relays, deadline
        self._solver = difference_solver()
        self._switches = {part: f"s{n}" for n, part in enumerate(others)}
        self._asts = {part: z3.Bool(name, self._solver.ctx) for part, name in self._switches.items()}
        parts = [*given, *others]
        wires = sorted(relays.gates.cone(self._roots(parts)) - {ON})
        arguments, moments = relays.gates.arguments, [part.moment for part in parts if part.moment]
        state = "".join(f"(declare-const w{n}{STEP} Bool)" for n in wires if n not in arguments)
        state += "".join(f"(declare-const {it.variable.name} Int)" for it in moments)
        state += f"(declare-const now{STEP} Int)"
        scan = "".join(
            f"(define-fun w{n}{STEP} () Bool (and {' '.join(map(_named, arguments[n]))}))"
            for n in wires
            if n in arguments
        )
        scan += f"(assert (<= now{STEP} now'))" + self._asserted(parts, at_start=False)
        text = [f"(declare-const {switch} Bool)" for switch in self._switches.values()]
        text += [state.replace(STEP, f"_{n}") for n in range(length + 1)]
        text += [scan.replace(STEP, f"_{n}").replace("'", f"_{n + 1}") for n in range(length)]
        text += [
            self._asserted(parts, at_start=True).replace(STEP, "_0"),
            f"(assert w{relays.goal}_{length})",
        ]
        self._solver.from_string("".join(text))

    def possible(self, parts: Collection[RelayPart]) -> bool:
        if self._deadline.left <= 0:
            raise GaveUp
        self._solver.set("timeout", int(min(self._deadline.left, 1e6) * 1000) + 1)
        switches = (z3.Ast * len(parts))(*(self._asts[part].ast for part in parts))
        answer = z3.Z3_solver_check_assumptions(
            self._solver.ctx.ref(), self._solver.solver, len(parts), switches
        )
        if answer == z3.Z3_L_UNDEF and self._solver.reason_unknown() not in ("timeout", "canceled"):
            raise GaveUp
        # z3 goes by the wall clock, and the deadline may have time left.
        return self.possible(parts) if answer == z3.Z3_L_UNDEF else bool(answer == z3.Z3_L_TRUE)

    def in_core(self, parts: Sequence[RelayPart]) -> list[RelayPart]:
        core = {switch.get_id() for switch in self._solver.unsat_core()}
        return [part for part in parts if self._asts[part].get_id() in core]

    def _roots(self, parts: Sequence[RelayPart]) -> Iterator[int]:
        relays = self._relays
        for part in parts:
            yield part.literal
            if part.kind == FOLLOWS:
                yield relays.next[part.literal]
            if part.moment:
                yield from (relays.resets[part.moment], *relays.tested.get(part.moment, {}).values())

    def _asserted(self, parts: Sequence[RelayPart], at_start: bool) -> str:
        facts = ((part, self._at_start(part) if at_start else self._in_scan(part)) for part in parts)
        return "".join(
            f"(assert (=> {self._switches.get(part, 'true')} {fact}))" for part, fact in facts if fact
        )

    def _at_start(self, part: RelayPart) -> str:
        if part.moment:
            return f"(<= {part.moment.variable.name} now{STEP})"
        return _named(part.start)

    def _in_scan(self, part: RelayPart) -> str:
        relays = self._relays
        if part.moment:
            name = part.moment.variable.name
            ages = relays.tested.get(part.moment, {}).items()
            facts = [f"(= {_named(wire)} (>= (- now{STEP} {name}) {scans}))" for scans, wire in ages]
            later, reset = name.replace(STEP, "'"), _named(relays.resets[part.moment])
            return f"(and (ite {reset} (= {later} now{STEP}) (= {later} {name})) {' '.join(facts)})"
        if part.kind == FOLLOWS:
            return f"(= w{part.literal}' {_named(relays.next[part.literal])})"
        return _named(part.literal) if part.kind == HOLDS else ""


def _named(literal: int) -> str:
    name = "true" if abs(literal) == ON else f"w{abs(literal)}{STEP}"
    return name if literal > 0 else f"(not {name})"

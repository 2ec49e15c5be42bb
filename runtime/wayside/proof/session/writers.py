"""Where the variables of a broken rule got their values: the line, and in a diagram the rung and element.

The run is played once more, on a copy of the logic in which each assignment to one of those variables also
notes its own number.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from wayside.engine.build import with_monitors
from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Const, If, Inlined, Ref, Role, Variable
from wayside.lang.operations import apply
from wayside.lang.types import BOOL, DINT
from wayside.proof.runs import Run, RunPlayer
from wayside.proof.world.outcome import Counterexample
from wayside.site import Site
from wayside.text.diagnostics import Span, first_few, printable

_MOST_VARIABLES, _MOST_PLACES = 12, 4
#: The notes must not make a loop outlast the watchdog.
_MORE_WORK = 100


@dataclass(frozen=True)
class Writers:
    """The `places` that can assign a variable, and the one that did so `last`, if that is known."""

    name: str
    places: Sequence[Span]
    last: Span | None = None
    was_played: bool = False

    def __str__(self) -> str:
        if self.last:
            return f"`{self.name}` was last assigned at {self.last.place}"
        places = first_few(list(dict.fromkeys(it.place for it in self.places)), _MOST_PLACES)
        if self.was_played:
            return f"`{self.name}` has its initial value: the run never assigns it at {places}"
        return f"`{self.name}` is assigned at {places}"


def writers_of(site: Site, program: ir.Program, slots: Sequence[int]) -> list[Writers]:
    """For those of the slots that the logic assigns."""
    places = _Noting(site, program, slots).places
    return [Writers(program.variables[slot].name, list(found)) for slot, found in places.items() if found]


def last_writers(
    site: Site, program: ir.Program, slots: Sequence[int], player: RunPlayer, run: Run
) -> list[Writers]:
    """As `writers_of`, with the place that each was last assigned at in this run."""
    noting = _Noting(site, program, slots)
    if not any(noting.places.values()):
        return []
    image = with_monitors(replace(site, watchdog=site.watchdog * _MORE_WORK), noting.program).image
    *_, plc = replace(player, image=image).through_controller(run)
    found = []
    for slot, numbers in noting.places.items():
        noted = plc[_note_name(slot)]
        last = next((span for span, number in numbers.items() if number == noted), None)
        found.append(Writers(program.variables[slot].name, list(numbers), last, was_played=True))
    return [it for it in found if it.places]


def with_writers(example: Counterexample, writers: Sequence[Writers]) -> Counterexample:
    lines = [printable(str(it)) for it in writers[:_MOST_VARIABLES]]
    if more := len(writers) - len(lines):
        lines.append(f"--json lists the assignments of {more} more")
    places = [
        {
            "name": it.name,
            "file": span.source.name,
            "line": span.line,
            "within": span.within or None,
            "last": span == it.last,
        }
        for it in writers
        for span in it.places
    ]
    scenario = "".join(f"# {line}\n" for line in lines) + example.scenario
    return replace(example, lines=(*example.lines, *lines), scenario=scenario, writers=places)


def _note_name(slot: int) -> str:
    return f"writer#{slot}"


class _Noting:
    """`places` numbers the assignments to each slot, from 1. One in the library is put at the site's call."""

    def __init__(self, site: Site, program: ir.Program, slots: Sequence[int]) -> None:
        self._own = {source.name for source in (*site.logic, *site.plant)}
        self._notes = {slot: Ref(len(program.variables) + n, DINT) for n, slot in enumerate(slots)}
        self._origin: Span | None = None
        self.places: dict[int, dict[Span, int]] = {slot: {} for slot in slots}
        notes = (Variable(_note_name(it), DINT, 0, Role.GLOBAL, program.variables[it].retain) for it in slots)
        self.program = replace(program, variables=(*program.variables, *notes), body=self._body(program.body))

    def _at(self, span: Span) -> Span | None:
        if span.source.name in self._own:
            # The wiring between the logic and its plant stands for the whole file.
            self._origin = None if span == span.source.span() else span
        return self._origin

    def _body(self, body: ir.Body) -> ir.Body:
        return tuple(new for statement in body for new in self._statement(statement))

    def _statement(self, statement: ir.Stmt) -> Iterator[ir.Stmt]:
        if isinstance(statement, Assign):
            if origin := self._at(statement.span):
                yield from self._noted(statement.target, origin)
            yield statement
        elif isinstance(statement, If):
            arms = []
            for arm in statement.arms:
                self._at(arm.span)
                arms.append(replace(arm, body=self._body(arm.body)))
            yield If(tuple(arms), self._body(statement.otherwise))
        else:
            origin = self._at(statement.span)
            yield replace(statement, body=self._body(statement.body))
            if isinstance(statement, Inlined):
                self._origin = origin

    def _noted(self, target: Ref, origin: Span) -> Iterator[ir.Stmt]:
        for slot in (slot for slot in target.reach() if slot in self.places):
            number = self.places[slot].setdefault(origin, len(self.places[slot]) + 1)
            note = Assign(self._notes[slot], Const(number, DINT), origin)
            yield If((Arm(_names(target, slot), (note,), origin),)) if target.indexes else note


def _names(target: Ref, slot: int) -> ir.Expr:
    """Whether the indexes of `target` choose this slot."""
    offset, tests = slot - target.slot, []
    for index in sorted(target.indexes, key=lambda it: -it.stride):
        steps, offset = divmod(offset, index.stride)
        tests.append(apply("eq", BOOL, index.value, Const(index.low + steps, index.value.type)))
    return apply("and", BOOL, *tests)

"""A run that breaks a rule, as a table to read and as a scenario for `wayside sim`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from wayside.engine.build import CompiledLogic
from wayside.lang import ir
from wayside.lang.ir import Assign, Ref, Role
from wayside.lang.values import format_value, from_python
from wayside.proof.runs import Run, RunPlayer
from wayside.proof.world.outcome import Counterexample
from wayside.proof.world.scenarios import scenario_text
from wayside.text.durations import SECOND, format_duration
from wayside.text.tables import columns

_ROWS_AT_EACH_END = 12


@dataclass(frozen=True)
class ShownScan:
    """One scan. `time` counts from the start of the run, across restarts. Values are as users write them."""

    time: int
    missed: int
    restart: bool
    sets: dict[str, str]
    values: dict[str, str]


def counterexample(
    logic: CompiledLogic, player: RunPlayer, run: Run, description: str, with_plant: bool = False
) -> Counterexample:
    rows = rows_of(logic, player, run)
    scans = [
        {
            "time": r.time / SECOND,
            "missed": r.missed / SECOND,
            "restart": r.restart,
            "set": r.sets,
            "values": r.values,
        }
        for r in rows
    ]
    return Counterexample(
        tuple(table(rows)), scenario(logic, rows, player.period, description, with_plant), scans
    )


def rows_of(logic: CompiledLogic, player: RunPlayer, run: Run) -> list[ShownScan]:
    variables, rows, time = logic.program.variables, [], 0
    shown = [variables[slot] for slot in named_by_rule(logic, player)]
    for scan, plc in zip(run, player.through_controller(run), strict=True):
        time += scan.wait * player.period
        sets = {
            variables[slot].name: format_value(variables[slot].type, raw) for slot, raw in scan.sets.items()
        }
        values = {v.name: format_value(v.type, from_python(v.type, plc[v.name])) for v in shown}
        rows.append(ShownScan(time, scan.wait * player.period * scan.missed, scan.restart, sets, values))
        time += player.period
    return rows


def table(rows: list[ShownScan]) -> list[str]:
    """A line for each scan that matters, with the variables that the rule names."""
    cells = [[format_duration(row.time), *row.values.values(), ", ".join(_events(row))] for row in rows]
    if len(cells) > 2 * _ROWS_AT_EACH_END + 1:
        cut = f"({len(cells) - 2 * _ROWS_AT_EACH_END:,} more scans)"
        cells[_ROWS_AT_EACH_END:-_ROWS_AT_EACH_END] = [[*[""] * (len(cells[0]) - 1), cut]]
    return columns([">scan at", *rows[0].values, "just before it"], cells)


def scenario(
    logic: CompiledLogic, rows: list[ShownScan], period: int, description: str, with_plant: bool = False
) -> str:
    variables = logic.program.variables
    at_start = {v.name: format_value(v.type, v.initial) for v in variables if v.role is Role.INPUT}
    at_start |= {v.name: "TRUE" for v in variables if v.role is Role.QUALITY}
    steps: list[dict[str, object]] = []
    changed: set[str] = set()
    for row in rows:
        when, sets = format_duration(row.time), row.sets
        if row.missed:
            steps.append({"at": format_duration(row.time - row.missed), "skip": format_duration(row.missed)})
        if row.restart:
            steps.append({"at": when, "restart": "warm"})
            # A simulated field keeps its inputs through a restart, and the run that was found does not.
            sets = {name: value for name, value in at_start.items() if name in changed} | sets
        if sets:
            steps.append({"at": when, "set": {name: _plain(value) for name, value in sets.items()}})
        changed.update(sets)
    file: dict[str, object] = {"format": 1, "description": description}
    file |= {"settle": "0s"} if with_plant else {"field": False}
    return scenario_text(file | {"duration": format_duration(rows[-1].time + period), "steps": steps})


def _plain(value: str) -> object:
    return {"TRUE": True, "FALSE": False}.get(value, value)


def _events(row: ShownScan) -> Iterator[str]:
    if row.missed:
        yield f"no scan for {format_duration(row.missed)}"
    if row.restart:
        yield "restart"
    yield from (f"{name} := {value}" for name, value in row.sets.items())


def named_by_rule(logic: CompiledLogic, player: RunPlayer) -> list[int]:
    """The variables in the rule's expressions, found by following its monitor's own variables back."""
    rule, variables = player.rule, logic.program.variables
    if not rule:
        return []
    reads: dict[int, list[ir.Expr]] = {}
    for top in logic.program.body:
        inner = [] if isinstance(top, ir.Inlined) else list(ir.statements((top,)))
        tests = [e for s in inner if isinstance(s, ir.If) for e in ir.operands(s)]
        for store in inner:
            if isinstance(store, Assign) and variables[store.target.slot].role in (Role.HIDDEN, Role.TEMP):
                reads.setdefault(store.target.slot, []).extend([store.value, *tests])
    slots = [slot for slot in (rule.premise, rule.claim) if slot is not None]
    for slot in slots:
        found = [part.slot for part in ir.parts(*reads.get(slot, ())) if isinstance(part, Ref)]
        slots += [other for other in dict.fromkeys(reversed(found)) if other not in slots]
    return [slot for slot in slots if variables[slot].role not in (Role.HIDDEN, Role.TEMP)]

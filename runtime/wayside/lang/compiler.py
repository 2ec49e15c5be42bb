"""Files of logic to one checked program."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import PurePath

from wayside.lang import ir, syntax
from wayside.lang.checker.globals import Globals, MappedGlobal
from wayside.lang.checker.probes import Probe, check_probe
from wayside.lang.checker.schedule import declare_programs, scan_steps
from wayside.lang.checker.scope import Memory, Scope
from wayside.lang.checker.units import check_definitions, define
from wayside.lang.front_ends import parse_logic
from wayside.lang.inline import inline
from wayside.lang.presses import deliver_presses
from wayside.lang.report import Report
from wayside.lang.template import Steps
from wayside.text.diagnostics import Diagnostic, InputError, Snippet, Source

__all__ = ["MappedGlobal", "Probe", "Snippet", "compile_program", "find_mistakes", "syntax_mistakes"]

# Every pass recurses over expressions, which the parser lets grow deeper than Python's usual limit.
_RECURSION_LIMIT = 10_000


def compile_program(
    sources: Sequence[Source],
    *,
    period: int,
    library: Sequence[Source] = (),
    points: Sequence[MappedGlobal] | None = None,
    probes: Sequence[Probe] = (),
) -> tuple[ir.Program, tuple[Diagnostic, ...]]:
    """The program and its warnings. Raises InputError with every mistake found.

    `points` is None where there is no I/O map. The library's blocks see neither the site's globals nor its
    blocks, so no name that a site chooses can change what a library block does.
    """
    report = Report()
    with _within_reach(sources):
        logic = _check(sources, period, library, points, probes, report)
        report.raise_errors()
        memory = logic.memory
        with report:
            body = inline(logic.steps, memory.variables)
            reads = {name: ir.reads(inline(own, memory.variables)) for name, (_, own) in logic.probes.items()}
            body, presses = deliver_presses(body, logic.tasks, logic.momentary, memory)
    report.raise_errors()
    results = {name: slot for name, (slot, _) in logic.probes.items()}
    variables, instances, slow = (
        tuple(memory.variables),
        tuple(memory.instances),
        frozenset(logic.tasks.values()),
    )
    program = ir.Program(variables, body, memory.aliases, instances, results, reads, slow, presses)
    return program, tuple(dict.fromkeys(report.warnings))


def find_mistakes(
    sources: Sequence[Source],
    *,
    period: int,
    library: Sequence[Source],
    points: Sequence[MappedGlobal] | None,
    probes: Sequence[Probe],
    in_doubt: Callable[[str], bool] | None,
) -> Sequence[Diagnostic]:
    """As `compile_program` would, but silent about the unknown names and addresses that are `in_doubt`."""
    report = Report()
    try:
        with _within_reach(sources):
            _check(sources, period, library, points, probes, report, in_doubt)
    except InputError as error:
        return error.diagnostics
    return report.errors


def syntax_mistakes(sources: Sequence[Source]) -> Sequence[Diagnostic]:
    """All that can be said of logic of which a file is missing."""
    report = Report()
    try:
        with _within_reach(sources):
            for source in sources:
                parse_logic(source, report)
    except InputError as error:
        return error.diagnostics
    return report.errors


@dataclass(frozen=True, slots=True)
class _CheckedLogic:
    """`probes` gives each one's slot and steps. `steps` ends with those."""

    memory: Memory
    steps: Steps
    probes: dict[str, tuple[int, Steps]]
    tasks: dict[int, ir.SlowTask]
    momentary: list[int]


def _check(
    sources: Sequence[Source],
    period: int,
    library: Sequence[Source],
    points: Sequence[MappedGlobal] | None,
    probes: Sequence[Probe],
    report: Report,
    in_doubt: Callable[[str], bool] | None = None,
) -> _CheckedLogic:
    outermost = Scope(Memory(), report)
    for source in library:
        define(outermost, _parse_library(source), None)
    scope = outermost.inner()
    scope.lists = {PurePath(source.name).stem.lower() for source in sources}
    scope.in_doubt = in_doubt or scope.in_doubt
    globals_ = Globals(scope, points)
    files = [parse_logic(source, report) for source in sources]
    for file in files:
        define(scope, file, globals_)
        for declaration in file.globals:
            with report:
                globals_.declare(declaration)
    schedule = declare_programs(scope, files)
    scope.check_variables()
    check_definitions(scope)
    steps, tasks = scan_steps(scope, schedule, period)
    judged = {}
    for probe in probes:
        with report:
            result, judging = check_probe(scope, probe)
            judged[probe.name] = result.slot, judging
    if sources and not schedule:
        report.warn(
            sources[0].span(), "there is no PROGRAM, so nothing runs", "Add one that calls your blocks."
        )
    steps = (*steps, *(step for _, judging in judged.values() for step in judging))
    momentary = [place.slot for point, place in globals_.points.values() if point.momentary]
    return _CheckedLogic(scope.memory, steps, judged, tasks, momentary)


@contextmanager
def _within_reach(sources: Sequence[Source]) -> Iterator[None]:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    try:
        yield
    except RecursionError:
        hint = "Use fewer levels of blocks, types or constants within each other."
        raise InputError.at(sources[0].span(), "the logic is nested too deeply", hint) from None


@cache
def _parse_library(source: Source) -> syntax.File:
    report = Report()
    file = parse_logic(source, report)
    report.raise_errors()
    return file

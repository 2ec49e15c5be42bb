"""Files of logic to one checked program."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import PurePath

from wayside.lang import ir, syntax
from wayside.lang.checker.addresses import warn_of_addresses, with_idle_programs_apart
from wayside.lang.checker.application import as_application, check_application
from wayside.lang.checker.globals import Globals, MappedGlobal
from wayside.lang.checker.layout import Place
from wayside.lang.checker.probes import Probe, check_probe, own_probes
from wayside.lang.checker.provided import LayoutNames
from wayside.lang.checker.schedule import Scheduled, declare_programs, interval_of, scan_steps
from wayside.lang.checker.scope import Memory, Scope
from wayside.lang.checker.units import check_definitions, define
from wayside.lang.dialects import dialect_served_by
from wayside.lang.editions import EDITION
from wayside.lang.front_ends import parse_logic
from wayside.lang.inline import inline
from wayside.lang.overflow.rollover import warn_of_rollover
from wayside.lang.passes.elapsed import without_idle_wraps
from wayside.lang.passes.in_outs import in_outs_read
from wayside.lang.passes.inputs import with_input_copies
from wayside.lang.passes.isolation import isolated
from wayside.lang.passes.starts import track_starts
from wayside.lang.presses import deliver_presses
from wayside.lang.provided import NOTHING, Provided
from wayside.lang.report import Report
from wayside.lang.template import Steps
from wayside.text.diagnostics import Diagnostic, InputError, Snippet, Source, Span

__all__ = [
    "MappedGlobal",
    "Probe",
    "Snippet",
    "compile_program",
    "find_mistakes",
    "syntax_mistakes",
    "task_intervals",
]

# Every pass recurses over expressions, which the parser lets grow deeper than Python's usual limit.
_RECURSION_LIMIT = 10_000


def compile_program(
    sources: Sequence[Source],
    *,
    period: int,
    library: Sequence[Source] = (),
    points: Sequence[MappedGlobal] | None = None,
    probes: Sequence[Probe] = (),
    elsewhere: Callable[[str], bool] | None = None,
    edition: int = EDITION,
    provided: Provided = NOTHING,
) -> tuple[ir.Program, tuple[Diagnostic, ...]]:
    """The program and its warnings. Raises InputError with every mistake found.

    `points` is None where there is no I/O map. The library's blocks see neither the site's globals nor its
    blocks, so no name that a site chooses can change what a library block does. A probe is left out if it has
    a name that the logic lacks, and that is declared `elsewhere`.
    """
    report = Report()
    with within_reach(sources):
        outermost = library_scope(library, report)
        outermost.edition = edition
        logic = check_files(outermost, sources, period, points, provided=provided)
        judged = check_probes(logic.scope, probes, elsewhere)
        report.raise_errors()
        program = link(logic, judged)
    return program, tuple(dict.fromkeys(report.warnings))


def find_mistakes(
    sources: Sequence[Source],
    *,
    period: int,
    library: Sequence[Source],
    points: Sequence[MappedGlobal] | None,
    probes: Sequence[Probe],
    in_doubt: Callable[[str], bool] | None,
    elsewhere: Callable[[str], bool] | None = None,
    provided: Provided = NOTHING,
) -> Sequence[Diagnostic]:
    """As `compile_program` would, but silent about the unknown names and addresses that are `in_doubt`."""
    report = Report()
    try:
        with within_reach(sources):
            logic = check_files(library_scope(library, report), sources, period, points, in_doubt, provided)
            check_probes(logic.scope, probes, elsewhere)
    except InputError as error:
        return error.diagnostics
    return report.errors


def syntax_mistakes(sources: Sequence[Source]) -> Sequence[Diagnostic]:
    """All that can be said of logic of which a file is missing."""
    report = Report()
    try:
        with within_reach(sources):
            for source in sources:
                parse_logic(source, report)
    except InputError as error:
        return error.diagnostics
    return report.errors


def task_intervals(sources: Sequence[Source]) -> list[tuple[int, Span]]:
    """That of each program that runs, or 0 if it has none. It checks no POU, and passes over mistakes."""
    scope, found = Scope(Memory(), Report()).inner(), []
    with suppress(InputError), within_reach(sources):
        for entry in _declare_files(scope, Globals(scope, None), sources):
            with scope.report:
                found.append(interval_of(scope, entry))
    return found


@dataclass(frozen=True, slots=True)
class Checked:
    """Files that run together: their names, and the steps of one scan. `runs` if they have a program."""

    scope: Scope
    steps: Steps
    tasks: dict[int, ir.SlowTask]
    points: dict[str, tuple[MappedGlobal, Place]]
    runs: bool


def library_scope(library: Sequence[Source], report: Report) -> Scope:
    outermost = Scope(Memory(), report)
    for source in library:
        dialect = dialect_served_by(source)
        scope = outermost.of_dialect.setdefault(dialect, outermost.inner()) if dialect else outermost
        define(scope, _parse_library(source), None)
    return outermost


def check_files(
    outermost: Scope,
    sources: Sequence[Source],
    period: int,
    points: Sequence[MappedGlobal] | None,
    in_doubt: Callable[[str], bool] | None = None,
    provided: Provided | None = None,
) -> Checked:
    scope, report = outermost.inner(), outermost.report
    scope.in_doubt = in_doubt or scope.in_doubt
    globals_ = Globals(scope, points)
    scope.provided = LayoutNames(outermost, globals_, provided).find if provided else None
    schedule = _declare_files(scope, globals_, sources)
    scope.check_variables()
    check_definitions(scope)
    check_application(scope)
    steps, tasks = scan_steps(scope, schedule, period)
    if sources and not schedule:
        report.warn(
            sources[0].span(), "there is no PROGRAM, so nothing runs", "Add one that calls your blocks."
        )
    return Checked(scope, steps, tasks, globals_.points, bool(schedule))


def _declare_files(scope: Scope, globals_: Globals, sources: Sequence[Source]) -> list[Scheduled]:
    scope.lists = {PurePath(source.name).stem.lower() for source in sources}
    files = as_application([parse_logic(source, scope.report) for source in sources], globals_)
    files = with_idle_programs_apart(files)
    scope.lists |= {it.group.lower() for file in files for it in file.globals if it.group}
    for file in files:
        define(scope, file, globals_)
        for declaration in file.globals:
            with scope.report:
                globals_.declare(declaration)
    for declaration in (it for file in files for it in file.presumed):
        globals_.presume(declaration)
    warn_of_addresses(files, scope.report)
    scope.in_outs_read.update(in_outs_read(scope, files))
    return declare_programs(scope, files)


def check_probes(
    scope: Scope, probes: Sequence[Probe], elsewhere: Callable[[str], bool] | None = None
) -> dict[Probe, tuple[int, Steps]]:
    """Each one's slot and steps."""
    judged = {}
    for probe in own_probes(scope, probes, elsewhere) if elsewhere else probes:
        with scope.report:
            result, judging = check_probe(scope, probe)
            judged[probe] = result.slot, judging
    return judged


def link(logic: Checked, probes: Mapping[Probe, tuple[int, Steps]]) -> ir.Program:
    """The program that runs `logic` and then the probes. Raises InputError if it is too large."""
    memory, report, first_edition = logic.scope.memory, logic.scope.report, logic.scope.edition < 2
    momentary = [place.slot for point, place in logic.points.values() if point.momentary]
    reads, failures = {}, dict[str, ir.ProbeFailure]()
    with report:
        body = inline(logic.steps, memory.variables, first_edition)
        warn_of_rollover(body, report)
        body = with_input_copies(without_idle_wraps(body, memory.variables), memory.variables)
        tracking, starts, weights = track_starts(body, memory)
        body = body if first_edition else tracking  # which would add to what the watchdog counts
        judging: list[ir.Stmt] = []
        for probe, (_, steps) in probes.items():
            own = inline(steps, memory.variables, first_edition)
            reads[probe.name] = ir.reads(own)
            if probe.part_of and not first_edition:
                own, failure = isolated(probe, own, failures, memory, report)
                failures |= {probe.name: failure} if failure else {}
            judging += own
        body, presses = deliver_presses((*body, *judging), logic.tasks, momentary, memory)
    report.raise_errors()
    results = {probe.name: slot for probe, (slot, _) in probes.items()}
    variables, instances = tuple(memory.variables), tuple(memory.instances)
    slow = frozenset(logic.tasks.values())
    return ir.Program(
        variables, body, memory.aliases, instances, results, reads, slow, presses, failures, starts, weights
    )


@contextmanager
def within_reach(sources: Sequence[Source]) -> Iterator[None]:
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

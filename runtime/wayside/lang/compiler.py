"""Files of logic to one checked program."""

from __future__ import annotations

import sys
from collections.abc import Sequence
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
from wayside.text.diagnostics import Diagnostic, InputError, Snippet, Source

__all__ = ["MappedGlobal", "Probe", "Snippet", "compile_program"]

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
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    report, memory = Report(), Memory()
    outermost = Scope(memory, report)
    for source in library:
        define(outermost, _parse_library(source), None)
    scope = outermost.inner()
    scope.lists = {PurePath(source.name).stem.lower() for source in sources}
    globals_ = Globals(scope, points)
    files = [parse_logic(source, report) for source in sources]
    for file in files:
        define(scope, file, globals_)
        for declaration in file.globals:
            with report:
                globals_.declare(declaration)
    schedule = declare_programs(scope, files)
    body: ir.Body = ()
    results, judged, reads = {}, {}, {}
    presses: dict[int, tuple[int, ...]] = {}
    try:
        scope.check_variables()
        check_definitions(scope)
        scan, tasks = scan_steps(scope, schedule, period)
        steps = list(scan)
        for probe in probes:
            with report:
                result, judging = check_probe(scope, probe)
                results[probe.name] = result.slot
                judged[probe.name] = judging
                steps += judging
        report.raise_errors()
        with report:
            body = inline(tuple(steps), memory.variables)
            reads = {name: ir.reads(inline(own, memory.variables)) for name, own in judged.items()}
            momentary = [place.slot for point, place in globals_.points.values() if point.momentary]
            body, presses = deliver_presses(body, tasks, momentary, memory)
    except RecursionError:
        hint = "Use fewer levels of blocks, types or constants within each other."
        raise InputError.at(sources[0].span(), "the logic is nested too deeply", hint) from None
    report.raise_errors()
    if sources and not schedule:
        report.warn(
            sources[0].span(), "there is no PROGRAM, so nothing runs", "Add one that calls your blocks."
        )
    variables, instances, slow = tuple(memory.variables), tuple(memory.instances), frozenset(tasks.values())
    program = ir.Program(variables, body, memory.aliases, instances, results, reads, slow, presses)
    return program, tuple(dict.fromkeys(report.warnings))


@cache
def _parse_library(source: Source) -> syntax.File:
    report = Report()
    file = parse_logic(source, report)
    report.raise_errors()
    return file

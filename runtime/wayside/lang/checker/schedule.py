"""Which programs run, under what names, in what order and how often."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker, invoke
from wayside.lang.checker.layout import Place
from wayside.lang.checker.scope import Scope, Unit, duplicate, unit_of
from wayside.lang.dialects import from_codesys
from wayside.lang.ir import Assign, Clock, Const, Ref, Role, SlowTask
from wayside.lang.operations import apply
from wayside.lang.report import Mistake
from wayside.lang.template import Steps, when
from wayside.lang.types import BOOL, TIME
from wayside.text.diagnostics import Span, nearest
from wayside.text.durations import format_duration


@dataclass(frozen=True, slots=True)
class Scheduled:
    instance: syntax.ProgramInstance
    task: syntax.Task | None


def declare_programs(scope: Scope, files: list[syntax.File]) -> list[Scheduled]:
    """Give each program instance its name in `scope`."""
    configurations = [found for file in files for found in file.configurations]
    for extra in configurations[1:]:
        hint = f"Keep one. The first is at {configurations[0].name.span}."
        scope.report.error(extra.name.span, "a site has only one CONFIGURATION", hint)
    programs = [pou for file in files for pou in file.pous if pou.kind == "PROGRAM"]
    if configurations:
        schedule = _configured(scope, configurations[0])
        for pou in programs:
            if not pou.called and all(entry.instance.program.key != pou.name.key for entry in schedule):
                scope.report.warn(
                    pou.name.span, f"`{pou.name.text}` never runs", "Add it to the CONFIGURATION."
                )
    else:
        unique = {pou.name.key: pou.name for pou in programs if not pou.called}
        _warn_of_guess(scope, [name for name in unique.values() if from_codesys(name.span)])
        schedule = [Scheduled(syntax.ProgramInstance(name, name), None) for name in unique.values()]
    for entry in schedule:
        scope.declare(entry.instance.name, partial(_place, scope, entry.instance))
    for name in {pou.name.key: pou.name for pou in programs if from_codesys(pou.name.span)}.values():
        _name_by_type(scope, name, schedule)
    return schedule


def scan_steps(scope: Scope, schedule: list[Scheduled], period: int) -> tuple[Steps, dict[int, SlowTask]]:
    """One scan: the programs whose tasks are due, by priority and then in the order written.

    A program of a slow task is one branch, which first assigns the time of this run to a slot of its own.
    The tasks are given by those slots.
    """
    checker = Checker(scope)
    ranked = []
    slow: dict[int, SlowTask] = {}
    for entry in schedule:
        with scope.report:
            task = entry.task
            priority = int(checker.constant(task.priority).value) if task and task.priority else 2**63
            with checker.apart() as steps:
                _run(checker, entry.instance)
            ranked.append((priority, _when_due(checker, entry, tuple(steps), period, slow)))
    return tuple(step for _, steps in sorted(ranked, key=lambda pair: pair[0]) for step in steps), slow


def interval_of(scope: Scope, entry: Scheduled) -> tuple[int, Span]:
    """How often the program runs, and what says so. With 0, it runs in every scan."""
    if not entry.task or not entry.task.interval:
        return 0, entry.instance.name.span
    return int(Checker(scope).constant(entry.task.interval, TIME).value), entry.task.interval.span


def _warn_of_guess(scope: Scope, uncalled: list[syntax.Name]) -> None:
    """CODESYS runs only the programs that a task names, and these files name none."""
    for name in uncalled if len(uncalled) > 1 else ():
        if name.key not in ("main", "plc_prg"):
            message = f"`{name.text}` runs in every scan here, though no task names it and nothing calls it"
            hint = "If it should not run, leave it out. Or write the tasks in a CONFIGURATION, in a .st file."
            scope.report.warn(name.span, message, hint)


def _name_by_type(scope: Scope, name: syntax.Name, schedule: list[Scheduled]) -> None:
    """In CODESYS, the variables of a program can be reached by its name, whether or not a task runs it."""
    instances = [entry.instance.name for entry in schedule if entry.instance.program.key == name.key]
    if not instances:
        scope.declare(name, partial(_place, scope, syntax.ProgramInstance(name, name)))
    elif name.key not in scope.variables:
        scope.declare(name, scope.variables[instances[0].key].get)


def _configured(scope: Scope, configuration: syntax.Configuration) -> list[Scheduled]:
    schedule = []
    for listed, instances in configuration.resources:
        tasks: dict[str, syntax.Task] = {}
        for task in listed:
            if (first := tasks.setdefault(task.name.key, task)) is not task:
                scope.report.add(duplicate(task.name, first.name))
        for instance in instances:
            if (name := instance.task) and name.key not in tasks:
                scope.report.error(
                    name.span, f"unknown task `{name.text}`", nearest(name.text, tasks, "Declare it.")
                )
            schedule.append(Scheduled(instance, tasks.get(name.key) if name else None))
    return schedule


def _place(scope: Scope, instance: syntax.ProgramInstance) -> Place:
    programs = {k: u for k, u in scope.definitions.items() if isinstance(u, Unit) and u.pou.kind == "PROGRAM"}
    name = instance.program
    if name.key not in programs:
        raise Mistake(
            name.span, f"unknown program `{name.text}`", nearest(name.text, programs, "Declare it.")
        )
    interface = programs[name.key].interface.get(name.span)
    record = interface.record
    for key, place in interface.shared.items():
        scope.memory.alias(f"{instance.name.key}.{key}", place)
    return Place(
        scope.memory.allocate(instance.name, (record, record.initial), Role.LOCAL, instance.retain), record
    )


def _run(checker: Checker, instance: syntax.ProgramInstance) -> None:
    place = checker.place(instance.name)
    if unit := unit_of(place.type):
        invoke(
            checker,
            unit,
            place,
            syntax.Call(instance.name, instance.arguments, instance.name.span),
        )


def _when_due(
    checker: Checker, entry: Scheduled, steps: Steps, period: int, slow: dict[int, SlowTask]
) -> Steps:
    if not entry.task:
        return steps
    length, span = interval_of(checker.scope, entry)
    if length < 0 or length % period:
        scan = format_duration(period)
        message = f"the interval {format_duration(length)} is not a multiple of the scan, {scan}"
        raise Mistake(span, message, f"Use a multiple of {scan}, or change `scan` in site.yaml.")
    if length <= period:
        return steps
    # Kept on the task's own grid, so a missed scan delays one run and no later one.
    name = syntax.Name(f"task {entry.instance.name.key}", span)
    last = Ref(checker.scope.memory.allocate(name, (TIME, (-length,)), Role.HIDDEN), TIME)
    slow[last.slot] = SlowTask(f"{entry.task.name.key} {format_duration(length)}", length)
    due = apply("ge", BOOL, apply("sub", TIME, Clock(), last), Const(length, TIME))
    slot_start = apply("sub", TIME, Clock(), apply("mod", TIME, Clock(), Const(length, TIME)))
    return (when(due, (Assign(last, slot_start, span), *steps), span),)

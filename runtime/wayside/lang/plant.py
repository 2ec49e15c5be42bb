"""A plant: a model of the field in ST, compiled beside the logic that it is to try.

The two have one numbering of slots and separate names, so neither can name a variable of the other. The plant
has its own copy of each point. Probes may name variables of both, and those that name the plant's form a
third program, the *observer*, which can go on running while the logic is down.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from wayside.lang import ir
from wayside.lang.checker.globals import MappedGlobal
from wayside.lang.checker.probes import Probe, own_probes
from wayside.lang.checker.scope import Scope
from wayside.lang.compiler import Checked, check_files, check_probes, library_scope, link, within_reach
from wayside.lang.ir import Role
from wayside.lang.provided import NOTHING, Provided
from wayside.lang.report import Report
from wayside.text.diagnostics import Diagnostic, Source

_NOT_THE_PLANTS = {
    Role.OUTPUT: "an output, which the logic drives",
    Role.COMMAND: "a command, which operators set",
    Role.QUALITY: "a device's quality",
}
_IN_THE_FIELD = (Role.INPUT, Role.OUTPUT)


@dataclass(frozen=True, slots=True)
class LogicAndPlant:
    """`slots` are the plant's. `points` gives, by a point's name, the slot of the plant's copy of it."""

    logic: ir.Program
    model: ir.Program
    observer: ir.Program
    slots: range
    points: Mapping[str, int]
    warnings: tuple[Diagnostic, ...]


def plant_names(
    plant: Sequence[Source], *, period: int, library: Sequence[Source], points: Sequence[MappedGlobal]
) -> frozenset[str]:
    """The names that the plant adds to those of its site. Raises InputError if it is faulty."""
    report = Report()
    with within_reach(plant):
        checked = _check_plant(library_scope(library, report), plant, period, points)
    report.raise_errors()
    return _names(checked)


def compile_with_plant(
    sources: Sequence[Source],
    plant: Sequence[Source],
    *,
    period: int,
    library: Sequence[Source],
    points: Sequence[MappedGlobal],
    probes: Sequence[Probe],
    provided: Provided = NOTHING,
) -> LogicAndPlant:
    """Raises InputError with every mistake found."""
    report = Report()
    with within_reach(sources):
        outermost = library_scope(library, report)
        memory = outermost.memory
        logic = check_files(outermost, sources, period, points, provided=provided)
        first, aliases, faults = len(memory.variables), dict(memory.aliases), len(report.errors)
        model = _check_plant(outermost, plant, period, points)
        sound = len(report.errors) == faults
        slots = range(first, len(memory.variables))
        memory.aliases |= aliases  # An address such as %IX0.0 names the logic's copy.
        _check_apart(logic, model)
        # What a faulty plant declares is not known, so a probe with an unknown name is no second mistake.
        own = own_probes(logic.scope, probes, _names(model).__contains__ if sound else lambda _: True)
        judged = check_probes(logic.scope, own)
        others = [probe for probe in probes if probe not in own] if sound else []
        observed = check_probes(_joint_scope(logic.scope, model.scope), others)
        report.raise_errors()
        programs = [link(logic, judged), link(model, {}), link(replace(model, steps=(), tasks={}), observed)]
    copies = {name: place.slot for name, (_, place) in model.points.items()}
    _check_reads(programs[1], {copies[p.name]: p for p in points if p.role not in _IN_THE_FIELD}, report)
    report.raise_errors()
    variables = list(memory.variables)
    for name, slot in copies.items():
        variables[slot] = replace(variables[slot], name=f"field {name}")
    whole, alone, observer = (replace(program, variables=tuple(variables)) for program in programs)
    return LogicAndPlant(whole, alone, observer, slots, copies, tuple(dict.fromkeys(report.warnings)))


def _check_plant(
    outermost: Scope, plant: Sequence[Source], period: int, points: Sequence[MappedGlobal]
) -> Checked:
    copies = [
        replace(
            point, role=Role.HIDDEN, retain=False, momentary=False, fixed=_NOT_THE_PLANTS.get(point.role, "")
        )
        for point in points
    ]
    report = outermost.report
    faults = len(report.errors)
    checked = check_files(outermost, plant, period, copies)
    if not checked.runs and len(report.errors) == faults:
        report.error(plant[0].span(), "the plant has no PROGRAM", "Add one that assigns the inputs.")
    return checked


def _names(plant: Checked) -> frozenset[str]:
    scope = plant.scope
    return frozenset({*scope.variables, *scope.definitions, *scope.members} - plant.points.keys())


def _check_apart(logic: Checked, plant: Checked) -> None:
    """Rules and scenarios name the variables of both, so no name may stand for one of each."""
    for key, variable in plant.scope.variables.items():
        if key in logic.scope.variables and key not in plant.points:
            name, other = variable.name, logic.scope.variables[key].name
            hint = f"The logic declares it at {other.span}. Rename one, so that a rule can tell them apart."
            plant.scope.report.error(name.span, f"`{name.text}` is a name in the logic too", hint)


def _joint_scope(logic: Scope, plant: Scope) -> Scope:
    scope = logic.inner()
    scope.variables = {key: it for key, it in plant.variables.items() if key not in logic.variables}
    scope.definitions = {key: it for key, it in plant.definitions.items() if not logic.claims(key)}
    scope.members = {key: logic.members.get(key, []) + types for key, types in plant.members.items()}
    return scope


def _check_reads(model: ir.Program, unseen: Mapping[int, MappedGlobal], report: Report) -> None:
    for statement in ir.statements(model.body):
        if isinstance(statement, ir.If):
            read = [(arm.condition, arm.span) for arm in statement.arms]
        else:
            read = [(operand, statement.span) for operand in ir.operands(statement)]
        for expression, span in read:
            for part in ir.parts(expression):
                if isinstance(part, ir.Ref) and part.slot in unseen:
                    message = (
                        f"`{unseen[part.slot].name}` is inside the controller, where a plant cannot see it"
                    )
                    report.error(span, message, "A plant reads outputs and assigns inputs.")

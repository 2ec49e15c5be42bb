"""A site to its compiled logic, with a monitor for each of its rules."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from wayside.engine.backends import code_for
from wayside.engine.idle_points import unassigned_outputs
from wayside.engine.image import Image, Monitor, find_slot
from wayside.engine.python.generator import may_nest_too_deeply
from wayside.engine.timers import moments
from wayside.host.collector import collector_paused
from wayside.lang import ir
from wayside.lang.compiler import Probe, compile_program
from wayside.lang.dialects import is_plcopen
from wayside.lang.ir import Assign, Ref, Role, Variable
from wayside.lang.operations import apply
from wayside.lang.plant import plant_names
from wayside.lang.types import BOOL
from wayside.library.variants import library_for
from wayside.site import Rule, Site
from wayside.site.layout import layout_checks
from wayside.site.logic import judged_probes, map_globals, rule_probes
from wayside.site.map.io_map import Point
from wayside.site.map.reader import served_points
from wayside.text.diagnostics import Diagnostic, InputError, first_few

_FAULTY_PLANT = "the plant is faulty"
_OF_A_DIAGRAM = re.compile(r"\._(tmp|edge)_")


@dataclass(frozen=True)
class CompiledLogic:
    """`program` is what `image` was generated from, rule monitors included.

    `left_out` are the rules that name the plant's variables, which the logic does not judge. If the
    plant has a mistake, `faulty_plant` is the one of the `warnings` that says so.
    """

    program: ir.Program
    image: Image
    warnings: tuple[Diagnostic, ...]
    left_out: tuple[Rule, ...] = ()

    @property
    def faulty_plant(self) -> Diagnostic | None:
        return next((it for it in self.warnings if it.message.startswith(_FAULTY_PLANT)), None)

    @property
    def rules(self) -> tuple[Monitor, ...]:
        return self.image.monitors


def compile_site(site: Site, probes: Sequence[Probe] = ()) -> CompiledLogic:
    """The logic without its plant. Raises InputError with every mistake in it, the rules and the probes."""
    with collector_paused():
        program, warnings = _checked(site, probes)
        return replace(with_monitors(site, program), warnings=warnings)


def check_logic(site: Site) -> tuple[ir.Program, tuple[Diagnostic, ...]]:
    """Finds the mistakes and the warnings that `compile_site` would, in half the time."""
    with collector_paused():
        program, warnings = _checked(site, ())
        if may_nest_too_deeply(program):
            _image(site.in_python(), program, ())
    return program, warnings


def with_monitors(site: Site, program: ir.Program) -> CompiledLogic:
    """Generates the program's code, with a monitor for each rule whose probes it has."""
    monitors = tuple(_monitor(rule, program) for rule in site.rules if _judges(program, rule))
    program = _with_any_broken(program, monitors, site)
    left_out = tuple(rule for rule in site.rules if not _judges(program, rule))
    return CompiledLogic(program, _image(site, program, monitors), (), left_out)


def check_against_site(site: Site, program: ir.Program, plant: range = range(0)) -> tuple[Diagnostic, ...]:
    """The warnings that take both the program and the YAML files. `plant` are the slots of the plant."""
    _check_names(site, program, plant)
    return (*unassigned_outputs(site, program), *_across_devices(site, program))


def _checked(site: Site, probes: Sequence[Probe]) -> tuple[ir.Program, tuple[Diagnostic, ...]]:
    elsewhere, plant_mistakes = _names_of_plant(site)
    program, warnings = compile_program(
        site.logic,
        period=site.period,
        library=library_for(site.logic, site.library),
        points=map_globals(site.io_map, presses_wait=site.edition > 1) if site.map_path else None,
        probes=[*(probe for rule in site.rules for probe in rule_probes(rule)), *probes],
        elsewhere=elsewhere,
        edition=site.edition,
        provided=site.provided,
    )
    if plant_mistakes:
        warnings += (_plant_is_faulty(site, program, plant_mistakes[0]),)
    return program, (*warnings, *check_against_site(site, program))


def _names_of_plant(site: Site) -> tuple[Callable[[str], bool] | None, Sequence[Diagnostic]]:
    """Whether a name is the plant's, and the plant's mistakes. If it has any, every name may be."""
    mistakes = site.plant_mistakes
    if site.plant and not mistakes:
        library, points = library_for(site.plant, site.library), map_globals(site.io_map)
        try:
            return plant_names(
                site.plant, period=site.period, library=library, points=points
            ).__contains__, ()
        except InputError as error:
            mistakes = error.diagnostics
    return (lambda _: True) if mistakes else None, mistakes


def _plant_is_faulty(site: Site, program: ir.Program, mistake: Diagnostic) -> Diagnostic:
    message = f"{_FAULTY_PLANT}: {mistake.message}"
    if left_out := [rule.name for rule in site.rules if not _judges(program, rule)]:
        message += f". These rules name what the logic lacks, so they are left out: {first_few(left_out, 10)}"
    return Diagnostic(mistake.span, message, "The controller does not need it, but `sim` does.", "warning")


def _judges(program: ir.Program, rule: Rule) -> bool:
    return next(judged_probes(rule)).name in program.probes


def _monitor(rule: Rule, program: ir.Program) -> Monitor:
    slots = [program.probes[probe.name] for probe in rule_probes(rule)]
    premise = slots.pop(0) if rule.premise else None
    failures = filter(None, (program.probe_failures.get(probe.name) for probe in judged_probes(rule)))
    return Monitor(rule.name, premise, slots[0], tuple(slots[1:]), tuple(failures))


def _with_any_broken(program: ir.Program, monitors: Sequence[Monitor], site: Site) -> ir.Program:
    """The program with one more variable, its last, which is TRUE when some rule is broken."""
    result = Ref(len(program.variables), BOOL)
    program = replace(
        program, variables=(*program.variables, Variable("any broken", BOOL, False, Role.HIDDEN))
    )
    broken = []
    for monitor in monitors:
        premises = [] if monitor.premise is None else [Ref(monitor.premise, BOOL)]
        broken.append(apply("and", BOOL, *premises, apply("not", BOOL, Ref(monitor.claim, BOOL))))
    if not broken:
        return program
    return replace(
        program, body=(*program.body, Assign(result, apply("or", BOOL, *broken), site.rules[0].span))
    )


def _image(site: Site, program: ir.Program, monitors: tuple[Monitor, ...]) -> Image:
    variables, outputs = program.variables, site.io_map.outputs
    safe = {
        slot: outputs[v.name].safe if v.name in outputs else v.type.default
        for slot, v in enumerate(variables)
        if v.role is Role.OUTPUT
    }
    code, why_python = code_for(site, program)
    return Image(
        variables=variables,
        slots=_slots(program),
        safe=safe,
        probes=program.probes,
        instances=program.instances,
        charts=tuple((it.name, chart) for it in program.instances for chart in it.charts),
        monitors=monitors,
        any_broken=len(variables) - 1,
        moments=moments(program),
        tasks=program.tasks,
        presses=program.presses,
        starts=program.starts,
        weights=program.weights,
        code=code,
        why_python=why_python,
        from_layout=site.provided.text,
        unlisted=frozenset(_behind_diagrams(program)),
    )


def _behind_diagrams(program: ir.Program) -> Iterator[int]:
    """In the ST that an editor exports, variables of these names are declared like any others."""
    drawn = {it.name for it in program.instances if it.span.within and is_plcopen(it.span.source)}
    for slot, variable in enumerate(program.variables if drawn else ()):
        if (found := _OF_A_DIAGRAM.search(variable.name)) and variable.name[: found.start()] in drawn:
            yield slot


def _slots(program: ir.Program) -> dict[str, int]:
    variables = enumerate(program.variables)
    named = {v.name: slot for slot, v in variables if v.role not in (Role.TEMP, Role.HIDDEN)}
    return named | {name: slot for name, slot in program.aliases.items() if name not in named}


def served(site: Site, program: ir.Program, plant: range = range(0)) -> dict[str, Point]:
    slots = {name: slot for name, slot in _slots(program).items() if slot not in plant}
    return served_points(site.io_map, lambda name: program.variables[find_slot(slots, name)].type)


def _check_names(site: Site, program: ir.Program, plant: range) -> None:
    """The YAML files may name variables of the logic, which are known only now."""
    errors: list[Diagnostic] = []
    if site.layout:
        slots = _slots(program).items()
        types = {name: program.variables[slot].type for name, slot in slots if slot not in plant}
        errors += layout_checks(site.layout, site.io_map).against_logic(types)
    try:
        served(site, program, plant)
    except InputError as error:
        errors += error.diagnostics
    if errors:
        raise InputError(errors)


def _across_devices(site: Site, program: ir.Program) -> Iterator[Diagnostic]:
    """A rule is judged on the outputs of one scan, but each device gets its share in its own time."""
    outputs = site.io_map.outputs
    for rule in (rule for rule in site.rules if _judges(program, rule)):
        by_device: dict[str, list[str]] = {}
        for slot in sorted(
            {slot for probe in judged_probes(rule) for slot in program.probe_reads[probe.name]}
        ):
            variable = program.variables[slot]
            if variable.role is Role.OUTPUT and variable.name in outputs:
                by_device.setdefault(outputs[variable.name].device, []).append(f"`{variable.name}`")
        if len(by_device) > 1 and not rule.across_devices:
            shares = "; ".join(f"{', '.join(names)} on `{device}`" for device, names in by_device.items())
            hint = (
                "One device may be written late or not at all, so the rule can break in the field. Move the "
                "outputs to one device, or say why that is acceptable in the rule's `across_devices`."
            )
            message = f"the rule `{rule.name}` is over outputs of {len(by_device)} devices: {shares}"
            yield Diagnostic(rule.span, message, hint, "warning")

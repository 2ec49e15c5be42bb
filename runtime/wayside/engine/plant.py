"""A site's logic, compiled together with its plant for the simulator and the demo."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from wayside.engine.build import (
    CompiledLogic,
    check_against_site,
    compile_site,
    with_monitors,
)
from wayside.engine.image import Image
from wayside.host.collector import collector_paused
from wayside.lang import ir
from wayside.lang.compiler import Probe
from wayside.lang.plant import LogicAndPlant, compile_with_plant
from wayside.library.variants import library_for
from wayside.site import Site
from wayside.site.logic import map_globals, rule_probes
from wayside.text.diagnostics import InputError


@dataclass(frozen=True, slots=True)
class CompiledPlant:
    """`model` runs the plant, and `observer` the rules and conditions that name its variables.

    Both number their slots as the logic's image does, and `slots` are the plant's own. `drives` and `follows`
    give the model's slot for each input that it assigns, and for each other point that it reads. `observed`
    are the slots, the logic's and the plant's, that the observer reads.
    """

    model: Image
    observer: Image
    slots: range
    drives: Mapping[str, int]
    follows: Mapping[str, int]
    observed: tuple[int, ...]


@dataclass(frozen=True, slots=True, eq=False)
class ImageWithPlant(Image):
    """It runs the logic alone, but has names for the plant's variables and the observer's probes too."""

    plant: CompiledPlant


def plant_of(image: Image) -> CompiledPlant | None:
    return image.plant if isinstance(image, ImageWithPlant) else None


def field_probes(site: Site) -> list[Probe]:
    return [probe for rule in site.field_rules for probe in rule_probes(rule)]


def compile_with_field(site: Site, probes: Sequence[Probe] = ()) -> CompiledLogic:
    """As `compile_site`, but a plant is compiled too, and a mistake in it raises InputError.

    The site's field rules get their probes, but no monitors.
    """
    probes = [*field_probes(site), *probes]
    if site.plant_mistakes:
        try:
            compile_site(site, probes)
        except InputError as error:
            raise InputError([*site.plant_mistakes, *error.diagnostics]) from None
        raise InputError(site.plant_mistakes)
    if not site.plant:
        return compile_site(site, probes)
    with collector_paused():
        both = logic_and_plant(site, probes)
        warnings = (*both.warnings, *check_against_site(site, both.logic, both.slots))
        logic, model, observer = (with_monitors(site, it) for it in (both.logic, both.model, both.observer))
    drives, follows = plant_wiring(both)
    named = set(logic.image.slots.values())
    plant = CompiledPlant(
        model=model.image,
        observer=observer.image,
        slots=both.slots,
        drives=drives,
        follows=follows,
        observed=tuple(sorted(named & ir.reads(both.observer.body))),
    )
    parts = {field.name: getattr(logic.image, field.name) for field in fields(Image)}
    parts["probes"] = {**both.logic.probes, **both.observer.probes}
    return CompiledLogic(logic.program, ImageWithPlant(**parts, plant=plant), warnings, logic.left_out)


def logic_and_plant(site: Site, probes: Sequence[Probe]) -> LogicAndPlant:
    return compile_with_plant(
        site.logic,
        site.plant,
        period=site.period,
        library=library_for((*site.logic, *site.plant), site.library),
        points=map_globals(site.io_map),
        probes=[*(probe for rule in site.rules for probe in rule_probes(rule)), *probes],
        provided=site.provided,
    )


def plant_wiring(both: LogicAndPlant) -> tuple[dict[str, int], dict[str, int]]:
    """The plant's slot for each input that it assigns, and for each other point that it reads."""
    stores = (it for it in ir.statements(both.model.body) if isinstance(it, ir.Assign))
    assigned, read = {store.target.slot for store in stores}, ir.reads(both.model.body)
    drives = {name: slot for name, slot in both.points.items() if slot in assigned}
    return drives, {name: slot for name, slot in both.points.items() if slot in read and slot not in assigned}

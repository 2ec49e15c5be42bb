"""All that `wayside check` finds in a site whose files have loaded."""

from __future__ import annotations

from dataclasses import dataclass

from wayside.engine.build import check_logic, served
from wayside.engine.idle_points import idle_points
from wayside.engine.plant import compile_with_field
from wayside.site import Site
from wayside.site.map.io_map import Point
from wayside.site.map.protocol import bus_cycles
from wayside.text.diagnostics import Diagnostic, InputError


@dataclass(frozen=True)
class SiteCheck:
    """`plant_rules` name the plant's variables, so the service and the prover leave them out."""

    served: dict[str, Point]
    warnings: tuple[Diagnostic, ...]
    plant_rules: tuple[str, ...]


def check_site(site: Site) -> SiteCheck:
    """Raises InputError for a bus that is too slow, or with every mistake in the logic, rules and plant."""
    objections = (it for cycle in bus_cycles(site.io_map) for it in cycle.objections)
    if too_slow := [it for it in objections if it.severity == "error"]:
        raise InputError(too_slow)
    if site.has_plant or site.field_rules:
        logic = compile_with_field(site.in_python())
        program, warnings, left_out = logic.program, logic.warnings, logic.left_out
    else:
        (program, warnings), left_out = check_logic(site), ()
    every = dict.fromkeys([*site.warnings, *warnings, *idle_points(site, program)])
    return SiteCheck(served(site, program), tuple(every), tuple(rule.name for rule in left_out))

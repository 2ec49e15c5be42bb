"""All that `wayside check` finds in a site whose files have loaded."""

from __future__ import annotations

from dataclasses import dataclass

from wayside.engine.build import check_logic, served
from wayside.engine.idle_points import idle_points
from wayside.engine.plant import compile_with_field
from wayside.site import Site
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import Diagnostic


@dataclass(frozen=True)
class SiteCheck:
    """`plant_rules` name the plant's variables, so the service and the prover leave them out."""

    served: dict[str, Point]
    warnings: tuple[Diagnostic, ...]
    plant_rules: tuple[str, ...]


def check_site(site: Site) -> SiteCheck:
    """Raises InputError with every mistake in the logic, the rules and the plant."""
    if site.has_plant or site.field_rules:
        logic = compile_with_field(site.in_python())
        program, warnings, left_out = logic.program, logic.warnings, logic.left_out
    else:
        (program, warnings), left_out = check_logic(site), ()
    every = dict.fromkeys([*site.warnings, *warnings, *idle_points(site, program)])
    return SiteCheck(served(site, program), tuple(every), tuple(rule.name for rule in left_out))

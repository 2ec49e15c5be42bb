"""The part of a sheet that is measured in the simulator. The railway has one: see `rail/sheet/`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wayside.sheet.parts import SheetPart
from wayside.site import Rule, Site
from wayside.text.diagnostics import InputError


@dataclass(frozen=True)
class FieldChoice:
    """What to measure, as the command line gives it. By default, everything."""

    tracks: Sequence[str] = ()
    directions: Sequence[str] = ()
    crossings: Sequence[str] = ()
    step: str | None = None


class FieldSheet:
    """For a site with no equipment. Raises InputError if the choice names what the site lacks."""

    def __init__(self, site: Site, choice: FieldChoice) -> None:
        if choice != FieldChoice():
            hint = "Leave out --crossing, --track, --direction and --step."
            raise InputError.at(None, f"{site.name} has no crossing to measure", hint)

    def measure(self, jobs: int) -> SheetPart:
        return SheetPart()

    def premise_of(self, rule: Rule) -> str:
        """Empty for a rule that always holds."""
        return rule.premise.text if rule.premise else ""

"""Decides a site's field rules. The layout's kind gives the model of the field."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.proof.solver import Deadline
from wayside.proof.world.outcome import RuleOutcome
from wayside.site import Site
from wayside.site.rules import FieldRule


class FieldProver:
    """Making one does no work. It raises InputError later if the site has a mistake."""

    def __init__(self, site: Site) -> None:
        self.site = site

    def prepare(self, rules: Sequence[FieldRule], seconds: float, jobs: int) -> None:
        """Does the work that these rules share, unless it is done. Each part of it may take `seconds`."""

    def outcome(self, rule: FieldRule, deadline: Deadline) -> RuleOutcome:
        """A proof here is of the scans in which the logic does not fault."""
        raise NotImplementedError

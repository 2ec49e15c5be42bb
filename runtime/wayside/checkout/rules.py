"""Which of the site's rules a drive would break. They are compiled with the map alone, and no logic."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from wayside.checkout.plan import CheckoutPlan
from wayside.engine.build import with_monitors
from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.lang.compiler import compile_program
from wayside.lang.types import Raw
from wayside.site import Rule, Site
from wayside.site.files import SiteReader
from wayside.site.logic import map_globals, rule_probes
from wayside.site.rules import FieldRule, read_rules
from wayside.text.diagnostics import Diagnostic, InputError, Source, first_few

_NO_LOGIC = (Source("checkout.st", "PROGRAM wayside_checkout END_PROGRAM"),)


class RuleWarnings:
    """Nothing that is wrong with rules.yaml stops a checkout. `problem` then says what is."""

    def __init__(self, plan: CheckoutPlan) -> None:
        errors: list[Diagnostic] = []
        self._rules: tuple[Rule, ...] = ()
        try:
            if source := SiteReader(plan.site_file).optional("rules"):
                self._rules = read_rules(source, errors)
        except InputError as error:
            errors += error.diagnostics
        self.problem = f"some rules cannot be read: {InputError(errors).summary}" if errors else ""
        self._rules = tuple(rule for rule in self._rules if rule.premise_held <= plan.drive_for)
        self._image: Image | None = None
        with suppress(InputError):
            self._image = self._compiled(plan) if self._rules else None

    def of_driving(self, name: str, value: Raw, inputs: Mapping[str, Raw]) -> list[str]:
        """With the other outputs safe. `inputs` has their present values, and each `<device>_ok`."""
        broken = self._broken({**inputs, name: value}) - self._broken(inputs)
        warnings = [
            f"This would break the rule {it.name}{': ' if it.description else '.'}{it.description}"
            for it in self._rules
            if it.name in broken
        ]
        judged = {monitor.name for monitor in self._image.monitors} if self._image else set()
        if unknown := [it.name for it in self._rules if it.name not in judged and name in _words(it)]:
            warnings.append(f"Rules that name {name} cannot be judged here: {first_few(unknown, 5)}.")
        return warnings

    def _compiled(self, plan: CheckoutPlan) -> Image:
        """Each rule as it would be once its times had passed. One that names the logic is left out."""
        rules = tuple(
            replace(rule, premise_held=0, claim_held=0, assume=())
            for rule in self._rules
            if not isinstance(rule, FieldRule)
        )
        site = Site(plan.name, plan.site_file, _NO_LOGIC, "", io_map=plan.io_map, rules=rules).in_python()
        program, _ = compile_program(
            site.logic,
            period=site.period,
            library=(),
            points=map_globals(plan.io_map),
            probes=[probe for rule in rules for probe in rule_probes(rule)],
            elsewhere=lambda _: True,
        )
        return with_monitors(site, program).image

    def _broken(self, values: Mapping[str, Raw]) -> set[str]:
        if self._image is None:
            return set()
        machine = Machine(self._image)
        for name, value in values.items():
            machine.set(self._image.slots[name], value)
        machine.scan(0)
        return set(machine.broken_rules())


def _words(rule: Rule) -> list[str]:
    return re.findall(r"\w+", f"{rule.premise.text if rule.premise else ''} {rule.claim.text}".lower())

"""Finds the variables that nothing assigns, and that a proof about the field may rest on."""

from __future__ import annotations

from wayside.lang import ir
from wayside.lang.ir import Assign, Role
from wayside.proof.system import free_slots, is_meant_as_constant
from wayside.proof.verdicts import taken_as_constant
from wayside.sim.hazards.reach import Dependencies
from wayside.sim.suite import Suite
from wayside.site.logic import rule_probes
from wayside.site.rules import FieldRule


class UnassignedVariables:
    def __init__(self, suite: Suite) -> None:
        assert suite.program
        self._program = program = suite.program
        stores = (it for it in ir.statements(program.body) if isinstance(it, Assign))
        changing = {*free_slots(suite.site, program), *(slot for it in stores for slot in it.target.reach())}
        names = {
            slot: it.name
            for slot, it in enumerate(program.variables)
            if slot not in changing and not is_meant_as_constant(it) and it.name in suite.image.slots
        }
        self._affected: dict[int, set[int]] = {}
        if names:
            wiring = Dependencies(program, suite.image)
            self._affected = {slot: wiring.affected(name) for slot, name in names.items()}
        self._outputs = {slot for slot, it in enumerate(program.variables) if it.role is Role.OUTPUT}

    def warnings(self, rule: FieldRule) -> tuple[str, ...]:
        """Of those that can affect the rule, or an output and so the field."""
        ends = self._outputs | {self._program.probes.get(probe.name) for probe in rule_probes(rule)}
        slots = [slot for slot, affected in self._affected.items() if not affected.isdisjoint(ends)]
        return tuple(taken_as_constant(self._program, slots))

"""A site's plant in the demo: what is shown of it, and what a person at the panel can set."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.demo.forms import Action, Answers, choice_field, number_field
from wayside.engine.plant import CompiledPlant
from wayside.lang.ir import Role
from wayside.lang.values import format_value, parse_value
from wayside.sim.plant import Plant
from wayside.sim.plant_model import PlantModel
from wayside.site import Site

_MOST_SHOWN = 40


class LivePlant(PlantModel):
    """Making one runs the first scan. It shows the plant's globals or, with none, its programs' variables."""

    def __init__(self, plant: Plant, site: Site, compiled: CompiledPlant) -> None:
        super().__init__(plant, site, compiled)
        self.catch_up()
        self._variables = variables = compiled.model.variables
        changing = [slot for slot in compiled.slots if not variables[slot].constant]
        shown = [slot for slot in changing if variables[slot].role is Role.GLOBAL] or [
            slot
            for slot in changing
            if variables[slot].role is Role.LOCAL
            and variables[slot].name.count(".") == 1
            and slot not in compiled.model.unlisted
        ]
        self._shown = {variables[slot].name: slot for slot in shown[:_MOST_SHOWN]}

    def view(self) -> dict[str, str]:
        return {name: self._text(slot) for name, slot in self._shown.items()}

    def actions(self) -> Iterator[Action]:
        if self._shown:
            fields = (
                choice_field("tag", "Variable", list(self._shown)),
                number_field("value", "Value", 0, ""),
            )
            yield Action("set_plant", "Plant", "Set a variable", fields, self._set)

    def _set(self, answers: Answers) -> str:
        slot = self._shown[answers["tag"]]
        self.set(slot, parse_value(self._variables[slot].type, answers["value"]))
        return f"{answers['tag']} is {self._text(slot)}"

    def _text(self, slot: int) -> str:
        return format_value(self._variables[slot].type, self.machine.get(slot))

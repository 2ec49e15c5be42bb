"""Puts a site's whole field together from its layout."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from wayside.lang.types import BOOL
from wayside.lang.values import parse_value
from wayside.sim.circuits import install_circuits
from wayside.sim.field import Fault, Field
from wayside.sim.interlocking import install
from wayside.sim.railway import Railway
from wayside.sim.roads import Disturbance, Passage, Road
from wayside.site.layout import Layout
from wayside.site.map.io_map import IoMap


@dataclass(frozen=True)
class World:
    field: Field
    railway: Railway
    roads: dict[str, Road]
    disturbance: Disturbance
    #: The inputs that a model drives.
    modelled: frozenset[str]

    def set_fault(self, fault: Fault, active: bool) -> None:
        if active:
            self.disturbance.note_fault(fault[0])
        self.field.set_fault(fault, active)


def build_world(
    io_map: IoMap, layout: Layout | None, report: Callable[[Passage], None], now: int = 0
) -> World:
    """The field at rest, with every output safe. `report` is told of each train as it reaches a road."""
    layout = layout or Layout()
    inputs = {tag: point.safe for tag, point in io_map.inputs.items()}
    inputs |= {tag: parse_value(io_map.inputs[tag].type, value.text) for tag, value in layout.rest.items()}
    field = Field(inputs, {tag: point.safe for tag, point in io_map.outputs.items()}, now)
    railway, disturbance = Railway(field, layout), Disturbance()
    install_circuits(field, railway)
    roads = {name: Road(field, railway, name, disturbance, report) for name in layout.crossings}
    install(field, railway)
    for tag, point in io_map.inputs.items():
        if point.type == BOOL:
            field.add_pin("stuck_true", tag, True)
            field.add_pin("stuck_false", tag, False)
    return World(field, railway, roads, disturbance, frozenset(field.ever_driven))

"""Puts a railway's whole field together from its layout."""

from __future__ import annotations

from collections.abc import Callable

from wayside.rail.field.approaches import install_approaches
from wayside.rail.field.circuits import install_circuits
from wayside.rail.field.interlocking import install
from wayside.rail.field.railway import Railway
from wayside.rail.field.roads import Passage, Road
from wayside.rail.layout.model import rail_layout
from wayside.sim.plant import Plant
from wayside.site.layout import Layout
from wayside.site.map.io_map import IoMap


class RailPlant(Plant):
    def _install(self, io_map: IoMap, layout: Layout | None) -> None:
        self.passages: list[Passage] = []
        #: Told of each train as it reaches a road. Replace it for a run too long to keep them all.
        self.report: Callable[[Passage], None] = self.passages.append
        self.railway = railway = Railway(self.field, rail_layout(layout))
        install_circuits(railway)
        self.approaches = install_approaches(railway, io_map)
        self.roads = {
            name: Road(self.field, railway, name, lambda passage: self.report(passage))
            for name in railway.layout.crossings
        }
        install(self.field, railway)

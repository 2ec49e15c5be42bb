"""All that lies beyond a site's I/O: its field at rest, with whatever equipment its layout describes."""

from __future__ import annotations

from functools import partial

from wayside.lang.types import BOOL
from wayside.lang.values import parse_value
from wayside.protocols.conversion import reading_range
from wayside.sim.field import Field
from wayside.site.layout import Layout
from wayside.site.map.io_map import IoMap

STUCK = "stuck"


class Plant:
    """Every output starts safe. With no equipment, only a step or a fault changes an input."""

    def __init__(self, io_map: IoMap, layout: Layout | None, now: int = 0) -> None:
        inputs = {tag: point.safe for tag, point in io_map.inputs.items()}
        for tag, value in layout.rest.items() if layout else ():
            inputs[tag] = parse_value(io_map.inputs[tag].type, value.text)
        self.field = Field(inputs, {tag: point.safe for tag, point in io_map.outputs.items()}, now)
        self._install(io_map, layout)
        for tag, point in io_map.inputs.items():
            if point.type == BOOL:
                self.field.add_pin("stuck_true", tag, True)
                self.field.add_pin("stuck_false", tag, False)
                continue
            self.field.faults[STUCK, tag] = partial(self._freeze, tag)
            for kind, end in zip(("stuck_low", "stuck_high"), reading_range(point), strict=False):
                self.field.add_pin(kind, tag, end)
        #: The inputs that a model drives.
        self.modelled = frozenset(self.field.ever_driven)

    def _install(self, io_map: IoMap, layout: Layout | None) -> None:
        """A subclass plugs its models into `field` here."""

    def _freeze(self, tag: str, active: bool) -> None:
        """A pin has one value, so one is made afresh for the present reading."""
        faults = self.field.faults
        offered = faults[STUCK, tag]
        self.field.add_pin(STUCK, tag, self.field.inputs[tag])
        pin, faults[STUCK, tag] = faults[STUCK, tag], offered
        pin(active)

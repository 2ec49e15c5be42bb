"""All that lies beyond a site's I/O: its field at rest, with whatever equipment its layout describes."""

from __future__ import annotations

from wayside.lang.types import BOOL
from wayside.lang.values import parse_value
from wayside.sim.field import Field
from wayside.site.layout import Layout
from wayside.site.map.io_map import IoMap


class Plant:
    """Every output starts safe. With no equipment, only a step or a fault changes an input."""

    def __init__(self, io_map: IoMap, layout: Layout | None, now: int = 0) -> None:
        inputs = {tag: point.safe for tag, point in io_map.inputs.items()}
        for tag, value in layout.rest.items() if layout else ():
            inputs[tag] = parse_value(io_map.inputs[tag].type, value.text)
        self.field = Field(inputs, {tag: point.safe for tag, point in io_map.outputs.items()}, now)
        self._install(layout)
        for tag, point in io_map.inputs.items():
            if point.type == BOOL:
                self.field.add_pin("stuck_true", tag, True)
                self.field.add_pin("stuck_false", tag, False)
        #: The inputs that a model drives.
        self.modelled = frozenset(self.field.ever_driven)

    def _install(self, layout: Layout | None) -> None:
        """A subclass plugs its models into `field` here."""

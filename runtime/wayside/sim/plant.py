"""All that lies beyond a site's I/O: its field at rest, with whatever equipment its layout describes."""

from __future__ import annotations

from functools import partial

from wayside.lang.types import BOOL, Kind, Raw
from wayside.lang.values import parse_value
from wayside.protocols.conversion import NumberRange, from_field
from wayside.sim.field import Field
from wayside.site.layout import Layout
from wayside.site.map.io_map import IoMap, Point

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


def reading_range(point: Point) -> list[Raw]:
    """The least and the greatest value that an input's encoding, scale and type allow. A string has none."""
    type = point.type
    if type.kind is Kind.STRING:
        return []
    if type.kind is Kind.ENUM:
        ends: list[Raw | None] = [value for _, value in type.members]
    elif encoding := point.address.as_json().get("encoding"):
        wire = NumberRange.named(str(encoding))
        ends = [from_field(point, end)[0] for end in _readings(point, wire)]
    elif type.kind is Kind.REAL:
        limits = NumberRange.named(f"float{type.bits}")
        ends = [limits.low, limits.high]
    else:
        ends = [type.low, type.high]
    ordered = sorted(end for end in ends if isinstance(end, int | float))
    return [ordered[0], ordered[-1]]


def _readings(point: Point, wire: NumberRange) -> tuple[float, float]:
    """A number that means "no reading" never reaches the logic, so the scale ends short of it."""
    low, high = wire.low, wire.high
    if wire.whole:
        count = high - low + 1
        patterns = {raw % count for raw in point.no_value}  # 0x8000 is also -32768.
        while low < high and low % count in patterns:
            low += 1
        while low < high and high % count in patterns:
            high -= 1
    return low, high

"""What the functions of one program share while they are written: cells, constants and routines."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from wayside.engine.executor import Origin
from wayside.engine.native.memory import Helper
from wayside.engine.native.ranges import LONG, ExactTemporaries, form_of
from wayside.engine.native.shapes import Shapes
from wayside.engine.work import Tariff
from wayside.lang.types import Raw


class LlvmModule:
    """Only numbers and names made here reach the text. A string is held in a cell."""

    def __init__(self, slots: int, shapes: Shapes, tariff: Tariff) -> None:
        self.slots, self.shapes, self.tariff = slots, shapes, tariff
        self.exact = ExactTemporaries(shapes.exact_stores)
        #: Those after the slots'.
        self.cells = array("q")
        self.objects: dict[int, Raw | Helper] = {}
        self.origins: dict[Origin, int] = {}
        self.signatures: set[str] = set()
        self.declarations: set[str] = set()
        self.scratch = 0
        #: The numbers of the functions that can give up.
        self.failing: set[int] = set()
        self._constants: dict[object, int] = {}
        limits = {it.target.slot: self.exact.range(it.target.slot) for it in shapes.exact_stores}
        #: The two cells of each temporary that takes 128 bits.
        self.wide = {slot: self.take((0, 0)) for slot, it in limits.items() if form_of(it) == LONG}

    @property
    def end(self) -> int:
        return self.slots + len(self.cells)

    def take(self, values: Iterable[int]) -> int:
        """The first of some new cells."""
        first = self.end
        self.cells.extend(values)
        return first

    def object_cell(self, value: Raw | Helper) -> int:
        if (key := (type(value), value)) not in self._constants:
            cell = self._constants[key] = self.take([0])
            self.objects[cell] = value
        return self._constants[key]

    def origin_number(self, origin: Origin | None) -> int:
        return self.origins.setdefault(origin, len(self.origins) + 1) if origin else 0

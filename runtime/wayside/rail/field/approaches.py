"""Analogue approaches: an input, EZ, that says how far off the nearest wheel is.

A reading's noise follows from its tag, the time and the seed alone. So a run that goes back to a checkpoint,
or differs only in one fault, has the same noise as the first.
"""

from __future__ import annotations

import zlib
from functools import partial

from wayside.lang.types import Kind, Raw
from wayside.lang.values import float32
from wayside.protocols.conversion import reading_range
from wayside.rail.field.circuits import LOSS_OF_SHUNT
from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Train, Zone
from wayside.rail.layout.model import CLEAR_READING
from wayside.sim.field import Field
from wayside.site.map.io_map import IoMap, Point

BROKEN_RAIL = "broken_rail"
FALSE_SHUNT = "false_shunt"

#: What an approach reads with a broken rail.
BROKEN_READING = 120.0
_MASK = 2**64 - 1


def scatter(salt: int, tick: int) -> float:
    """A number from -1 to 1, evenly spread, which tells nothing of that for the next tick."""
    bits = (salt + tick) * 0x9E3779B97F4A7C15 & _MASK
    bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93 & _MASK
    bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93 & _MASK
    return bits / 2**63 - 1


class TrackModule:
    """Drives one approach's input.

    A value that is set by hand stands, with noise, until a train enters or leaves, or a fault starts or ends.
    """

    def __init__(self, railway: Railway, track: str, point: Point) -> None:
        self._railway, self._track, self._tag = railway, track, point.name
        self._field = field = railway.field
        self.spec = spec = railway.layout.tracks[track].approaches[point.name]
        #: Where a false shunt would lie. None is halfway.
        self.shunt_at: float | None = None
        self._trains = railway.shunting[point.name] = []
        self._salt = zlib.crc32(point.name.encode()) << 32
        self._whole, self._single = point.type.kind is not Kind.REAL, point.type.bits == 32
        self._lowest, self._highest = (float(end) for end in reading_range(point))
        self._faults: set[str] = set()
        self._by_hand: float | None = None
        self._last: Raw = field.driven[point.name]
        railway.add_zone(Zone((track,), *spec.stretch, self._entered, self._left))
        for kind in (LOSS_OF_SHUNT, BROKEN_RAIL, FALSE_SHUNT):
            field.faults[kind, point.name] = partial(self._fault, kind)
        field.views.setdefault("approaches", {})[point.name] = lambda: field.inputs[point.name]
        self.renew()

    def renew(self) -> None:
        field, spec = self._field, self.spec
        if (driven := field.driven[self._tag]) != self._last:
            self._by_hand = float(driven)
        reading = self._measure() if self._trains or self._faults else CLEAR_READING
        if self._by_hand is not None:
            reading = self._by_hand
        reading += spec.noise * scatter(self._salt + (self._railway.seed << 40), field.now // spec.every)
        reading = min(max(reading, self._lowest), self._highest)
        self._last = round(reading) if self._whole else float32(reading) if self._single else reading
        field.drive(self._tag, self._last)

    def _measure(self) -> float:
        if BROKEN_RAIL in self._faults:
            return BROKEN_READING
        spec, nearest, seen = self.spec, 1.0, None
        if FALSE_SHUNT in self._faults:
            nearest = 0.5 if self.shunt_at is None else spec.share(self.shunt_at)
        for train in () if LOSS_OF_SHUNT in self._faults else self._trains:
            for track, low, high in train.pieces():
                near, far = sorted((spec.share(low), spec.share(high)))
                if track == self._track and far >= 0 and near < nearest:
                    nearest, seen = near, train
        if seen and seen.detected_at is None and seen.speed > 0:
            seen.detected_at = self._field.now
        return CLEAR_READING * max(nearest, 0.0)

    def _take_back(self) -> None:
        self._by_hand, self._last = None, self._field.driven[self._tag]

    def _entered(self, train: Train) -> None:
        self._take_back()
        self._railway.shunt(self._tag, train)

    def _left(self, train: Train) -> None:
        self._take_back()
        self._railway.vacate(self._tag, train)

    def _fault(self, kind: str, active: bool) -> None:
        (self._faults.add if active else self._faults.discard)(kind)
        self._take_back()
        self.renew()


def install_approaches(railway: Railway, io_map: IoMap) -> dict[str, TrackModule]:
    """Gives each one's model, by its tag."""
    modules = {
        tag: TrackModule(railway, name, io_map.inputs[tag])
        for name, track in railway.layout.tracks.items()
        for tag in track.approaches
    }
    for every in dict.fromkeys(module.spec.every for module in modules.values()):
        _keep_renewing(railway.field, every, [it for it in modules.values() if it.spec.every == every])
    return modules


def _keep_renewing(field: Field, every: int, modules: list[TrackModule]) -> None:
    def renew() -> None:
        for module in modules:
            module.renew()
        field.after(every, renew)

    field.after(every - field.now % every, renew)

"""Track circuits: an input that is FALSE while any train shunts it."""

from __future__ import annotations

from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Train, Zone

LOSS_OF_SHUNT = "loss_of_shunt"
FAILED_CIRCUIT = "failed_circuit"


class _Circuit:
    def __init__(self, railway: Railway, tag: str) -> None:
        self._railway, self._tag = railway, tag
        self._field = field = railway.field
        railway.shunting[tag] = []
        field.drive(tag, True)
        field.add_pin(LOSS_OF_SHUNT, tag, True)
        field.add_pin(FAILED_CIRCUIT, tag, False)

    def entered(self, train: Train) -> None:
        if train.detected_at is None and train not in self._railway.shunting[self._tag]:
            train.detected_at = self._field.now
        self._railway.shunt(self._tag, train)
        self._field.drive(self._tag, False)
        self._railway.changed()

    def left(self, train: Train) -> None:
        self._railway.vacate(self._tag, train)
        self._field.drive(self._tag, not self._railway.shunting[self._tag])
        self._railway.changed()


def install_circuits(railway: Railway) -> None:
    circuits: dict[str, _Circuit] = {}
    for name, track in railway.layout.tracks.items():
        for tag, (low, high) in track.circuits.items():
            if tag not in circuits:
                circuits[tag] = _Circuit(railway, tag)
            railway.add_zone(Zone((name,), low, high, circuits[tag].entered, circuits[tag].left))

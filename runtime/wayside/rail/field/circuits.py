"""Track circuits: an input that is FALSE while any train shunts it."""

from __future__ import annotations

from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Train, Zone
from wayside.sim.field import Field

LOSS_OF_SHUNT = "loss_of_shunt"
FAILED_CIRCUIT = "failed_circuit"


class _Circuit:
    def __init__(self, field: Field, tag: str) -> None:
        self._field, self._tag = field, tag
        self._shunts = 0
        field.drive(tag, True)
        field.add_pin(LOSS_OF_SHUNT, tag, True)
        field.add_pin(FAILED_CIRCUIT, tag, False)

    def entered(self, train: Train) -> None:
        self._shunts += 1
        self._field.drive(self._tag, False)

    def left(self, train: Train) -> None:
        self._shunts -= 1
        self._field.drive(self._tag, self._shunts == 0)


def install_circuits(field: Field, railway: Railway) -> None:
    circuits: dict[str, _Circuit] = {}
    for name, track in railway.layout.tracks.items():
        for tag, (low, high) in track.circuits.items():
            if tag not in circuits:
                circuits[tag] = _Circuit(field, tag)
            railway.add_zone(Zone((name,), low, high, circuits[tag].entered, circuits[tag].left))

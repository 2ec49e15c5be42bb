"""A vehicle between a crossing's gates: the loops that show it, and the exit gates that must let it out."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.rail.field.gates import Gate
from wayside.rail.field.street.roadway import Grace, Roadway
from wayside.sim.field import Field, Timer
from wayside.text.durations import MILLISECOND, SECOND

#: How long the logic has to notice a vehicle and turn an exit gate round.
_REACTION = 2 * SECOND
#: How often a driver looks at a gate that moves.
_GLANCE = 100 * MILLISECOND


class Vehicles:
    """They stand for their time, and then leave as soon as no exit gate is more than half down.

    Which way they face is not known, so every exit gate counts.
    """

    def __init__(self, field: Field, road: Roadway, loops: Sequence[str]) -> None:
        self._field, self._road, self._loops = field, road, loops
        #: When the last of them wants to leave, or None if there are none.
        self._until: int | None = None
        self._timer = Timer(None)
        self._trapped = Grace(field, _REACTION, self._report)
        self._drive_loops()
        road.observers.append(self._look)
        if loops:
            field.views.setdefault("loops", {})[road.name] = self._view

    def enter(self, duration: int) -> None:
        """Put a vehicle between the gates, to stand there for this long."""
        self._field.touched = True
        until = self._field.now + duration
        self._until = until if self._until is None else max(until, self._until)
        self._drive_loops()
        self._look()

    @property
    def present(self) -> bool:
        return self._until is not None

    @property
    def settled(self) -> bool:
        """Whether all have left, or have been kept in for long enough to be judged."""
        return self._until is None or self._until + 2 * _REACTION < self._field.now

    def _view(self) -> dict[str, bool]:
        return {"vehicle": self.present, "trapped": self._trapped.over}

    def _drive_loops(self) -> None:
        for tag in self._loops:
            self._field.drive(tag, not self.present)

    def _look(self) -> None:
        if self._until is None:
            return
        exits, left = self._road.gates.exits, self._until - self._field.now
        self._timer.cancel()
        if left <= 0 and not any(gate.bars_the_way for gate in exits):
            self._until = None
            self._drive_loops()
        elif any(gate.rate for gate in exits):
            self._timer = self._field.after(min(left, _GLANCE) if left > 0 else _GLANCE, self._look)
        elif left > 0:
            self._timer = self._field.after(left, self._look)
        # Loops take a train for a vehicle, so logic may ignore them while an island is occupied.
        self._trapped.follow(self.present and not self._road.on_island and bool(self._in_the_way()))

    def _are_shown(self) -> bool:
        return not all(self._field.inputs[tag] for tag in self._loops)

    def _in_the_way(self) -> list[Gate]:
        shown = self._are_shown()
        exits = self._road.gates.exits
        return [gate for gate in exits if (gate.bars_the_way and gate.rate >= 0) or (shown and gate.rate > 0)]

    def _report(self) -> None:
        for gate in self._in_the_way():
            deed = "came down on" if gate.rate > 0 else "stayed down in front of"
            message = f"exit gate {gate.name} {deed} a vehicle at {self._road.name}"
            if self._loops and not self._are_shown():
                message += ", which the loops did not show"
            self._field.fail("trapped", message, subject=gate.name, why=self._field.ask(gate.hold))

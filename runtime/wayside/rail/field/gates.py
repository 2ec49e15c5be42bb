"""What closes a road: gates that fall, and barriers that rise out of it."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable

from wayside.rail.layout.model import Barrier, Gates
from wayside.sim.field import Field, Inquiry, Travel

JAM = "jam"


def _since(holds: bool, since: int | None, now: int) -> int | None:
    return (now if since is None else since) if holds else None


class Gate:
    """Falls while `<name>_gate_hold` is FALSE. `moved` is called whenever its state may change."""

    def __init__(self, field: Field, name: str, times: Gates, moved: Callable[[], None]) -> None:
        self.name, self.hold = name, f"{name}_gate_hold"
        self._field, self._times, self._moved = field, times, moved
        self._jammed = False
        self.open = True
        self.closed_since: int | None = None
        self._last_held = field.now
        self._arm = Travel(field, (0, times.fall), 0, self._report)
        field.drive(f"{name}_gate_up", True)
        field.drive(f"{name}_gate_down", False)
        field.watch([self.hold], self._follow)
        field.faults[JAM, name] = self._jam
        field.views.setdefault("gates", {})[name] = lambda: self._arm.position / times.fall
        field.after(0, self._follow)

    @property
    def rate(self) -> float:
        """Positive while it falls, and negative while it rises."""
        return self._arm.rate

    @property
    def bars_the_way(self) -> bool:
        """Whether it is too far down for a vehicle to pass under."""
        return 2 * self._arm.position > self._times.fall

    def ask_why_late(self, owed: int) -> tuple[Inquiry, ...]:
        """About the moment when it had to start falling, to be down for so long by now, or a later hold."""
        due = max(self._field.now - owed - self._times.fall, self._last_held)
        return self._field.ask(self.hold, at=due, occasion="when the gate should have been falling")

    def _jam(self, active: bool) -> None:
        self._jammed = active
        self._follow()

    def _follow(self) -> None:
        if self._field.outputs[self.hold]:
            self._last_held = self._field.now
        rate = -self._times.fall / self._times.rise if self._field.outputs[self.hold] else 1
        self._arm.move(0 if self._jammed else rate)
        self._report()

    def _report(self) -> None:
        resting, position = not self._arm.rate, self._arm.position
        self.open = resting and position == 0
        closed = resting and position == self._times.fall
        self.closed_since = _since(closed, self.closed_since, self._field.now)
        self._field.drive(f"{self.name}_gate_up", self.open)
        self._field.drive(f"{self.name}_gate_down", closed)
        self._moved()


class RisingBarrier:
    """One shaft, which turns one way while `<name>_motor` is TRUE and is braked while it is FALSE."""

    def __init__(self, field: Field, name: str, spec: Barrier, moved: Callable[[], None]) -> None:
        self._field, self.name, self._spec, self._moved = field, name, spec, moved
        self.motor, self._started = f"{name}_motor", field.now
        self._jammed = False
        self.open = True
        self.closed_since: int | None = None
        # Shaft positions: down, the warning height, the top, and down again.
        self._stations = list(itertools.accumulate((0, spec.to_warn, spec.to_up, spec.to_down)))
        self._turn = self._stations[-1]
        self._lid_lifts = round(spec.to_warn * spec.lid_height / spec.warn_height)
        highest = max(spec.entry_height, spec.exit_height)
        self._lid_shuts = self._turn - round(spec.to_down * spec.lid_height / highest)
        cam_ends = [station + spec.cam for station in self._stations[:-1]]
        marks = [*self._stations, *cam_ends, self._lid_lifts, self._lid_shuts]
        self._shaft = Travel(field, marks, 0, self._arrived)
        self._set_contacts()
        field.watch([self.motor], self._follow)
        field.faults[JAM, name] = self._jam
        field.views.setdefault("barriers", {})[name] = self._view
        field.after(0, self._follow)

    def ask_why_late(self) -> tuple[Inquiry, ...]:
        """About what has stopped it short, or else about what it last waited for."""
        if self.closed_since is None and not self._shaft.rate:
            return self._field.ask(self.motor)
        return self._field.ask(
            self.motor, at=self._started - 1, occasion="just before the motor last started"
        )

    def _jam(self, active: bool) -> None:
        self._jammed = active
        self._follow()

    def _follow(self) -> None:
        turning = self._field.outputs[self.motor] and not self._jammed
        if turning and not self._shaft.rate:
            self._started = self._field.now
        self._shaft.move(1 if turning else 0, self._shaft.position % self._turn)

    def _arrived(self) -> None:
        self._follow()
        self._set_contacts()
        self._moved()

    def _set_contacts(self) -> None:
        position = self._shaft.position
        on_cam = [0 <= position - station < self._spec.cam for station in self._stations]
        self.open = not self._lid_lifts <= position < self._lid_shuts
        self.closed_since = _since(on_cam[2], self.closed_since, self._field.now)
        for contact, made in zip(("cam_down", "cam_warn", "cam_up"), on_cam, strict=False):
            self._field.drive(f"{self.name}_{contact}", made)
        self._field.drive(f"{self.name}_lid_down", self.open)

    def _view(self) -> dict[str, float]:
        """The height of each half in metres, and how far the shaft has come in its turn."""
        spec, position = self._spec, self._shaft.position % self._turn
        leg = bisect.bisect_right(self._stations, position) - 1
        part = (position - self._stations[leg]) / (self._stations[leg + 1] - self._stations[leg])

        def height(top: float) -> float:
            start, end = (0.0, spec.warn_height, top, 0.0)[leg : leg + 2]
            return start + (end - start) * part

        return {
            "entry": height(spec.entry_height),
            "exit": height(spec.exit_height),
            "turn": position / self._turn,
        }

"""A road traffic signal beside a crossing, which must clear its queue off the tracks before each train.

It takes the worst case at every turn. Its transfer always takes the full time, and starts afresh if the call
drops out. Its queue is full again the moment that the road is open with no track-clearing green.
"""

from __future__ import annotations

from typing import Literal

from wayside.rail.field.street.queue import CarQueue
from wayside.rail.field.street.roadway import Grace, Roadway
from wayside.rail.layout.model import TrafficSignal
from wayside.sim.field import Field, Timer, seconds
from wayside.text.durations import MILLISECOND

FAILED_SIGNAL = "failed_signal"
CUT_WIRE = "cut_wire"
DELAYED_CALL = "delay_call"

SignalPhase = Literal["normal", "transfer", "clear", "hold", "flash"]

#: The call wire and its supervision may agree for this long, as when they are on two devices.
_CHANGEOVER = 500 * MILLISECOND
#: At an all-way flash each car stops and waits its turn, which takes this many headways.
_TURN_AT_FLASH = 3


class PreemptedSignal:
    """Its tags are named after the crossing. Only the call wire, `<name>_no_preempt`, must exist."""

    def __init__(self, field: Field, road: Roadway, spec: TrafficSignal) -> None:
        self._field, self._road, self._spec = field, road, spec
        name = road.name
        self._wires = [f"{name}_{word}" for word in ("no_preempt", "supervise", "gates_are_down")]
        self.phase: SignalPhase = "normal"
        self.queue = CarQueue(field, spec.cars)
        #: Since when it has heard the present call, and when the last green for that call began.
        self.called_since: int | None = None
        self.green_since: int | None = None
        self._phase_since = field.now
        self._asked_since: int | None = None
        self._delay = 0
        self._wire_fault = Grace(field, _CHANGEOVER, self._look)
        self._timer = Timer(None)
        field.drive(f"{name}_signal_healthy", True)
        self._healthy = True
        field.watch([tag for tag in self._wires if tag in field.outputs], self._look)
        road.observers.append(self._look)
        for kind in (FAILED_SIGNAL, CUT_WIRE):
            field.faults[kind, name] = lambda _: self._look()
        field.views.setdefault("traffic_signals", {})[name] = self._view

    def delay_calls(self, delay: int) -> None:
        """From now on, hear a call only once it has stood for this long."""
        if delay:
            self._field.note_fault(DELAYED_CALL)
        self._delay = delay
        self._look()

    def judge_arrival(self, who: str) -> None:
        """`who` has just reached the road."""
        if not (cars := self.queue.cars):
            return
        now = self._field.now
        if self.phase == "flash":
            why = "the traffic signal was flashing"
        elif self.called_since is None:
            why = "the traffic signal had no call"
        else:
            green = (
                "had not come"
                if self.green_since is None
                else f"came {seconds(now - self.green_since)} before"
            )
            why = f"the traffic signal had {seconds(now - self.called_since)}, and its green {green}"
        left = f"{cars} of {self._spec.cars} cars had yet to clear the tracks"
        message = f"{left} when {who} reached {self._road.name}: {why}"
        heard = now if self.called_since is None else self.called_since
        occasion = "" if self.called_since is None else "just before the traffic signal had its call"
        call = self._field.ask(self._wires[0], at=heard - 1, occasion=occasion)
        self._field.fail("queue_on_tracks", message, subject=self._road.name, severity=cars, why=call)

    def _view(self) -> dict[str, object]:
        return {"phase": self.phase, "cars": self.queue.cars, "of": self._spec.cars}

    def _look(self) -> None:
        field, name = self._field, self._road.name
        no_preempt, supervise, gates_are_down = (field.outputs.get(tag) for tag in self._wires)
        no_preempt = no_preempt and (CUT_WIRE, name) not in field.active_faults
        self._wire_fault.follow(no_preempt == supervise)
        healthy = not (self._wire_fault.over or (FAILED_SIGNAL, name) in field.active_faults)
        if healthy != self._healthy:
            self._healthy = healthy
            field.drive(f"{name}_signal_healthy", healthy)
        self._timer.cancel()
        self._listen(not no_preempt)
        while (phase := self._next_phase(gates_are_down is None or bool(gates_are_down))) != self.phase:
            self._enter(phase)
        self._move_cars()

    def _listen(self, asked: bool) -> None:
        if not asked:
            self._asked_since = self.called_since = None
        elif self.called_since is None:
            self._asked_since = self._field.now if self._asked_since is None else self._asked_since
            if self._has_come(self._asked_since + self._delay):
                self.called_since = self._field.now

    def _has_come(self, time: int) -> bool:
        """If it has not, look again then."""
        if (wait := time - self._field.now) > 0:
            self._timer = self._field.after(wait, self._look)
        return wait <= 0

    def _next_phase(self, gates_are_down: bool) -> SignalPhase:
        spec, phase = self._spec, self.phase
        if not self._healthy:
            return "flash"
        if self.called_since is None:
            return "normal"
        if phase == "transfer":
            return "clear" if self._has_come(self._phase_since + spec.transfer) else phase
        if phase == "clear":
            least = spec.clearing if spec.min_green is None else spec.min_green
            return "hold" if self._has_come(self._phase_since + least) and gates_are_down else phase
        # Gates that rise under a standing call let a new queue form before the next train.
        return phase if phase == "hold" and gates_are_down else "transfer"

    def _enter(self, phase: SignalPhase) -> None:
        self.phase, self._phase_since = phase, self._field.now
        if phase == "hold":
            self._judge_green()
        else:
            self.green_since = self._field.now if phase == "clear" else None

    def _judge_green(self) -> None:
        """Until the gates are down, more cars can follow the queue onto the tracks."""
        road = self._road
        is_shut = road.gates.down_since is not None if road.gates.closers else not road.is_open
        if not (is_shut or road.on_island):
            before = "the gates were down" if road.gates.closers else "the warning began"
            message = f"the track-clearing green at {road.name} ended before {before}"
            why = self._field.ask(
                self._wires[2] if self._wires[2] in self._field.outputs else f"{road.name}_xr"
            )
            self._field.fail("short_green", message, subject=road.name, why=why)

    def _move_cars(self) -> None:
        spec = self._spec
        if self.phase == "clear":
            self.queue.move((spec.start_up, spec.headway))
        elif self._road.is_open:
            self.queue.fill()
        else:
            self.queue.move((0, _TURN_AT_FLASH * spec.headway) if self.phase == "flash" else None)

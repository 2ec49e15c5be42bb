"""A crossing's gates and barriers, each judged by itself."""

from __future__ import annotations

from collections.abc import Callable

from wayside.rail.field.gates import Gate, RisingBarrier
from wayside.rail.layout.model import RailLayout
from wayside.sim.field import Field, Inquiry, seconds
from wayside.text.durations import SECOND


class RoadGates:
    """`moved` is called whenever `open` or `down_since` may have changed."""

    def __init__(self, field: Field, layout: RailLayout, name: str, moved: Callable[[], None]) -> None:
        self._field, self._name, self._moved = field, name, moved
        spec, self._limits = layout.crossings[name], layout.limits(name)
        own = [name] if f"{name}_gate_hold" in field.outputs else []
        gates = [Gate(field, gate, layout.gates_at(name), self._look) for gate in own]
        self._barriers = [RisingBarrier(field, *barrier, self._look) for barrier in spec.barriers.items()]
        extra = [Gate(field, gate, layout.gates_at(name, gate), self._look) for gate in spec.extra_gates]
        self.exits = [gate for gate in extra if spec.is_exit(gate.name)]
        self._entrances = [*gates, *(gate for gate in extra if gate not in self.exits)]
        #: All that must be across the road before a train.
        self.closers: list[Gate | RisingBarrier] = [*self._entrances, *self._barriers]
        # A sidewalk gate holds up no vehicle, so extra gates count here only if there are no others.
        self._main: list[Gate | RisingBarrier] = [*gates, *self._barriers] or self.closers
        self._fail_down = [gate for gate in self.exits if not field.outputs[gate.hold]]
        # Loops work the exit gates: each waits for the entrance gates, and may rise again at any time.
        self._by_loops = self.exits if spec.loops else []
        self._falling: list[Gate] = []
        self._dropping: list[Gate] = []
        self._rising: list[Gate] = []
        self._rose_at: dict[Gate, int] = {}
        if self._fail_down:
            field.watch_control(self._look_at_exits)

    @property
    def open(self) -> bool:
        return all(closer.open for closer in self._main)

    @property
    def down_since(self) -> int | None:
        """When the last of `closers` came across the road, or None if one is not, or there are none."""
        latest = None
        for closer in self.closers:
            if closer.closed_since is None:
                return None
            latest = closer.closed_since if latest is None else max(latest, closer.closed_since)
        return latest

    def ask_why_closed(self) -> tuple[Inquiry, ...]:
        """About the first gate or barrier that is in the road's way."""
        shut = [it.hold if isinstance(it, Gate) else it.motor for it in self._main if not it.open]
        return self._field.ask(*shut[:1])

    def judge_arrival(self, who: str, through: bool) -> None:
        """`who` has just reached the road."""
        if through:
            self._judge_margins(who)
            self._judge_rises(who)
        if ajar := [gate for gate in self._entrances if gate.closed_since is None]:
            for gate in (gate for gate in self.exits if gate.closed_since is not None):
                state = f"exit gate {gate.name} was down, and entrance gate {ajar[0].name} was not,"
                message, why = f"{state} when {who} reached {self._name}", self._field.ask(gate.hold)
                self._field.caution("shut_in", message, subject=gate.name, why=why)

    def _judge_margins(self, who: str) -> None:
        now, least = self._field.now, self._limits.gates_down
        groups: list[tuple[str, str, Gate | RisingBarrier]] = []
        for gate in self._entrances:
            what = "the gates were" if gate.name == self._name else f"gate {gate.name} was"
            groups.append((gate.name, what + " {}down", gate))
        if len({barrier.closed_since for barrier in self._barriers}) == 1:
            groups.append((self._name, "the barriers were {}up", self._barriers[0]))
        else:
            groups += [(self._name, f"barrier {b.name} was {{}}up", b) for b in self._barriers]
        for subject, what, closer in groups:
            if (since := closer.closed_since) is None:
                state, missing = what.format("not "), least + SECOND
            elif now - since < least:
                state, missing = f"{what.format('')} for {seconds(now - since)}", least - (now - since)
            else:
                continue
            message = f"{state} when {who} reached {self._name}; the least is {seconds(least)}"
            why = self._ask_why_late(closer)
            self._field.fail("late_gates", message, subject=subject, severity=missing / SECOND, why=why)

    def _ask_why_late(self, closer: Gate | RisingBarrier) -> tuple[Inquiry, ...]:
        field, least = self._field, self._limits.gates_down
        if isinstance(closer, Gate):
            return closer.ask_why_late(least)
        if field.touched or (closer.closed_since is None and not field.outputs[closer.motor]):
            return closer.ask_why_late()
        # The logic paces a barrier. One that nothing has hindered is late because the warning was.
        return field.ask(f"{self._name}_xr", at=field.now - least, occasion="when the barrier had to be up")

    def _judge_rises(self, who: str) -> None:
        for gate, time in self._rose_at.items():
            if (lead := self._field.now - time) < self._limits.floor:
                message = f"gate {gate.name} began to rise {seconds(lead)} before {who} reached {self._name}"
                severity = (self._limits.floor - lead) / SECOND
                why = self._field.ask(gate.hold, at=time, occasion="when the gate began to rise")
                self._field.caution("gate_rises", message, subject=gate.name, severity=severity, why=why)

    def _look(self) -> None:
        rising = [gate for gate in (*self._entrances, *self.exits) if gate.rate < 0]
        rising = [gate for gate in rising if gate not in self._by_loops]
        for gate in rising:
            if gate not in self._rising and not (gate in self.exits and self._field.is_lost(gate.hold)):
                self._rose_at[gate] = self._field.now
        self._rising = rising
        if self._fail_down:
            self._look_at_exits()
        if self._by_loops:
            self._judge_order()
        self._moved()

    def _judge_order(self) -> None:
        falling = [gate for gate in self._by_loops if gate.rate > 0]
        ajar = [gate for gate in self._entrances if gate.closed_since is None]
        for gate in falling:
            if ajar and gate not in self._falling and not self._field.is_lost(gate.hold):
                message = f"exit gate {gate.name} began to fall before entrance gate {ajar[0].name} was down"
                self._field.caution("early_exit", message, subject=gate.name, why=self._field.ask(gate.hold))
        self._falling = falling

    def _look_at_exits(self) -> None:
        """One that fails up goes on falling only until its device's watchdog acts, and is not judged."""
        dropping = [gate for gate in self._fail_down if gate.rate > 0 and self._field.is_lost(gate.hold)]
        for gate in dropping:
            if gate not in self._dropping:
                lost = "its device" if self._field.running else "the controller"
                message = f"exit gate {gate.name} fell while {lost} was lost; it must fail up"
                self._field.caution("shut_in", message, subject=gate.name)
        self._dropping = dropping

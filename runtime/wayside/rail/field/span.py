"""A lift span, with its rail ends, its tender, and the boats that pass under it."""

from __future__ import annotations

from functools import partial

from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Train, Zone
from wayside.rail.layout.interlocking import LiftSpan
from wayside.sim.field import Inquiry, Timer, Travel
from wayside.text.durations import SECOND

#: Heights, as shares of the whole lift: the rail ends read lifted; the span meets a boat that is under it;
#: a pilot will still go under it.
_LIFTED, _MASTHEAD, _HEADROOM = 0.01, 0.25, 0.4
#: The standby engine's speed, as a share of the motor's.
_ENGINE = 0.5
#: How long the tender takes to lock a span that has seated.
_LOCKING = 2 * SECOND


class Bridge:
    """A boat that finds too little headroom waits until the span is fully up."""

    def __init__(self, railway: Railway, name: str, plan: LiftSpan) -> None:
        self.name = name
        self.plan = plan
        self._railway = railway
        self._field = field = railway.field
        self._trains: list[Train] = []
        self._waiting: list[int] = []
        self._under = 0
        self._struck = self._proving = False
        self._locked = plan.rests == "seated"
        self._locking = Timer(None)
        #: The output that last set it moving, and when. There is none if the standby engine did.
        self._moved_by: str | None = None
        self._moved_at = field.now
        self._faults: set[str] = set()
        self._lifted, self._masthead = (max(1, round(plan.travel * share)) for share in (_LIFTED, _MASTHEAD))
        marks = (0, self._lifted, self._masthead, plan.travel)
        self._travel = Travel(field, marks, 0 if self._locked else plan.travel, self._update)
        tracks = plan.tracks or tuple(railway.layout.tracks)
        railway.add_zone(Zone(tracks, *plan.extent, self._meet, self._trains.remove))
        field.watch(filter(None, (plan.raise_, plan.lower, plan.release, plan.beam_on)), self._update)
        for kind in ("jam", "power_failure", "engine_raise", "engine_lower"):
            field.faults[kind, name] = partial(self._fault, kind)
        field.starts[name] = {"seated": partial(self._place, 0), "up": partial(self._place, plan.travel)}
        railway.boats[name] = self._send_boat
        field.views.setdefault("spans", {})[name] = self._view
        self._update()

    @property
    def seated(self) -> bool:
        return self._travel.position == 0 and not self._travel.rate

    @property
    def up(self) -> bool:
        return self._travel.position == self.plan.travel and not self._travel.rate

    @property
    def stalled(self) -> bool:
        """Whether it stands still between its seats and the top."""
        return not (self._travel.rate or self.seated or self.up)

    @property
    def height(self) -> float:
        """From 0 when seated to 1 when fully up."""
        return self._travel.position / self.plan.travel

    @property
    def wanted(self) -> bool:
        """Whether a boat, or a proving lift, still needs the span."""
        return bool(self._waiting or self._under or self._proving)

    @property
    def at_rest(self) -> bool:
        """Whether it is seated and locked, with nothing waiting for it."""
        return self._locked and not self.wanted

    def prove(self) -> None:
        """Have the tender lift it just clear of its seats, and lower it again."""
        self._proving = True
        self._update()

    def ask_why_moved(self) -> tuple[Inquiry, ...]:
        return self._field.ask(self._moved_by, at=self._moved_at, occasion=f"when {self.name} began to move")

    def _send_boat(self, duration: int) -> None:
        if self._travel.position >= self.plan.travel * _HEADROOM:
            self._pass(duration)
        else:
            self._waiting.append(duration)
        self._update()

    def _pass(self, duration: int) -> None:
        def leave() -> None:
            self._under -= 1
            self._update()

        self._under += 1
        self._field.after(duration, leave)

    def _meet(self, train: Train) -> None:
        self._trains.append(train)
        if not self.seated:
            message = f"{train.name} ran onto {self.name}, which was not seated"
            self._field.fail("open_span", message, subject=self.name, why=self.ask_why_moved())
            train.halt()

    def _rate(self) -> float:
        plan, faults = self.plan, self._faults
        if "jam" in faults:
            return 0
        if engine := ("engine_raise" in faults) - ("engine_lower" in faults):
            return engine * _ENGINE
        if "power_failure" in faults:
            return 0
        if plan.release:
            return self._is_on(plan.release) * (1 if self.wanted else -1)
        return self._is_on(plan.raise_) - self._is_on(plan.lower)

    def _update(self) -> None:
        position = self._travel.position
        self._proving &= position < self._masthead
        while self._waiting and position == self.plan.travel:
            self._pass(self._waiting.pop())
        before = self._travel.rate
        self._travel.move(self._rate())
        if (rate := self._travel.rate) and rate != before:
            output = self.plan.release or (self.plan.raise_ if rate > 0 else self.plan.lower)
            self._moved_by, self._moved_at = output if abs(rate) != _ENGINE else None, self._field.now
        if not self.seated:
            self._locked = False
            self._locking.cancel()
            for train in self._trains:
                if not train.halted:
                    message = f"{self.name} rose under {train.name}"
                    self._field.fail("open_span", message, subject=self.name, why=self.ask_why_moved())
                    train.halt()
        elif not self._locked and self._locking.action is None:
            self._locking = self._field.after(_LOCKING, self._lock)
        struck = self._under > 0 and position <= self._masthead
        if struck and not self._struck:
            message, lowers = f"{self.name} came down on a boat", self.plan.release or self.plan.lower
            self._field.fail("span_on_boat", message, subject=self.name, why=self._field.ask(lowers))
        self._struck = struck
        self._detect(position)
        self._railway.changed()

    def _detect(self, position: int) -> None:
        plan, rate = self.plan, self._travel.rate
        lit = plan.beam_on is None or self._is_on(plan.beam_on)
        for tags, value in (
            (plan.seated, self.seated),
            (plan.lifted, position > self._lifted or (position == self._lifted and rate >= 0)),
            (plan.up, self.up),
            ((plan.locked,), self._locked),
            ((plan.power,), "power_failure" not in self._faults),
            ((plan.beam,), lit and not self._under),
        ):
            for tag in filter(None, tags):
                self._field.drive(tag, value)

    def _is_on(self, output: str | None) -> bool:
        return output is not None and bool(self._field.outputs[output])

    def _lock(self) -> None:
        self._locked = True
        self._update()

    def _fault(self, kind: str, active: bool) -> None:
        (self._faults.add if active else self._faults.discard)(kind)
        self._update()

    def _place(self, position: int) -> None:
        self._travel.move(0, position)
        self._locked = position == 0
        self._update()

    def _view(self) -> dict[str, float]:
        return {"height": self.height, "boats_under": self._under, "boats_waiting": len(self._waiting)}

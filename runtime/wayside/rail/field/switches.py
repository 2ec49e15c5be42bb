"""Switch machines and derails, and what becomes of a train that meets one."""

from __future__ import annotations

from functools import partial

from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Train, Zone
from wayside.rail.layout.interlocking import Derail, Lie, Switch
from wayside.sim.field import Inquiry, Travel


class SwitchMachine:
    """Runs while exactly one of its outputs is on, and closes a contact at each end of its stroke."""

    def __init__(self, railway: Railway, name: str, plan: Derail) -> None:
        self.name = name
        self.plan = plan
        self._railway = railway
        self._field = field = railway.field
        self._jammed = False
        self._thrown_by, self._thrown_at = "", field.now
        self._trains: list[Train] = []
        self._travel = Travel(field, (0, plan.stroke), 0, self._detect)
        self.tracks = (plan.track, plan.branch) if isinstance(plan, Switch) else (plan.track,)
        railway.add_zone(Zone(self.tracks, plan.at, plan.at, self._meet, self._trains.remove))
        field.watch((f"{name}_to_normal", f"{name}_to_reverse"), self._run)
        field.faults["jam", name] = self._jam
        field.starts[name] = {"normal": partial(self._place, 0), "reverse": partial(self._place, plan.stroke)}
        field.views.setdefault("switches", {})[name] = lambda: self._travel.position / plan.stroke
        self._detect()

    @property
    def lie(self) -> Lie | None:
        """Where it really lies, whatever its contacts say. None is anywhere in between."""
        if self._travel.rate or 0 < self._travel.position < self.plan.stroke:
            return None
        return "reverse" if self._travel.position else "normal"

    def leads(self, track: str, sign: int) -> str | None:
        """The track on which a train from `track` goes on, or None if it would leave the rails."""
        plan, lie = self.plan, self.lie
        if not isinstance(plan, Switch):
            return track if lie == "reverse" else None
        if lie is None:
            return None
        leg = plan.branch if lie == plan.branch_when else plan.track
        if sign == self._railway.layout.sign(plan.opens):
            return leg if track == plan.track else track
        return plan.track if track == leg else None

    def _meet(self, train: Train) -> None:
        self._trains.append(train)
        if track := self.leads(train.track, train.sign):
            train.turn(track, self.plan.at)
        else:
            state = f"lay {self.lie}" if self.lie else "stood open"
            message = f"{train.name} left the rails at {self.name}, which {state}"
            self._field.fail("derailment", message, subject=self.name, why=self._ask_why_thrown())
            train.halt()

    def _ask_why_thrown(self) -> tuple[Inquiry, ...]:
        """About the output that last set it moving, if one has."""
        return self._field.ask(self._thrown_by, at=self._thrown_at, occasion=f"when {self.name} was thrown")

    def _run(self) -> None:
        outputs = self._field.outputs
        way = bool(outputs[f"{self.name}_to_reverse"]) - bool(outputs[f"{self.name}_to_normal"])
        self._travel.move(0 if self._jammed else way)
        if self._travel.rate:
            self._thrown_by = f"{self.name}_to_{'reverse' if way > 0 else 'normal'}"
            self._thrown_at = self._field.now
            for train in self._trains:
                message = f"{self.name} moved under {train.name}"
                self._field.fail("switch_under_train", message, subject=self.name, why=self._ask_why_thrown())
                train.halt()
        self._detect()

    def _detect(self) -> None:
        for lie in ("normal", "reverse"):
            self._field.drive(f"{self.name}_is_{lie}", self.lie == lie)
        self._railway.replan()

    def _jam(self, jammed: bool) -> None:
        self._jammed = jammed
        self._run()

    def _place(self, position: int) -> None:
        self._travel.move(0, position)
        self._run()

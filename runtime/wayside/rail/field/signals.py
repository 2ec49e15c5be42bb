"""Signals as a driver sees them."""

from __future__ import annotations

from collections.abc import Iterable

from wayside.rail.field.railway import Railway
from wayside.rail.field.switches import SwitchMachine
from wayside.rail.field.train import Train
from wayside.rail.layout.interlocking import Signal

#: How far short of a signal at stop a train stands, in metres.
_STAND_OFF = 10.0


class Mast:
    """One signal. Jammed, it keeps the aspect that it had; dark, it counts as stop."""

    def __init__(self, railway: Railway, name: str, plan: Signal) -> None:
        self.name = name
        self.plan = plan
        self.sign = railway.layout.sign(plan.facing)
        self._railway = railway
        self._field = field = railway.field
        self._jammed_at: bool | None = None
        self._dark = False
        field.watch((plan.proceed,), railway.replan)
        field.faults["jam", name] = self._jam
        field.faults["dark", name] = self._darken
        field.views.setdefault("signals", {})[name] = lambda: self.proceed

    @property
    def proceed(self) -> bool:
        shown = self._field.outputs[self.plan.proceed] if self._jammed_at is None else self._jammed_at
        return bool(shown) and not self._dark

    def _jam(self, jammed: bool) -> None:
        self._jammed_at = bool(self._field.outputs[self.plan.proceed]) if jammed else None
        self._railway.replan()

    def _darken(self, dark: bool) -> None:
        self._dark = dark
        self._railway.replan()


class Lookout:
    """Finds the signals that a train will meet, following the switches as they lie."""

    def __init__(self, masts: Iterable[Mast], machines: Iterable[SwitchMachine]) -> None:
        self.along: list[Mast | SwitchMachine] = sorted([*masts, *machines], key=lambda part: part.plan.at)

    def ahead(self, train: Train) -> list[Mast]:
        """The signals that govern the train, nearest first."""
        track, sign, head = train.track, train.sign, train.head
        found = []
        for part in self.along[::sign]:
            if sign * (part.plan.at - head) < 0:
                continue
            if isinstance(part, Mast):
                if part.plan.track == track and part.sign == sign:
                    found.append(part)
            elif track in part.tracks:
                track = part.leads(track, sign) or track
        return found

    def stop(self, train: Train) -> float | None:
        """Where the train must stand, if any signal ahead of it is at stop."""
        for mast in self.ahead(train):
            if not mast.proceed:
                return mast.plan.at - train.sign * _STAND_OFF
        return None

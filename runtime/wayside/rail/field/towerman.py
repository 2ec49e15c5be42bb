"""A simulated towerman, who works a frame from what he can see: trains, boats, switches and signals."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Generator, Iterable, Mapping
from functools import partial

from wayside.rail.field.railway import Railway
from wayside.rail.field.signals import Lookout, Mast
from wayside.rail.field.span import Bridge
from wayside.rail.field.switches import SwitchMachine
from wayside.rail.field.train import Train
from wayside.rail.layout.interlocking import Route, Towerman
from wayside.text.durations import SECOND

#: He makes one move in this time.
_PACE = SECOND
#: How many moves he gives a lever that may be under approach locking, under time locking, or free.
_PATIENT, _DWARF, _BRIEF = 150, 35, 8
#: How long he leaves the frame alone once someone else has worked it.
_STAND_BACK = 300 * SECOND

#: A piece of work. It yields after each move, and returns whether it succeeded.
Job = Generator[None, None, bool]


class Attendant:
    """He cannot read the logic, so he tries a lever until the field answers or his patience ends."""

    def __init__(
        self,
        railway: Railway,
        plan: Towerman,
        parts: tuple[Mapping[str, SwitchMachine], Mapping[str, Mast], Mapping[str, Bridge]],
        lookout: Lookout,
    ) -> None:
        self._railway = railway
        self._field = field = railway.field
        self._plan = plan
        self._machines, self._masts, self._bridges = parts
        self._lookout = lookout
        self._routes = {
            signal: itertools.cycle([route for route in plan.routes if route.signal == signal])
            for signal in {route.signal for route in plan.routes}
        }
        self._last_moves: dict[str | None, str] = {}
        self._away_until = 0
        self._job: Job | None = None
        for name, machine in self._machines.items():
            self._heed(f"{name}_to_reverse", machine.plan.lever)
        for mast in self._masts.values():
            self._heed(mast.plan.proceed, mast.plan.lever)
        field.faults["absent", "towerman"] = lambda absent: None

    def _heed(self, output: str, lever: str | None) -> None:
        def look() -> None:
            if self._field.outputs[output] and self._last_moves.get(lever) != "reverse":
                self._away_until = self._field.now + _STAND_BACK

        self._field.watch((output,), look)

    def start(self) -> None:
        """Come on duty."""
        self._job = self._take_over()
        self._field.after(_PACE, self._act)

    def _act(self) -> None:
        self._field.after(_PACE, self._act)
        if self._field.now < self._away_until or ("absent", "towerman") in self._field.active_faults:
            self._job = None
            return
        self._job = self._job or self._next_job()
        if self._job and next(self._job, True):
            self._job = None

    def _next_job(self) -> Job | None:
        for bridge in self._bridges.values():
            if bridge.plan.lever and not bridge.at_rest:
                return self._lift(bridge, prove=False)
        for train in self._railway.trains:
            masts = [] if train.halted else self._lookout.ahead(train)
            if masts and masts[0].name in self._routes:
                return self._line(train, next(self._routes[masts[0].name]))
        return None

    def _take_over(self) -> Job:
        for _ in range(_BRIEF):
            yield
        self._field.presses.extend(self._plan.first)
        for bridge in self._bridges.values():
            if bridge.plan.lever:
                yield from self._lift(bridge, prove=True)
        return True

    def _line(self, train: Train, route: Route) -> Job:
        mast = self._masts[route.signal]
        bridge = self._bridges[route.over] if route.over else None
        self._restore_signals()
        yield
        if bridge and not (yield from self._take(bridge)):
            yield from self._lift(bridge, prove=True)
            yield from self._take(bridge)
        lies = {**dict.fromkeys(route.normal, "normal"), **dict.fromkeys(route.reverse, "reverse")}
        if not (yield from self._set(lies)):
            return False
        # The last train may still hold the route, or a dwarf's time lock may be running.
        while not (yield from self._try(_DWARF, lambda: mast.proceed, mast.plan.lever, "reverse")):
            if not any(other.speed for other in self._railway.trains if other is not train):
                return bridge is not None and (yield from self._lift(bridge, prove=True))
        while mast.proceed and not train.gone and mast in self._lookout.ahead(train):
            yield
        yield
        self._restore_signals()
        return True

    def _take(self, bridge: Bridge) -> Job:
        return self._try(_BRIEF, lambda: not self._is_free(bridge), bridge.plan.lever, "reverse")

    def _lift(self, bridge: Bridge, prove: bool) -> Job:
        self._restore_signals()
        yield
        yield from self._set(
            {name: "normal" for name, machine in self._machines.items() if machine.plan.lever}
        )
        if not (yield from self._try(_BRIEF, partial(self._is_free, bridge), bridge.plan.lever, "normal")):
            return False
        if prove:
            bridge.prove()
        while not bridge.at_rest and self._is_free(bridge):
            yield
        return True

    def _set(self, lies: Mapping[str, str]) -> Job:
        def wrong() -> list[str]:
            return [name for name, lie in lies.items() if not self._field.inputs[f"{name}_is_{lie}"]]

        for _ in range(_PATIENT):
            if not wrong():
                return True
            self._move((self._machines[name].plan.lever, lies[name]) for name in wrong())
            yield
        return False

    def _try(self, tries: int, done: Callable[[], bool], lever: str | None, lie: str) -> Job:
        for _ in range(tries):
            self._move([(lever, lie)])
            yield
            if done():
                return True
        return False

    def _is_free(self, bridge: Bridge) -> bool:
        return bridge.plan.release is not None and bool(self._field.outputs[bridge.plan.release])

    def _restore_signals(self) -> None:
        self._move((mast.plan.lever, "normal") for mast in self._masts.values())

    def _move(self, moves: Iterable[tuple[str | None, str]]) -> None:
        for lever, lie in moves:
            if lever:
                self._last_moves[lever] = lie
                self._field.presses.append(f"{lever}_{lie}")

"""A simulated towerman, who works a frame from what he can see: trains, boats, switches and signals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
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

#: What he does next. A piece of work that takes several moves is told what to do after it.
Job = Callable[[], None]


def _rest() -> None:
    pass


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
            signal: [route for route in plan.routes if route.signal == signal]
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
        self._job = partial(self._take_over, _BRIEF)
        self._field.after(_PACE, self._act)

    def _act(self) -> None:
        self._field.after(_PACE, self._act)
        job, self._job = self._job or self._look_for_work, None
        if self._field.now >= self._away_until and ("absent", "towerman") not in self._field.active_faults:
            job()

    def _look_for_work(self) -> None:
        for bridge in self._bridges.values():
            if bridge.plan.lever and not bridge.at_rest:
                self._lift(bridge, _rest, prove=False)
                return
        for train in self._railway.trains:
            masts = [] if train.halted else self._lookout.ahead(train)
            if masts and (routes := self._routes.get(masts[0].name)):
                routes.append(routes.pop(0))
                self._restore_signals()
                self._job = partial(self._line, train, routes[-1])
                return

    def _take_over(self, pause: int) -> None:
        if pause:
            self._job = partial(self._take_over, pause - 1)
            return
        self._field.presses.extend(self._plan.first)
        proving: Job = _rest
        for bridge in reversed(list(self._bridges.values())):
            if bridge.plan.lever:
                proving = partial(self._lift, bridge, proving)
        proving()

    def _line(self, train: Train, route: Route) -> None:
        mast = self._masts[route.signal]
        bridge = self._bridges[route.over] if route.over else None
        lies = {**dict.fromkeys(route.normal, "normal"), **dict.fromkeys(route.reverse, "reverse")}

        def clear_signal() -> None:
            self._try(_DWARF, lambda: mast.proceed, (mast.plan.lever, "reverse"), see_past, try_again)

        def try_again() -> None:
            # The last train may still hold the route, or a dwarf's time lock may be running.
            if any(other.speed for other in self._railway.trains if other is not train):
                clear_signal()
            elif bridge:
                self._lift(bridge, _rest)

        def see_past() -> None:
            coming = mast.proceed and not train.gone and mast in self._lookout.ahead(train)
            self._job = see_past if coming else self._restore_signals

        set_route = partial(self._set, _PATIENT, lies, clear_signal, _rest)
        if bridge:
            take_again = partial(self._take, bridge, set_route, set_route)
            self._take(bridge, set_route, partial(self._lift, bridge, take_again))
        else:
            set_route()

    def _take(self, bridge: Bridge, then: Job, otherwise: Job) -> None:
        self._try(_BRIEF, lambda: not self._is_free(bridge), (bridge.plan.lever, "reverse"), then, otherwise)

    def _lift(self, bridge: Bridge, then: Job, prove: bool = True) -> None:
        def free() -> None:
            self._try(_BRIEF, partial(self._is_free, bridge), (bridge.plan.lever, "normal"), freed, then)

        def freed() -> None:
            if prove:
                bridge.prove()
            watch()

        def watch() -> None:
            if not bridge.at_rest and self._is_free(bridge):
                self._job = watch
            else:
                then()

        self._restore_signals()
        lies = {name: "normal" for name, machine in self._machines.items() if machine.plan.lever}
        self._job = partial(self._set, _PATIENT, lies, free, free)

    def _set(self, tries: int, lies: Mapping[str, str], then: Job, otherwise: Job) -> None:
        wrong = [name for name, lie in lies.items() if not self._field.inputs[f"{name}_is_{lie}"]]
        if not tries:
            otherwise()
        elif not wrong:
            then()
        else:
            self._move((self._machines[name].plan.lever, lies[name]) for name in wrong)
            self._job = partial(self._set, tries - 1, lies, then, otherwise)

    def _try(
        self, tries: int, done: Callable[[], bool], move: tuple[str | None, str], then: Job, otherwise: Job
    ) -> None:
        def look() -> None:
            if done():
                then()
            elif tries > 1:
                self._try(tries - 1, done, move, then, otherwise)
            else:
                otherwise()

        self._move([move])
        self._job = look

    def _is_free(self, bridge: Bridge) -> bool:
        return bridge.plan.release is not None and bool(self._field.outputs[bridge.plan.release])

    def _restore_signals(self) -> None:
        self._move((mast.plan.lever, "normal") for mast in self._masts.values())

    def _move(self, moves: Iterable[tuple[str | None, str]]) -> None:
        for lever, lie in moves:
            if lever:
                self._last_moves[lever] = lie
                self._field.presses.append(f"{lever}_{lie}")

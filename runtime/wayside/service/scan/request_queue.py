"""Where users' requests wait for the gap between two scans, and forces and held buttons expire."""

from __future__ import annotations

import time
from collections import deque
from dataclasses import dataclass, replace

import structlog

from wayside.engine.changeover import can_be_held
from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.lang.types import Raw, Scalar
from wayside.lang.values import format_value
from wayside.model.alarms import AlarmKind
from wayside.model.records import Applied, MachineCall
from wayside.model.requests import (
    HoldCommand,
    Refused,
    Request,
    ResetFault,
    SetCommand,
    SetCommands,
    SetForce,
    Unforce,
    Why,
    checked_value,
)
from wayside.model.status import Force
from wayside.service.messages import Answer, Ask
from wayside.service.scan.alarms import AlarmBoard
from wayside.site.map.io_map import IoMap
from wayside.text.durations import format_duration

log = structlog.get_logger()

MOST_WAITING = 256
MOST_PER_SCAN = 16

#: The alarms that a reset acknowledges, each with what it is about.
_ACKNOWLEDGED = {
    (AlarmKind.RETAIN, "damaged"): "the loss of the retained values",
    (AlarmKind.SITE, "damaged"): "the loss of the record of what ran",
    (AlarmKind.SITE, "left_over"): "the unknown state of the outputs that left the map",
}


@dataclass(frozen=True, slots=True)
class _Held:
    """A force, and the logic time of its expiry."""

    force: Force
    expires: int


@dataclass(frozen=True, slots=True)
class _Lease:
    """Who holds a button, and the logic time at which it lets go."""

    user: str
    expires: int


class RequestQueue:
    """Every call that it makes on the machine is listed in `calls`, and every outcome in `answers`."""

    def __init__(self, io_map: IoMap, image: Image, machine: Machine, alarms: AlarmBoard) -> None:
        self._io_map, self._image, self._machine, self._alarms = io_map, image, machine, alarms
        self._waiting: deque[Ask] = deque()
        self._held: dict[str, _Held] = {}
        self._leases: dict[str, _Lease] = {}
        self.calls: list[Applied] = []
        self.answers: list[Answer] = []

    @property
    def forces(self) -> dict[str, Force]:
        return {name: held.force for name, held in self._held.items()}

    @property
    def held(self) -> tuple[str, ...]:
        """The buttons that are held."""
        return tuple(self._leases)

    def accept(self, ask: Ask) -> None:
        if len(self._waiting) < MOST_WAITING:
            self._waiting.append(ask)
        else:
            self.answers.append(Answer(ask.number, Refused(Why.STATE, "too many requests are waiting")))

    def expire(self, now: int) -> None:
        if self._held:
            for name in [name for name, held in self._held.items() if now >= held.expires]:
                self._release(name, "", f"the force on {name} expired")
        if self._leases:
            for name in [name for name, lease in self._leases.items() if now >= lease.expires]:
                self._set(name, False, self._leases.pop(name).user)

    def serve(self, now: int) -> None:
        """Apply what is waiting, in order. Logic sees every value that is set for at least one scan."""
        touched: set[str | None] = set()
        while self._waiting and len(touched) < MOST_PER_SCAN:
            request = self._waiting[0].request
            names = _names(request)
            if not touched.isdisjoint(names) or self._would_be_split(request):
                break
            touched.update(names)
            ask = self._waiting.popleft()
            outcome: str | Refused
            try:
                if time.monotonic_ns() > ask.deadline:
                    raise Refused(Why.STATE, "the request waited too long, and was dropped")
                outcome = self._apply(ask, now)
            except Refused as refusal:
                outcome = refusal
            self.answers.append(Answer(ask.number, outcome))

    def move_to(self, io_map: IoMap, image: Image, machine: Machine) -> None:
        """After an online change, in which `machine` has adopted the forces that still fit."""
        self._io_map, self._image, self._machine = io_map, image, machine
        self._leases = {
            name: lease for name, lease in self._leases.items() if can_be_held(io_map.commands.get(name))
        }
        for name, held in list(self._held.items()):
            if (value := machine.forces.get(image.slots.get(name, -1))) is not None:
                # It may have a new type, or an enumeration's member a new number.
                self._held[name] = replace(held, force=replace(held.force, value=value))
            else:
                del self._held[name]
                self._alarms.clear(AlarmKind.FORCE, name, f"the force on {name} ended with the reload")

    def _would_be_split(self, request: Request) -> bool:
        """A press that waited behind an earlier one would reach the logic after the rest of its request."""
        if not (isinstance(request, SetCommands) and self._machine.pressing):
            return False
        slots = self._image.slots
        return any(
            each.value and self._machine.is_pressing(slots.get(each.name, -1)) for each in request.commands
        )

    def _apply(self, ask: Ask, now: int) -> str:
        match request := ask.request:
            case SetCommand():
                return self._command(request)
            case SetCommands():
                return self._commands(request)
            case HoldCommand():
                return self._hold(request, now)
            case SetForce():
                return self._force(request, now)
            case Unforce():
                return self._unforce(request)
        return self._reset(ResetFault(request.user))

    def _command(self, request: SetCommand) -> str:
        self._check_command(request)
        return self._take_command(request)

    def _commands(self, request: SetCommands) -> str:
        """Once all are checked, none can be refused: `serve` has waited for room for each press."""
        for command in request.commands:
            self._check_command(command)
        # A log line for each of hundreds of commands would make the scan late.
        apart = len(request.commands) <= MOST_PER_SCAN
        done = ", ".join([self._take_command(command, logged=apart) for command in request.commands])
        if not apart:
            log.info("commands", done=done, user=request.user, scan=self._alarms.scan)
        return done

    def _check_command(self, request: SetCommand) -> None:
        """The hub has checked it too, but perhaps against the map from before a reload."""
        name = request.name
        self._existing(name, request.type)
        if (command := self._io_map.commands.get(name)) is None:
            raise Refused(Why.READ_ONLY, f"`{name}` is no longer a command")
        if command.min is not None or command.max is not None:
            checked_value(name, request.type, request.value, command.min, command.max)
        if name in self._held:
            raise Refused(Why.STATE, f"`{name}` is forced")
        if command.momentary and request.value and self._machine.fault:
            # It would otherwise act at the reset, when nobody expects it.
            raise Refused(Why.STATE, f"`{name}` cannot be pressed while the logic is in FAULT")
        if command.momentary and request.value and self._machine.is_behind(self._image.slots[name]):
            raise Refused(Why.STATE, f"too many presses of `{name}` are waiting for a slow task")

    def _take_command(self, request: SetCommand, logged: bool = True) -> str:
        name, slot = request.name, self._image.slots[request.name]
        if not self._io_map.commands[name].momentary:
            return self._set(name, request.value, request.user, logged)
        if not request.value:
            return f"{name} is momentary, so FALSE does nothing"
        if not self._machine.press(slot):
            raise Refused(Why.STATE, f"too many presses of `{name}` are waiting")
        self.calls.append(Applied(MachineCall.PRESS, slot, True, request.user))
        if logged:
            log.info("command", tag=name, value="TRUE", user=request.user, scan=self._alarms.scan)
        return f"{name} pressed"

    def _set(self, name: str, value: Raw, user: str, logged: bool = True) -> str:
        slot = self._image.slots[name]
        self._machine.set(slot, value)
        self.calls.append(Applied(MachineCall.SET, slot, value, user))
        shown = format_value(self._image.variables[slot].type, value)
        if logged:
            log.info("command", tag=name, value=shown, user=user, scan=self._alarms.scan)
        return f"{name} set to {shown}"

    def _hold(self, request: HoldCommand, now: int) -> str:
        name = request.name
        if not can_be_held(self._io_map.commands.get(name)):
            raise Refused(Why.TYPE, "only a BOOL command that is not momentary can be held")
        if not request.lease:
            # Even under a force, so that the button is not found held when the force ends.
            self._leases.pop(name, None)
            self._set(name, False, request.user)
            return f"{name} is released"
        if name in self._held:
            raise Refused(Why.STATE, f"`{name}` is forced")
        if name not in self._leases or not self._machine.get(self._image.slots[name]):
            self._set(name, True, request.user)
        self._leases[name] = _Lease(request.user, now + request.lease)
        return f"{name} is held"

    def _force(self, request: SetForce, now: int) -> str:
        name, slot = request.name, self._existing(request.name, request.type)
        force = Force(name, request.value, request.user, time.time_ns() + request.duration)
        self._held[name] = _Held(force, now + request.duration)
        self._machine.force(slot, request.value)
        self.calls.append(Applied(MachineCall.FORCE, slot, request.value, request.user))
        shown, length = format_value(request.type, request.value), format_duration(request.duration)
        message = f"{name} forced to {shown} by {request.user} for {length}"
        self._alarms.raise_(AlarmKind.FORCE, name, message, reword=True)
        return message

    def _unforce(self, request: Unforce) -> str:
        names = list(self._held) if request.name is None else [request.name]
        if request.name and request.name not in self._held:
            raise Refused(Why.STATE, f"`{request.name}` is not forced")
        for name in names:
            self._release(name, request.user, f"the force on {name} was released by {request.user}")
        return f"released {', '.join(names)}" if names else "nothing is forced"

    def _release(self, name: str, user: str, message: str) -> None:
        slot = self._image.slots[name]
        self._machine.unforce(slot)
        self.calls.append(Applied(MachineCall.UNFORCE, slot, user=user))
        del self._held[name]
        self._alarms.clear(AlarmKind.FORCE, name, message)

    def _reset(self, request: ResetFault) -> str:
        done, acknowledged = [], dict(_ACKNOWLEDGED)
        if self._machine.fault:
            del acknowledged[AlarmKind.SITE, "left_over"]  # To give up on outputs takes a reset of its own.
            self._machine.reset_fault()
            self.calls.append(Applied(MachineCall.RESET_FAULT, user=request.user))
            self._alarms.clear(AlarmKind.LOGIC_FAULT, "", f"the logic fault was reset by {request.user}")
            done.append("the fault is reset")
        for key, what in acknowledged.items():
            if self._alarms.is_active(*key):
                self._alarms.clear(*key, f"{what} was acknowledged by {request.user}")
                done.append(f"{what} is acknowledged")
        return ", and ".join(done) or "there is no fault to reset"

    def _existing(self, name: str, type: Scalar) -> int:
        slot = self._image.slots.get(name)
        if slot is None or self._image.variables[slot].type != type:
            raise Refused(Why.UNKNOWN, f"a reload has just changed `{name}`")
        return slot


def _names(request: Request) -> list[str | None]:
    """The variables that a request acts on. None stands for the site as a whole."""
    if isinstance(request, SetCommands):
        return [command.name for command in request.commands]
    return [getattr(request, "name", None)]

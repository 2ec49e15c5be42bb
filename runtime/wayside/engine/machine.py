"""The running logic: its memory, and one scan at a time. It has no socket and no clock."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from wayside.engine.image import Image
from wayside.engine.state import Match, State, fitted, matching_slots, restorable, state_of, typed
from wayside.engine.watcher import K, SlotWatcher
from wayside.lang.ir import Role, Variable
from wayside.lang.presses import MOST_PRESSES
from wayside.lang.types import TIME, Raw
from wayside.text.diagnostics import placed

MAX_WAITING_PRESSES = 16

_LAST_TIME = TIME.high


@dataclass(frozen=True, slots=True)
class LogicFault:
    """For logic in XML, `message` ends with the POU, and the rung or element."""

    message: str
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}"


_OUT_OF_TIME = LogicFault("logic time has passed 292 years, which is the longest TIME", "", 0)


class Machine:
    """Values are raw and named by slot. Logic time must never go back between scans."""

    def __init__(self, image: Image) -> None:
        self.image = image
        self.fault: LogicFault | None = None
        #: The logic time of the last scan.
        self.time = 0
        self._executor = executor = image.code.start(image.variables)
        self._forces: dict[int, Raw] = {}
        self._presses: dict[int, int] = {}  # how many more changes each pressed command has to make
        #: The value that logic, devices and clients see.
        self.get = executor.get
        #: The value that lies under any force.
        self.unforced = executor.unforced

    def set(self, slot: int, value: Raw) -> None:
        """While the slot is forced, this sets the value that it goes back to."""
        if self._executor.set(slot, value) and slot in self.image.weights:
            self._executor.set(self.image.weights[slot], 0)  # It did not come from the clock.

    def reader(self, slots: Iterable[int]) -> Callable[[], tuple[Raw, ...]]:
        """A quick way to get these slots again and again."""
        return self._executor.reader(slots)

    def watcher(self, slots: Mapping[K, int]) -> SlotWatcher[K]:
        """A quick way to learn which of these slots have changed."""
        return self._executor.watcher(slots)

    def snapshot(self, forced: bool = True) -> list[Raw]:
        """Every slot's value. Without `forced`, a forced slot gives the value that it would go back to."""
        return self._executor.snapshot(forced)

    def scan(self, now: int) -> None:
        """Run the logic once. A fault makes the outputs safe, and nothing runs until it is reset."""
        if self._presses:
            self._work_presses()
        self.time = now
        if self.fault or now > _LAST_TIME:
            self._halt(_OUT_OF_TIME)
            return
        try:
            self._executor.scan(now)
        except BaseException as error:  # noqa: BLE001
            self._fail(error)

    def run(self, now: int, period: int, until: int) -> int:
        """Scan at `now`, and pass over the scans before `until` that could change nothing.

        Gives the time of the next scan, and leaves the machine exactly as if every one had run.
        """
        following, was_faulted = now + period, self.fault is not None
        if self._presses or following >= until or was_faulted or now > _LAST_TIME:
            due = until if was_faulted and not self._presses else now
            self.scan(now)
        else:
            self.time = now
            try:
                due = self._executor.run(now)
            except BaseException as error:  # noqa: BLE001
                self._fail(error)
                return following
        if due <= following or until <= following:
            return following
        following = now - (now - min(due, until, until if was_faulted else _LAST_TIME + 1)) // period * period
        self.time = following - period
        if not was_faulted:
            self._executor.pass_to(self.time)
        return following

    def reset_fault(self) -> None:
        """Presses that a slow task has yet to see are dropped, since nobody expects them any more."""
        self.fault = None
        for counters in self.image.presses.values():
            for slot in counters:
                self.set(slot, 0)
        self._show_forces()

    def broken_rules(self) -> tuple[str, ...]:
        """The rules that the last scan broke. None is judged in a fault."""
        if not self.get(self.image.any_broken) or self.fault:
            return ()
        return tuple(
            rule.name
            for rule in self.image.monitors
            if (rule.premise is None or self.get(rule.premise)) and not self.get(rule.claim)
        )

    def rule_errors(self) -> dict[str, str]:
        """The broken rules that could not be evaluated, each with the reason."""
        broken = self.broken_rules()
        return {
            rule.name: failure.reasons[number - 1]
            for rule in self.image.monitors
            for failure in reversed(rule.failures)
            # A number that was carried over from other logic may have no reason here.
            if rule.name in broken and 0 < (number := int(self.get(failure.slot))) <= len(failure.reasons)
        }

    @property
    def pressing(self) -> bool:
        return bool(self._presses)

    def presses_due(self) -> dict[int, Raw]:
        """The value that the next scan will begin by giving each pressed command."""
        return {slot: changes % 2 == 0 for slot, changes in self._presses.items()}

    def is_pressing(self, slot: int) -> bool:
        """Whether a new press would have to wait behind an earlier one."""
        return slot in self._presses

    def is_behind(self, slot: int) -> bool:
        """Whether a slow task has no room for another press."""
        coming = self._presses.get(slot, 0) // 2
        return any(
            int(self.get(count)) + coming >= MOST_PRESSES for count in self.image.presses.get(slot, ())
        )

    def press(self, slot: int) -> bool:
        """Make a BOOL TRUE for one scan, then FALSE for at least one. False if too many presses wait."""
        changes = self._presses.get(slot, 0)
        if changes >= 2 * MAX_WAITING_PRESSES or self.is_behind(slot):
            return False
        self._presses[slot] = changes + 2
        return True

    @property
    def forces(self) -> Mapping[int, Raw]:
        return self._forces

    def force(self, slot: int, value: Raw) -> None:
        """Logic, devices and clients see `value`, whatever is stored. A fault still makes outputs safe."""
        self._forces[slot] = value
        self._show_forces()

    def unforce(self, slot: int) -> None:
        if self._forces.pop(slot, None) is not None:
            self._executor.unforce(slot)

    def state(self, retained_only: bool = False) -> State:
        return state_of(self.image, self.snapshot(forced=False), self.time, retained_only)

    def restore(self, state: State, now: int) -> None:
        """Take every value that fits its namesake. Timers go on from where they were in `state`."""
        for slot, value in sorted(restorable(self.image, state, now)):  # Each weight follows its variable.
            self.set(slot, value)
        self.time = now

    def adopt(self, old: Machine, matches: Iterable[Match] | None = None) -> None:
        """Carry on where `old` left off. `matches` may be worked out beforehand, with `matching_slots`.

        If the layout's constants have changed, a variable that still has its initial value takes its new
        one, unless it is retained. So a block that is set up in its declaration follows the layout.
        """

        def carried(raw: Raw) -> Raw | None:
            return fitted(self.image.variables[slot].type, typed(old.image.variables[before].type, raw))

        values, before_values = self.snapshot(), old.snapshot(forced=False)
        new_layout = old.image.from_layout != self.image.from_layout
        for before, slot, same in matching_slots(old.image, self.image) if matches is None else matches:
            value = before_values[before] if same else carried(before_values[before])
            if value is not None and not (new_layout and _is_as_declared(old.image.variables[before], value)):
                values[slot] = value
            if before in old._presses and same:
                self._presses[slot] = old._presses[before]
            if before in old._forces:
                forced = old._forces[before] if same else carried(old._forces[before])
                if forced is not None:
                    self._forces[slot] = forced
        for slot, weight in self.image.weights.items():
            variable = self.image.variables[slot]
            if (was := old.image.slots.get(variable.name)) is not None and was not in old.image.weights:
                values[weight] = int(was in old.image.moments and values[slot] != variable.initial)
        self.time, self.fault = old.time, old.fault
        self._executor.load(values)
        self._show_forces()

    def bookmark(self) -> Callable[[], None]:
        """Gives a function that puts the machine back exactly as it is now. Forces must not change."""
        memory, simple, presses = self._executor.bookmark(), (self.fault, self.time), dict(self._presses)

        def go_back() -> None:
            memory()
            (self.fault, self.time), self._presses = simple, dict(presses)

        return go_back

    def timers(self) -> tuple[int, ...]:
        """When the first of the running timers ends, and when each began."""
        return self._executor.timers()

    def discard(self) -> None:
        """It will not be used again. Break any cycles that would keep its memory until a collection."""
        self._executor.discard()

    def _work_presses(self) -> None:
        for slot, changes in list(self._presses.items()):
            self.set(slot, changes % 2 == 0)
            if changes > 1:
                self._presses[slot] = changes - 1
            else:
                del self._presses[slot]

    def _show_forces(self) -> None:
        for slot, value in self._forces.items():
            self._executor.force(slot, value)
        if self.fault:
            self._halt(self.fault)

    def _fail(self, error: BaseException) -> None:
        origin = self._executor.recover(error)
        if not isinstance(error, Exception):
            raise error
        message = "division by zero" if isinstance(error, ZeroDivisionError) else str(error) or repr(error)
        file, line, within = origin or ("", 0, "")
        self._halt(LogicFault(placed(message, within), file, line))

    def _halt(self, fault: LogicFault) -> None:
        """The first fault stands."""
        self.fault = self.fault or fault
        for slot, value in self.image.safe.items():
            self._executor.set(slot, value)
            if slot in self._forces:
                self._executor.force(slot, value)


def _is_as_declared(variable: Variable, value: Raw) -> bool:
    return value == variable.initial and variable.role in (Role.GLOBAL, Role.LOCAL) and not variable.retain

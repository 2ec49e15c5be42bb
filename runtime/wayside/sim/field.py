"""The simulated field's wiring and calendar. Models plug into a `Field`; it reads no clock of its own."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from wayside.lang.types import Raw
from wayside.text.diagnostics import Span
from wayside.text.durations import SECOND

NEVER = 2**63
#: A fault's kind and its target, such as `("jam", "north")`.
Fault = tuple[str, str]
BY_HAND = "set"


@dataclass(frozen=True, slots=True)
class Inquiry:
    """What would explain a failure: why a variable, condition or rule was as the last scan by `time` left it.

    `occasion` says what was special about an earlier time, as in "when the valve had to shut".
    """

    about: str
    time: int
    occasion: str = ""


@dataclass(frozen=True, slots=True)
class Failure:
    """Something that must not happen. `kind` is a fixed word or a rule's name, and `message` says why.

    `subject` names the equipment concerned, if any. Within one kind, a greater `severity` is worse.
    """

    time: int
    kind: str
    message: str
    span: Span | None = None
    subject: str = ""
    severity: float = 0
    questions: tuple[Inquiry, ...] = field(default=(), compare=False)


@dataclass(eq=False, slots=True)
class Timer:
    action: Callable[[], None] | None

    def cancel(self) -> None:
        self.action = None


class Field:
    """What lies between the controller's outputs and its inputs.

    Nothing is polled: a model acts when an output that it watches changes, or when its timer falls due.
    """

    def __init__(self, inputs: Mapping[str, Raw], outputs: Mapping[str, Raw], now: int = 0) -> None:
        self.now = self._began = now
        #: The time of the controller's latest scan. A timer that is due at the same time runs before it.
        self.scanned: int | None = None
        #: What each input reads, faults included, and what each output was last set to.
        self.inputs = dict(inputs)
        self.outputs = dict(outputs)
        #: What `take_changes` will give.
        self.changed: dict[str, Raw] = {}
        self.failures: list[Failure] = []
        #: What `caution` has reported. It is a failure instead if `strict`, or if its kind is in `provoked`.
        self.warnings: list[Failure] = []
        self.strict = False
        self.provoked: tuple[str, ...] = ()
        #: False if the logic holds one lamp of each flashing pair lit, for speed. That counts as flashing.
        self.lamps_flash = True
        #: Whether the controller is scanning, and the outputs that it cannot reach. See `is_lost`.
        self.running = True
        self._cut_off: set[str] = set()
        #: Whether any output may be lost.
        self.any_lost = False
        self._control_watchers: list[Callable[[], None]] = []
        #: How to start (True) and end (False) each fault that the models offer.
        self.faults: dict[Fault, Callable[[bool], None]] = {}
        self.active_faults: dict[Fault, None] = {}
        #: For each kind of equipment, by name, a function that gives its state as plain data for the panel.
        self.views: dict[str, dict[str, Callable[[], object]]] = {}
        #: For each piece of equipment, the states in which a scenario may start it.
        self.starts: dict[str, dict[str, Callable[[], None]]] = {}
        #: Each sets a simulated operator to work: in the demo, and in a scenario that is `attended`.
        self.attendants: list[Callable[[], None]] = []
        #: Momentary commands that attendants have pressed and the controller has yet to be given.
        self.presses: list[str] = []
        #: Whether anyone has pressed, set or broken anything, and each kind of fault that there has been.
        self.touched = False
        self.fault_kinds_seen: set[str] = set()
        #: When each fault started (True) or ended (False). Setting a variable is a fault `BY_HAND`.
        self.fault_log: list[tuple[int, Fault, bool]] = []
        self.ever_driven: set[str] = set()
        #: What each input would read with no fault pinning it.
        self.driven = dict(inputs)
        self._pins: dict[str, dict[Fault, Raw]] = {}
        self._watchers: dict[str, list[Callable[[], None]]] = {}
        self._acted_on: tuple[str, ...] = ()
        self._timers: list[tuple[int, int, Timer]] = []
        #: How many timers have been set. Those that fall due together run in that order.
        self.timers_set = 0

    def drive(self, tag: str, value: Raw) -> None:
        """Set an input, unless a fault pins it. A tag that the I/O map lacks is ignored."""
        if tag in self.driven:
            self.driven[tag] = value
            self.ever_driven.add(tag)
            self._read(tag)

    def watch(self, tags: Iterable[str], action: Callable[[], None]) -> None:
        """Call `action` whenever one of these outputs has changed. A model reads no other output."""
        tags = tuple(tags)
        self._acted_on += tags
        self.observe(tags, action)

    def observe(self, tags: Iterable[str], action: Callable[[], None]) -> None:
        """As `watch`, for outputs that are only judged: they move nothing, and change no input."""
        for tag in tags:
            self._watchers.setdefault(tag, []).append(action)

    @property
    def watched(self) -> tuple[str, ...]:
        """The outputs that some model acts on."""
        return tuple(dict.fromkeys(self._acted_on))

    @property
    def observed(self) -> tuple[str, ...]:
        """The outputs that some model acts on or judges."""
        return tuple(self._watchers)

    def after(self, delay: int, action: Callable[[], None]) -> Timer:
        """Call `action` once, `delay` nanoseconds from now."""
        timer = Timer(action)
        self.timers_set += 1
        heapq.heappush(self._timers, (self.now + max(0, delay), self.timers_set, timer))
        return timer

    def ask(self, *about: str | None, at: int = NEVER, occasion: str = "") -> tuple[Inquiry, ...]:
        """Questions about the present, or about an earlier time `at` which the failure was decided."""
        present = self.now if self.scanned == self.now else self.now - 1
        time = min(max(at, self._began), present)
        return tuple(Inquiry(it, time, occasion) for it in about if it)

    def fail(
        self,
        kind: str,
        message: str,
        span: Span | None = None,
        *,
        subject: str = "",
        severity: float = 0,
        why: tuple[Inquiry, ...] = (),
    ) -> None:
        self.failures.append(Failure(self.now, kind, message, span, subject, severity, why))

    def caution(
        self,
        kind: str,
        message: str,
        *,
        subject: str = "",
        severity: float = 0,
        why: tuple[Inquiry, ...] = (),
    ) -> None:
        """Report what fails only a strict scenario. In any other it is a warning."""
        found = self.failures if self.strict or kind in self.provoked else self.warnings
        found.append(Failure(self.now, kind, message, None, subject, severity, why))

    def is_lost(self, output: str) -> bool:
        """Whether the logic has no say over this output: the controller is down, or the device is silent."""
        return not self.running or output in self._cut_off

    def watch_control(self, action: Callable[[], None]) -> None:
        """Call `action` whenever `is_lost` may have changed."""
        self._control_watchers.append(action)

    def set_running(self, running: bool) -> None:
        """Call it before the outputs that follow from the change are written."""
        if running != self.running:
            self.running = running
            self._control_changed()

    def cut_off(self, outputs: Iterable[str], lost: bool) -> None:
        (self._cut_off.update if lost else self._cut_off.difference_update)(outputs)
        self._control_changed()

    def _control_changed(self) -> None:
        self.any_lost = not self.running or bool(self._cut_off)
        for action in self._control_watchers:
            action()

    def add_pin(self, kind: str, tag: str, value: Raw) -> None:
        """Offer a fault that makes an input read `value`."""

        def apply(active: bool) -> None:
            pins = self._pins.setdefault(tag, {})
            if active:
                pins[kind, tag] = value
            else:
                del pins[kind, tag]
            self._read(tag)

        self.faults[kind, tag] = apply

    def note_fault(self, kind: str) -> None:
        self.touched = True
        self.fault_kinds_seen.add(kind)

    def set_fault(self, fault: Fault, active: bool = True) -> None:
        if active:
            self.note_fault(fault[0])
        if active == (fault in self.active_faults):
            return
        if active:
            self.active_faults[fault] = None
        else:
            del self.active_faults[fault]
        self.fault_log.append((self.now, fault, active))
        self.faults[fault](active)

    def write(self, outputs: Mapping[str, Raw]) -> None:
        """Take these outputs all at once, and then tell the models."""
        actions: dict[Callable[[], None], None] = {}
        present, watchers = self.outputs, self._watchers
        for tag, value in outputs.items():
            if present[tag] != value:
                present[tag] = value
                for action in watchers.get(tag, ()):
                    actions[action] = None
        for action in actions:
            action()

    def take_changes(self) -> dict[str, Raw]:
        """The inputs that have changed since the last call."""
        changed, self.changed = self.changed, {}
        return changed

    def next_event(self) -> int:
        """When the next timer is due, or NEVER."""
        timers = self._timers
        while timers and timers[0][2].action is None:
            heapq.heappop(timers)
        return timers[0][0] if timers else NEVER

    def advance(self, time: int) -> None:
        """Run every timer that is due by `time`, each at its own moment."""
        timers = self._timers
        while timers and timers[0][0] <= time:
            self.now, _, timer = heapq.heappop(timers)
            if timer.action:
                timer.action()
        self.now = max(self.now, time)

    def _read(self, tag: str) -> None:
        pins = self._pins.get(tag)
        value = next(reversed(pins.values())) if pins else self.driven[tag]
        if self.inputs[tag] != value:
            self.inputs[tag] = self.changed[tag] = value


class Travel:
    """A mechanism that moves at one steady rate. Its position is in nanoseconds of travel, so it is exact.

    `arrived` is called whenever it reaches one of `marks`. It stops at the first and the last of them.
    """

    def __init__(self, field: Field, marks: Iterable[int], start: int, arrived: Callable[[], None]) -> None:
        self._field = field
        self._marks = sorted(set(marks))
        self._arrived = arrived
        self._timer = Timer(None)
        self._position = start
        self._since = field.now
        #: Travel for each nanosecond: positive, negative, or 0 at rest.
        self.rate = 0.0

    @property
    def position(self) -> int:
        moved = round((self._field.now - self._since) * self.rate)
        return min(max(self._position + moved, self._marks[0]), self._marks[-1])

    def move(self, rate: float, position: int | None = None) -> None:
        """Go on at `rate`, from `position` or from where it is."""
        here = self.position if position is None else position
        ahead = [mark for mark in self._marks if (mark - here) * rate > 0]
        self._position, self._since, self.rate = here, self._field.now, rate if ahead else 0.0
        self._timer.cancel()
        if ahead:
            mark = ahead[0] if rate > 0 else ahead[-1]
            self._timer = self._field.after(round((mark - here) / rate), lambda: self._reach(mark))

    def _reach(self, mark: int) -> None:
        self.move(self.rate, mark)
        self._arrived()


def seconds(nanoseconds: int) -> str:
    """A time as reports show it, such as `27.35 s`."""
    return f"{nanoseconds / SECOND:.2f} s"

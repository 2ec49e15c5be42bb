"""A site's real logic and its simulated field, in a closed loop in virtual time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.plant import CompiledPlant, plant_of
from wayside.engine.watcher import SlotWatcher
from wayside.lang.ir import Role
from wayside.lang.types import Kind, Raw
from wayside.lang.values import format_value
from wayside.sim.field import BY_HAND
from wayside.sim.field_judge import field_judge
from wayside.sim.links import Links
from wayside.sim.plant import Plant
from wayside.sim.plant_model import Observer, PlantModel
from wayside.site import Site
from wayside.site.layout import for_layout
from wayside.site.rules import Rule
from wayside.text.durations import SECOND, format_duration

#: With the field at rest, a site's logic has settled this long after start-up.
START_UP = 30 * SECOND
_PATH = re.compile(r"(?<![\w#.])[a-z_][\w.\[\]]*", re.IGNORECASE)

Change = tuple[int, str, Raw]


def variables_in(image: Image, *expressions: str) -> dict[str, int]:
    """The slot of each variable that these expressions name. Constants are left out."""
    names = (name.lower() for text in expressions for name in _PATH.findall(text))
    slots = {name: image.slots[name] for name in names if name in image.slots}
    return {name: slot for name, slot in slots.items() if not image.variables[slot].constant}


class Simulation:
    """Time starts at `-settle`. What is done at a moment is seen by the first scan from that moment on.

    Scans in which nothing can change are left out, unless `every_scan`. The results are the same. The
    `plant` is by default the kind that the site's layout describes. If `image` was compiled with the site's
    own plant in ST, `model` runs that too.
    """

    def __init__(
        self,
        site: Site,
        image: Image,
        *,
        with_field: bool = True,
        settle: int = 0,
        every_scan: bool = False,
        traced: Sequence[str] = (),
        plant: type[Plant] | None = None,
    ) -> None:
        self.site, self.image = site, image
        self.settle = settle
        #: The first value and each change of every traced variable.
        self.trace: list[Change] = []
        self.scans = 0
        self._period, self._traced = site.period, traced
        # A running timer's ET is the one thing that does change in a scan that is left out.
        self._every_scan = every_scan or any(name.endswith(".et") for name in traced)
        layout = site.layout if with_field else None
        self.plant = (plant or for_layout(Plant, site.layout))(site.io_map, layout, -self._on_grid(settle))
        self.field = self.plant.field
        self._links = Links(self.field, site.io_map)
        self._broken: set[str] = set()
        self._last_scan: int | None = None
        self._earliest = self._down_until = self.field.now
        self.model: PlantModel | None = None
        self._observer: Observer | None = None
        self._plant_slots = range(0)
        if with_field and (compiled := plant_of(image)):
            self._install(compiled)
        self.judge = field_judge(site, self.plant, image) if layout else None
        #: Each is called after every scan that is not left out, before the field rules are judged.
        self.after_scan: list[Callable[[], None]] = []
        self._boot()

    @property
    def now(self) -> int:
        return self.field.now

    def get(self, tag: str) -> Raw:
        """A variable as the logic has it, or one of the plant's."""
        return self._value(self.image.slot(tag))

    def set(self, tag: str, value: Raw) -> None:
        self.field.touched = True
        self.field.fault_log.append((self.now, (BY_HAND, tag), True))
        if tag in self.field.inputs:
            self.field.drive(tag, value)
        elif self.model and self.image.slot(tag) in self._plant_slots:
            self.model.set(self.image.slot(tag), value)
        else:
            self.machine.set(self.image.slot(tag), value)
        self._wake()

    def press(self, tag: str, duration: int | None = SECOND // 2) -> None:
        """A momentary command is TRUE for one scan. Any other BOOL is for `duration`, or until it is set."""
        command = self.site.io_map.commands.get(tag)
        if command and command.momentary:
            self.field.touched = True
            self.machine.press(self.image.slot(tag))
            self._wake()
            return
        self.set(tag, True)
        if duration is not None:
            self.field.after(max(duration, self._period), lambda: self.set(tag, False))

    def skip(self, duration: int) -> None:
        """Miss every scan for this long. Time does not pass until the next run."""
        self.field.set_running(False)
        self._earliest = max(self._earliest, self._on_grid(self.now + duration))
        self._due = self._down_until = self._earliest
        self._last_scan = None

    def restart(self, *, warm: bool = True, down_for: int = 0) -> None:
        """Stop the controller, with safe outputs, and start it again. A warm start keeps RETAIN variables."""
        self.field.note_fault("restart")
        retained = self.machine.state(retained_only=True)
        safe = {tag: point.safe for tag, point in self.site.io_map.outputs.items()}
        self.field.set_running(False)
        self._links.write(safe)
        self.trace += [(self.now, tag, safe[tag]) for tag in self._traced if tag in safe]
        self.skip(down_for)
        self._boot()
        if warm:
            self.machine.restore(retained, 0)
        self._show_inputs()

    def run_for(self, duration: int, until: Callable[[], object] | None = None) -> bool:
        """Let time pass, up to but not including the scan at its end.

        Stops early, and returns True, at the first scan or event in the field after which `until` holds.
        """
        field, links, end = self.field, self._links, self.field.now + duration
        while True:
            if field.changed or links.changed or field.presses or self.model:
                self._deliver()
            event, due = field.next_event(), self._due
            if event <= due and event <= end:
                field.advance(event)
            elif due < end:
                if due > field.now:
                    field.now = due  # No timer falls due on the way.
                self._scan(event if event < end else end)
            else:
                field.advance(end)
                return False
            if until and until():
                return True

    def catch_up(self) -> None:
        """Run through the first scan that sees the present, unless it has been run."""
        if self._deliver() or self._last_scan != self.now:
            self._wake()
            scans = self.scans
            self.run_for(self._due + 1 - self.now, lambda: self.scans > scans)

    def explain(self, *expressions: str) -> str:
        """The present values of the variables that these expressions name."""
        variables = self.image.variables
        return ", ".join(
            f"{name} = {format_value(variables[slot].type, self._value(slot))}"
            for name, slot in variables_in(self.image, *expressions).items()
        )

    def _value(self, slot: int) -> Raw:
        return (self.model.machine if self.model and slot in self._plant_slots else self.machine).get(slot)

    def _install(self, plant: CompiledPlant) -> None:
        # The observer may read a running timer's ET, which the timer's own machine takes for unread.
        observed = [self.image.variables[slot] for slot in plant.observed]
        self._every_scan |= any(it.type.kind is Kind.TIME and it.role is Role.LOCAL for it in observed)
        self._plant_slots = plant.slots
        self.model = PlantModel(self.plant, self.site, plant, self._every_scan, self._plant_scanned)
        if plant.observer.probes:
            self._observer = Observer(self.field, self.site, plant, self._every_scan, self._observer_due)
        own = [name for name in self._traced if self.image.slot(name) in plant.slots]
        self._traced = [name for name in self._traced if name not in own]
        self._plant_tracer = self._watcher(self.model.machine, own) if own else None

    def _plant_scanned(self) -> None:
        if self._plant_tracer:
            self.trace += [(self.now, name, value) for name, value in self._plant_tracer.changes().items()]
        self._observe_soon()

    def _observer_due(self) -> None:
        if self.model:
            self.model.catch_up()
        self._observe_soon()

    def _observe_soon(self) -> None:
        """The observer follows each scan of the logic, and goes on alone while the controller is down."""
        if self.now < self._down_until:
            self._observe()
        elif self._observer:
            self._wake()

    def _observe(self) -> None:
        if self._observer and self.model:
            self._report_rules(self._observer.observe(self.machine, self.model.machine))

    def _boot(self) -> None:
        self.machine = Machine(self.image)
        self._epoch = self._due = self._earliest
        self._faulted = False
        self._outputs = self._watcher(self.machine, self.site.io_map.outputs)
        self._tracer = self._watcher(self.machine, self._traced) if self._traced else None
        self._show_inputs()

    def _watcher(self, machine: Machine, names: Iterable[str]) -> SlotWatcher[str]:
        return machine.watcher({name: self.image.slot(name) for name in names})

    def _show_inputs(self) -> None:
        for tag, value in self._links.seen.items():
            self.machine.set(self.image.slots[tag], value)

    def _on_grid(self, time: int) -> int:
        return -(-time // self._period) * self._period

    def _wake(self) -> None:
        self._due = min(self._due, max(self._on_grid(self.field.now), self._earliest))
        self._last_scan = None

    def _deliver(self) -> bool:
        if self.model:
            self.model.follow_inputs()
        changed, presses = self._links.read(), self.field.presses
        if not (changed or presses):
            return False
        for tag, value in changed.items():
            self.machine.set(self.image.slots[tag], value)
        while presses:
            self.press(presses.pop(0))
        self._wake()
        return True

    def _scan(self, undisturbed_until: int) -> None:
        machine, now = self.machine, self.field.now
        time = now - self._epoch
        self._last_scan = self.field.scanned = now
        self._earliest = now + self._period
        if self._every_scan:
            machine.scan(time)
            self._due = self._earliest
        else:
            # The machine passes over scans only after one that changed no output, and so set no timer here.
            self._due = self._epoch + machine.run(time, self._period, undisturbed_until - self._epoch)
        self.scans += 1
        self.field.set_running(not machine.fault)
        if outputs := self._outputs.changes():
            self._links.write(outputs)
        if self._tracer:
            self.trace += [(now, name, value) for name, value in self._tracer.changes().items()]
        if broken := machine.broken_rules():
            self._report_rules(broken)
        if self._observer:
            self._observe()
        for call in self.after_scan:
            call()
        if self.judge and self.judge.watching and not machine.fault:
            for rule, premise in self.judge.broken(machine.get):
                if rule.name not in self._broken:
                    self._broken.add(rule.name)
                    self._report_rule(rule, premise)
        if machine.fault and not self._faulted:
            self._faulted, fault = True, machine.fault
            self.field.fail("logic_fault", f"{fault.message} at {fault.file}:{fault.line}")

    def _report_rules(self, broken: Iterable[str]) -> None:
        for name in broken:
            if name not in self._broken:
                self._broken.add(name)
                self._report_rule(next(rule for rule in self.site.rules if rule.name == name))

    def _report_rule(self, rule: Rule, in_field: str = "") -> None:
        def held(duration: int) -> str:
            return f" for {format_duration(duration)}" if duration else ""

        claim = " ".join(rule.claim.text.split())
        why = f"`{claim}` has not held{held(rule.claim_held)}" if rule.claim_held else f"`{claim}` is false"
        if rule.premise:
            why = f"`{' '.join(rule.premise.text.split())}` holds{held(rule.premise_held)}, but {why}"
        elif in_field:
            why = f"{in_field}, but {why}"
        for machine in (self.machine, *([self._observer.machine] if self._observer else [])):
            if error := machine.rule_errors().get(rule.name):
                why = f"it cannot be evaluated: {error}"
        values = self.explain(rule.premise.text if rule.premise else "", claim)
        message = f"rule {rule.name} is broken: {why} ({values})"
        self.field.fail(rule.name, message, rule.span, why=self.field.ask(rule.name))

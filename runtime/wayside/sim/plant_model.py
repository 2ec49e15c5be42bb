"""A site's `plant:` at work in the field, and the observer of the rules and conditions that name it."""

from __future__ import annotations

from collections.abc import Callable

from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.plant import CompiledPlant
from wayside.lang.types import Raw
from wayside.sim.field import NEVER, Field, Timer
from wayside.sim.plant import Plant
from wayside.site import Site

PLANT_FAULT = "plant_fault"


class _InField:
    """A machine on the field's clock. It calls `when_due` at its next scan that could change something.

    Its time starts when it is made, and takes no notice of the controller's.
    """

    def __init__(
        self, field: Field, site: Site, image: Image, every_scan: bool, when_due: Callable[[], None]
    ) -> None:
        self.machine = Machine(image)
        self._field, self._site, self._every_scan, self._when_due = field, site, every_scan, when_due
        self._epoch, self._period = field.now, site.period
        self._due, self._timer = NEVER, Timer(None)

    def _next_scan(self) -> int:
        """The first time after the present that is a whole number of periods from the start."""
        now = self._field.now
        return now + self._period - (now - self._epoch) % self._period

    def _plan(self, due: int) -> None:
        if due != self._due:
            self._timer.cancel()
            self._due = due
            if due < NEVER:
                self._timer = self._field.after(due - self._field.now, self._ring)

    def _ring(self) -> None:
        self._due = NEVER
        self._when_due()

    def _run(self, what: str) -> None:
        machine, time = self.machine, self._field.now - self._epoch
        if machine.fault:
            return
        if self._every_scan or time % self._period:
            machine.scan(time)
            self._plan(self._next_scan())
        else:
            idle_until = machine.run(time, self._period, NEVER)
            self._plan(NEVER if idle_until >= NEVER else self._epoch + idle_until)
        if fault := machine.fault:
            self._plan(NEVER)
            source = next((it for it in self._site.files.values() if it.name == fault.file), None)
            message = f"{what} faults: {fault.message} at {fault.file}:{fault.line}"
            self._field.fail(PLANT_FAULT, message, source.span(fault.line) if source else None)


class PlantModel(_InField):
    """It scans at the site's period, ahead of the logic, and sees an output in the scan after it changed.

    An input is driven when the plant changes it, so one that a scenario sets stays as set until then.
    It works `beside` the layout's equipment, in the same field. `scanned` is called after each scan.
    """

    def __init__(
        self,
        beside: Plant,
        site: Site,
        plant: CompiledPlant,
        every_scan: bool = False,
        scanned: Callable[[], None] | None = None,
    ) -> None:
        field = beside.field
        super().__init__(field, site, plant.model, every_scan, self._scan)
        self._drives, self._scanned = plant.drives, scanned
        self._outputs = {tag: slot for tag, slot in plant.follows.items() if tag in field.outputs}
        self._inputs = {tag: slot for tag, slot in plant.follows.items() if tag in field.inputs}
        self._driven: dict[str, Raw] = {}
        for tag, slot in plant.drives.items():
            if self.machine.get(slot) == site.io_map.inputs[tag].safe:  # It declares no initial value.
                self.machine.set(slot, field.inputs[tag])
        for tag, slot in plant.follows.items():
            self.machine.set(slot, field.outputs[tag] if tag in field.outputs else field.inputs[tag])
        beside.modelled |= frozenset(plant.drives)
        field.watch(self._outputs, self._follow_outputs)
        self._plan(field.now)

    def set(self, slot: int, value: Raw) -> None:
        """The plant scans again at once, so the logic's next scan sees what follows from it."""
        self.machine.set(slot, value)
        self._plan(self._field.now)

    def follow_inputs(self) -> None:
        """Take up the inputs that it reads and something else drives. The field tells nobody of those."""
        for tag, slot in self._inputs.items():
            self._follow(slot, self._field.inputs[tag])

    def catch_up(self) -> None:
        """Scan now, if this moment's scan has yet to be run."""
        if self._due <= self._field.now:
            self._plan(NEVER)
            self._scan()

    def _follow_outputs(self) -> None:
        for tag, slot in self._outputs.items():
            self._follow(slot, self._field.outputs[tag])

    def _follow(self, slot: int, value: Raw) -> None:
        if self.machine.get(slot) != value:
            # Whether or not this moment's scan was left out as idle, it must not see the change.
            self.catch_up()
            self.machine.set(slot, value)
            self._plan(self._next_scan())

    def _scan(self) -> None:
        self._run("the plant")
        for tag, slot in () if self.machine.fault else self._drives.items():
            if self._driven.get(tag) != (value := self.machine.get(slot)):
                self._driven[tag] = value
                self._field.drive(tag, value)
        if self._scanned:
            self._scanned()


class Observer(_InField):
    """It copies what it reads: the plant's variables, and the logic's as the controller has them."""

    def __init__(
        self, field: Field, site: Site, plant: CompiledPlant, every_scan: bool, when_due: Callable[[], None]
    ) -> None:
        super().__init__(field, site, plant.observer, every_scan, when_due)
        self._of_plant = [slot for slot in plant.observed if slot in plant.slots]
        self._of_logic = [slot for slot in plant.observed if slot not in plant.slots]
        self._results = tuple(plant.observer.probes.values())

    def observe(self, logic: Machine, plant: Machine) -> tuple[str, ...]:
        """The rules that are broken now. Each probe's result is left in `logic`, beside those of its own."""
        machine = self.machine
        for slots, owner in ((self._of_plant, plant), (self._of_logic, logic)):
            for slot in slots:
                machine.set(slot, owner.get(slot))
        self._run("a rule or condition over the plant")
        for slot in self._results:
            logic.set(slot, machine.get(slot))
        return machine.broken_rules()

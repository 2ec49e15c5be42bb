"""Writes a recording through the real store, with any tags, values and clock, and no logic behind them."""

from wayside.lang.ir import Role
from wayside.model.records import (
    Applied,
    Checkpoint,
    FaultReport,
    MachineCall,
    Progress,
    Reason,
    Scan,
    Stopped,
)
from wayside.recorder.schema import FILE_NAME
from wayside.recorder.store import Opening, Store

FAULT = FaultReport("division by zero", "main.st", 1)


class Written:
    """Set `utc`, and call `scan` or `checkpoint`. The site's layout says which inputs are noisy."""

    def __init__(self, state, site, utc):
        state.mkdir(exist_ok=True)
        self.site, self.utc, self.number = site, utc, 0
        self.tags, self.slots, self.values, self.forces = (), {}, {}, {}
        self.stale, self.faulted = set(), False
        self._store, self._items = Store(state / FILE_NAME, 1 << 30), []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._store.append(self._items)
        self._store.close()

    def seen(self, name):
        return self.forces.get(name, self.values[name])

    def checkpoint(self, reason=Reason.PERIODIC, tags=None):
        if reason is Reason.START:
            self.number, self.values, self.forces, self.faulted = 0, {}, {}, False
        if tags:
            kept = {tag.name for tag in set(tags) & set(self.tags)}
            self.tags, self.slots = tags, {tag.name: slot for slot, tag in enumerate(tags)}
            self.values = {name: raw for name, raw in self.values.items() if name in kept}
            self.forces = {name: raw for name, raw in self.forces.items() if name in kept}
        self.stale |= {
            tag.name for tag in self.tags if tag.role is Role.INPUT and tag.name not in self.values
        }
        self.values = {tag.name: self.values.get(tag.name, tag.initial) for tag in self.tags}
        values = {tag.name: (tag.type.name, self.values[tag.name]) for tag in self.tags}
        head = reason, self.number, self.utc, self.site.checksum, self.site.period, self.tags, 0
        held = values, dict(self.forces), frozenset(self.stale), FAULT if self.faulted else None
        self._store.append([*self._items, Opening(Checkpoint(*head, *held), self.site)])
        self._items = []

    def scan(self, values, good=None, forces=None, faulted=None):
        """A force of None is released."""
        good, forces = good or {}, forces or {}
        before = {name: repr(self.seen(name)) for name in (*values, *forces)}
        slots, calls = self.slots, []
        for name, raw in values.items():
            self.values[name] = raw
            if self.tags[slots[name]].role is Role.INPUT:
                calls.append(Applied(MachineCall.SET, slots[name], raw))
        for name, raw in forces.items():
            if raw is None:
                self.forces.pop(name, None)
                calls.append(Applied(MachineCall.UNFORCE, slots[name]))
            else:
                self.forces[name] = raw
                calls.append(Applied(MachineCall.FORCE, slots[name], raw, "eng"))
        for name, is_good in good.items():
            (self.stale.discard if is_good else self.stale.add)(name)
        if faulted is not None:
            self.faulted = faulted
            calls.append(Applied(MachineCall.RESET_FAULT))
        changes = [(slots[name], self.seen(name)) for name in before if repr(self.seen(name)) != before[name]]
        quality = [(slots[name], is_good) for name, is_good in good.items()]
        happened = tuple(calls), tuple(changes), tuple(quality), FAULT if faulted else None
        self._items.append(Scan(self.number, self.utc, *happened))
        self.number += 1

    def end(self, stopped):
        self._items.append((Stopped if stopped else Progress)(self.number, self.utc))

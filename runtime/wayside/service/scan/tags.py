"""Finding the tags that a scan changed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from wayside.engine.machine import Machine
from wayside.lang.types import Raw
from wayside.model.records import FIELD_ROLES, TAG_ROLES


class TagWatch:
    """Most tags are inputs, which logic cannot assign. So an input is looked at only when it was set."""

    def __init__(self, machine: Machine) -> None:
        tags = {slot: it.role for slot, it in enumerate(machine.image.variables) if it.role in TAG_ROLES}
        self._inputs = [slot for slot, role in tags.items() if role in FIELD_ROLES]
        self._others = [slot for slot, role in tags.items() if role not in FIELD_ROLES]
        self._read_inputs, self._read_others = machine.reader(self._inputs), machine.reader(self._others)
        self._get = machine.get
        self.begin()

    def begin(self) -> None:
        """Count changes from the present values."""
        self._last_inputs = dict(zip(self._inputs, self._read_inputs(), strict=True))
        self._last_others: Sequence[Raw] = self._read_others()

    def changes(self, given: Iterable[tuple[int, Raw]], forced: bool) -> list[tuple[int, Raw]]:
        """By slot. `given` came from the field, and `forced` says that a force may have come or gone."""
        found, last = [], self._last_inputs
        for slot in self._inputs if forced else [slot for slot, _ in given if slot in last]:
            new, old = self._get(slot), last[slot]
            if new != old and (new == new or old == old):  # A NaN that stays a NaN has not changed.
                last[slot] = new
                found.append((slot, new))
        values, before = self._read_others(), self._last_others
        if values != before:
            self._last_others = values
            found += [
                (slot, new)
                for slot, new, old in zip(self._others, values, before, strict=True)
                if new != old and (new == new or old == old)
            ]
        found.sort()
        return found

"""What becomes of the variables when other logic takes over, by a reload or across a restart.

A value stays if its variable keeps its name and the value fits the new type. A command must also obey its new
settings. A retained value that cannot stay as it is goes on the shelf. It comes back when a retained variable
of its name has no value of its own. It replaces a value only in the few cases that `_claims` lists.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from wayside.engine.charts import settle_charts
from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.state import (
    KeptValue,
    Shelf,
    State,
    Typed,
    fitted,
    is_start,
    matching_slots,
    moved,
    stateful,
    typed,
)
from wayside.lang.passes.starts import WEIGHT_OF
from wayside.lang.types import BOOL, Kind, Raw, Scalar
from wayside.lang.values import float32
from wayside.site import Site
from wayside.site.map.io_map import Command

#: The shelf has the values of this many versions of the logic.
VERSIONS_KEPT = 20


@dataclass(slots=True)
class Settlement:
    """The new shelf, and by name: what went on it, what came back, and the commands that had to change.

    `restarted` are the instances whose charts start again from their initial steps.
    """

    shelf: Shelf
    shelved: list[str] = field(default_factory=list)
    returned: list[str] = field(default_factory=list)
    limited: list[str] = field(default_factory=list)
    restarted: list[str] = field(default_factory=list)


class Changeover:
    """To the logic of `site` and `image`. Making one is the slow part, so `reload` fits between scans."""

    def __init__(self, site: Site, image: Image, old: Image | None = None) -> None:
        self._checksum, self._image, self._commands = site.checksum, image, site.io_map.commands
        self._slots = {variable.name: slot for slot, variable in stateful(image)}
        self._matches = matching_slots(old, image) if old else []
        self._old_slots = {variable.name: slot for slot, variable in stateful(old)} if old else {}
        plain = {was for was, slot, same in self._matches if same and image.variables[slot].retain}
        self._doubtful = [v.name for n, v in stateful(old) if v.retain and n not in plain] if old else []
        self._doubtful += [
            name for name, it in self._commands.items() if it.momentary or (it.min, it.max) != (None, None)
        ]

    def reload(self, machine: Machine, old: Machine, shelf: Shelf, held: Collection[str] = ()) -> Settlement:
        """`held` names the buttons that are held. One that can no longer be held is let go."""
        machine.adopt(old, self._matches)
        values, retained = {}, set()
        for name in (*self._doubtful, *(kept.name for kept in shelf.kept), *held):
            if (slot := self._old_slots.get(name)) is not None:
                variable = old.image.variables[slot]
                let_go = name in held and not can_be_held(self._commands.get(name))
                values[name] = typed(variable.type, False if let_go else old.unforced(slot))
                if variable.retain and name not in held:
                    retained.add(name)
        done = self._settle(machine, State(old.time, values, shelf), retained, running=True)
        done.restarted += settle_charts(machine, self._slots, self._old_slots, old)
        return done

    def restart(self, machine: Machine, saved: State) -> Settlement:
        """Before the first scan. A command that is outside its limits starts from its initial value."""
        done = self._settle(machine, saved, saved.values.keys(), running=False)
        if not saved.shelf or saved.shelf.logic != self._checksum:
            done.restarted += settle_charts(machine, self._slots, saved.values, None)
        return done

    def _settle(self, machine: Machine, state: State, retained: Collection[str], running: bool) -> Settlement:
        before = state.shelf or Shelf()
        done, shelves, added = Settlement(before), dict[str, list[KeptValue]](), list[KeptValue]()
        for kept in before.kept:
            shelves.setdefault(kept.name, []).append(kept)
        # A weight is no value of the user's. It goes with its variable, and is never kept aside.
        for name in (name for name in {**state.values, **shelves} if not name.startswith(WEIGHT_OF)):
            own = None
            if name in state.values:
                own = KeptValue(name, state.values[name], before.logic, state.time, firm=True)
            if name in self._slots:
                shelf, weight = shelves.setdefault(name, []), state.values.get(WEIGHT_OF + name)
                own = self._place(machine, name, own, weight, shelf, done, running, retained)
            if own and name in retained:
                added.append(replace(own, firm=own.firm and name not in self._commands))
        left = {(kept.logic, kept.name): kept for shelf in shelves.values() for kept in shelf}
        for kept in added:
            left.pop((kept.logic, kept.name), None)
        whole = [*(left[key] for it in before.kept if (key := (it.logic, it.name)) in left), *added]
        versions = list(dict.fromkeys(kept.logic for kept in reversed(whole)))[:VERSIONS_KEPT]
        done.shelf = Shelf(self._checksum, tuple(kept for kept in whole if kept.logic in versions))
        done.shelved = [kept.name for kept in added]
        return done

    def _place(
        self,
        machine: Machine,
        name: str,
        own: KeptValue | None,
        weight: Typed | None,
        shelf: list[KeptValue],
        done: Settlement,
        running: bool,
        retained: Collection[str],
    ) -> KeptValue | None:
        """Set one variable, from its `own` value or from its `shelf`. Gives what it loses by that."""
        slot = self._slots[name]
        variable = self._image.variables[slot]
        type = variable.type
        value = self._value(slot, own, weight, machine.time) if own and (running or variable.retain) else None
        rival = own if value is not None else None
        if own and name not in self._commands:  # `Shelf.overruled` does this for a command.
            shelf[:] = [it if _is_unmoved(own, it) else replace(it, instead=None) for it in shelf]
        if rival and variable.retain:
            shelf[:] = [kept for kept in shelf if not kept.carried]
        is_new = own is not None and (
            own.value[0] != typed(type, variable.initial)[0] or name not in retained
        )
        for kept in self._claims(shelf, rival, is_new) if variable.retain else ():
            back = self._value(slot, kept, None, machine.time)
            if back is not None and self._obeys(name, type, back):
                shelf.remove(kept)
                self._set(machine, slot, back, is_start(self._image, slot, kept.value[1], None))
                done.returned.append(name)
                return replace(own, firm=False) if own and back != value else None
        if own is None or value is None:
            machine.set(slot, variable.initial)
            return own and replace(own, instead=typed(type, variable.initial))
        if not self._obeys(name, type, value):
            done.limited.append(name)
            machine.set(slot, value := self._limited(name, type, value) if running else variable.initial)
            return replace(own, instead=typed(type, value))
        if running:
            machine.set(slot, value)
        else:
            self._set(machine, slot, value, is_start(self._image, slot, own.value[1], weight))
        if not variable.retain:
            return replace(own, instead=typed(type, variable.initial), carried=True)
        was_rounded = isinstance(value, float) and value != own.value[1] and not math.isnan(value)
        return replace(own, instead=typed(type, value), firm=False) if was_rounded else None

    def _claims(self, shelf: list[KeptValue], own: KeptValue | None, is_new: bool) -> Iterator[KeptValue]:
        """The kept values that may replace the variable's `own`, best first.

        `is_new` if this very change has given the variable another type, or made it retained.
        """
        newest_first = shelf[::-1]
        for kept in sorted(newest_first, key=lambda kept: kept.logic != self._checksum):
            if own is None:
                yield kept
            elif kept.logic == self._checksum != own.logic:
                if kept.firm or _is_unmoved(own, kept):
                    yield kept
            elif is_new and _is_unmoved(own, kept) and kept.name not in self._commands:
                yield kept  # The edit that lost it has been mended. A setpoint moves only with a rollback.

    def _value(self, slot: int, kept: KeptValue, weight: Typed | None, now: int) -> Raw | None:
        raw = fitted(self._image.variables[slot].type, kept.value)
        if raw is not None and is_start(self._image, slot, raw, weight):
            return moved(raw, now - kept.time)
        return raw

    def _set(self, machine: Machine, slot: int, value: Raw, is_moment: bool) -> None:
        machine.set(slot, value)
        if slot in self._image.weights:
            machine.set(self._image.weights[slot], int(is_moment))

    def _obeys(self, name: str, type: Scalar, value: Raw) -> bool:
        return name not in self._commands or self._limited(name, type, value) is value

    def _limited(self, name: str, type: Scalar, value: Raw) -> Raw:
        """The nearest value that the command allows."""
        command = self._commands[name]
        if command.momentary:
            return False
        if not isinstance(value, str):
            if command.min is not None and not value >= (least := _as_held(type, command.min)):
                return least
            if command.max is not None and not value <= (most := _as_held(type, command.max)):
                return most
        return value


def can_be_held(command: Command | None) -> bool:
    return command is not None and command.type == BOOL and not command.momentary


def _is_unmoved(own: KeptValue, kept: KeptValue) -> bool:
    return kept.carried or (kept.instead is not None and own.value[1] == kept.instead[1])


def _as_held(type: Scalar, limit: float) -> float:
    if type.kind is not Kind.REAL:
        return limit
    return float32(limit) if type.bits == 32 else float(limit)

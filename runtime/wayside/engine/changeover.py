"""What becomes of the variables when other logic takes over, by a reload or across a restart.

A value stays if its variable keeps its name and the value fits the new type. A command must also obey its new
settings. A retained value that cannot stay goes on the shelf. It comes back when a retained variable of its
name has no value of its own, and when the very logic that had it comes back.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.state import KeptValue, Shelf, State, Typed, fitted, matching_slots, stateful, typed
from wayside.lang.types import BOOL, Kind, Raw, Scalar
from wayside.lang.values import float32
from wayside.site import Site
from wayside.site.map.io_map import Command

#: The shelf has the values of this many versions of the logic.
VERSIONS_KEPT = 20


@dataclass(slots=True)
class Settlement:
    """The new shelf, and by name: what went on it, what came back, and the commands that had to change."""

    shelf: Shelf
    shelved: list[str] = field(default_factory=list)
    returned: list[str] = field(default_factory=list)
    limited: list[str] = field(default_factory=list)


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
        return self._settle(machine, State(old.time, values, shelf), retained, running=True)

    def restart(self, machine: Machine, saved: State) -> Settlement:
        """Before the first scan. A command that is outside its limits starts from its initial value."""
        return self._settle(machine, saved, saved.values.keys(), running=False)

    def _settle(self, machine: Machine, state: State, retained: Collection[str], running: bool) -> Settlement:
        before = state.shelf or Shelf()
        done, shelf = Settlement(before), dict[str, list[KeptValue]]()
        for kept in before.kept:
            shelf.setdefault(kept.name, []).append(kept)
        gone: set[tuple[str, str]] = set()
        added: list[KeptValue] = []
        for name in {**state.values, **shelf}:
            own = (
                KeptValue(name, state.values[name], before.logic, state.time)
                if name in state.values
                else None
            )
            slot = self._slots.get(name)
            variable = None if slot is None else self._image.variables[slot]
            if slot is None or variable is None:
                added += [own] if own and name in retained else []
                continue
            value = self._value(slot, own, machine.time) if own and (running or variable.retain) else None
            stays = value is not None and self._obeys(name, variable.type, value)
            if value is not None and not stays:
                value = self._limited(name, variable.type, value) if running else None
                done.limited.append(name)
            for kept in self._claims(name, own if stays else None, shelf, before) if variable.retain else ():
                back = self._value(slot, kept, machine.time)
                if kept.carried and stays:
                    gone.add((kept.logic, name))
                elif back is not None and self._obeys(name, variable.type, back):
                    gone.add((kept.logic, name))
                    stays, value = stays and back == value, back
                    done.returned.append(name)
                    break
            machine.set(slot, variable.initial if value is None else value)
            if own and name in retained and not (stays and variable.retain):
                instead = variable.initial if value is None or stays else value
                added.append(replace(own, instead=typed(variable.type, instead), carried=stays))
        gone.update((kept.logic, kept.name) for kept in added)
        whole = [*(kept for kept in before.kept if (kept.logic, kept.name) not in gone), *added]
        versions = list(dict.fromkeys(kept.logic for kept in reversed(whole)))[:VERSIONS_KEPT]
        done.shelf = Shelf(self._checksum, tuple(kept for kept in whole if kept.logic in versions))
        done.shelved = [kept.name for kept in added]
        return done

    def _claims(
        self, name: str, own: KeptValue | None, shelf: Mapping[str, list[KeptValue]], before: Shelf
    ) -> Iterator[KeptValue]:
        """The kept values that may replace the variable's `own`, best first."""
        newest = shelf.get(name, [])[::-1]
        for kept in sorted(newest, key=lambda kept: kept.logic != self._checksum):
            if own is None or kept.carried:
                yield kept
            elif before.logic != self._checksum:
                is_back, untouched = kept.logic == self._checksum, _same(own.value, kept.instead)
                # An operator's later choice stands, and a setpoint moves by itself only with a rollback.
                if (is_back and untouched) if name in self._commands else (is_back or untouched):
                    yield kept

    def _value(self, slot: int, kept: KeptValue, now: int) -> Raw | None:
        raw = fitted(self._image.variables[slot].type, kept.value)
        return int(raw) + now - kept.time if raw is not None and slot in self._image.moments else raw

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


def _same(value: Typed, other: Typed | None) -> bool:
    return other is not None and value[1] == other[1]


def _as_held(type: Scalar, limit: float) -> float:
    if type.kind is not Kind.REAL:
        return limit
    return float32(limit) if type.bits == 32 else float(limit)

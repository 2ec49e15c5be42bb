"""Runs of the real logic: playing one, and making it as short as it can be."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from wayside.engine.controller import Controller, set_raw
from wayside.engine.image import Image, Monitor
from wayside.engine.machine import Machine
from wayside.lang.ir import Role
from wayside.lang.types import TIME, Kind, Raw
from wayside.proof.solver import Deadline
from wayside.text.durations import MILLISECOND, SECOND


@dataclass(frozen=True, slots=True)
class RunStep:
    """`wait` scans go by, run or `missed`. Then come the restart, if any, the changes, and this scan.

    A run starts, and starts again, as a Controller does: with inputs safe and every device good.
    """

    sets: Mapping[int, Raw]
    wait: int = 0
    missed: bool = False
    restart: bool = False


Run = tuple[RunStep, ...]


@dataclass(frozen=True, slots=True)
class RunPlayer:
    """Plays runs in search of a scan that breaks `rule` or, with no rule, of one that faults."""

    image: Image
    period: int
    rule: Monitor | None
    #: The least and the most that each command of type TIME may be set to, by its slot.
    limits: Mapping[int, tuple[int, int]] = field(default_factory=dict)

    def cut(self, run: Run, deadline: Deadline) -> Run | None:
        """The run up to the first scan that is sought, if it gets there with the rule's assumptions true."""
        machine, now = self._started(), 0
        for number, scan in enumerate(run):
            begin, end = now, now + scan.wait * self.period
            while now < end and not scan.missed:
                waited, now = (now - begin) // self.period, machine.run(now, self.period, end)
                if (ended := self._ended(machine)) is not None or deadline.left < 0:
                    return (*run[:number], RunStep({}, waited)) if ended else None
            if deadline.left < 0:
                return None
            now = end
            if scan.restart:
                retained, machine, now = machine.state(retained_only=True), self._started(), 0
                machine.restore(retained, 0)
            for slot, value in scan.sets.items():
                machine.set(slot, value)
            machine.scan(now)
            now += self.period
            if (ended := self._ended(machine)) is not None:
                return run[: number + 1] if ended else None
        return None

    def through_controller(self, run: Run) -> Iterator[Controller]:
        """The public Controller, after each scan of the run."""
        plc = Controller(self.image, self.period)
        for scan in run:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                (plc.skip if scan.missed else plc.advance)(scan.wait * self.period / SECOND)
                plc = plc.restarted() if scan.restart else plc
                for slot, value in scan.sets.items():
                    set_raw(plc, slot, value)
                plc.scan()
            yield plc

    def confirms(self, run: Run) -> bool:
        *_, plc = self.through_controller(run)
        return self.rule.name in plc.broken_rules if self.rule else plc.state == "FAULT"

    def _started(self) -> Machine:
        machine = Machine(self.image)
        for slot, variable in enumerate(self.image.variables):
            if variable.role is Role.QUALITY:
                machine.set(slot, True)
        return machine

    def _ended(self, machine: Machine) -> bool | None:
        if machine.fault:
            return self.rule is None
        if self.rule and not all(map(machine.get, self.rule.assumptions)):
            return False
        return True if self.rule and self.rule.name in machine.broken_rules() else None


def shortened(player: RunPlayer, run: Run, deadline: Deadline) -> Run:
    """A run to the same end with fewer scans, changes and missed scans, and shorter waits."""

    def keep(*changed: RunStep, at: int, count: int = 1) -> bool:
        nonlocal run
        trial = (*run[:at], *changed, *run[at + count :])
        if trial and trial[0].missed and trial[0].wait:
            return False  # the first scan is always at 0
        found = player.cut(trial, deadline.share(0.1)) if deadline.left > 0 else None
        run = found or run
        return found is not None

    def scan_at(at: int) -> RunStep:
        return run[at] if at < len(run) else RunStep({})

    size = len(run) // 2
    while size:
        for at in reversed(range(0, len(run), size)):
            if at + size < len(run):
                sets = {slot: value for scan in run[at : at + size + 1] for slot, value in scan.sets.items()}
                keep(replace(run[at + size], sets=sets), at=at, count=size + 1)
        size //= 2
    for at in range(len(run)):
        if deadline.left > 0:
            _simplify(partial(scan_at, at), partial(keep, at=at))
            _round_times(player, partial(scan_at, at), partial(keep, at=at))
    return run


def _round_times(player: RunPlayer, current: Callable[[], RunStep], keep: Callable[[RunStep], bool]) -> None:
    """A solver gives times to the nanosecond."""
    for slot, value in current().sets.items():
        if player.image.variables[slot].type.kind is Kind.TIME:
            for rounded in _rounder(int(value), *player.limits.get(slot, (TIME.low, TIME.high))):
                if keep(replace(current(), sets={**current().sets, slot: rounded})):
                    break


def _rounder(time: int, low: int, high: int) -> Iterator[int]:
    for unit in (SECOND, MILLISECOND):
        yield from (it for it in (time // unit * unit, -(-time // unit) * unit) if low <= it <= high)


def _simplify(current: Callable[[], RunStep], keep: Callable[[RunStep], bool]) -> None:
    if current().restart:
        keep(replace(current(), restart=False))
    enough, too_few = current().wait, -1
    while enough - too_few > 1:
        middle = (enough + too_few) // 2 if too_few >= 0 else 0
        enough, too_few = (middle, too_few) if keep(replace(current(), wait=middle)) else (enough, middle)
    if current().missed:
        keep(replace(current(), missed=False))
    slots = list(current().sets)
    size = len(slots)
    while size:
        for first in range(0, len(slots), size):
            rest = {
                slot: value
                for slot, value in current().sets.items()
                if slot not in slots[first : first + size]
            }
            if len(rest) < len(current().sets):
                keep(replace(current(), sets=rest))
        size //= 2

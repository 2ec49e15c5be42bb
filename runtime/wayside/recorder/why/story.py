"""Follows a value's grounds back, in this scan and in earlier ones, to what a person would call its reason.

A value that the scan found in memory is followed further. If the scan goes on to work it out again, it merely
comes one scan late, and has the grounds that it gets then. Otherwise it is a latch, and has the grounds that
it had in the scan that set it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Generator, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from wayside.lang.ir import Role
from wayside.recorder.why.choosing import Tale, of_all, of_any
from wayside.recorder.why.hindsight import NEVER, Hindsight, Instant
from wayside.recorder.why.prospects import Prospects
from wayside.recorder.why.schematic import settled_by
from wayside.recorder.why.timeline import GIVEN_ROLES, Turning
from wayside.recorder.why.tracing import Basis, Ground, Untraceable, start_of

#: The statements of past scans that are traced for one answer.
_MOST_STATEMENTS = 100_000
_MOST_STRETCHES = 12
_MOST_EVENTS_DEEP = 12
_NEAR = 8
#: So many variables bear on a crossing with speed selection.
_LARGE = 1500


_CIRCULAR = Tale()
_Telling = Generator[tuple[Ground, Instant], Tale, Tale]


class Story:
    """`reasons` leads from `top` to the chosen grounds, and `instants` gives the scan of each.

    A latch leads to its assignment in the scan that `latches` gives, if that could be traced.
    """

    def __init__(self, hindsight: Hindsight, present: Instant, slot: int) -> None:
        self.hindsight, self.present, self.top = hindsight, present, present.trace.ground(slot)
        self._traced: dict[Turning, Instant | None] = {}
        self._statements = 0
        self.reasons: dict[Ground, list[Ground]] = {}
        for _ in range(_MOST_STRETCHES):
            #: Whether an input has changed since the start to bring the value about.
            self.has_root = self._tell().root > NEVER
            if not hindsight.look_back():
                break
        self.drop(self._silent)

    def grounds(self) -> Iterator[Ground]:
        """Each chosen ground, in the order of reading."""
        pending, seen = [self.top], set()
        while pending:
            if (ground := pending.pop()) not in seen:
                seen.add(ground)
                yield ground
                pending += reversed(self.reasons[ground])

    @cached_property
    def has_memory(self) -> bool:
        """Whether the value can rest on anything but the present inputs."""
        timeline = self.present.timeline
        given = {slot for slot in timeline.cone if timeline.image.variables[slot].role in GIVEN_ROLES}
        return self.top.slot not in (settled_by(timeline.body, given.union(self.present.trace.forces)) or ())

    def upstream(self) -> dict[int, Ground]:
        """What the scan found in each variable that the value rests on in any way."""
        return {ground.slot: ground for ground in self._ways if ground.basis is Basis.FOUND}

    def guesses(self) -> Iterator[tuple[Ground, str]]:
        """The BOOL inputs that it reached through a library block's numbers or big arrays, with names."""
        pending, seen = [(self.top, False)], set()
        while pending:
            ground, is_guess = step = pending.pop()
            if step in seen:
                continue
            seen.add(step)
            at = self.instants[ground]
            name = at.timeline.image.variables[ground.slot].name if ground.slot >= 0 else ""
            if is_guess and type(ground.value) is bool and at.is_given(ground):
                yield ground, name
            elif name and at.in_library(ground) and not name.endswith(".cv"):
                is_guess |= type(ground.value) is not bool and ground.slot not in at.timeline.image.moments
                is_guess |= "[" in name and len(at.timeline.cone) >= _LARGE
            if not (ground.basis is Basis.TIMER and ground.value.is_running):
                pending += [(part, is_guess) for part in self.reasons[ground]]

    def drop(self, grounds: Collection[Ground]) -> None:
        for parts in self.reasons.values():
            parts[:] = [part for part in parts if part not in grounds]
        self.reasons = {ground: self.reasons[ground] for ground in self.grounds()}
        #: The grounds that are reasons, and were not added.
        self.chosen = frozenset(self.reasons)

    def timers(self) -> list[Ground]:
        """The running timers that the value rests on in any way."""
        return [it for it in self._ways if it.basis is Basis.TIMER and it.value.is_running]

    def add(self, grounds: Iterable[Ground | None], are_reasons: bool = False) -> None:
        """Also lead to these grounds of the present scan, each by the shortest way."""
        before = self._ways
        for ground in filter(None, grounds):
            way, step = [], ground
            while step not in self.reasons:
                way.append(step)
                step = before[step]
            for step in reversed(way):
                self.reasons[before[step]].append(step)
                self.reasons[step], self.instants[step] = [], self.present
            self.chosen |= {ground} if are_reasons else set()

    @cached_property
    def _ways(self) -> dict[Ground, Ground]:
        """Every ground of the present scan, with the one before it on the shortest way from the top."""
        before, pending = {self.top: self.top}, deque([self.top])
        while pending:
            ground = pending.popleft()
            again = self.present.again(ground)
            for part in (again,) if again else ground.parts:
                if part not in before:
                    before[part] = ground
                    pending.append(part)
        return before

    def add_timer(self, timer: Ground) -> None:
        """Also tell of this running timer, and of what started it."""
        self.add([timer], are_reasons=True)
        if start := self.present.trace.found.get(start_of(timer, self.present.timeline.image.moments)):
            self.reasons[timer] = [start]
            self._tell_from(start)
            self.drop(self._silent)

    def _tell(self) -> Tale:
        self.reasons = {}
        self.instants: dict[Ground, Instant] = {}
        self.latches: dict[Ground, Turning | None] = {}
        self._prospects = Prospects(self.hindsight)
        self._following: list[tuple[str, object]] = []
        self._silent: set[Ground] = set()
        return self._tell_from(self.top)

    def _tell_from(self, top: Ground) -> Tale:
        """The grounds can lie thousands deep, which is too deep for recursion."""
        tales: dict[Ground, Tale] = {}
        telling = self._under_way = {top: self._telling(top, self.present)}
        tale: Tale | None = None
        while telling:
            try:
                ground, at = next(reversed(telling.values())).send(tale)  # type: ignore[arg-type]
            except StopIteration as told:
                tale = tales[telling.popitem()[0]] = told.value
                continue
            if (tale := tales.get(ground)) is None and ground not in telling:
                telling[ground] = self._telling(ground, at)
            elif tale is None:
                # A memory has led back to itself. Give up the way from it, so that it is told as a latch.
                while next(reversed(telling)).basis is not Basis.FOUND:
                    telling.popitem()
                tale = _CIRCULAR
        return tales[top]

    def _telling(self, ground: Ground, at: Instant) -> _Telling:
        self.instants[ground], self.reasons[ground] = at, []
        if self._is_passed_over(ground, at):
            tale = Tale(latched=True)
        elif ground.basis is Basis.FOUND:
            tale = yield from self._found(ground, at)
        elif len(ground.parts) == 1 or self._is_inner_number(ground, at):
            self.reasons[ground] = [ground.kept_at()[0] if ground.basis is Basis.KEPT else ground.parts[0]]
            tale = yield self.reasons[ground][0], at
        elif ground.basis is Basis.ANY:
            self.reasons[ground], tale = yield from of_any(ground, at, self._prospects)
        else:
            above = list(islice(reversed(self._under_way), _NEAR))
            gone = [part for part in ground.parts if self._has_gone_back(part, at)]
            self.reasons[ground], tale = yield from of_all(ground, at, self._prospects, above, gone)
        return replace(tale, root=min(tale.root, self._prospects.steady_since(ground, at)))

    def _found(self, ground: Ground, at: Instant) -> _Telling:
        name = at.timeline.image.variables[ground.slot].name
        if at.is_given(ground):
            root = self.hindsight.since(at, ground.slot)[1]
            lasts = at.is_present or (root > NEVER and self.hindsight.lasts(at, ground.slot, self.present))
            if (
                root == NEVER
                and (ground.value or not lasts)
                and at.timeline.image.variables[ground.slot].role is Role.QUALITY
            ):
                self._silent.add(ground)  # That a device had yet to answer at the start, or had, is no event.
                return Tale()
            return Tale(root, frozenset([name]), is_current=lasts)
        again = at.again(ground)
        first, shut = (again or ground).kept_at()
        if again and first is not ground and (tale := (yield again, at)) is not _CIRCULAR:
            self.reasons[ground] = [again]
            return tale
        # A timer that is called further down has yet to change it. Only its start can be followed from here.
        timer = next((it for it in shut if it.basis is Basis.TIMER and it.value.is_running), None)
        if timer and timer not in self.reasons:
            self.reasons[ground], self.instants[timer], self.reasons[timer] = [timer], at, []
            if start := at.trace.found.get(start_of(timer, at.timeline.image.moments)):
                self.reasons[timer] = [start]
                if (tale := (yield start, at)) is not _CIRCULAR:
                    return tale
                self.reasons[timer] = []
            return Tale(latched=True)
        return (yield from self._latch(ground, at, name))

    def _latch(self, ground: Ground, at: Instant, name: str) -> _Telling:
        turn, rank = self.hindsight.last_change(at, ground.slot, want=True)
        self.latches[ground] = turn
        # What keeps setting itself off, as a flasher does, has no root of its own.
        state = name, None if ground.slot in at.timeline.image.moments else ground.value
        if turn is None or state in self._following:
            return Tale(latched=True)
        slot = turn.timeline.slot(name)
        if slot is None or not turn.by_logic or not (then := self._trace(turn)):
            return Tale(rank, latched=True)
        self.reasons[ground] = [then.trace.ground(slot)]
        self._following.append(state)
        tale = yield then.trace.ground(slot), then
        self._following.pop()
        if tale is _CIRCULAR:
            self.reasons[ground] = []
        return replace(tale, latched=True)

    def _is_passed_over(self, ground: Ground, at: Instant) -> bool:
        """Large logic leaves no time for all that library blocks remember. A `Forecast` stands in."""
        if len(at.timeline.cone) < _LARGE or at.is_given(ground):
            return False
        if ground.basis is not Basis.FOUND:
            return (
                at.in_library(ground)
                and self._prospects.of(ground, at) == (NEVER, False)
                and len(ground.parts) > 1
            )
        reader = next((it for it in reversed(self._under_way) if it.place >= 0), ground)
        name, is_start = (
            at.timeline.image.variables[ground.slot].name,
            ground.slot in at.timeline.image.moments,
        )
        is_flag = ground.value is True and "[" not in name
        is_standard = name.endswith((".q1", ".cv"))
        return (
            reader is not ground
            and self.instants[reader].in_library(reader)
            and not (is_flag or is_start or is_standard)
        )

    @staticmethod
    def _is_inner_number(ground: Ground, at: Instant) -> bool:
        """Much could have changed a number that a library block has kept, and none of it is news."""
        is_number = ground.basis is Basis.KEPT and type(ground.value) is not bool
        return (
            is_number
            and at.in_library(ground)
            and not at.timeline.image.variables[ground.slot].name.endswith(".cv")
        )

    def _has_gone_back(self, ground: Ground, at: Instant) -> bool:
        """Whether it is an input that had a hand in the latest event, and has since dropped."""
        if at.is_present or len(self._following) > 1:
            return False
        while len(ground.parts) == 1:
            ground = ground.parts[0]
        if ground.value is not True or not at.is_given(ground):
            return False
        slot = self.present.timeline.slot(at.timeline.image.variables[ground.slot].name)
        return slot is not None and not self.present.timeline.machine.get(slot)

    def _trace(self, turn: Turning) -> Instant | None:
        if turn not in self._traced:
            if self._statements > _MOST_STATEMENTS or len(self._following) >= _MOST_EVENTS_DEEP:
                return None
            try:
                trace = turn.timeline.trace(turn.tick // 2)
            except Untraceable:
                self._traced[turn], self._statements = None, _MOST_STATEMENTS + 1
            else:
                self._traced[turn] = Instant(turn.timeline, turn.tick // 2, trace)
                self._statements += trace.statements
        return self._traced[turn]

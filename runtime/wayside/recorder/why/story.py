"""Picks out of a value's grounds the ones that a person would call its reason.

Where ANY ground would do, each is a reason: two things block the pump. Where ALL are needed, most only allow
the value, and the reason is the one that came about last. So every ground gets a *root*: the change of an
input that brought it about. A timer that is still running is always a reason.

A value that the scan found in memory is followed further. If the scan goes on to work it out again, it merely
comes one scan late, and has the grounds that it gets then. Otherwise it is a latch, and has the grounds that
it had in the scan that set it. To trace that scan takes time, so the grounds are tried from the one whose
root may be latest, and those that cannot win are left alone.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Generator, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from wayside.lang.ir import Role
from wayside.recorder.why.hindsight import NEVER, Hindsight, Instant, Rank
from wayside.recorder.why.prospects import Prospects
from wayside.recorder.why.schematic import settled_by
from wayside.recorder.why.timeline import GIVEN_ROLES, Turning
from wayside.recorder.why.tracing import Basis, Ground, Untraceable, start_of

#: The statements of past scans that are traced for one answer.
_MOST_STATEMENTS = 100_000
_MOST_STRETCHES = 12
_MOST_EVENTS_DEEP = 12


@dataclass(frozen=True, slots=True)
class _Tale:
    """`ends` name the inputs and forces that it comes to. It is `latched` if it rests on memory."""

    root: Rank = NEVER
    ends: frozenset[str] = frozenset()
    latched: bool = False


_CIRCULAR = _Tale()
_Telling = Generator[tuple[Ground, Instant], _Tale, _Tale]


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
        self._prune()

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

    def drop(self, grounds: Collection[Ground]) -> None:
        for parts in self.reasons.values():
            parts[:] = [part for part in parts if part not in grounds]
        self._prune()

    def _prune(self) -> None:
        self.reasons = {ground: self.reasons[ground] for ground in self.grounds()}
        #: The grounds that are reasons, and were not added.
        self.chosen = frozenset(self.reasons)

    def add(self, slots: Collection[int]) -> None:
        """Also lead to these inputs, each by the shortest way."""
        upstream, before = self.upstream(), self._ways
        for ground in (upstream[slot] for slot in slots if slot in upstream):
            way, step = [], ground
            while step not in self.reasons:
                way.append(step)
                step = before[step]
            for step in reversed(way):
                self.reasons[before[step]].append(step)
                self.reasons[step], self.instants[step] = [], self.present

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

    def _tell(self) -> _Tale:
        """The grounds can lie thousands deep, which is too deep for recursion."""
        self.reasons = {}
        self.instants: dict[Ground, Instant] = {}
        self.latches: dict[Ground, Turning | None] = {}
        self._prospects = Prospects(self.hindsight)
        self._following: list[str] = []
        tales: dict[Ground, _Tale] = {}
        telling = {self.top: self._telling(self.top, self.present)}
        tale: _Tale | None = None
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
        return tales[self.top]

    def _telling(self, ground: Ground, at: Instant) -> _Telling:
        self.instants[ground], self.reasons[ground] = at, []
        if ground.basis is Basis.FOUND:
            tale = yield from self._found(ground, at)
        elif ground.basis is Basis.ANY:
            tale = yield from self._any(ground, at)
        elif len(ground.parts) == 1:
            self.reasons[ground] = [*ground.parts]
            tale = yield ground.parts[0], at
        else:
            tale = yield from self._all(ground, at)
        return replace(tale, root=min(tale.root, self._prospects.steady_since(ground, at)))

    def _found(self, ground: Ground, at: Instant) -> _Telling:
        name = at.timeline.image.variables[ground.slot].name
        if at.is_given(ground):
            return _Tale(self.hindsight.since(at, ground.slot)[1], frozenset([name]))
        again = at.again(ground)
        first, shut = _keeping(again or ground)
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
            return _Tale(latched=True)
        return (yield from self._latch(ground, at, name))

    def _latch(self, ground: Ground, at: Instant, name: str) -> _Telling:
        turn, rank = self.hindsight.last_change(at, ground.slot, want=True)
        self.latches[ground] = turn
        # What keeps setting itself off, as a flasher does, has no root of its own.
        if turn is None or name in self._following:
            return _Tale(latched=True)
        slot = turn.timeline.slot(name)
        if slot is None or not turn.by_logic or not (then := self._trace(turn)):
            return _Tale(rank, latched=True)
        self.reasons[ground] = [then.trace.ground(slot)]
        self._following.append(name)
        tale = yield then.trace.ground(slot), then
        self._following.pop()
        if tale is _CIRCULAR:
            self.reasons[ground] = []
        return _Tale(tale.root, tale.ends, latched=True)

    def _any(self, ground: Ground, at: Instant) -> _Telling:
        told = []
        for part in ground.parts:
            told.append((part, (yield part, at)))
        # "Nobody has ever started it" is no news beside another reason.
        news = [
            it
            for it in told
            if it[1].root > NEVER or not it[1].latched or self._prospects.of(it[0], at).is_timed
        ]
        news = news if any(tale.ends for _, tale in news) else told
        kept = [
            (part, tale)
            for part, tale in news
            if self._prospects.of(part, at).is_timed
            or not any(it.ends and it.ends < tale.ends for _, it in news)
        ]
        self.reasons[ground] = [part for part, _ in kept]
        ends = frozenset[str]().union(*(tale.ends for _, tale in kept))
        return _Tale(min(tale.root for _, tale in told), ends, all(tale.latched for _, tale in kept))

    def _all(self, ground: Ground, at: Instant) -> _Telling:
        hopes = {part: self._prospects.of(part, at) for part in ground.parts}
        if ground.basis is Basis.KEPT:
            # What has shut an arm since the variable last changed is not how it came to be so.
            steady, first = self._prospects.steady_since(ground, at), ground.parts[0]
            hopes = {
                part: it for part, it in hopes.items() if part is first or it.latest <= steady or it.is_timed
            }
        told: dict[Ground, _Tale] = {}
        root = NEVER
        for part in sorted(hopes, key=hopes.__getitem__, reverse=True):
            if hopes[part].latest >= root or hopes[part].is_timed or _is_output(part, at):
                told[part] = yield part, at
                root = max(root, told[part].root)
        fewest = min((len(it.ends) for it in told.values() if it.root == root and it.ends), default=0)
        ends = frozenset[str]()
        for part in hopes:
            if (tale := told.get(part)) is None:
                continue
            is_news = not self.reasons[ground] or not tale.ends <= ends
            is_latest = tale.root == root and len(tale.ends) == fewest
            is_output = tale.root > NEVER and not tale.latched and _is_output(part, at)
            if hopes[part].is_timed or (is_news and (is_latest or is_output)):
                self.reasons[ground].append(part)
                ends |= tale.ends
        return _Tale(root, ends, any(tale.latched for tale in told.values()))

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


def _keeping(ground: Ground) -> tuple[Ground, list[Ground]]:
    """The ground that a variable was kept at, and what shut the arms that would have changed it."""
    shut: list[Ground] = []
    while ground.basis is Basis.KEPT:
        ground, shut = ground.parts[0], [*shut, *ground.parts[1:]]
    return ground, shut


def _is_output(ground: Ground, at: Instant) -> bool:
    """An output that another rests on is a reason in its own right, though it came about earlier."""
    variables = at.timeline.image.variables
    while ground.basis is Basis.STEP and variables[ground.slot].block_input and ground.parts:
        ground = ground.parts[0]
    return at.is_present and ground.basis is Basis.STEP and variables[ground.slot].role is Role.OUTPUT

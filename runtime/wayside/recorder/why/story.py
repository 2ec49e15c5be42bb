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
from collections.abc import Collection, Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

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
_NEAR = 8


@dataclass(frozen=True, slots=True)
class _Tale:
    """`ends` name the inputs and forces that it comes to. It is `latched` if it rests on memory."""

    root: Rank = NEVER
    ends: frozenset[str] = frozenset()
    latched: bool = False
    #: Whether any of its ends is still as it was.
    is_current: bool = False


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
        """The BOOL inputs that it reached through a library block's numbers, and their names."""
        pending, seen = [(self.top, False)], set()
        while pending:
            ground, is_guess = step = pending.pop()
            if step in seen:
                continue
            seen.add(step)
            at = self.instants[ground]
            if is_guess and type(ground.value) is bool and at.is_given(ground):
                yield ground, at.timeline.image.variables[ground.slot].name
            is_number = ground.slot >= 0 and type(ground.value) is not bool and _in_library(ground, at)
            is_guess |= (
                is_number
                and at.is_present
                and not at.timeline.image.variables[ground.slot].name.endswith(".cv")
            )
            pending += [(part, is_guess) for part in self.reasons[ground] if ground.basis is not Basis.TIMER]

    def drop(self, grounds: Collection[Ground]) -> None:
        for parts in self.reasons.values():
            parts[:] = [part for part in parts if part not in grounds]
        self.reasons = {ground: self.reasons[ground] for ground in self.grounds()}
        #: The grounds that are reasons, and were not added.
        self.chosen = frozenset(self.reasons)

    def add(self, slots: Collection[int], are_reasons: bool = False) -> None:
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

    def _tell(self) -> _Tale:
        """The grounds can lie thousands deep, which is too deep for recursion."""
        self.reasons = {}
        self.instants: dict[Ground, Instant] = {}
        self.latches: dict[Ground, Turning | None] = {}
        self._prospects = Prospects(self.hindsight)
        self._following: list[tuple[str, object]] = []
        self._silent: set[Ground] = set()
        tales: dict[Ground, _Tale] = {}
        telling = self._under_way = {self.top: self._telling(self.top, self.present)}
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
            root = self.hindsight.since(at, ground.slot)[1]
            lasts = at.is_present or (root > NEVER and self.hindsight.lasts(at, ground.slot, self.present))
            if (
                root == NEVER
                and (ground.value or not lasts)
                and at.timeline.image.variables[ground.slot].role is Role.QUALITY
            ):
                self._silent.add(ground)  # That a device had yet to answer at the start, or had, is no event.
                return _Tale()
            return _Tale(root, frozenset([name]), is_current=lasts)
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
            return _Tale(latched=True)
        return (yield from self._latch(ground, at, name))

    def _latch(self, ground: Ground, at: Instant, name: str) -> _Telling:
        turn, rank = self.hindsight.last_change(at, ground.slot, want=True)
        self.latches[ground] = turn
        # What keeps setting itself off, as a flasher does, has no root of its own.
        state = name, None if ground.slot in at.timeline.image.moments else ground.value
        if turn is None or state in self._following:
            return _Tale(latched=True)
        slot = turn.timeline.slot(name)
        if slot is None or not turn.by_logic or not (then := self._trace(turn)):
            return _Tale(rank, latched=True)
        self.reasons[ground] = [then.trace.ground(slot)]
        self._following.append(state)
        tale = yield then.trace.ground(slot), then
        self._following.pop()
        if tale is _CIRCULAR:
            self.reasons[ground] = []
        return replace(tale, latched=True)

    def _any(self, ground: Ground, at: Instant) -> _Telling:
        told = {}
        for part in ground.parts:
            told[part] = yield part, at
        timed = {part for part in told if self._prospects.of(part, at).is_timed}
        lasting = {part: tale for part, tale in told.items() if part not in timed}
        # "Nobody has ever started it" is no news beside another reason, nor is a latch set at the start.
        kept = _rather(lasting, [part for part, it in told.items() if it.root > NEVER or not it.latched])
        kept = _rather(kept, [part for part, it in told.items() if it.root > NEVER or it.is_current])
        # What is about to end matters less than what lasts. In a library block it is left out.
        in_library = _in_library(ground, at)
        if not (in_library and any(tale.is_current for tale in kept.values())):
            kept |= {part: tale for part, tale in told.items() if part in timed}
        simple = [it.ends for it in kept.values() if it.ends and (it.is_current or not at.is_present)]
        kept = {
            part: tale
            for part, tale in kept.items()
            if (part in timed and not in_library) or not any(ends < tale.ends for ends in simple)
        }
        self.reasons[ground] = list(kept)
        return _joined(
            min(it.root for it in told.values()), kept.values(), all(it.latched for it in kept.values())
        )

    def _all(self, ground: Ground, at: Instant) -> _Telling:
        prospects = {part: self._prospects.of(part, at) for part in ground.parts}
        own = {part for part in prospects if self._holds_itself(part, at)}
        timed = {part for part, it in prospects.items() if it.is_timed and part not in own}
        sure = timed.union(part for part in own if not prospects[part].is_timed)
        wanted = self._wanted_whole(ground, at)
        rivals = sorted(prospects, key=prospects.__getitem__, reverse=True)
        if ground.basis is Basis.KEPT:
            # What has shut an arm since the variable last changed is not how it came to be so.
            steady = self._prospects.steady_since(ground, at)
            rivals = [it for it in rivals if it is ground.parts[0] or prospects[it].latest <= steady]
            sure = (
                sure.intersection(rivals)
                if _in_library(ground, at) and type(ground.value) is not bool
                else sure
            )
        told: dict[Ground, _Tale] = {}
        root = NEVER
        for part in rivals:
            if prospects[part].latest >= root and not (part in own and timed):
                told[part] = yield part, at
                root = max(root, told[part].root)
        winners = {part: tale for part, tale in told.items() if tale.root == root}
        if root == NEVER:
            winners = _rather(winners, [part for part, tale in winners.items() if not tale.latched])
        fewest = min((len(tale.ends) for tale in winners.values() if tale.ends), default=0)
        chosen = {part for part, tale in winners.items() if len(tale.ends) == fewest}
        # A library block is not shown, so beside an event that is over, tell what has taken its place.
        is_over = at.is_present and _in_library(ground, at) and not any(told[it].is_current for it in chosen)
        for part in prospects:
            if (
                part in sure
                or part in wanted
                or _is_output(part, at)
                or (is_over and part in rivals and root > NEVER)
            ):
                tale = told[part] = yield part, at
                is_sought = not tale.latched if _is_output(part, at) else tale.is_current
                is_event = part in sure and prospects[part].latest > NEVER
                if part in timed or part in wanted or is_event or (is_sought and tale.root > NEVER):
                    chosen.add(part)
        kept: dict[Ground, _Tale] = {}
        for part in sorted((it for it in prospects if it in chosen), key=prospects.__getitem__, reverse=True):
            if part in sure or not any(told[part].ends <= it.ends for it in kept.values()):
                kept[part] = told[part]
        self.reasons[ground] = [part for part in prospects if part in kept]
        return _joined(root, kept.values(), any(tale.latched for tale in told.values()))

    def _wanted_whole(self, ground: Ground, at: Instant) -> Sequence[Ground]:
        """Some parts are reasons whenever they came about: each condition of one of the site's timers, the
        source of a stored number, and an input that had a hand in an event and has since gone back.
        """
        return [*self._conditions(ground, at), *(it for it in ground.parts if self._has_gone_back(it, at))]

    def _has_gone_back(self, ground: Ground, at: Instant) -> bool:
        if at.is_present or len(self._following) > 1:
            return False
        while len(ground.parts) == 1:
            ground = ground.parts[0]
        if ground.value is not True or not at.is_given(ground):
            return False
        slot = self.present.timeline.slot(at.timeline.image.variables[ground.slot].name)
        return slot is not None and not self.present.timeline.machine.get(slot)

    def _conditions(self, ground: Ground, at: Instant) -> Sequence[Ground]:
        if _in_library(ground, at) or ground.place < 0:
            return ()
        if ground.basis is Basis.STEP and type(ground.value) is not bool:
            return [it for it in ground.parts[:1] if at.is_given(it)]
        above = next(islice(reversed(self._under_way), 1, None), ground)
        name = at.timeline.image.variables[above.slot].name if above.basis is Basis.STEP else ""
        is_input = name.endswith(".in") and at.timeline.block_types.get(name[:-3], "").upper() in (
            "TON",
            "TOF",
            "TP",
        )
        return ground.parts if is_input and ground.basis is Basis.ALL else ()

    def _holds_itself(self, ground: Ground, at: Instant) -> bool:
        """Whether it is the memory of a variable whose reason is being told, as in a seal-in."""
        above = islice(reversed(self._under_way), _NEAR)
        return at.is_present and ground.basis is Basis.FOUND and any(it.slot == ground.slot for it in above)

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


def _rather(tales: dict[Ground, _Tale], parts: Collection[Ground]) -> dict[Ground, _Tale]:
    """Only those of these parts, unless they name no input."""
    better = {part: tale for part, tale in tales.items() if part in parts}
    return better if any(tale.ends for tale in better.values()) else tales


def _in_library(ground: Ground, at: Instant) -> bool:
    return ground.place >= 0 and bool(at.timeline.schematic.places[ground.place][3])


def _joined(root: Rank, tales: Collection[_Tale], latched: bool) -> _Tale:
    ends = frozenset[str]().union(*(tale.ends for tale in tales))
    return _Tale(root, ends, latched, any(tale.is_current for tale in tales))


def _is_output(ground: Ground, at: Instant) -> bool:
    """An output that another rests on is a reason in its own right, though it came about earlier."""
    variables = at.timeline.image.variables
    while ground.basis is Basis.STEP and variables[ground.slot].block_input and ground.parts:
        ground = ground.parts[0]
    return at.is_present and ground.basis is Basis.STEP and variables[ground.slot].role is Role.OUTPUT

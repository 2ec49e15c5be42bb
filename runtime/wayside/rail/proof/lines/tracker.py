"""What a TRAIN_TRACKER should believe of a steady train, circuit by circuit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from wayside.proof.loops.numbers import TOLERANCE
from wayside.proof.terms import Term
from wayside.rail.proof.lines.state import LogicState
from wayside.rail.proof.lines.timetable import Amount, TrainTimes

#: From nanoseconds a metre to hours a mile, which is one over the speed in mph.
_PER_MPH = Fraction(44704, 10**14)
_OF_LINE = ("shunted", "occupied", "entered", "lost", "heading", "mph", "entered_at", "pace", "gathering")
_OF_TRACKER = ("picked_at", "timing", "timed_mph", "leading")


@dataclass(frozen=True)
class TrackedLine:
    """The names of a TRAIN_TRACKER and of its LINE, and the element of that for each circuit's tag."""

    tracker: str
    line: str
    elements: Mapping[str, int]

    def name(self, tag: str, member: str) -> str:
        element = self.elements[tag]
        return (
            f"{self.line}[{element}].{member}"
            if member in _OF_LINE
            else f"{self.tracker}.{member}[{element}]"
        )

    def names(self, tag: str) -> list[str]:
        return [self.name(tag, member) for member in (*_OF_LINE, *_OF_TRACKER)]


class TrackerFacts:
    def __init__(self, line: TrackedLine, train: TrainTimes, period: int, after: LogicState) -> None:
        self.line, self.train, self.terms, self.period = line, train, train.terms, period
        self.tags = [tag for tag, *_ in train.run.circuits]
        self._heading = 1 if line.elements[self.tags[0]] < line.elements[self.tags[-1]] else -1
        self._hold, self._vanish = (after.constant(f"{line.tracker}.{n}_time") for n in ("los", "vanish"))
        #: The circuits have been clear since start-up, if not for long.
        self._fresh = train.quiet_from <= 0

    def implies(self, *parts: Term) -> Term:
        """The last, wherever all the others hold."""
        return self.terms.or_(*map(self.terms.not_, parts[:-1]), parts[-1])

    def overall(self, state: LogicState) -> Term:
        now, live = state.now, state.flag(f"{self.line.tracker}.live")
        on_grid = self.terms.and_(now >= 0, self.terms.or_(now <= 0, now >= self.period))
        return self.terms.and_(on_grid, self.implies(now >= self.train.quiet_from, live))

    def of_circuit(self, state: LogicState, number: int) -> Term:
        it = _CircuitView(self, state, number)
        kinds = (self._relay, self._ahead, self._holding, self._timings, self._occupancy, self._speeds)
        return self.terms.and_(*(fact for kind in kinds for fact in kind(it)))

    def shown(self, before: LogicState, after: LogicState, number: int) -> Term:
        """What the crossings need to know of a circuit in one scan. It is less work for the solver."""
        terms, no = self.terms, self.terms.not_
        was, it = _CircuitView(self, before, number), _CircuitView(self, after, number)
        at_rest = terms.and_(
            after.now >= self.train.start + (self._hold + self.period), after.now < it.enters
        )
        is_new = terms.and_(it.seen, no(was.seen), no(self._is_early(number)))
        return terms.and_(
            self.implies(at_rest, no(terms.or_(it.occupied, it.flag("lost")))),
            self.implies(is_new, it.flag("entered")),
            *self._occupancy(it),
            *self._speeds(it),
        )

    def is_seen(self, state: LogicState, number: int) -> Term:
        return _CircuitView(self, state, number).seen

    def _relay(self, it: _CircuitView) -> Iterator[Term]:
        terms, now, picked = self.terms, it.state.now, it.time("picked_at")
        yield self.implies(it.flag("shunted"), it.occupied)
        yield self.implies(it.flag("entered"), it.flag("shunted"))
        yield self.implies(it.flag("leading"), it.occupied)
        yield self.implies(it.waiting, self._fresh, picked >= self.period)
        yield self.implies(terms.not_(it.occupied), self._fresh, now >= self.period + self._hold)
        yield self.implies(it.waiting, now < picked + self._hold)
        yield picked <= now

    def _ahead(self, it: _CircuitView) -> Iterator[Term]:
        """Before the train, a circuit comes to rest. After a start-up, all do so in the same scan."""
        terms, now, quiet, period = self.terms, it.state.now, self.train.quiet_from, self.period
        ahead, picked = terms.and_(now >= quiet, now < it.enters), it.time("picked_at")
        settling, fresh = terms.and_(ahead, terms.not_(self._fresh)), terms.and_(ahead, self._fresh)
        yield self.implies(settling, it.flag("shunted"), now < quiet + period)
        yield self.implies(settling, terms.not_(it.flag("shunted")), picked < quiet + 2 * period)
        yield self.implies(settling, it.occupied, now < quiet + (2 * period + self._hold))
        yield self.implies(
            settling, it.flag("lost"), now < quiet + (3 * period + max(self._hold, self._vanish))
        )
        yield self.implies(fresh, terms.not_(terms.or_(it.flag("lost"), it.flag("leading"))))
        yield self.implies(fresh, terms.ite(now <= 0, it.flag("shunted"), terms.not_(it.flag("shunted"))))
        yield self.implies(fresh, it.waiting, picked <= period)
        yield self.implies(fresh, it.occupied, terms.and_(now < period + self._hold, self._is_blank(it)))

    def _holding(self, it: _CircuitView) -> Iterator[Term]:
        """Behind the head, a relay is up only after the tail, or in the loss of shunt."""
        terms, train, now, picked = self.terms, self.train, it.state.now, it.time("picked_at")
        leaves, marked = train.leaves(it.number), terms.or_(it.flag("leading"), it.flag("lost"))
        untouched = terms.and_(self._is_early(it.number), self._is_blank(it), terms.not_(marked))
        began = terms.or_(picked >= train.loss_from, terms.and_(untouched, it.late, picked <= self.period))
        lasts = terms.and_(now >= train.loss_from, terms.or_(now < train.loss_until, it.left_unseen))
        in_loss = terms.and_(train.loses(it.number), began, lasts)
        yield self.implies(now >= it.enters, it.waiting, terms.or_(picked >= leaves, in_loss))

    def _occupancy(self, it: _CircuitView) -> Iterator[Term]:
        """It reads clear only while the train is unseen, or once the train has left and the hold has run."""
        terms, train, now, period = self.terms, self.train, it.state.now, self.period
        leaves, entered = train.leaves(it.number), it.time("entered_at")
        missed = terms.and_(it.late, it.left_unseen, now >= leaves)
        cut_short = terms.and_(train.loses(it.number), now >= train.loss_from + self._hold, it.left_unseen)
        left = terms.or_(missed, cut_short, now >= leaves + self._hold)
        yield self.implies(now >= it.enters, terms.not_(it.occupied), terms.or_(it.unseen, left))
        yield self.implies(now >= it.enters, it.unseen, terms.not_(it.flag("lost")))
        in_time = terms.or_(
            entered < it.enters + period, terms.and_(it.late, entered < train.loss_until + period)
        )
        heading = it.state.equals(it.name("heading"), self._heading)
        followed = terms.and_(heading, entered >= it.enters, entered <= now, in_time)
        yield self.implies(
            it.seen, terms.or_(followed, terms.and_(self._is_early(it.number), self._is_blank(it)))
        )

    def _timings(self, it: _CircuitView) -> Iterator[Term]:
        """A late shunt makes one timing too slow, and the next too fast. Those beside them are made."""
        terms, train, state, n, no = self.terms, self.train, it.state, it.number, self.terms.not_
        timed, none = it.name("timed_mph"), state.is_zero(it.name("timed_mph"))
        least, most = self._bound(n, -1, 1), self._bound(n, 1, 1)
        yield self.implies(it.seen, terms.or_(none, state.is_speed(timed)))
        yield self.implies(it.seen, no(train.loses(n)), terms.or_(none, state.is_speed(timed, most=most)))
        yield self.implies(
            it.seen, no(train.loses(n - 1)), terms.or_(none, state.is_speed(timed, least=least))
        )
        if n + 1 < len(self.tags):
            following = _CircuitView(self, state, n + 1)
            to_come = terms.or_(state.now < following.enters, following.unseen)
            before_loss = terms.or_(train.loses(n + 1), train.loses(n + 2))
            yield self.implies(it.seen, no(self._is_early(n)), before_loss, to_come, it.flag("timing"))
            needed = terms.or_(train.loses(n + 1), terms.and_(train.loses(n), to_come))
            yield self.implies(it.seen, no(self._is_early(n - 1)), needed, no(none))

    def _speeds(self, it: _CircuitView) -> Iterator[Term]:
        """Of a pair of timings, the higher is not too slow and the lower is not too fast."""
        terms, train, state, n, no = self.terms, self.train, it.state, it.number, self.terms.not_
        pace, none, paired = it.name("pace"), state.is_zero(it.name("pace")), no(self._is_early(n - 2))
        least, most = self._bound(n, -1, 2), self._bound(n, 1, 2)
        yield self.implies(
            it.seen, terms.or_(paired, no(train.loses(n))), state.is_speed(it.name("mph"), most=most)
        )
        sound = terms.or_(paired, no(train.loses(n - 1)))
        yield self.implies(it.seen, sound, terms.or_(none, state.is_speed(pace, least=least)))
        yield self.implies(it.seen, train.loses(n + 1), terms.or_(none, state.is_speed(pace, most=most)))

    def _bound(self, number: int, side: int, timings: int) -> Amount:
        """How far one over a measured speed may be out, since entries are seen only at scans."""
        sources = self.train.run.circuits[max(number - timings, 0) : max(number, 1)]
        error = int(self.period / min(far - near for _, near, far in sources)) + 1
        return (self.train.slowness + side * error) * (_PER_MPH * (1 + side * 3 * timings * TOLERANCE))

    def _is_early(self, number: int) -> Term:
        """Whether the train may reach it before it is proved clear after start-up. TRUE before the first."""
        run, proved = self.train.run, self._hold + 2 * self.period
        if number < 0 or run.circuits[number][1] * 10**9 / run.fastest >= proved:
            return self.terms.constant(number < 0)
        return self.terms.and_(self._fresh, self.train.enters(number) < proved)

    def _is_blank(self, it: _CircuitView) -> Term:
        state, terms = it.state, self.terms
        unknown_speed = state.is_speed(it.name("mph"), most=self.train.slowness * (_PER_MPH / 2))
        zeros = (state.is_zero(it.name(member)) for member in ("pace", "timed_mph"))
        return terms.and_(
            state.equals(it.name("heading"), 0), terms.not_(it.flag("timing")), unknown_speed, *zeros
        )


class _CircuitView:
    def __init__(self, facts: TrackerFacts, state: LogicState, number: int) -> None:
        self._facts, self.state, self.number = facts, state, number
        self.enters, self.occupied = facts.train.enters(number), self.flag("occupied")
        terms, train, period = facts.terms, facts.train, facts.period
        #: Its relay is up, and it is waiting to be proved clear.
        self.waiting = terms.and_(self.occupied, terms.not_(self.flag("shunted")))
        self.seen = terms.and_(state.now >= self.enters, self.occupied)
        #: The loss of shunt may hide the train's head, or does so now, or may hide its tail.
        self.late = terms.and_(train.loses(number), train.loss_from < self.enters + period)
        self.unseen = terms.and_(self.late, train.is_lost(number, state.now), terms.not_(self.occupied))
        self.left_unseen = train.leaves(number) < train.loss_until + period

    def name(self, member: str) -> str:
        return self._facts.line.name(self._facts.tags[self.number], member)

    def flag(self, member: str) -> Term:
        return self.state.flag(self.name(member))

    def time(self, member: str) -> Amount:
        return self.state.time(self.name(member))

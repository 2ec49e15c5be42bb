"""What a crossing's cut-outs, and any signal before it, should be doing as a steady train comes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from wayside.proof.terms import Term
from wayside.rail.proof.lines.state import LogicState
from wayside.rail.proof.lines.tracker import TrackerFacts


@dataclass(frozen=True)
class Sighting:
    """A signal, its output, and the SIGNAL_IN_APPROACH behind that, if any.

    A train brakes for it unless it goes to stop less than `too_late` before the train would pass.
    """

    place: Fraction
    too_late: int
    output: str
    block: str | None


@dataclass(frozen=True)
class CrossingBlock:
    """Names of its variables: that it wants no warning, that it ignores a train, and its buttons."""

    clear: str
    cut_out: str
    controls: Sequence[str]


@dataclass(frozen=True)
class Passing:
    """A road, in metres from the train's entrance, where the claim must have held for `warning`.

    `blocks` work this track at the road. `signals` are before the road.
    """

    near: Fraction
    far: Fraction
    warning: int
    blocks: Sequence[CrossingBlock]
    signals: Sequence[Sighting]


class CrossingFacts:
    """`kept` is a term that stands for: the claim has held in every scan since `deadline`."""

    def __init__(self, tracker: TrackerFacts, passing: Passing, period: int) -> None:
        self._tracker, self._passing, self._period = tracker, passing, period
        self._train, self._terms = tracker.train, tracker.terms
        #: A scan comes within one period of this, and so at least `warning` before the train.
        self.deadline = self._train.at(passing.near) - (passing.warning + period)
        self._gone = self._train.at(passing.far) + self._train.length
        #: For each signal, a time just after a scan in which the train saw it at proceed.
        self._seen = {signal: self._train.unknown() for signal in passing.signals}

    def obeys_signals(self, after: LogicState) -> Iterator[Term]:
        """A train that keeps its speed has seen each signal at proceed, when it was too late to stop."""
        for signal, seen in self._seen.items():
            passes = self._train.at(signal.place)
            yield self._terms.and_(seen <= passes, seen >= passes - signal.too_late)
            yield self._tracker.implies(
                after.now < seen, after.now + self._period >= seen, after.flag(signal.output)
            )

    def hold(self, state: LogicState, kept: Term, circuits: range) -> Term:
        """They say that `kept` is TRUE while the train is on the road."""
        terms, signals = self._terms, [signal for signal in self._seen if signal.block]
        facts = [terms.or_(kept, *(self._will_be_stopped(state, signal) for signal in signals))]
        facts += [self._stays_locked(state, signal) for signal in signals]
        for block in self._passing.blocks:
            facts += [self._ends_in_time(state, state.flag(block.cut_out), number) for number in circuits]
        return terms.and_(
            self.deadline >= 0, self._tracker.implies(state.now < self._gone, terms.and_(*facts))
        )

    def _ends_in_time(self, state: LogicState, cut_out: Term, number: int) -> Term:
        """A train is cut out only where it will be seen at the next joint in time for its warning."""
        train, implies = self._train, self._tracker.implies
        seen = self._tracker.is_seen(state, number)
        due = train.runs_out(number) + self._period
        late = implies(train.loses(number + 1), due + train.run.loss <= self.deadline)
        return implies(cut_out, seen, self._terms.and_(due <= self.deadline, late))

    def _will_be_stopped(self, state: LogicState, signal: Sighting) -> Term:
        """The signal has held the train since the deadline, so it cannot clear before the train is there."""
        terms, timer = self._terms, f"{signal.block}.warning_timer"
        return terms.and_(
            state.now >= self.deadline,
            state.now + self._period < self._seen[signal],
            terms.not_(terms.or_(state.flag(f"{signal.block}.warned"), state.flag(f"{timer}.q"))),
            self._tracker.implies(
                state.flag(f"{timer}.timing"), state.time(f"{timer}.started") >= self.deadline
            ),
        )

    def _stays_locked(self, state: LogicState, signal: Sighting) -> Term:
        """A train that cannot stop at the signal is not taken as held by it, even if it shunts late."""
        terms, timer, seen = self._terms, f"{signal.block}.release_timer", self._seen[signal] - self._period
        passed = self._train.at(signal.place) - self._period
        locked = terms.and_(
            state.flag(f"{signal.block}.approach_locked"),
            terms.not_(state.flag(f"{timer}.q")),
            self._tracker.implies(state.flag(f"{timer}.timing"), state.time(f"{timer}.started") >= seen),
        )
        beyond = sum(far <= signal.place for *_, far in self._train.run.circuits)
        late = terms.and_(
            self._train.loses(beyond), state.now < passed + (self._train.run.loss + 3 * self._period)
        )
        just_past = terms.or_(state.now < passed + 2 * self._period, late)
        return self._tracker.implies(state.now >= seen, just_past, locked)

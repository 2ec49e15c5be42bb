"""Has the solver check the facts about a steady train, a few circuits at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from wayside.engine.work import Tariff
from wayside.lang.ir import Program, Role
from wayside.proof.loops.intervals import only
from wayside.proof.loops.linear_scan import LinearScan
from wayside.proof.loops.numbers import REAL, Numbers
from wayside.proof.loops.ranges import Ranges
from wayside.proof.loops.step_check import question
from wayside.proof.terms import BOOL, Term, Terms
from wayside.rail.proof.lines.crossings import CrossingFacts, Passing
from wayside.rail.proof.lines.state import LogicState
from wayside.rail.proof.lines.timetable import Amount, SteadyRun, TrainTimes
from wayside.rail.proof.lines.tracker import TrackedLine, TrackerFacts
from wayside.rail.proof.lines.wiring import LineWiring
from wayside.site import Site
from wayside.text.durations import SECOND

#: A tracker looks this far for the circuit that a train came from, in metres, and a little more.
_LOOKS = 180


class Scans:
    """The first scan and any later one, as formulas. Every device answers, and no scan is missed."""

    def __init__(
        self, site: Site, program: Program, names: Mapping[str, int], ranges: Ranges, tags: Sequence[str]
    ) -> None:
        self.numbers = numbers = Numbers(Terms())
        self.period = site.period
        good = {slot: only(True) for slot, it in enumerate(program.variables) if it.role is Role.QUALITY}
        slots, tariff = {**names, **program.probes}, Tariff.of(site.watchdog, site.edition)
        last = Amount(numbers, numbers.terms.variable(REAL))
        now = last + site.period
        first = LinearScan(program, tariff, numbers, dict(enumerate(ranges.first)) | good, None)
        later = LinearScan(program, tariff, numbers, dict(enumerate(ranges.later)) | good, now.term)
        #: In a state before a scan, an input has the value that this scan reads.
        self.start = LogicState(numbers, slots, first.initial, Amount(numbers, numbers.constant(0)))
        self.first = replace(self.start, read=first.get)
        self.before = LogicState(numbers, slots, later.initial, last)
        self.after = LogicState(numbers, slots, later.get, now)
        self.wiring = LineWiring(program, self.before, self.after, tags)


class RunProof:
    """The questions for one track and direction. If none has a solution, the facts hold after every scan.

    A question may leave out any fact, and may cut any term, since either only allows more solutions.
    """

    def __init__(self, scans: Scans, line: TrackedLine, run: SteadyRun) -> None:
        self._scans, self._line, self._run, self._terms = scans, line, run, scans.numbers.terms
        self._train = TrainTimes(scans.numbers, run)
        self._facts = facts = TrackerFacts(line, self._train, scans.period, scans.after)
        self._all = range(len(run.circuits))
        self._before = [facts.of_circuit(scans.before, number) for number in self._all]
        self._shown = [facts.shown(scans.before, scans.after, number) for number in self._all]
        self._stored = [
            {p for name in line.names(tag) for p in scans.after.parts(name)} for tag in facts.tags
        ]

    def of_tracker(self) -> Iterator[str]:
        scans, facts, no = self._scans, self._facts, self._terms.not_
        holds = [facts.overall(scans.first), *(facts.of_circuit(scans.first, number) for number in self._all)]
        yield self._at_start(no(self._terms.and_(*holds)))
        given = [facts.overall(scans.before), *self._field(self._all), no(facts.overall(scans.after))]
        yield question(given)
        for number, (_, near, far) in enumerate(self._run.circuits):
            seen = self._between(near - _LOOKS, far + _LOOKS, 0)
            around = self._all[max(min(seen.start, number - 2), 0) : max(seen.stop, number + 3)]
            given = [facts.overall(scans.before), *self._field(around), *(self._before[n] for n in around)]
            goal = self._terms.and_(facts.of_circuit(scans.after, number), self._shown[number])
            yield self._about(around, [*given, no(goal)], set(self._all) - set(around))

    def of_crossing(self, passing: Passing, claim: str, by_block: bool) -> Iterator[str]:
        """These rely on `of_tracker`. `claim` is the name of a probe.

        `by_block` shows instead that the track's block wants a warning, whatever its controls do, and that
        the claim then holds. Those questions are smaller, and the same for like tracks.
        """
        scans, terms, run = self._scans, self._terms, self._run
        reach = run.fastest * Fraction(passing.warning + run.loss + 3 * scans.period, SECOND)
        circuits = self._between(passing.near - reach, passing.far, 1)
        signals = [it for it in passing.signals if it.place >= run.circuits[circuits.start][2]]
        if sighted := [it.place - run.fastest * Fraction(it.too_late, SECOND) for it in signals]:
            # A held train is not counted, so a cut-out for another, beyond the road, must be ruled out.
            circuits = self._between(min(passing.near - reach, *sighted), passing.far + reach, 1)
        facts = CrossingFacts(self._facts, replace(passing, signals=signals), scans.period)
        kept = terms.variable(BOOL)

        def warns(state: LogicState) -> Term:
            if by_block:
                return terms.not_(terms.and_(*(state.flag(block.clear) for block in passing.blocks)))
            return state.flag(claim)

        def keeps(state: LogicState) -> Term:
            return terms.or_(state.now < facts.deadline, warns(state))

        free = {scans.after.flag(name) for it in passing.blocks for name in it.controls if by_block}
        for state in (scans.first, scans.after) if by_block else ():
            yield self._about(circuits, [warns(state), terms.not_(state.flag(claim))], set(self._all))
        first = facts.hold(scans.first, keeps(scans.first), circuits)
        yield self._at_start(*facts.obeys_signals(scans.first), terms.not_(first))
        given = [*self._train.limits(range(circuits.start - 2, circuits.stop + 2))]
        given += [*facts.obeys_signals(scans.after), facts.hold(scans.before, kept, circuits)]
        given += [self._shown[n] for n in circuits]
        given.append(terms.not_(facts.hold(scans.after, terms.and_(kept, keeps(scans.after)), circuits)))
        for case in self._fronts(range(circuits.start, self._between(passing.near, passing.far, 0).stop)):
            yield self._about(circuits, [*case, *given], set(self._all), free)

    def _fronts(self, circuits: range) -> Iterator[list[Term]]:
        """Every case of where the logic has the front of the train. In each, most of the logic folds away."""
        no, empty = self._terms.not_, list[Term]()
        for tag in reversed(self._facts.tags[circuits.start : circuits.stop]):
            occupied, lost = (self._scans.after.flag(self._line.name(tag, it)) for it in ("occupied", "lost"))
            yield [*empty, occupied]
            yield [*empty, no(occupied), lost]
            empty += [no(occupied), no(lost)]
        yield empty

    def _at_start(self, *claims: Term) -> str:
        start, train = self._scans.start, self._train
        field = (train.reads(n, start.flag(tag), start.now) for n, tag in enumerate(self._facts.tags))
        return question([*train.limits(self._all), *field, *claims])

    def _field(self, circuits: range) -> list[Term]:
        scans, train, tags = self._scans, self._train, self._facts.tags
        relays = (train.reads(n, scans.before.flag(tags[n]), scans.after.now) for n in circuits)
        return [*train.limits(range(circuits.start - 2, circuits.stop + 2)), *relays]

    def _between(self, start: Fraction, end: Fraction, more: int) -> range:
        inside = [n for n, (_, near, far) in enumerate(self._run.circuits) if far >= start and near <= end]
        return range(max(inside[0] - more, 0), inside[-1] + 1)

    def _about(
        self, circuits: range, claims: list[Term], taken_as_stored: set[int], free: Iterable[Term] = ()
    ) -> str:
        """Cuts what concerns only other circuits, and how the tracker works out those `taken_as_stored`."""
        wiring = self._scans.wiring
        own = sum(wiring.bits[self._facts.tags[number]] for number in circuits)
        stored = set(free).union(*(self._stored[number] for number in taken_as_stored))

        def is_cut(term: Term) -> bool:
            return term in stored or (bool(behind := wiring.circuits_behind(term)) and not behind & own)

        return question(claims, is_cut)

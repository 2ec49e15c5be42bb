"""The sheet's tables of crossings: the warning against its limits, and where it starts at each speed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from wayside.rail.field.roads import Passage
from wayside.rail.layout.model import RailLayout, WarningLimits
from wayside.rail.layout.reach import approach_length, own_approaches
from wayside.rail.sheet.bands import SpeedBand, speed_bands
from wayside.rail.sweep.survey import Survey
from wayside.rail.sweep.trials import Way, describe
from wayside.sheet.parts import Cell, SheetPart, SheetTable
from wayside.site import Site
from wayside.text.diagnostics import first_few
from wayside.text.durations import SECOND
from wayside.text.tables import counted

_OK, _FAIL, _NOT_REACHED = "ok", "FAIL", "not reached"
_CROSSINGS = (
    "Measured by running the logic against {trains}, one at a time, each steady and {length} long."
    " The direction is the way that the train goes. An approach runs from the edge of the road to the far end"
    " of an analogue approach, or else to the farthest start of the warning."
)
_HELD = ' A train slower than "Allowed from" does not count toward the longest warning.'
_SIGNALS = (
    "A call is how long before the train the signal was called, among the trains that count toward the"
    ' longest warning. "Queue clear" is the least time from the last car leaving the tracks to any train.'
)
_STARTS = (
    "Where the head of the train is when the warning starts: as a position in layout.yaml, and from the edge"
    " of the road. A start at a joint holds for a band of speeds, whose ends are found to within"
    " {resolution}. Any other start is for the one speed shown."
)


@dataclass(frozen=True)
class _Approach:
    """One crossing, from one track and direction. `failures` are the kinds that its trains met."""

    layout: RailLayout
    crossing: str
    way: Way
    bands: Sequence[SpeedBand]
    failures: Sequence[str]
    all_arrived: bool

    @property
    def limits(self) -> WarningLimits:
        return self.layout.limits(self.crossing)

    @property
    def speed_limit(self) -> float:
        return self.layout.tracks[self.way[0]].speed[self.way[1]]

    @property
    def passages(self) -> list[Passage]:
        return [passage for band in self.bands for passage in band.passages]

    @property
    def shortest(self) -> Passage | None:
        return min(self.passages, key=lambda passage: passage.warning, default=None)

    @property
    def held(self) -> list[Passage]:
        """The trains that are fast enough to be held to the longest warning, and to the time of a call."""
        return [it for it in self.passages if it.speed >= self.limits.max_from - 1e-6]

    @property
    def longest(self) -> int | None:
        return max((it.warning for it in self.held), default=None)

    @property
    def least_queue_clear(self) -> int | None:
        """None if the queue had not cleared for some train."""
        times = [it.queue_clear for it in self.passages if it.queue_clear is not None]
        return min(times) if times and len(times) == len(self.passages) else None

    @property
    def length(self) -> float | None:
        """The layout does not say which track circuits the logic uses, so with those it is measured."""
        if own_approaches(self.layout, self.crossing, self.way[0], self.layout.sign(self.way[1])):
            return approach_length(self.layout, self.crossing, *self.way)
        return max(
            (self.distance(it.starts_at) for it in self.bands if it.starts_at is not None), default=None
        )

    @property
    def result(self) -> str:
        # The simulator owes nothing to a train that had to stop on its way, but the figures must agree.
        if self.failures or (self.shortest and self.shortest.warning < self.limits.min):
            return _FAIL
        return _OK if self.all_arrived else _NOT_REACHED

    def distance(self, position: float) -> float:
        """How far short of the road that is."""
        sign = self.layout.sign(self.way[1])
        return sign * (self.layout.crossings[self.crossing].road[sign < 0] - position)


def crossings_part(site: Site, survey: Survey) -> SheetPart:
    layout, approaches = survey.layout, list(_approaches(site, survey))
    failures = _failures(survey)

    def named(result: str) -> str:
        return first_few(
            [f"{it.crossing} on {' '.join(it.way)}" for it in approaches if it.result == result], 5
        )

    findings = [f"the warning is not as required at {it}" for it in [named(_FAIL)] if it]
    findings += [f"{counted(len(survey.failing), 'train')} met a failure"] if failures else []
    gaps = [f"some trains did not reach {it}" for it in [named(_NOT_REACHED)] if it]
    if left_out := _ways_in_all(layout) - len(approaches):
        selection = f" This is a selection, which leaves out {counted(left_out, 'row')}."
    else:
        selection = ""
    length = layout.show_position(survey.scope.lengths[0])
    note = _CROSSINGS.format(trains=counted(survey.trials_run, "train"), length=length)
    note += _HELD * any(it.limits.max_from for it in approaches) + selection
    headings = ("Kind", "Trains", "First train", "What happened")
    tables = [
        SheetTable("crossings", "Crossings", *_summary(layout, approaches), note),
        SheetTable("traffic_signals", "Traffic signals", *_signals(layout, approaches), _SIGNALS),
        SheetTable("failures", "Failures of those trains", headings, [list(it.values()) for it in failures]),
        SheetTable(
            "starts",
            "Where the warning starts",
            *_starts(layout, approaches),
            _STARTS.format(resolution="0.1 mph" if layout.imperial else "0.2 km/h"),
            grouped_by=3,
        ),
    ]
    data = {"trains": survey.trials_run, "crossings": list(map(_json, approaches)), "failures": failures}
    return SheetPart(tables, data, findings, gaps)


def _ways_in_all(layout: RailLayout) -> int:
    return sum(len(layout.tracks[track].speed) for it in layout.crossings for track in layout.tracks_at(it))


def _approaches(site: Site, survey: Survey) -> Iterator[_Approach]:
    layout = survey.layout
    for crossing in survey.scope.crossings:
        elsewhere = [(name, *it.extra_gates, *it.barriers) for name, it in layout.crossings.items()]
        others = {subject for names in elsewhere if names[0] != crossing for subject in names}
        for way in (way for way in survey.scope.ways if way[0] in layout.tracks_at(crossing)):
            run = [outcome for outcome in survey.steady if outcome.trial.way == way]
            arrived = [outcome for outcome in run if crossing in outcome.passages]
            kinds = {it.kind for outcome in run for it in outcome.failures if it.subject not in others}
            bands = list(speed_bands(layout, site.period, crossing, way, arrived))
            yield _Approach(layout, crossing, way, bands, sorted(kinds), len(arrived) == len(run))


def _failures(survey: Survey) -> list[dict[str, Any]]:
    """One for each kind of failure at each place."""
    alike: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for outcome in survey.failing:
        for it in outcome.failures:
            alike[it.kind, it.subject].setdefault(describe(survey.layout, outcome.trial), it.message)
    return [
        dict(
            zip(
                ("kind", "trains", "train", "message"),
                (kind, len(met), *next(iter(met.items()))),
                strict=True,
            )
        )
        for (kind, _), met in alike.items()
    ]


def _time(nanoseconds: int | None, up: bool = False) -> float | None:
    """To a tenth of a second, and rounded toward its limit, so that a miss never reads as the limit."""
    sign = -1 if up else 1
    return None if nanoseconds is None else sign * (sign * nanoseconds * 10 // SECOND) / 10


def _length(layout: RailLayout, metres: float | None) -> int | None:
    return None if metres is None else round(metres / layout.length_unit[1])


def _speed(layout: RailLayout, speed: float) -> float:
    return round(speed / layout.speed_unit[1], 1)


def _calls(passages: Sequence[Passage]) -> list[int]:
    return [it.call for it in passages if it.call is not None]


def _summary(layout: RailLayout, approaches: Sequence[_Approach]) -> tuple[tuple[str, ...], list[list[Cell]]]:
    length, speed = layout.length_unit[0], layout.speed_unit[0]
    headings = (
        *("Crossing", "Title", "Track", "Direction", f"Limit ({speed})", f"Approach ({length})"),
        *("Least warning (s)", f"Least at ({speed})", "Required (s)", "Longest (s)", "Allowed (s)"),
        *(f"Allowed from ({speed})", "Result"),
    )
    rows: list[list[Cell]] = []
    for it in approaches:
        shortest, limits = it.shortest, it.limits
        rows.append(
            [
                *(it.crossing, layout.crossings[it.crossing].title, *it.way),
                *(_speed(layout, it.speed_limit), _length(layout, it.length)),
                *((_time(shortest.warning), _speed(layout, shortest.speed)) if shortest else (None, None)),
                *(limits.min / SECOND, _time(it.longest, up=True), _seconds(limits.max)),
                _speed(layout, limits.max_from) if limits.max_from else None,
                f"{it.result}: {', '.join(it.failures)}" if it.failures else it.result,
            ]
        )
    return headings, rows


def _signals(layout: RailLayout, approaches: Sequence[_Approach]) -> tuple[tuple[str, ...], list[list[Cell]]]:
    headings = (
        *("Crossing", "Track", "Direction", "Least call (s)", "Required (s)", "Longest call (s)"),
        *("Allowed (s)", "Queue clear (s)"),
    )
    rows: list[list[Cell]] = []
    for it in approaches:
        if signal := layout.crossings[it.crossing].traffic_signal:
            calls, (least, most) = [passage.call or 0 for passage in it.held], signal.call or (None, None)
            clear = _time(it.least_queue_clear)
            rows.append(
                [
                    *(it.crossing, *it.way, _time(min(calls, default=None)), _seconds(least)),
                    *(_time(max(calls, default=None), up=True), _seconds(most)),
                    ("not clear" if clear is None else clear) if signal.cars else "no queue",
                ]
            )
    return headings, rows


def _starts(layout: RailLayout, approaches: Sequence[_Approach]) -> tuple[tuple[str, ...], list[list[Cell]]]:
    length, speed = layout.length_unit[0], layout.speed_unit[0]
    headings = (
        *("Crossing", "Track", "Direction", f"Speed ({speed})", f"Up to ({speed})", f"Starts at ({length})"),
        *(f"From the road ({length})", "Started by", "Least warning (s)", "Longest (s)"),
        *("Least call (s)", "Longest call (s)", f"Called from ({length})"),
    )
    rows: list[list[Cell]] = []
    for it in approaches:
        for band in it.bands:
            start, calls = band.starts_at, _calls(band.passages)
            warnings = [passage.warning for passage in band.passages]
            unclear = "no clear start" if max(warnings) else "no warning"
            several = len(warnings) > 1
            rows.append(
                [
                    *(it.crossing, *it.way, _speed(layout, band.slowest)),
                    _speed(layout, band.fastest) if band.circuit else None,
                    *(_length(layout, start), _length(layout, None if start is None else it.distance(start))),
                    unclear if start is None else band.circuit,
                    *(_time(min(warnings)), _time(max(warnings), up=True) if several else None),
                    _time(min(calls, default=None)),
                    _time(max(calls), up=True) if calls and several else None,
                    _length(layout, _called_from(band)),
                ]
            )
    return headings, rows


def _called_from(band: SpeedBand) -> float | None:
    """The least distance from the road at which the traffic signal was called."""
    return min((it.speed * it.call / SECOND for it in band.passages if it.call is not None), default=None)


def _seconds(nanoseconds: int | None) -> float | None:
    return None if nanoseconds is None else round(nanoseconds / SECOND, 3)


def _metres(metres: float | None) -> float | None:
    return None if metres is None else round(metres, 2)


def _json(approach: _Approach) -> dict[str, Any]:
    shortest, limits = approach.shortest, approach.limits
    return {
        "crossing": approach.crossing,
        "track": approach.way[0],
        "direction": approach.way[1],
        "limit_mps": round(approach.speed_limit, 3),
        "approach_m": _metres(approach.length),
        "least_warning_s": shortest and _seconds(shortest.warning),
        "least_at_mps": shortest and round(shortest.speed, 3),
        "required_s": _seconds(limits.min),
        "longest_warning_s": _seconds(approach.longest),
        "allowed_s": _seconds(limits.max),
        "least_queue_clear_s": _seconds(approach.least_queue_clear),
        "ok": approach.result == _OK,
        "failures": approach.failures,
        "starts": [
            {
                "from_mps": round(band.slowest, 3),
                "to_mps": round(band.fastest, 3),
                "starts_at_m": _metres(band.starts_at),
                "from_road_m": None if band.starts_at is None else _metres(approach.distance(band.starts_at)),
                "circuit": band.circuit,
                "least_warning_s": _seconds(min(it.warning for it in band.passages)),
                "longest_warning_s": _seconds(max(it.warning for it in band.passages)),
                "least_call_s": _seconds(min(_calls(band.passages), default=None)),
                "longest_call_s": _seconds(max(_calls(band.passages), default=None)),
                "called_from_m": _metres(_called_from(band)),
            }
            for band in approach.bands
        ],
    }

"""Trends of random recordings, against a plain list of what each tag was from scan to scan."""

import math
import random
from collections import defaultdict

import pytest

from tests.rail.analogue import write_mill
from tests.recorder.recorded import MIDNIGHT
from tests.recorder.trends.written import Written
from wayside.lang.ir import Role, Variable
from wayside.lang.types import BOOL, INT, LREAL, STRING, ULINT
from wayside.model.records import Reason
from wayside.recorder.recording import FOR_EVER, open_recording
from wayside.recorder.trends.bursts import ColumnGrid
from wayside.recorder.trends.reading import extent, read_trends
from wayside.site import load_site
from wayside.text.durations import MILLISECOND, SECOND

SAFE = -999.0
TAGS = (
    Variable("west_ez", LREAL, SAFE, Role.INPUT),
    Variable("east_ez", LREAL, SAFE, Role.INPUT),
    Variable("level", LREAL, SAFE, Role.INPUT),
    Variable("pulse", BOOL, False, Role.OUTPUT),
    Variable("total", ULINT, 0, Role.COMMAND),
    Variable("word", STRING, "", Role.OUTPUT),
)
NAMES = [tag.name for tag in TAGS]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return load_site(write_mill(tmp_path_factory.mktemp("mill")))


class Story:
    """`held[name]` has a start, an end, a value or None, and what else that time was."""

    def __init__(self, state, site, seed, stepping):
        self.random, self.held, self.gaps = random.Random(seed), defaultdict(list), []
        self._trouble = self.random.choice([0.002, 0.02, 0.1])
        with Written(state, site, MIDNIGHT) as self._written:
            self._written.checkpoint(Reason.START, TAGS)
            for _ in range(600):
                self._wait(self.random.choice([10, 10, 100]) * MILLISECOND)
                if stepping and self.random.random() < 0.01:
                    self._written.utc -= self.random.randrange(5000) * MILLISECOND
                self._step()
            self._wait(SECOND)
            self._written.end(stopped=True)
        self.end = self._written.utc
        self.gaps += [(0, MIDNIGHT, "unrecorded"), (self.end, FOR_EVER, "stopped")]

    def _wait(self, length):
        written = self._written
        times = written.utc, written.utc + length
        written.utc += length
        for name in set(NAMES) - set(written.slots):
            self.held[name].append((*times, None, "absent"))
        for tag in written.tags:
            value, forced = written.seen(tag.name), tag.name in written.forces
            if written.faulted and tag.role is Role.OUTPUT:
                seen = None, "halted"
            elif tag.name in written.stale and not forced:
                seen = None, "stale"
            elif isinstance(value, float) and not math.isfinite(value):
                seen = None, "nan" if math.isnan(value) else "infinite"
            else:
                seen = value, "forced" if forced else None
            self.held[tag.name].append((*times, *seen))

    def _step(self):
        written, draw = self._written, self.random
        if draw.random() < 0.01:
            return written.checkpoint()
        if draw.random() < 0.004:
            stopped, since = draw.random() < 0.5, written.utc
            written.end(stopped)
            written.utc += draw.randrange(1, 4000) * MILLISECOND
            self.gaps.append((since, written.utc, "stopped" if stopped else "unrecorded"))
            tags = [
                *draw.sample(TAGS[:4], 3),
                TAGS[5],
                draw.choice([TAGS[4], Variable("total", INT, 0, Role.COMMAND)]),
            ]
            return written.checkpoint(Reason.START, tuple(tags))
        values, good, forces = {}, {}, {}
        for tag in written.tags:
            name, stale = tag.name, tag.name in written.stale
            if tag.role is Role.INPUT and draw.random() < (0.1 if stale else self._trouble):
                good[name], values[name] = stale, self._value(tag) if stale else SAFE
            elif not stale and draw.random() < 0.7:
                values[name] = self._value(tag)
            if draw.random() < (0.1 if name in written.forces else self._trouble / 3):
                forces[name] = None if name in written.forces else self._value(tag)
        faulted = draw.random() < 0.4 if draw.random() < self._trouble else None
        return written.scan(values, good, forces, faulted)

    def _value(self, tag):
        draw = self.random
        if tag.type is LREAL:
            rare = draw.choice([math.nan, math.inf, -math.inf, *(draw.uniform(-500, 500) for _ in range(6))])
            return rare if draw.random() < self._trouble else 100 + draw.uniform(-0.1, 0.1)
        if tag.type is ULINT:
            return (
                2**64 - draw.randrange(1, 9) if draw.random() < self._trouble else 2**60 + draw.randrange(9)
            )
        return draw.choice({BOOL: [False, True], INT: [-5, 0, 7], STRING: ["a", "b", "c", "\n"]}[tag.type])

    def grids(self):
        for columns in (1, 7, 40, 300):
            since = MIDNIGHT + self.random.randrange(-2000, 15_000) * MILLISECOND
            length = self.random.choice([300, 5000, 40_000])
            yield ColumnGrid(since, since + length * MILLISECOND, -(-length // columns) * MILLISECOND)


def columns(grid, start, end):
    start, end = max(start, grid.since), min(end, grid.until)
    return range(grid.column(start), grid.column(end - 1) + 1) if start < end else ()


def ranges(values):
    found = defaultdict(list)
    for column, value in values:
        found[column].append(value)
    return {column: (min(values), max(values)) for column, values in found.items()}


def drawn(grid, points):
    peaks = [(grid.column(it.utc), value) for it in points for value in (it.least, it.greatest)]
    return ranges(
        [*peaks, *((column, it.last) for it in points for column in columns(grid, it.utc, it.until))]
    )


def touched(grid, spells):
    return {
        (column, str(kind)) for start, end, kind in spells if kind for column in columns(grid, start, end)
    }


@pytest.mark.parametrize("seed", range(8))
def test_each_column_has_the_range_of_its_readings_and_the_reasons_for_its_gaps(site, tmp_path, seed):
    story = Story(tmp_path, site, seed, stepping=False)
    for grid in story.grids():
        with open_recording(tmp_path) as recording:
            found = read_trends(recording, NAMES, grid)
            assert extent(recording) == (MIDNIGHT, story.end)
        assert touched(grid, found.site.spells) == touched(grid, story.gaps)
        for name, trend in found.tags.items():
            held = story.held[name]
            readings = [it for it in held if it[2] is not None and columns(grid, *it[:2])]
            assert drawn(grid, trend.points) == ranges(
                (n, it[2]) for it in readings for n in columns(grid, *it[:2])
            )
            assert touched(grid, trend.spells) == touched(grid, [(*it[:2], it[3]) for it in held])
            starts = {max(it[0], grid.since): it[2] for it in readings}
            ends = {min(it[1], grid.until): it[2] for it in readings}
            assert all((starts[it.utc], ends[it.until]) == (it.first, it.last) for it in trend.points)
            assert name == "total" or len({grid.column(it.utc) for it in trend.points}) == len(trend.points)


@pytest.mark.parametrize("seed", range(4))
def test_a_clock_that_steps_back_loses_no_peak_and_shows_no_safe_value(site, tmp_path, seed):
    story = Story(tmp_path, site, seed, stepping=True)
    for grid in story.grids():
        with open_recording(tmp_path) as recording:
            found = read_trends(recording, NAMES[:3], grid)
        for name, trend in found.tags.items():
            shown, before = drawn(grid, trend.points), None
            assert all(least > SAFE for least, _ in shown.values())
            for start, _, value, _ in story.held[name]:
                if value not in (None, before) and grid.column(start) >= 0:
                    least, greatest = shown[grid.column(start)]
                    assert least <= value <= greatest
                before = value


def test_reading_in_parts_gives_the_same_as_reading_at_once(site, tmp_path):
    story = Story(tmp_path, site, 1, stepping=False)
    grid = ColumnGrid(MIDNIGHT, story.end, SECOND)
    with open_recording(tmp_path) as recording:
        whole, parts = read_trends(recording, NAMES, grid), [read_trends(recording, NAMES, grid, seconds=0)]
        while parts[-1].before:
            parts.append(read_trends(recording, NAMES, grid, parts[-1].before, seconds=0))
            assert all(it.until <= parts[-2].unread_until for it in parts[-1].tags["level"].points)
        assert len(parts) == len(recording.segments()) > 3
    for name, trend in whole.tags.items():
        assert drawn(grid, [it for part in parts for it in part.tags[name].points]) == drawn(
            grid, trend.points
        )


def test_times_that_came_twice_are_marked_and_are_no_gap(site, tmp_path):
    with Written(tmp_path, site, MIDNIGHT) as written:
        for start, end in ((100, 200), (300, 400), (150, 220)):
            written.utc = MIDNIGHT + start * SECOND
            written.checkpoint(Reason.START, TAGS)
            written.utc = MIDNIGHT + end * SECOND
            written.end(stopped=True)
    with open_recording(tmp_path) as recording:
        spells = read_trends(recording, (), ColumnGrid(MIDNIGHT, MIDNIGHT + 500 * SECOND, SECOND)).site.spells
    assert [
        ((start - MIDNIGHT) // SECOND, (end - MIDNIGHT) // SECOND, kind) for start, end, kind in spells
    ] == [
        (0, 100, "unrecorded"),
        (150, 220, "repeated"),
        (220, 300, "stopped"),
        (400, 500, "stopped"),
    ]

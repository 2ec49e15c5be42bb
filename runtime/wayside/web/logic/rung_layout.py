"""Lays out a rung or a network that has no usable positions.

Each element goes in the column after its furthest source. Then, from each coil back, a chain of elements is
lined up pin to pin, and slid down until it is below all that is already in its columns. The branches that
join a chain follow it, the leftmost first, so that they nest. Wires turn only in the gaps between columns,
where each junction has an upright of its own.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from wayside.lang.plcopen.diagram import Diagram, Element, Position, Wire
from wayside.lang.xml.graph import depths, sources_first
from wayside.web.logic.figures import Figure, Strip, Stroke, sized

_GAP, _UPRIGHT_PITCH, _CLEAR = 14, 10, 6
#: Beside a block's outputs, for their values.
_VALUE_ROOM = 60


@dataclass(slots=True, eq=False)
class _Lead:
    """A wire. `source` is None for the rail. `joined` is the same for pins that have the same sources."""

    wire: Wire
    source: Figure | None
    start: Position
    target: Figure
    end: Position
    joined: object
    #: The height at which it passes the columns between its ends.
    lane: float = math.nan


class RungLayout:
    def __init__(self, diagram: Diagram, elements: Sequence[Element]) -> None:
        self._ladder = diagram.language == "LD"
        self._figures = {element.id: sized(element) for element in elements}
        self._leads = {number: self._leads_into(diagram, it) for number, it in self._figures.items()}
        sources = {n: [it.wire.source for it in leads if it.source] for n, leads in self._leads.items()}
        used = {source for each in sources.values() for source in each}
        self._ends = [number for number in self._figures if number not in used]
        self._columns = depths(sources, sources_first(sources, [*self._ends, *self._figures]))
        self._coils = [n for n in self._ends if self._figures[n].element.kind in ("coil", "jump", "return")]
        self._shift_columns()
        self._floors = [-math.inf] * (max(self._columns.values()) + 1)
        self._placed: set[int] = set()
        for number in (*self._ends, *self._figures):
            if number not in self._placed:
                self._place_from(self._figures[number])
        self._uprights: list[dict[object, list[float]]] = [{} for _ in range(len(self._floors) + 1)]
        for lead in (lead for leads in self._leads.values() for lead in leads):
            for gap, key, *heights in self._turns(lead):
                if heights[0] != heights[1]:
                    self._uprights[gap].setdefault(key, []).extend(heights)
        self._tracks = [_tracks(uprights) for uprights in self._uprights]
        self._gaps = [2 * _GAP + _UPRIGHT_PITCH * max(it.values(), default=0) for it in self._tracks]
        self._widths = [0.0] * len(self._floors)
        for number, figure in self._figures.items():
            left, _, right, _ = figure.extent
            room = right - left + _VALUE_ROOM * (figure.element.kind == "block")
            self._widths[self._columns[number]] = max(self._widths[self._columns[number]], room)

    @property
    def width(self) -> float:
        return sum(self._gaps) + sum(self._widths)

    def strip(self, width: float) -> Strip:
        """A ladder's rails are at least `width` apart, and its coils stand by the right one."""
        width = max(width, self.width)
        starts = [0, *accumulate(map(sum, zip(self._gaps, self._widths, strict=False)))]
        spare, last = (width - self.width) * bool(self._ladder and self._coils), len(self._widths) - 1
        for number, figure in self._figures.items():
            column, kind = self._columns[number], figure.element.kind
            free = self._widths[column] - figure.width - _VALUE_ROOM * (kind == "block")
            share = 1 if kind in ("inVariable", "continuation") else 0 if kind == "outVariable" else 0.5
            figure.x = starts[column] + self._gaps[column] + free * share + spare * (column == last)
        starts[-1] += spare
        strokes = [self._stroke(lead, starts) for leads in self._leads.values() for lead in leads]
        strip = Strip(list(self._figures.values()), strokes)
        if self._ladder:
            for coil in (self._figures[number] for number in self._coils):
                for x, y in map(coil.at, coil.outputs):
                    strokes.append(Stroke(coil.element, None, [(x, y), (width, y)]))
        if self._ladder or any(not it.source for leads in self._leads.values() for it in leads):
            strip.rails = [(x, -math.inf, math.inf) for x in ((0, width) if self._ladder else (0,))]
        return strip

    def _leads_into(self, diagram: Diagram, target: Figure) -> list[_Lead]:
        leads = []
        for pin, end in zip(target.element.inputs, target.inputs, strict=True):
            joined = frozenset((wire.source, wire.pin.lower()) for wire in pin.wires)
            for wire in pin.wires:
                if source := self._figures.get(wire.source):
                    leads.append(_Lead(wire, source, source.output(diagram, wire), target, end, joined))
                elif (rail := diagram.elements.get(wire.source)) and rail.kind == "leftPowerRail":
                    leads.append(_Lead(wire, None, (0, 0), target, end, joined))
        return leads

    def _shift_columns(self) -> None:
        """A variable stands just before the first pin that it feeds, and the coils have the last column."""
        columns, coils = self._columns, set(self._coils)
        if self._ladder:
            last = max((column + 1 for n, column in columns.items() if n not in coils), default=0)
            columns |= dict.fromkeys(coils, last)
        first_use: dict[int, int] = {}
        for number, leads in self._leads.items():
            for source in (it.wire.source for it in leads if it.source and not it.source.inputs):
                first_use[source] = min(first_use.get(source, columns[number]), columns[number])
        columns |= {number: column - 1 for number, column in first_use.items()}

    def _span(self, lead: _Lead) -> tuple[int, int]:
        """The columns of its source and its target."""
        return self._columns[lead.wire.source] if lead.source else -1, self._columns[lead.target.element.id]

    def _passed(self, lead: _Lead) -> range:
        source, target = self._span(lead)
        return range(source + 1, target) if source < target else range(target, source + 1)

    def _place_from(self, end: Figure) -> None:
        pending, loops = self._place_chain(end, None), []
        while pending:
            lead = pending.pop()
            source, target = self._span(lead)
            if source >= target:
                loops.append(lead)
            elif lead.source and lead.wire.source not in self._placed:
                pending += self._place_chain(lead.source, lead)
            else:
                self._place_lane(lead)
        for lead in loops:
            if lead.source and lead.wire.source not in self._placed:
                self._place_from(lead.source)
            self._place_lane(lead)

    def _place_chain(self, last: Figure, onward: _Lead | None) -> list[_Lead]:
        """Places `last` and what leads straight to it. Gives the wires that remain, the next one last."""
        least, figure = -math.inf, last
        chain, straight, remaining = [last], [], list[_Lead]()
        last.y = 0
        if onward:
            onward.lane, least = onward.start[1], onward.target.at(onward.end)[1] - onward.start[1]
            straight.append(onward)
        while leads := self._leads[figure.element.id]:
            lead, (source, target) = leads[0], self._span(leads[0])
            if source >= target:
                remaining += reversed(leads)
                break
            remaining += reversed(leads[1:])
            lead.lane = figure.at(lead.end)[1]
            straight.append(lead)
            if not lead.source:
                break
            if lead.wire.source in self._placed:
                least = max(least, lead.source.at(lead.start)[1] - lead.lane)
                break
            figure = lead.source
            figure.y = lead.lane - lead.start[1]
            chain.append(figure)
        taken = [(self._columns[it.element.id], *it.extent[1::2]) for it in chain]
        taken += [(n, it.lane - _CLEAR, it.lane + _CLEAR) for it in straight for n in self._passed(it)]
        drop = max(least, *(self._floors[column] - top for column, top, _ in taken))
        if drop == -math.inf:
            drop = 0
        for column, _, bottom in taken:
            self._floors[column] = bottom + drop
        for each in chain:
            each.y += drop
            self._placed.add(each.element.id)
        for lead in straight:
            lead.lane += drop
        return remaining

    def _place_lane(self, lead: _Lead) -> None:
        passed = self._passed(lead)
        lead.lane = max([lead.target.at(lead.end)[1], *(self._floors[n] + _CLEAR for n in passed)])
        for column in passed:
            self._floors[column] = lead.lane + _CLEAR

    def _turns(self, lead: _Lead) -> list[tuple[int, object, float, float]]:
        """Where it may go up or down: the gap, the junction that it joins there, and the two heights."""
        (source, target), end = self._span(lead), lead.target.at(lead.end)[1]
        start = lead.source.at(lead.start)[1] if lead.source else lead.lane
        if source + 1 == target:
            return [(target, lead.joined, start, end)]
        own = frozenset({(lead.wire.source, lead.wire.pin.lower())})
        return [(source + 1, own, start, lead.lane), (target, lead.joined, lead.lane, end)]

    def _stroke(self, lead: _Lead, starts: Sequence[float]) -> Stroke:
        turns = self._turns(lead)
        points = [lead.source.at(lead.start) if lead.source else (0, turns[0][2])]
        for gap, key, before, after in turns:
            if before != after:
                x = starts[gap] + _GAP + _UPRIGHT_PITCH * self._tracks[gap][key]
                points += [(x, before), (x, after)]
        return Stroke(lead.target.element, lead.wire, [*points, lead.target.at(lead.end)])


def _tracks(uprights: dict[object, list[float]]) -> dict[object, int]:
    """Numbers the uprights of one gap, so that two which pass each other never lie on one line."""
    tracks, bottoms = {}, list[float]()
    for key, heights in sorted(uprights.items(), key=lambda item: min(item[1])):
        top = min(heights)
        tracks[key] = track = next((n for n, bottom in enumerate(bottoms) if bottom < top), len(bottoms))
        bottoms[track : track + 1] = [max(heights)]
    return tracks

"""The track that a signal protects, as the switches now lie."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from wayside.rail.field.signals import Mast
from wayside.rail.field.switches import SwitchMachine
from wayside.rail.layout.model import RailLayout

#: A track, and where a stretch of it begins and ends in the direction of travel.
Piece = tuple[str, float, float]


@dataclass(frozen=True, slots=True)
class Block:
    """`route_end` is the position of its last switch, derail or span, or of its signal if it has none."""

    sign: int
    pieces: tuple[Piece, ...]
    spans: tuple[str, ...]
    route_end: float

    def circuits(self, layout: RailLayout, restricting: bool) -> list[str]:
        """Its track circuits, or those as far as `route_end` for a restricting aspect."""
        found = []
        for track, start, end in self.pieces:
            last = self.route_end if restricting and self.sign * (end - self.route_end) > 0 else end
            if self.sign * (last - start) > 0:
                circuits = layout.tracks[track].circuits.items()
                found += [tag for tag, stretch in circuits if _overlap(stretch, start, last)]
        return found


def block_of(layout: RailLayout, mast: Mast, along: Iterable[Mast | SwitchMachine]) -> Block:
    """`along` is every signal, switch and derail, in the order in which the mast's trains would meet them."""
    sign, track, start = mast.sign, mast.plan.track, mast.plan.at
    pieces: list[Piece] = []
    ends = [start]
    for part in along:
        at = part.plan.at
        if isinstance(part, Mast):
            beyond = part.plan.track == track and sign * (at - mast.plan.at) > 0
            if beyond and (part.sign == sign or not part.plan.dwarf):
                break
        elif track in part.tracks and sign * (at - mast.plan.at) >= 0:
            ends.append(at)
            if (onward := part.leads(track, sign)) is None:
                break
            pieces.append((track, start, at))
            track, start = onward, at
    else:
        at = sign * float("inf")
    pieces.append((track, start, at))
    spans = {
        name: span.extent[sign > 0]
        for name, span in layout.spans.items()
        if any(on in (span.tracks or (on,)) and _overlap(span.extent, *stretch) for on, *stretch in pieces)
    }
    route_end = max([*ends, *spans.values()], key=lambda position: sign * position)
    return Block(sign, tuple(pieces), tuple(spans), route_end)


def _overlap(stretch: tuple[float, float], start: float, end: float) -> bool:
    return stretch[0] < max(start, end) and stretch[1] > min(start, end)

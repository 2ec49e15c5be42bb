"""How far a crossing's approaches reach."""

from __future__ import annotations

from wayside.rail.layout.model import RailLayout

#: An analogue approach belongs to a crossing if it ends this near to the island, in metres.
_AT_THE_ISLAND = 30.0


def approach_length(layout: RailLayout, crossing: str, track: str, direction: str) -> float:
    """Metres from the road out to the first place where the track sees a train that runs in `direction`.

    The layout does not say which track circuits the logic uses, so the farthest counts. Beside an analogue
    approach of its own, a crossing is not taken to use other crossings' approaches or islands.
    """
    return max(reaches(layout, crossing, track, direction).values(), default=0.0)


def reaches(layout: RailLayout, crossing: str, track: str, direction: str) -> dict[str, float]:
    """How far before the road each input begins to see such a train, for those that do so before it."""
    spec, sign = layout.tracks[track], layout.sign(direction)
    stretches = spec.stretches
    if own := own_approaches(layout, crossing, track, sign):
        others = (name for name in layout.crossings if name != crossing and track in layout.tracks_at(name))
        islands = {tag for name in others for tag in layout.island(name, track)}
        stretches = {tag: stretches[tag] for tag in (*own, *spec.circuits) if tag not in islands}
    edge = layout.crossings[crossing].road[sign < 0]
    found = {tag: sign * (edge - ends[sign < 0]) for tag, ends in stretches.items()}
    return {tag: distance for tag, distance in found.items() if distance > 0}


def own_approaches(layout: RailLayout, crossing: str, track: str, sign: int) -> list[str]:
    """The track's analogue approaches that lead to this crossing, for a train that runs this way."""
    facing = {tag: it for tag, it in layout.tracks[track].approaches.items() if it.sign == sign}
    return [tag for tag, it in facing.items() if is_at_island(layout, crossing, track, it.near)]


def is_at_island(layout: RailLayout, crossing: str, track: str, position: float) -> bool:
    low, high = layout.island_ends(crossing, track)
    return low - _AT_THE_ISLAND <= position <= high + _AT_THE_ISLAND


def predicted_crossings(layout: RailLayout, track: str, sign: int) -> list[str]:
    """The crossings that such a train comes to over an analogue approach, in that order."""
    crossed = (name for name in layout.crossings if track in layout.tracks_at(name))
    found = [name for name in crossed if own_approaches(layout, name, track, sign)]
    return sorted(found, key=lambda name: sign * layout.crossings[name].road[0])

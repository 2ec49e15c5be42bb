"""Walks over wired elements. None recurses, since a rung may be thousands of elements long."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence


def sources_first(sources: Mapping[int, Sequence[int]], starts: Iterable[int]) -> list[int]:
    """Each element once, after all of its `sources` but those that close a loop."""
    order, seen = [], set()
    for start in starts:
        if start in seen:
            continue
        seen.add(start)
        path = [(start, iter(sources[start]))]
        while path:
            source = next((n for n in path[-1][1] if n in sources and n not in seen), None)
            if source is None:
                order.append(path.pop()[0])
            else:
                seen.add(source)
                path.append((source, iter(sources[source])))
    return order


def in_loops(sources: Mapping[int, Sequence[int]]) -> set[int]:
    """The elements that are among their own sources, however far back."""
    fed: dict[int, list[int]] = {number: [] for number in sources}
    for number, own in sources.items():
        for source in (n for n in own if n in fed):
            fed[source].append(number)
    found, left = set[int](), set(sources)
    # In this order, all that is left downstream of an element is in one loop with it.
    for start in reversed(sources_first(sources, sources)):
        group = [start] if start in left else []
        left.discard(start)
        for member in group:
            group += (new := left.intersection(fed[member]))
            left -= new
        if len(group) > 1 or start in sources[start]:
            found.update(group)
    return found


def depths(sources: Mapping[int, Sequence[int]], order: Iterable[int]) -> dict[int, int]:
    """The longest way to each element, by the wires that run forward in `order`."""
    found: dict[int, int] = {}
    for number in order:
        found[number] = max((found[n] + 1 for n in sources[number] if n in found), default=0)
    return found

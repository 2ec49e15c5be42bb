"""The simulated field in words and in characters, from the layout and from what the devices hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rich.text import Text

from wayside.lang.types import Raw
from wayside.lang.values import format_value
from wayside.site import Site
from wayside.site.layout import Barrier, Layout
from wayside.site.yaml.fields import FOOT

Read = Callable[[str], Raw]
View = Mapping[str, Any]

_BAR = 8
_COLOURS = ("red", "yellow", "green", "blue", "purple")


@dataclass(frozen=True, slots=True)
class Item:
    """One piece of equipment. `words` change at moments worth a line, and `picture` all the time."""

    name: str
    words: str
    picture: Text
    busy: bool = False


def items(site: Site, read: Read, view: View) -> list[Item]:
    """Railway equipment where the layout has any, and otherwise every input and output."""
    tags = site.io_map.inputs.keys() | site.io_map.outputs.keys()

    def state(tag: str) -> bool | None:
        return bool(read(tag)) if tag in tags else None

    layout = site.layout
    found = [*_crossings(layout, state, view), *_interlocking(layout, state, view)] if layout else []
    return found or list(_points(site, read))


def tracks(layout: Layout, read: Read, view: View, width: int) -> Iterator[tuple[str, Text]]:
    """Each track as a line of `width` characters: heavy where a circuit is occupied, and its trains."""
    extents = {name: layout.extent(name) for name in layout.tracks}
    low = min((start for start, _ in extents.values()), default=0.0)
    length = max((end for _, end in extents.values()), default=0.0) - low or 1.0

    def cells(start: float, end: float) -> range:
        first, last = (int((at - low) / length * (width - 1) + 0.5) for at in sorted((start, end)))
        return range(max(first, 0), min(last + 1, width))

    for name, track in layout.tracks.items():
        strokes = [(extents[name], "─", "")]
        strokes += [(at, "━", "red") for tag, at in track.circuits.items() if not read(tag)]
        strokes += [(it.extent, "═", "blue") for it in layout.spans.values() if name in (it.tracks or [name])]
        for crossing, spec in layout.crossings.items():
            if name in layout.tracks_at(crossing):
                middle = sum(spec.road) / 2
                strokes.append(((middle, middle), "╫", "bold"))
        for train in view.get("trains", ()):
            arrow = "▶" if train["head"] > train["tail"] else "◀"
            strokes += [
                ((start, end), arrow, "bold yellow") for on, start, end in train["pieces"] if on == name
            ]
        line = [(" ", "")] * width
        for (start, end), mark, style in strokes:
            for cell in cells(start, end):
                line[cell] = mark, style
        yield name, Text.assemble(*line)


def _crossings(layout: Layout, state: Callable[[str], bool | None], view: View) -> Iterator[Item]:
    for name, crossing in layout.crossings.items():
        warning = state(f"{name}_xr") is False
        words = "WARNING, lights flashing" if warning else "open"
        picture = Text.assemble(*(_lamp(state(f"{name}_lamp_{side}"), "red") for side in "ab"))
        for gate in (name, *crossing.extra_gates):
            if (down := view.get("gates", {}).get(gate)) is not None:
                moving = "rising" if state(f"{gate}_gate_hold") else "falling"
                position = "up" if down <= 0 else "down" if down >= 1 else moving
                words += f", {'gates' if gate == name else gate} {position}"
                picture += _bar(down, "red")
        yield Item(crossing.title or name, words, picture, busy=warning)
        for side, barrier in crossing.barriers.items():
            if heights := view.get("barriers", {}).get(side):
                yield _barrier(side, barrier, heights, state, layout.imperial)


def _barrier(
    name: str, barrier: Barrier, heights: View, state: Callable[[str], bool | None], imperial: bool
) -> Item:
    top = (barrier.to_warn + barrier.to_up) / (barrier.to_warn + barrier.to_up + barrier.to_down)
    if state(f"{name}_motor"):
        words = "lowering" if heights["turn"] >= top else "rising"
    else:
        cams = {"down": "down", "warn": "paused at warning height", "up": "up"}
        words = next((text for cam, text in cams.items() if state(f"{name}_cam_{cam}")), "stopped")
    red, green = state(f"{name}_red"), state(f"{name}_green")
    words += f", traffic light {'red' if red else 'green' if green else 'dark'}"
    unit, size = ("in", FOOT / 12) if imperial else ("cm", 0.01)
    picture = (
        _lamp(red, "red") + _lamp(green, "green") + _bar(heights["entry"] / barrier.entry_height, "yellow")
    )
    picture += f"{heights['entry'] / size:4.1f}/{heights['exit'] / size:.1f} {unit}"
    return Item(f"{name} barrier", words, picture, busy=bool(red))


def _interlocking(layout: Layout, state: Callable[[str], bool | None], view: View) -> Iterator[Item]:
    for name, span in layout.spans.items():
        seen = view.get("spans", {}).get(name, {})
        height = seen.get("height", 0.0)
        moving = "lowering" if span.lower and state(span.lower) else "rising" if span.raise_ else "moving"
        words = "seated" if height <= 0 else "up" if height >= 1 else moving
        picture = _bar(height, "blue")
        for label, tag in span.lights.items():
            picture += _lamp(state(tag), next((c for c in _COLOURS if label.lower().startswith(c)), "white"))
        yield Item(name, words, picture, busy=True)
    for name, signal in layout.signals.items():
        proceed = bool(state(signal.proceed))
        lit = [[colour for colour, tag in unit.items() if state(tag)] for unit in signal.lamps]
        colours = [unit[0] if unit else "" for unit in lit] or ["green" if proceed else "red"]
        picture = Text.assemble(*(_lamp(bool(c), c if c in _COLOURS else "white") for c in colours))
        yield Item(name, "proceed" if proceed else "stop", picture, busy=proceed)
    for name in (*layout.switches, *layout.derails):
        lie = next((lie for lie in ("normal", "reverse") if state(f"{name}_is_{lie}")), "moving")
        yield Item(name, lie, Text({"normal": "─", "reverse": "/"}.get(lie, "?")), busy=lie != "normal")


def _points(site: Site, read: Read) -> Iterator[Item]:
    for kind, points in (("in ", site.io_map.inputs), ("out", site.io_map.outputs)):
        for name, point in points.items():
            if point.heartbeat is None:
                value = read(name)
                lamp = _lamp(value, "green") if isinstance(value, bool) else ""
                words = f"{format_value(point.type, value)} {point.unit}".rstrip()
                yield Item(name, words, Text.assemble((f"{kind} ", "dim"), lamp))


def _lamp(lit: bool | None, colour: str) -> Text:
    return Text.assemble(("● ", f"bold {colour}") if lit else ("○ ", "dim"))


def _bar(fraction: float, colour: str) -> Text:
    full = round(min(max(fraction, 0.0), 1.0) * _BAR)
    return Text.assemble(("█" * full, colour), ("░" * (_BAR - full) + " ", "dim"))

"""The tracks and the equipment along them, in words and in characters."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rich.text import Text

from wayside.demo.picture import Item, Picture, Read, View, bar, lamp
from wayside.rail.layout.model import (
    CLEAR_READING,
    MOST_READING,
    AnalogueApproach,
    Barrier,
    RailLayout,
    rail_layout,
)
from wayside.site import Site
from wayside.site.yaml.fields import FOOT
from wayside.text.diagnostics import printable
from wayside.text.tables import counted

_COLOURS = ("red", "yellow", "green", "blue", "purple")
_LEAST_READING = -10
_PHASES = {"clear": "track-clearing green", "flash": "all-way flash"}


class RailPicture(Picture):
    def __init__(self, site: Site, read: Read) -> None:
        super().__init__(site, read)
        self._layout = rail_layout(site.layout)
        self._tags = site.io_map.inputs.keys() | site.io_map.outputs.keys()
        self.moves = bool(self._layout.tracks)

    def lines(self, view: View, width: int) -> list[Text]:
        margin = max(map(len, self._layout.tracks), default=0) + 2
        lines = _tracks(self._layout, self.read, view, max(10, min(width, 160) - margin - 1))
        return [*(Text(printable(name).ljust(margin)) + line for name, line in lines), Text()]

    def items(self, view: View) -> list[Item]:
        layout, state = self._layout, self._state
        equipment = [*_crossings(layout, state, view), *_approaches(layout, self.read)]
        return [*equipment, *_interlocking(layout, state, view)] or super().items(view)

    def _state(self, tag: str) -> bool | None:
        return bool(self.read(tag)) if tag in self._tags else None


def _tracks(layout: RailLayout, read: Read, view: View, width: int) -> Iterator[tuple[str, Text]]:
    """Each track as a line of `width` characters: heavy where a circuit is occupied, and its trains."""
    extents = {name: layout.extent(name) for name in layout.tracks}
    low = min((start for start, _ in extents.values()), default=0.0)
    length = max((end for _, end in extents.values()), default=0.0) - low or 1.0

    def cells(start: float, end: float) -> range:
        first, last = (int((at - low) / length * (width - 1) + 0.5) for at in sorted((start, end)))
        return range(max(first, 0), min(last + 1, width))

    for name, track in layout.tracks.items():
        strokes = [(extents[name], "─", "")]
        for tag, approach in track.approaches.items():
            words, wheel = _reading(approach, float(read(tag)))
            if wheel is not None:
                strokes.append(((approach.far, wheel), "━", "red"))
            elif words != "clear":
                strokes.append((approach.stretch, "╌", "magenta"))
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


def _reading(approach: AnalogueApproach, reading: float) -> tuple[str, float | None]:
    """What it means in a word or two, and where it puts the nearest wheel."""
    if not _LEAST_READING <= reading <= MOST_READING:
        return "OUT OF RANGE", None
    if reading >= CLEAR_READING - 2 * approach.noise:
        return "clear", None
    return "occupied", approach.position(max(reading, 0) / CLEAR_READING)


def _approaches(layout: RailLayout, read: Read) -> Iterator[Item]:
    for track in layout.tracks.values():
        for tag, approach in track.approaches.items():
            words, wheel = _reading(approach, reading := float(read(tag)))
            place = "" if wheel is None else f" at {layout.show_position(wheel)}"
            yield Item(tag, words, Text(f"EZ {reading:5.1f}{place}".ljust(22)), busy=words != "clear")


def _crossings(layout: RailLayout, state: Callable[[str], bool | None], view: View) -> Iterator[Item]:
    for name, crossing in layout.crossings.items():
        warning = state(f"{name}_xr") is False
        words = "WARNING, lights flashing" if warning else "open"
        picture = Text.assemble(*(lamp(state(f"{name}_lamp_{side}"), "red") for side in "ab"))
        gates = []
        for gate in (name, *crossing.extra_gates):
            if (down := view.get("gates", {}).get(gate)) is not None:
                moving = "rising" if state(f"{gate}_gate_hold") else "falling"
                position = "up" if down <= 0 else "down" if down >= 1 else moving
                gates.append(Item("gates" if gate == name else gate, position, bar(down, "red"), down > 0))
        # A crossing whose every gate has outputs of its own would make too long a line.
        if name in view.get("gates", {}):
            words += "".join(f", {gate.name} {gate.words}" for gate in gates)
            picture, gates = Text.assemble(picture, *(gate.picture for gate in gates)), []
        yield Item(crossing.title or name, words, picture, busy=warning)
        yield from gates
        if seen := view.get("loops", {}).get(name):
            words = "vehicle TRAPPED" if seen["trapped"] else "vehicle" if seen["vehicle"] else "clear"
            yield Item(f"{name} loops", words, lamp(seen["vehicle"], "yellow"), busy=seen["vehicle"])
        if seen := view.get("traffic_signals", {}).get(name):
            yield _traffic_signal(name, seen, state)
        for side, barrier in crossing.barriers.items():
            if heights := view.get("barriers", {}).get(side):
                yield _barrier(side, barrier, heights, state, layout.imperial)


def _traffic_signal(name: str, seen: View, state: Callable[[str], bool | None]) -> Item:
    called, phase = state(f"{name}_no_preempt") is False, seen["phase"]
    words = f"{_PHASES.get(phase, phase)}, {'called' if called else 'no call'}"
    words += ", NOT HEALTHY" * (state(f"{name}_signal_healthy") is False)
    picture = lamp(True, "green" if phase == "clear" else "red") + f"{counted(seen['cars'], 'car')} queued"
    return Item(f"{name} traffic signal", words, picture, busy=phase != "normal")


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
    picture = lamp(red, "red") + lamp(green, "green") + bar(heights["entry"] / barrier.entry_height, "yellow")
    picture += f"{heights['entry'] / size:4.1f}/{heights['exit'] / size:.1f} {unit}"
    return Item(f"{name} barrier", words, picture, busy=bool(red))


def _interlocking(layout: RailLayout, state: Callable[[str], bool | None], view: View) -> Iterator[Item]:
    for name, span in layout.spans.items():
        seen = view.get("spans", {}).get(name, {})
        height = seen.get("height", 0.0)
        moving = "lowering" if span.lower and state(span.lower) else "rising" if span.raise_ else "moving"
        words = "seated" if height <= 0 else "up" if height >= 1 else moving
        picture = bar(height, "blue")
        for label, tag in span.lights.items():
            picture += lamp(state(tag), next((c for c in _COLOURS if label.lower().startswith(c)), "white"))
        yield Item(name, words, picture, busy=True)
    for name, signal in layout.signals.items():
        proceed = bool(state(signal.proceed))
        lit = [[colour for colour, tag in unit.items() if state(tag)] for unit in signal.lamps]
        colours = [unit[0] if unit else "" for unit in lit] or ["green" if proceed else "red"]
        picture = Text.assemble(*(lamp(bool(c), c if c in _COLOURS else "white") for c in colours))
        yield Item(name, "proceed" if proceed else "stop", picture, busy=proceed)
    for name in (*layout.switches, *layout.derails):
        lie = next((lie for lie in ("normal", "reverse") if state(f"{name}_is_{lie}")), "moving")
        yield Item(name, lie, Text({"normal": "─", "reverse": "/"}.get(lie, "?")), busy=lie != "normal")

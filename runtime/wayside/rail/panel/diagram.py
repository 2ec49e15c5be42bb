"""layout.yaml as the page's track diagram needs it: where each thing is, and which tags show its state.

The page does the geometry, because that depends on its width. A tag that the site does not have is None.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from wayside.rail.layout.interlocking import Signal
from wayside.rail.layout.model import RailLayout, Repeater, Track, rail_layout
from wayside.rail.panel.trains import trains_before
from wayside.recorder.recording import Recording
from wayside.site import Site
from wayside.site.map.io_map import IoMap
from wayside.site.panel import Lamp
from wayside.web.boards import words
from wayside.web.drawing import Drawing, Happening
from wayside.web.readings import Json

_BARRIER_TAGS = ("cam_warn", "cam_up", "lid_down", "motor", "red", "green", "face_a", "face_b")
_GATE_TAGS = ("gate_up", "gate_down", "gate_hold")
_TRAFFIC_SIGNAL_TAGS = ("no_preempt", "supervise", "signal_healthy")
_LIGHT_COLOURS = ("red", "yellow", "green", "blue", "purple")


class TrackDiagram(Drawing):
    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._layout = layout = rail_layout(site.layout)
        self.logged = "trains" if layout.crossings else ""
        self.lamps = list(_span_lights(layout))
        if layout.tracks:
            self.diagram = _diagram(layout, site.io_map)
            self.charted = _charted_tags(self.diagram)
        self.scales = {tag: (0, 100) for track in layout.tracks.values() for tag in track.approaches}

    def happenings(self, recording: Recording, before: int) -> Iterator[tuple[list[Happening], int]]:
        return trains_before(self._layout, recording, before)


def _diagram(layout: RailLayout, io_map: IoMap) -> Json:
    tags = {*io_map.inputs, *io_map.outputs}
    machines = [*layout.switches.items(), *layout.derails.items()]
    return {
        "directions": layout.directions,
        "length_unit": layout.length_unit,
        "speed_unit": layout.speed_unit,
        "tracks": [_track(layout, io_map, name) for name in layout.tracks],
        "crossings": [_crossing(layout, tags, name) for name in layout.crossings],
        "platforms": [
            {
                "title": each.title or words(name),
                **_stretch(each.at),
                "tracks": each.tracks or list(layout.tracks),
            }
            for name, each in layout.platforms.items()
        ],
        "switches": [
            {
                "name": name,
                "title": words(name.removeprefix("switch_").removeprefix("derail_")),
                "track": each.track,
                "at": each.at,
                **_named(name, ("is_normal", "is_reverse", "to_normal", "to_reverse"), tags),
                **_branch(layout, name),
            }
            for name, each in machines
        ],
        "signals": list(_signals(layout)),
        "spans": [
            {
                "name": name,
                **_stretch(each.extent),
                "tracks": each.tracks or list(layout.tracks),
                "raise": each.raise_,
                **{
                    key: getattr(each, key)
                    for key in ("seated", "lifted", "up", "lower", "release", "locked", "beam", "beam_on")
                },
            }
            for name, each in layout.spans.items()
        ],
    }


def _span_lights(layout: RailLayout) -> Iterator[Lamp]:
    """Those that the `panel` key does not show already. A light takes the colour that its label names."""
    shown = {lamp.tag for lamp in layout.panel.lamps}
    for span in layout.spans.values():
        for label, tag in span.lights.items():
            colour = next((word for word in label.lower().split() if word in _LIGHT_COLOURS), "white")
            if tag not in shown:
                yield Lamp.model_validate({"tag": tag, "label": f"River {label}", "colour": colour})


def _charted_tags(drawing: Json) -> list[str]:
    """What the Trends view opens with: the first crossing or span, and the circuits nearest to it."""
    crossings, spans = drawing["crossings"][:1], drawing["spans"][:1]
    tags = [each["traffic_signal"]["no_preempt"] for each in crossings if each["traffic_signal"]]
    tags += [each[key] for each in crossings for key in ("xr", "lamp_a")]
    gates = [gate for each in crossings for gate in each["gates"]]
    tags += [gate[key] for gate in gates[:1] for key in ("gate_hold", "gate_down")]
    tags += [gate["gate_down"] for gate in gates if gate["exit"]][:1]
    tags += [barrier["motor"] for each in crossings for barrier in each["barriers"]]
    tags += [tag for each in spans for tag in (*each["seated"][:1], each["lower"], each["raise"])]
    tags += [signal["tag"] for signal in drawing["signals"][:4] if "repeated" not in signal]
    centre = next((each["from"] for each in (*crossings, *spans)), 0.0)
    circuits = [
        circuit for track in drawing["tracks"] for circuit in (*track["approaches"], *track["circuits"])
    ]
    nearest = sorted(circuits, key=lambda each: max(each["from"] - centre, centre - each["to"]))[:8]
    tags += [circuit["tag"] for circuit in circuits if circuit in nearest]
    return [tag for tag in dict.fromkeys(tags) if tag]


def _track(layout: RailLayout, io_map: IoMap, name: str) -> Json:
    track = layout.tracks[name]
    return {
        "name": name,
        "title": track.title or words(name),
        **_stretch(layout.extent(name)),
        "circuits": [
            {
                "tag": tag,
                "title": words(tag.removeprefix(f"{name}_").removesuffix("_tr")),
                "description": io_map.inputs[tag].description,
                **_stretch(ends),
            }
            for tag, ends in track.circuits.items()
        ],
        "approaches": list(_approaches(track, io_map)),
    }


def _approaches(track: Track, io_map: IoMap) -> Iterator[Json]:
    """Each takes the first lane that has room for it. Lane 0 is the rails, where the circuits are drawn."""
    taken = [(0, ends) for ends in track.circuits.values()]
    for tag, spec in track.approaches.items():
        low, high = spec.stretch
        full = {lane for lane, (start, end) in taken if start < high and end > low}
        lane = min(set(range(len(full) + 1)) - full)
        taken.append((lane, spec.stretch))
        yield {
            "tag": tag,
            "description": io_map.inputs[tag].description,
            **_stretch(spec.stretch),
            **{key: getattr(spec, key) for key in ("far", "near", "noise")},
            "lane": lane,
        }


def _gates(layout: RailLayout, tags: Collection[str], name: str) -> Iterator[Json]:
    """A gate's `place` is 0 or 1 where traffic enters, 2 or 3 opposite those, and then round again."""
    crossing = layout.crossings[name]
    exits = crossing.exit_gates
    own = [name] * 2 if f"{name}_gate_hold" in tags else []
    entrances = [*own, *(gate for gate in crossing.extra_gates if gate not in exits)]
    places = [*enumerate(entrances[:2]), *enumerate([*exits, *entrances[2:]], 2)]
    for place, gate in places:
        yield {"name": gate, "place": place, "exit": gate in exits, **_named(gate, _GATE_TAGS, tags)}


def _crossing(layout: RailLayout, tags: Collection[str], name: str) -> Json:
    crossing = layout.crossings[name]
    return {
        "name": name,
        "title": crossing.title or words(name),
        **_stretch(crossing.road),
        "tracks": layout.tracks_at(name),
        **_named(name, ("xr", "lamp_a", "lamp_b"), tags),
        "gates": list(_gates(layout, tags, name)),
        "loops": crossing.loops,
        "traffic_signal": crossing.traffic_signal and _named(name, _TRAFFIC_SIGNAL_TAGS, tags),
        "barriers": [
            {
                "name": barrier,
                "title": words(barrier),
                "heights": {"warn": each.warn_height, "entry": each.entry_height, "exit": each.exit_height},
                **_named(barrier, _BARRIER_TAGS, tags),
            }
            for barrier, each in crossing.barriers.items()
        ],
    }


def _signals(layout: RailLayout) -> Iterator[Json]:
    """A signal shows a proceed aspect while its `tag` has the value `proceed_when`."""
    for name, each in layout.signals.items():
        yield {
            "name": name,
            "title": words(name.removeprefix("signal_")),
            **_place(layout, each),
            "tag": each.proceed,
            "proceed_when": True,
            "dwarf": each.dwarf,
            "units": [list(unit.items()) for unit in each.lamps],
        }
    drawn = [_place(layout, each) for each in layout.signals.values()]
    for repeater in (it for it in layout.panel.repeaters if _place(layout, it) not in drawn):
        yield {
            "name": repeater.at_stop,
            "title": repeater.label,
            **_place(layout, repeater),
            "tag": repeater.at_stop,
            "proceed_when": False,
            "repeated": True,
            "units": [],
        }


def _place(layout: RailLayout, signal: Signal | Repeater) -> Json:
    return {"track": signal.track, "at": signal.at, "facing": layout.sign(signal.facing)}


def _branch(layout: RailLayout, name: str) -> Json:
    if (switch := layout.switches.get(name)) is None:
        return {"branch": None}
    return {"branch": switch.branch, "opens": layout.sign(switch.opens), "branch_when": switch.branch_when}


def _named(stem: str, endings: Collection[str], tags: Collection[str]) -> Json:
    return {ending: f"{stem}_{ending}" if f"{stem}_{ending}" in tags else None for ending in endings}


def _stretch(ends: tuple[float, float]) -> Json:
    return {"from": ends[0], "to": ends[1]}

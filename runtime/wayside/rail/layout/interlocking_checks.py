"""Cross-checks of a layout's switches, derails, signals, spans and towerman."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from wayside.rail.layout.interlocking import Derail, LiftSpan, Route, Signal
from wayside.rail.layout.model import RailLayout, Repeater
from wayside.rail.layout.tags import needs_tag
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import Diagnostic, Span, unknown

Problems = Iterator[Diagnostic]


def interlocking_problems(layout: RailLayout, io_map: IoMap) -> Problems:
    """Every name that is not in the layout or the map, and every part that is not on its track."""
    owners: dict[str, str] = {}
    for section in ("switches", "derails", "signals", "spans"):
        for name in getattr(layout, section):
            if owners.setdefault(name, section) != section:
                message = f"`{name}` is already the name of one of the {owners[name]}"
                yield Diagnostic(layout.key_span(section, name), message, "Faults need a name for each.")
    for section in ("switches", "derails"):
        for name, machine in getattr(layout, section).items():
            yield from _placed(layout, machine, "track", machine.track)
            for lie in ("normal", "reverse"):
                place = layout.key_span(section, name)
                yield from needs_tag(io_map, "outputs", f"{name}_to_{lie}", place)
                yield from needs_tag(io_map, "inputs", f"{name}_is_{lie}", place)
            yield from _lever(machine, io_map)
    for switch in layout.switches.values():
        yield from _placed(layout, switch, "branch", switch.branch)
        yield from unknown("direction", switch.opens, layout.directions, switch.span_of("opens"))
        if switch.branch == switch.track:
            yield Diagnostic(switch.span_of("branch"), "a switch joins two tracks", "Name the other one.")
    for signal in layout.signals.values():
        yield from _signal(layout, signal, io_map)
    for repeater in layout.panel.repeaters:
        yield from _placed(layout, repeater, "track", repeater.track)
        yield from unknown("direction", repeater.facing, layout.directions, repeater.span_of("facing"))
    for span in layout.spans.values():
        yield from _span(layout, span, io_map)
    if towerman := layout.towerman:
        for index, name in enumerate(towerman.first):
            yield from _command(io_map, name, towerman.span_of("first", index))
        for route in towerman.routes:
            yield from _route(layout, route)


def _signal(layout: RailLayout, signal: Signal, io_map: IoMap) -> Problems:
    yield from _placed(layout, signal, "track", signal.track)
    yield from unknown("direction", signal.facing, layout.directions, signal.span_of("facing"))
    yield from needs_tag(io_map, "outputs", signal.proceed, signal.span_of("proceed"))
    for index, unit in enumerate(signal.lamps):
        for colour, tag in unit.items():
            yield from needs_tag(io_map, "outputs", tag, signal.span_of("lamps", index, colour))
    yield from _lever(signal, io_map)


def _span(layout: RailLayout, span: LiftSpan, io_map: IoMap) -> Problems:
    for index, track in enumerate(span.tracks):
        yield from unknown("track", track, layout.tracks, span.span_of("tracks", index))
    for key, tags in (("seated", span.seated), ("lifted", span.lifted), ("up", span.up)):
        for index, name in enumerate(tags):
            yield from needs_tag(io_map, "inputs", name, span.span_of(key, index))
    for key, tag in (("locked", span.locked), ("power", span.power), ("beam", span.beam)):
        if tag:
            yield from needs_tag(io_map, "inputs", tag, span.span_of(key))
    outputs = {"raise": span.raise_, "lower": span.lower, "release": span.release, "beam_on": span.beam_on}
    for key, tag in outputs.items():
        if tag:
            yield from needs_tag(io_map, "outputs", tag, span.span_of(key))
    for label, tag in span.lights.items():
        yield from needs_tag(io_map, "outputs", tag, span.span_of("lights", label))
    yield from _lever(span, io_map)


def _route(layout: RailLayout, route: Route) -> Problems:
    machines = {**layout.switches, **layout.derails}
    yield from _worked(route.span_of("signal"), route.signal, layout.signals, "signal")
    for key, names in (("normal", route.normal), ("reverse", route.reverse)):
        for index, name in enumerate(names):
            yield from _worked(route.span_of(key, index), name, machines, "switch or derail")
    for name in set(route.normal) & set(route.reverse):
        yield Diagnostic(route.span_of("reverse"), f"`{name}` is also listed as normal", "Remove one.")
    if route.over:
        yield from _worked(route.span_of("over"), route.over, layout.spans, "span")


def _worked(place: Span, name: str, parts: Mapping[str, Derail | Signal | LiftSpan], what: str) -> Problems:
    yield from unknown(what, name, parts, place)
    if name in parts and parts[name].lever is None:
        yield Diagnostic(place, f"the towerman has no lever for `{name}`", "Give it a `lever`.")


def _placed(layout: RailLayout, part: Derail | Signal | Repeater, key: str, track: str) -> Problems:
    yield from unknown("track", track, layout.tracks, part.span_of(key))
    extent = layout.tracks[track].extent if track in layout.tracks else None
    if extent and not extent[0] <= part.at <= extent[1]:
        hint = f"The track runs from {layout.show_position(extent[0])} to {layout.show_position(extent[1])}."
        yield Diagnostic(part.span_of("at"), f"this is beyond the end of track `{track}`", hint)


def _lever(part: Derail | Signal | LiftSpan, io_map: IoMap) -> Problems:
    if part.lever:
        for lie in ("normal", "reverse"):
            yield from _command(io_map, f"{part.lever}_{lie}", part.span_of("lever"))


def _command(io_map: IoMap, name: str, place: Span) -> Problems:
    yield from unknown("command", name, io_map.commands, place)
    if name in io_map.commands and not io_map.commands[name].momentary:
        yield Diagnostic(place, f"the command `{name}` is not momentary", "Give it `momentary: true`.")

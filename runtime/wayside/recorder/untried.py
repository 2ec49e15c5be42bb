"""The edits that a replay cannot try. A recording holds what logic saw, and not what was on the wire."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.site import IoMap
from wayside.text.durations import format_duration

_POINT = ("device", "safe", "scale", "offset", "invert", "hold", "heartbeat", "no_value", "poll", "address")
_COMMAND = ("momentary", "min", "max")
_DEVICE = ("stale_after",)


def period_edits(ran: int, present: int) -> Iterator[str]:
    if ran != present:
        yield f"`scan` is now {format_duration(present)}, and was {format_duration(ran)}"


def map_edits(ran: IoMap, present: IoMap) -> Iterator[str]:
    for name in present.inputs:
        if name not in ran.inputs:
            yield f"the input `{name}` is new"
    sections = {"inputs": _POINT, "outputs": _POINT, "commands": _COMMAND, "devices": _DEVICE}
    for section, keys in sections.items():
        before = getattr(ran, section)
        for name, now in getattr(present, section).items():
            was = before.get(name, now)
            if changed := [key for key in keys if getattr(was, key) != getattr(now, key)]:
                words = (now.address.called if key == "address" else f"`{key}`" for key in changed)
                yield f"`{name}` has another {' and '.join(words)}"

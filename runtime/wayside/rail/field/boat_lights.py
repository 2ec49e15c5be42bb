"""Whether a span shows boats green only while it is fully up."""

from __future__ import annotations

from wayside.rail.field.lamps import LONGEST_PAUSE
from wayside.rail.field.railway import Railway
from wayside.rail.field.span import Bridge
from wayside.sim.field import Timer
from wayside.text.durations import SECOND

#: The logic and its devices have this long to put a green out.
_REACTION = SECOND


class BoatLights:
    """A green that flashes counts as lit throughout."""

    def __init__(self, railway: Railway, bridge: Bridge) -> None:
        self._field, self._bridge = railway.field, bridge
        self._greens = [tag for tag in bridge.plan.greens if tag in self._field.outputs]
        #: Since when boats have been shown a false green, and when it was last lit if it is now dark.
        self._since: int | None = None
        self._dark_since: int | None = None
        self._reported: set[str] = set()
        self._timer = Timer(None)
        if self._greens:
            self._field.observe(self._greens, self._look)
            railway.observers.append(self._look)

    def _look(self) -> None:
        field, now = self._field, self._field.now
        self._timer.cancel()
        if self._bridge.up:
            self._since = None
        elif not any(field.outputs[tag] for tag in self._greens):
            self._dark_since = now if self._dark_since is None else self._dark_since
        else:
            went_out = self._dark_since is not None and now - self._dark_since >= LONGEST_PAUSE
            if self._since is None or went_out:
                self._since, self._reported = now, set()
            self._dark_since = None
            if self._subject() not in self._reported:
                self._timer = field.after(self._since + _REACTION + 1 - now, self._report)

    def _subject(self) -> str:
        return self._bridge.name + " (stalled)" * self._bridge.stalled

    def _report(self) -> None:
        bridge, subject = self._bridge, self._subject()
        self._reported.add(subject)
        state = "was seated" if bridge.seated else "stood still" if bridge.stalled else "was moving"
        height = "" if bridge.seated else f", {int(bridge.height * 100)} % up"
        message = (
            f"boats were shown green for over {_REACTION // SECOND} s while {bridge.name} {state}{height}"
        )
        why = self._field.ask(next((tag for tag in self._greens if self._field.outputs[tag]), None))
        self._field.caution("green_to_boats", message, subject=subject, severity=1 - bridge.height, why=why)

"""Whether a crossing's lamps are flashing, as a road user would say."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from wayside.sim.field import NEVER, Field
from wayside.text.durations import SECOND

#: Lamps that flash never stay as they are, lit or dark, for longer than this.
LONGEST_PAUSE = 2 * SECOND


class Flashers:
    """The lamps flash from when one lights until they have stayed as they are for too long.

    That needs no timer: `since` works it out when asked. `changed` is called whenever `stops_at` may change.
    """

    def __init__(self, field: Field, tags: Sequence[str], changed: Callable[[], None]) -> None:
        self._field, self._tags, self._changed = field, tags, changed
        self._fail_lit = [tag for tag in tags if field.outputs[tag]]
        self._lit = list(self._fail_lit)
        self._lost_but_lit = False
        self._stirred = field.now
        self._since = field.now if self._lit else None
        field.observe(tags, self._look)
        field.watch_control(self._look)

    @property
    def since(self) -> int | None:
        """When they began to flash, or None if they do not."""
        return self._since if self._field.now < self.stops_at else None

    @property
    def stops_at(self) -> int:
        """When they will no longer be flashing, if nothing changes."""
        return NEVER if self._may_be_steady() else self._stirred + LONGEST_PAUSE

    @property
    def state(self) -> str:
        """What they do in place of flashing."""
        return "steady" if self._lit else "dark"

    def _may_be_steady(self) -> bool:
        held = not self._field.lamps_flash and 0 < len(self._lit) < max(2, len(self._tags))
        return held or self._lost_but_lit

    def _look(self) -> None:
        """Most of a simulation's events are flashes, so this makes few calls."""
        field = self._field
        now, steady = field.now, self._may_be_steady()
        since = self._since if steady or now < self._stirred + LONGEST_PAUSE else None
        lit = list(filter(field.outputs.__getitem__, self._tags))
        stirred = steady or lit != self._lit
        # A lost lamp that fails lit is dark only until its device's watchdog acts.
        about_to_light = self._fail_lit if since is not None else []
        self._lit, self._lost_but_lit = lit, field.any_lost and any(map(field.is_lost, lit + about_to_light))
        if stirred:
            self._stirred = now
        if since is None and lit and (stirred or self._lost_but_lit):
            since = now
        self._since = since
        self._changed()

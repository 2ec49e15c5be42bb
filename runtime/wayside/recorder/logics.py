"""The logic that ran in each part of a recording, compiled and ready to run again."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from wayside.engine.image import Image
from wayside.library import code_only
from wayside.model.hub import Hub
from wayside.model.records import Checkpoint
from wayside.recorder.player import Player
from wayside.recorder.recording import Recording, Segment
from wayside.site import Site
from wayside.site.rules import FieldRule, read_rules
from wayside.text.diagnostics import Diagnostic, InputError, Source

_KEPT = 3
_KEPT_BY_A_SERVER = 2
_MOST_JUDGED = 256

#: A stored logic's number, checksum and period. The number alone may recur in a recording that began anew.
_Key = tuple[int, str, int]


@dataclass(frozen=True, slots=True)
class RanLogic:
    """Unless it is the present logic, `site` is as `Recording.site` gives it, and so has no layout."""

    site: Site
    image: Image


class Logics:
    """Keeps the last few that were asked for. Any thread may ask, and one compiles at a time.

    `site` is the present logic, if there is one, and `image` is its image if that is at hand. `with_rules`
    gives each logic the rules that it ran with, where the recording has them. They affect no output.
    """

    def __init__(
        self,
        compile: Callable[[Site], Image],
        site: Site | None = None,
        image: Image | None = None,
        kept: int = _KEPT,
        hint: str = "Choose a later time.",
        with_rules: bool = False,
    ) -> None:
        self._compile, self._most, self._hint, self._with_rules = compile, kept, hint, with_rules
        self._kept: dict[_Key, RanLogic] = {}
        self._compiling = threading.Lock()
        self.set_present(site, image)

    def set_present(self, site: Site | None, image: Image | None) -> None:
        self._present = _Present(site, image, self._with_rules) if site else None

    def present(self) -> RanLogic:
        """Raises InputError."""
        assert self._present
        return self._present.compiled(self._compile)

    def is_present(self, recording: Recording, at: Segment | Checkpoint) -> bool:
        """Whether the present logic ran there, with today's library and edition."""
        return self._present is not None and self._present.ran(recording, at)

    def is_ready(self, recording: Recording, at: Segment | Checkpoint) -> bool:
        """Whether `ran` would answer without compiling a stored logic."""
        return _key(at) in self._kept or self.is_present(recording, at)

    def ran(self, recording: Recording, at: Segment | Checkpoint) -> RanLogic:
        """It may take seconds. Raises InputError if that logic no longer loads."""
        if (present := self._present) and present.ran(recording, at):
            return present.compiled(self._compile)
        if found := self._kept.get(_key(at)):
            return found
        with self._compiling:
            if not (found := self._kept.get(_key(at))):
                found = self._stored(recording, at, present.site if present else None)
                self._kept = dict([*self._kept.items(), (_key(at), found)][-self._most :])
            return found

    def player(self, recording: Recording, keep: int = 0) -> Player:
        """One that runs whatever logic ran at each checkpoint of this recording."""

        def recorded(at: Checkpoint) -> tuple[Image, bool]:
            return self.ran(recording, at).image, True

        return Player(recorded, recorded, keep)

    def _stored(self, recording: Recording, at: Segment | Checkpoint, like: Site | None) -> RanLogic:
        try:
            site = replace(recording.site(at.stored_as), engine=like.engine if like else "auto")
            if self._with_rules and (rules := recording.rules(at.stored_as)) and rules.text:
                site = _with_rules(site, rules)
            return RanLogic(site, self._compile(site))
        except InputError as error:
            message = f"logic {at.checksum}, which ran earlier in this recording, no longer loads"
            raise InputError([Diagnostic(None, message, self._hint), *error.diagnostics]) from None


class _Present:
    def __init__(self, site: Site, image: Image | None, with_rules: bool) -> None:
        self.site, self._image, self._with_rules = site, image, with_rules
        self._judged: dict[_Key, bool] = {}

    def compiled(self, compile: Callable[[Site], Image]) -> RanLogic:
        self._image = self._image or compile(self.site)
        return RanLogic(self.site, self._image)

    def ran(self, recording: Recording, at: Segment | Checkpoint) -> bool:
        site = self.site
        if (at.checksum, at.period) != (site.checksum, site.period):
            return False
        if (same := self._judged.get(_key(at))) is None:
            if len(self._judged) >= _MOST_JUDGED:
                self._judged.clear()
            ran = recording.edition(at.stored_as), recording.library(at.stored_as)
            same = ran == (site.edition, code_only(site.library))
            if same and self._with_rules and (rules := recording.rules(at.stored_as)):
                same = rules.text == (site.files["rules"].text if "rules" in site.files else "")
            self._judged[_key(at)] = same
        return same


def _with_rules(site: Site, source: Source) -> Site:
    rules = tuple(rule for rule in read_rules(source, []) if not isinstance(rule, FieldRule))
    # As with any plant that cannot be read, the rules that name its variables are then left out.
    return replace(site, rules=rules, plant_mistakes=(Diagnostic(None, "it is not in the recording"),))


def _key(at: Segment | Checkpoint) -> _Key:
    return at.stored_as, at.checksum, at.period


@lru_cache(maxsize=1)
def logics_of(hub: Hub) -> Logics:
    """The one that all of a server process shares. Call this on the event loop, and use it in a thread."""
    logics = Logics(hub.compile, hub.site, hub.image, _KEPT_BY_A_SERVER, with_rules=True)
    hub.reloads.subscribe(lambda image: logics.set_present(hub.site, image))
    return logics

"""hazards.yaml: the hazards that a site's engineer has accepted, each with its reason."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from wayside.sim.hazards.events import WORDING
from wayside.site import Site
from wayside.site.files import beside
from wayside.site.yaml.fields import Label, Several, String, choose
from wayside.site.yaml.reader import Document, Model, Problem, read_yaml
from wayside.text.diagnostics import Diagnostic
from wayside.text.reader import read_source

EventName = Annotated[Label, AfterValidator(lambda name: choose(name, {known: known for known in WORDING}))]
#: An event's name, its target, and the kind and subject of the failure.
Finding = tuple[str, str, str, str]
_KEYS = ("event", "target", "effect", "where")
_REMOVE = "Remove it if a search with --only its target and a greater --effort does not find it either."


class Acceptance(Model):
    """Accepts each hazard that matches all of its keys."""

    event: Several[EventName] = Field(description="What goes wrong, such as `stuck_true`.")
    target: Several[Label] = Field(description="The tags, devices or equipment. `*` matches anything.")
    effect: Several[Label] = Field(description="The kinds of failure, or the names of the rules broken.")
    where: Several[Label] = Field((), description="The equipment at which it happens, if not any.")
    reason: String = Field(description="Why no logic could avoid it, and what guards against it instead.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for key in ("event", "target", "effect"):
            if not getattr(self, key):
                raise Problem(f"`{key}` is empty", "Copy it from the hazard's row in the report.", key)
        if not self.reason.strip():
            raise Problem("this has no reason", "Say why no logic could avoid the hazard.", "reason")
        return self

    def covers(self, finding: Finding) -> bool:
        wanted = (getattr(self, key) or ("*",) for key in _KEYS)
        return all(any(matches(it, word) for it in some) for some, word in zip(wanted, finding, strict=True))


class HazardsFile(Document):
    """The hazards that a wayside site accepts."""

    accepted: tuple[Acceptance, ...] = ()


def matches(pattern: str, word: str) -> bool:
    return re.fullmatch(".*".join(map(re.escape, pattern.lower().split("*"))), word.lower()) is not None


def read_accepted(site: Site) -> tuple[Acceptance, ...]:
    """Raises InputError."""
    path = None if site.is_lone_program else beside(site.folder, "hazards")
    return read_yaml(read_source(path), HazardsFile).accepted if path else ()


def no_longer_found(accepted: Collection[Acceptance], findings: Collection[Finding]) -> Iterator[Diagnostic]:
    """A warning for each entry that a full search did not need, or for each of its targets."""
    for entry in accepted:
        covered = [finding for finding in findings if entry.covers(finding)]
        if not covered:
            hint = f"Check its event, target and effect against the report. {_REMOVE}"
            yield Diagnostic(entry.span_of(), "this accepted hazard is no longer found", hint, "warning")
            continue
        for n, pattern in enumerate(entry.target):
            if not any(matches(pattern, finding[1]) for finding in covered):
                message = f"this accepted hazard is no longer found for `{pattern}`"
                yield Diagnostic(entry.span_of("target", n), message, _REMOVE, "warning")

"""Remembers proofs, so that an unchanged rule of unchanged logic is not proved again.

A proof is a small file, named by a digest of all that it rests on. A file that is missing, damaged or
cannot be written only costs time.
"""

from __future__ import annotations

import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import z3
from pydantic import BaseModel

from wayside.host.cache import Cache, digest, source_version
from wayside.lang.dialects import dialect_of
from wayside.proof.verdicts import PROVED
from wayside.proof.world.outcome import RuleOutcome
from wayside.site import Rule, Site
from wayside.site.rules import FieldRule
from wayside.text.diagnostics import Snippet

_MOST_BYTES = 20 << 20
_LISTS = ("assumptions", "warnings", "covered")
#: With less time than this, a proof may come without its warnings. So it serves only for that same time.
_AMPLE_SECONDS = 30.0
_NO_FAULT = "the logic cannot fault"


class ProofCache:
    """With no `folder`, it holds nothing. Nor does it trust a folder that another user may write to."""

    def __init__(self, site: Site, timeout: float, folder: Path | None) -> None:
        self._entries = Cache(folder, _MOST_BYTES)
        files = {role: source.text for role, source in site.files.items() if role != "rules"}
        self._layout = files.pop("layout", None)
        sources = [
            [(it.text, dialect_of(it)) for it in part] for part in (site.logic, site.library, site.plant)
        ]
        settings = site.period, site.watchdog, site.edition, min(timeout, _AMPLE_SECONDS)
        self._logic = digest(
            [source_version(), z3.get_version_string(), files, sources, site.provided.text, settings]
        )

    def outcome(self, rule: Rule) -> RuleOutcome | None:
        if (found := self._entries.get(self._key(rule))) is None:
            return None
        assumptions, warnings, covered = map(tuple, json.loads(found))
        return RuleOutcome(rule.name, PROVED, assumptions, "", warnings, covered, cached=True)

    def keep(self, rule: Rule, outcome: RuleOutcome) -> None:
        """Only a proof is kept. A violation is quick to find again, and more may come of another try."""
        if outcome.result == PROVED:
            self._entries.put(self._key(rule), json.dumps([getattr(outcome, it) for it in _LISTS]).encode())

    @property
    def cannot_fault(self) -> bool:
        return self._entries.get(digest([self._logic, _NO_FAULT])) is not None

    def keep_cannot_fault(self) -> None:
        self._entries.put(digest([self._logic, _NO_FAULT]), b"")

    def prune(self) -> None:
        self._entries.prune()

    def _key(self, rule: Rule) -> str:
        return digest([self._logic, self._layout if isinstance(rule, FieldRule) else None, _meaning(rule)])


def _meaning(value: object) -> object:
    """All that a rule says, without its description, its priority or where it is written."""
    if isinstance(value, Snippet):
        return value.text
    if isinstance(value, tuple):
        return [_meaning(part) for part in value]
    if isinstance(value, BaseModel):
        return {name: _meaning(getattr(value, name)) for name in type(value).model_fields}
    if is_dataclass(value):
        names = (it.name for it in fields(value) if it.name not in ("span", "description", "priority"))
        return {name: _meaning(getattr(value, name)) for name in names}
    return value

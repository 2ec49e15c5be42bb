"""Remembers proofs, so that an unchanged rule of unchanged logic is not proved again.

A proof is a small file, named by a digest of all that it rests on. A file that is missing, damaged or
cannot be written only costs time.
"""

from __future__ import annotations

import json
import os
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

import z3
from pydantic import BaseModel

import wayside
from wayside.host.files import write_atomically
from wayside.proof.verdicts import PROVED
from wayside.proof.world.outcome import RuleOutcome
from wayside.site import Rule, Site
from wayside.site.rules import FieldRule
from wayside.text.diagnostics import Snippet

_FORMAT = 1
_MOST_KEPT = 5000
_LISTS = ("assumptions", "warnings", "covered")
#: With less time than this, a proof may come without its warnings. So it serves only for that same time.
_AMPLE_SECONDS = 30.0
_NO_FAULT = "the logic cannot fault"


def cache_folder() -> Path | None:
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    return home / "wayside" / "proofs" if home.is_absolute() else None


class ProofCache:
    """With no `folder`, it holds nothing. Nor does it trust a folder that another user may write to."""

    def __init__(self, site: Site, timeout: float, folder: Path | None) -> None:
        self._folder = folder if folder and _is_private(folder) else None
        files = {role: source.text for role, source in site.files.items() if role != "rules"}
        self._layout = files.pop("layout", None)
        sources = [[it.text for it in part] for part in (site.logic, site.library, site.plant)]
        settings = site.period, site.watchdog, site.edition, min(timeout, _AMPLE_SECONDS)
        self._logic = _digest([_FORMAT, _prover_version(), files, sources, settings])

    def outcome(self, rule: Rule) -> RuleOutcome | None:
        if (found := self._read(self._key(rule))) is None:
            return None
        assumptions, warnings, covered = found
        return RuleOutcome(rule.name, PROVED, assumptions, "", warnings, covered, cached=True)

    def keep(self, rule: Rule, outcome: RuleOutcome) -> None:
        """Only a proof is kept. A violation is quick to find again, and more may come of another try."""
        if outcome.result == PROVED:
            self._write(self._key(rule), {name: getattr(outcome, name) for name in _LISTS})

    @property
    def cannot_fault(self) -> bool:
        return self._read(_digest([self._logic, _NO_FAULT])) is not None

    def keep_cannot_fault(self) -> None:
        self._write(_digest([self._logic, _NO_FAULT]), dict.fromkeys(_LISTS, ()))

    def prune(self) -> None:
        """Removes the proofs that have gone unused for longest."""
        with suppress(OSError):
            paths = list(self._folder.glob("*.json")) if self._folder else []
            if len(paths) > _MOST_KEPT:
                for path in sorted(paths, key=lambda it: it.stat().st_mtime)[:-_MOST_KEPT]:
                    path.unlink()

    def _key(self, rule: Rule) -> str:
        return _digest([self._logic, self._layout if isinstance(rule, FieldRule) else None, _meaning(rule)])

    def _read(self, key: str) -> list[tuple[str, ...]] | None:
        if not self._folder:
            return None
        path = self._folder / f"{key}.json"
        try:
            stored = json.loads(path.read_bytes())
            lists = [tuple(stored[name]) for name in _LISTS]
            if stored["seal"] != _digest([key, lists]):
                return None
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return None
        with suppress(OSError):
            os.utime(path)
        return lists

    def _write(self, key: str, lists: dict[str, tuple[str, ...]]) -> None:
        stored = {"format": _FORMAT, **lists, "seal": _digest([key, [lists[name] for name in _LISTS]])}
        with suppress(OSError):
            if self._folder:
                write_atomically(self._folder / f"{key}.json", json.dumps(stored).encode(), sync_folder=False)


def _is_private(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except OSError:
        return False
    return status.st_uid == os.geteuid() and not status.st_mode & 0o022


def _meaning(value: object) -> object:
    """All that a rule says, without its description or where it is written."""
    if isinstance(value, Snippet):
        return value.text
    if isinstance(value, tuple):
        return [_meaning(part) for part in value]
    if isinstance(value, BaseModel):
        return {name: _meaning(getattr(value, name)) for name in type(value).model_fields}
    if is_dataclass(value):
        names = (it.name for it in fields(value) if it.name not in ("span", "description"))
        return {name: _meaning(getattr(value, name)) for name in names}
    return value


@cache
def _prover_version() -> str:
    """Of the source itself, so that no proof outlives a correction to the compiler or the prover."""
    package, digest = Path(wayside.__file__).parent, sha256(z3.get_version_string().encode())
    for path in sorted(package.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _digest(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()

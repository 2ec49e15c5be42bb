"""Where a site's files come from: the disk, or copies that were stored when the site ran."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from wayside.text.diagnostics import InputError, Source, Span
from wayside.text.reader import display_name, read_source

#: A site's files by role: `site`, `logic 0`, `logic 1` and so on, `plant 0`, `io_map`, `rules` and `layout`.
Files = Mapping[str, Source]

#: The roles of the files that are found by name, beside site.yaml.
_FOUND_BESIDE = ("rules", "layout")


class SiteReader:
    """Notes in `read` each file that it gives. With `stored`, it looks at no file on disk.

    A site rests on no other file than these, which is what lets a start take it from the cache. `asked` has
    the path that was given for each role, or None where the file is found by its name.
    """

    def __init__(self, path: Path, stored: Files | None = None) -> None:
        self.path, self._stored = path, stored
        self.read: dict[str, Source] = {}
        self.asked: dict[str, str | None] = {}
        self._failed: dict[str, str] = {}

    @property
    def from_disk(self) -> bool:
        return self._stored is None

    def read_again(self, asked: Mapping[str, str | None]) -> None:
        """Look for the files that another reader of the same site.yaml was asked for."""
        nowhere = Source("", "").span()
        for role, path in asked.items():
            with suppress(InputError):
                _ = self.optional(role) if path is None else self.named(role, Path(path), nowhere)

    def findings(self) -> object:
        """All that has been learnt from the disk, as JSON."""
        files = {role: (it.name, os.path.realpath(it.name), it.text) for role, it in self.read.items()}
        return str(self.path), str(self.path.absolute()), files, self._failed

    def own(self) -> Source:
        """site.yaml, or the lone file of logic."""
        return self._take("site", self.path, None)

    def named(self, role: str, path: Path, named_at: Span, dialect: str = "") -> Source:
        """Messages name the file as the user named the site: by a relative path, if that was one."""
        self.asked[role] = str(path)
        if not self.path.is_absolute() and path.is_relative_to(Path.cwd()):
            path = path.relative_to(Path.cwd())
        return self._take(role, path, named_at, dialect)

    def optional(self, role: str) -> Source | None:
        self.asked[role] = None
        if self._stored is None:
            path = beside(self.path.parent, role)
        else:
            path = self.path.parent / self._stored[role].name if role in self._stored else None
        return self._take(role, path, None) if path else None

    def _take(self, role: str, path: Path, named_at: Span | None, dialect: str = "") -> Source:
        try:
            if self._stored is None:
                source = read_source(path, named_at)
            elif role in self._stored:
                source = Source(display_name(path), self._stored[role].text)
            else:
                raise InputError.at(named_at, f"there is no stored copy of {display_name(path)}")
        except InputError as error:
            self._failed[role] = error.diagnostics[0].message
            raise
        source = self.read[role] = replace(source, dialect=dialect)
        return source


def beside(folder: Path, stem: str) -> Path | None:
    """The folder's `<stem>.yaml`, also as `.yml` or in another letter case, so that none is passed over."""
    try:
        names = sorted(
            (entry.name for entry in folder.iterdir()), key=lambda name: (name.lower(), name.swapcase())
        )
    except (OSError, ValueError):
        return None
    return next((folder / name for name in names if name.lower() in (f"{stem}.yaml", f"{stem}.yml")), None)


def fingerprint(files: Files) -> str:
    """Differs if any file does. It does not depend on where the site is."""
    texts = {role: source.text for role, source in files.items()}
    return hashlib.sha256(json.dumps(texts, sort_keys=True).encode()).hexdigest()[:16]


def portable(files: Files, folder: Path) -> Files:
    """Each under its path from the site's folder, as `SiteReader` takes them for `stored`."""
    return {role: Source(os.path.relpath(it.name, folder), it.text) for role, it in files.items()}


def differing(files: Files, folder: Path) -> list[str]:
    """The paths, from the site's folder, of those that are not on disk as they were read, or are new."""

    def is_same(source: Source) -> bool:
        try:
            return read_source(Path(source.name)).text == source.text
        except InputError:
            return False

    paths = [source.name for source in files.values() if not is_same(source)]
    paths += [str(new) for role in _FOUND_BESIDE if role not in files and (new := beside(folder, role))]
    return [os.path.relpath(path, folder) for path in paths]

"""The stored versions of a site as people see them: a list, and a copy of one version's files."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from wayside.service.history import SiteHistory, Version
from wayside.site.files import Files, differing
from wayside.site.saving import save_new
from wayside.text.diagnostics import InputError, Source


@dataclass(frozen=True, slots=True)
class ListedVersion:
    """`files_changed` are not on disk as they ran. `problem` says why the stored copy cannot be read."""

    back: int
    checksum: str
    since: str
    user: str
    files_changed: list[str]
    problem: str


class StoredVersions:
    """The site need not be running, nor its files load. Raises InputError if no version is stored."""

    def __init__(self, site_file: Path, state_folder: Path) -> None:
        self._history, self._folder = SiteHistory(state_folder), site_file.absolute().parent
        if not self._history.index.ran:
            problem = self._history.damage or "no site has run with this state folder"
            raise InputError.at(None, f"{state_folder}: {problem}", "Name the state folder with --state.")
        #: The one that runs, or ran last, and then those that rollbacks go back to.
        self._versions = self._history.index.ran[::-1]

    def describe(self) -> list[ListedVersion]:
        return [self._describe(back, version) for back, version in enumerate(self._versions)]

    def copy(self, back: int, out: Path) -> list[tuple[Path, Path]]:
        """Gives each new file, with the place that it ran from. Raises InputError, and then writes nothing.

        The files keep their paths to each other, so a map outside the site's folder is inside `out` too.
        """
        if not 0 <= back < len(self._versions):
            raise InputError.at(None, f"--back must be from 0 to {len(self._versions) - 1}")
        texts = {Path(it.name): it.text for it in self._files(self._versions[back]).values()}
        top = os.path.commonpath([place.parent for place in texts])
        save_new(out, {str(place.relative_to(top)): text.encode() for place, text in texts.items()})
        return [(out / place.relative_to(top), place) for place in texts]

    def _describe(self, back: int, version: Version) -> ListedVersion:
        try:
            changed, problem = differing(self._files(version), self._folder), ""
        except InputError as error:
            changed, problem = [], error.summary
        return ListedVersion(back, version.checksum, version.since, version.user, changed, problem)

    def _files(self, version: Version) -> Files:
        stored = self._history.files(version.fingerprint).items()
        return {role: Source(os.path.normpath(self._folder / it.name), it.text) for role, it in stored}

"""The sites that have run, in the state folder: an index, and the files of each version that it names.

A version is written before the index that names it, and removed only after that. So whenever the process or
the power dies, the index is whole and so is all that it names. A site's files name secrets, and hold none.
"""

from __future__ import annotations

import asyncio
import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from wayside.host.files import write_private
from wayside.host.sealed import Damaged, as_bytes, reading, sealed, unsealed
from wayside.host.state_folder import HISTORY
from wayside.site import IoMap, Site
from wayside.site.files import Files, portable
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import InputError, Source

FORMAT = 1
VERSIONS_KEPT = 10

_REMEDY = "forget which sites have run"
_OWN_FILE = re.compile(r"site-(\w{16})\.json|\.site(?:s|-\w{16})\.json\.\w+")


@dataclass(frozen=True, slots=True)
class Version:
    """A set of files that took over at the UTC time `since`. `user` is empty if that was at a start."""

    fingerprint: str
    checksum: str
    user: str
    since: str


@dataclass(frozen=True, slots=True)
class SiteIndex:
    """`ran` ends with the version that runs, or ran last. The others are those that rollbacks go back to.

    By fingerprint, `rejected` says why those files must not come in by a restart alone, and `left_over` names
    that version's outputs that left the map, or that a checkout drove, and are not known to be safe.
    """

    ran: tuple[Version, ...] = ()
    rejected: Mapping[str, str] = field(default_factory=dict)
    left_over: Mapping[str, list[str]] = field(default_factory=dict)

    @property
    def current(self) -> str:
        return self.ran[-1].fingerprint if self.ran else ""

    def running(self, site: Site, user: str = "") -> SiteIndex:
        new = (
            []
            if site.fingerprint == self.current
            else [Version(site.fingerprint, site.checksum, user, _now())]
        )
        rejected = {other: why for other, why in self.rejected.items() if other != site.fingerprint}
        return replace(self, ran=(*self.ran, *new)[-VERSIONS_KEPT:], rejected=rejected)

    def rolled_back(self, user: str) -> SiteIndex:
        rejected = self.rejecting(self.current, f"they were rolled back by {user}").rejected
        kept = {other: why for other, why in rejected.items() if other != self.ran[-2].fingerprint}
        return replace(self, ran=self.ran[:-1], rejected=kept)

    def rejecting(self, fingerprint: str, why: str) -> SiteIndex:
        others = [item for item in self.rejected.items() if item[0] != fingerprint]
        return replace(
            self, rejected=dict([*others[-2 * VERSIONS_KEPT :], (fingerprint, f"{why} at {_now()}")])
        )


def stored_form(site: Site) -> bytes:
    files = {
        role: {"name": it.name, "text": it.text} for role, it in portable(site.files, site.folder).items()
    }
    return as_bytes(sealed({"files": files}, FORMAT))


class SiteHistory:
    """With no folder, it lasts as long as the process. Raises InputError for an index of a newer wayside.

    `damage` says why the index could not be read, and `problem` why the last change to it is not on disk.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder, self.index = folder, SiteIndex()
        self.damage = self.problem = ""
        self._unsaved: dict[str, bytes] = {}
        self._turn = asyncio.Lock()
        try:
            self.index = _read_index(folder / HISTORY) if folder else SiteIndex()
        except FileNotFoundError:
            pass
        except Damaged as damage:
            self.damage = f"{HISTORY} is damaged: {damage}"

    def files(self, fingerprint: str) -> Files:
        """Waits for the disk. Raises InputError."""
        path = (self.folder or Path()) / _name(fingerprint)
        try:
            with reading():
                data = self._unsaved.get(fingerprint) or path.read_bytes()
                files = unsealed(json.loads(data), FORMAT, path, _REMEDY)["files"]
                return {role: Source(file["name"], file["text"]) for role, file in files.items()}
        except FileNotFoundError:
            raise InputError.at(None, f"the stored site {path} is missing") from None
        except Damaged as damage:
            raise InputError.at(None, f"the stored site {path} is damaged: {damage}") from None

    def io_map(self, fingerprint: str, site_file: Path) -> IoMap:
        """Waits for the disk. Raises InputError."""
        text = self.files(fingerprint).get("io_map")
        return read_io_map(Source(str(site_file.parent / text.name), text.text)) if text else IoMap()

    async def update(
        self,
        change: Callable[[SiteIndex], SiteIndex],
        files: Mapping[str, bytes] = {},
        regardless: bool = True,
    ) -> str:
        """`files` has any new version's `stored_form`. Gives what went wrong on disk, or "".

        After such a failure the change holds in memory if `regardless`, and otherwise is not made.
        """
        async with self._turn:
            index = change(self.index)
            named = {version.fingerprint for version in index.ran}.union(index.left_over)
            unsaved = {key: data for key, data in {**self._unsaved, **files}.items() if key in named}
            problem = ""
            if self.folder:
                try:
                    await asyncio.to_thread(_write, self.folder, index, unsaved, named)
                    unsaved = {}
                except OSError as error:
                    problem = f"the site's files cannot be stored in {self.folder}: {error.strerror}"
            if regardless or not problem:
                self.index, self._unsaved, self.problem = index, unsaved, problem
            return problem


def _read_index(path: Path) -> SiteIndex:
    with reading():
        body = unsealed(json.loads(path.read_bytes()), FORMAT, path, _REMEDY)
        return SiteIndex(
            tuple(Version(**version) for version in body["ran"]), body["rejected"], body["left_over"]
        )


def _write(folder: Path, index: SiteIndex, versions: Mapping[str, bytes], named: set[str]) -> None:
    documents = {_name(fingerprint): data for fingerprint, data in versions.items()}
    for name, data in (*documents.items(), (HISTORY, as_bytes(sealed(asdict(index), FORMAT)))):
        if not _holds(folder / name, data):  # So a restart with the same files needs no room on the disk.
            write_private(folder / name, data)
    with suppress(OSError):
        for path in folder.iterdir():
            if (own := _OWN_FILE.fullmatch(path.name)) and own[1] not in named:
                path.unlink()


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.read_bytes() == data
    except OSError:
        return False


def _name(fingerprint: str) -> str:
    return f"site-{fingerprint}.json"


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"

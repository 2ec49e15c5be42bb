"""What has been worked out once and can be worked out again, kept in folders that only their user can write.

Some entries are code that will be run. So an entry is used only if it and its folder are this user's own,
and its checksum is right. One that is missing, damaged or cannot be written only costs time.
"""

from __future__ import annotations

import json
import os
import platform
import stat
import sys
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

import wayside
from wayside.host.files import write_atomically

_HEADER = b"wayside cache 1\n"
_SEAL = sha256().digest_size
#: The lines of /proc/cpuinfo that say which instructions there are, on x86 and on ARM.
_MODEL = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU implementer", "CPU part")


def cache_folder(kind: str) -> Path | None:
    """Under systemd, in the unit's own cache."""
    if own := os.environ.get("CACHE_DIRECTORY", "").partition(":")[0]:
        home = Path(own)
    else:
        users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
        home = Path(users, "wayside")
    return home / kind if home.is_absolute() else None


class Cache:
    """Bytes by key. With no `folder`, it holds nothing. `prune` keeps it within `most_bytes` on the disk."""

    def __init__(self, folder: Path | None, most_bytes: int) -> None:
        self._folder = folder if folder and _made_private(folder) else None
        self._most_bytes = most_bytes

    def get(self, key: str) -> bytes | None:
        if not self._folder:
            return None
        try:
            descriptor = os.open(self._folder / key, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            with os.fdopen(descriptor, "rb") as file:
                status = os.fstat(descriptor)
                if not (stat.S_ISREG(status.st_mode) and _is_private(status)):
                    return None
                seal, data = file.read(len(_HEADER) + _SEAL), file.read()
                with suppress(OSError):
                    os.utime(descriptor)
        except OSError:
            return None
        return data if seal == _sealed(key, data) else None

    def put(self, key: str, data: bytes) -> None:
        with suppress(OSError):
            if self._folder:
                write_atomically(self._folder / key, _sealed(key, data) + data, mode=0o600, sync_folder=False)

    def prune(self) -> None:
        """Removes the entries that have gone unused for longest."""
        with suppress(OSError):
            found = [(it.stat(), it.path) for it in os.scandir(self._folder)] if self._folder else []
            room = self._most_bytes
            for status, path in sorted(found, key=lambda entry: -entry[0].st_mtime):
                if (room := room - max(status.st_size, status.st_blksize)) < 0:
                    Path(path).unlink()


def digest(value: object) -> str:
    """A key for anything that JSON can hold."""
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@cache
def source_version() -> str:
    """Of wayside's source itself and of Python, so that no entry outlives a correction to the compiler."""
    found = sha256(sys.version.encode())
    for path in sorted(Path(wayside.__file__).parent.rglob("*.py")):
        found.update(path.read_bytes())
    return found.hexdigest()


@cache
def processor() -> str:
    """What tells this computer's processor from one that has other instructions."""
    lines = [platform.machine()]
    with suppress(OSError), Path("/proc/cpuinfo").open(errors="replace") as info:
        for line in info:
            if not line.strip():
                break
            if line.partition(":")[0].strip() in _MODEL:
                lines.append(line)
    return digest(lines)


def _sealed(key: str, data: bytes) -> bytes:
    return _HEADER + sha256(key.encode() + data).digest()


def _made_private(folder: Path) -> bool:
    try:
        folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
        return _is_private(folder.stat())
    except OSError:
        return False


def _is_private(status: os.stat_result) -> bool:
    return status.st_uid == os.geteuid() and not status.st_mode & 0o022

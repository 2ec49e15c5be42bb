"""What has been worked out once and can be worked out again, kept in folders that only their user can write.

Some entries are code that will be run. So an entry is used only if it and its folder are this user's own,
and its checksum is right. One that is missing, damaged or cannot be written only costs time.
"""

from __future__ import annotations

import json
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from wayside.host.files import write_atomically

_HEADER = b"wayside cache 1\n"
_SEAL = sha256().digest_size
#: The lines of /proc/cpuinfo that say which instructions there are, on x86 and on ARM.
_MODEL = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU implementer", "CPU part")
_CPU_INFO = Path("/proc/cpuinfo")
#: The same in one line. The systemd unit hides /proc/cpuinfo, but not this.
_CPU_ALIAS = Path("/sys/devices/system/cpu/modalias")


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
    """Of wayside's source and blocks, of Python and of the installed packages' versions.

    So no entry outlives a correction to the compiler, or to anything that it uses.
    """
    found = sha256(sys.version.encode())
    for path in _source_files(str(Path(__file__).parents[1])):
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            found.update(file.read() + b"\0")
    for folder in sys.path:
        with suppress(OSError):
            names = sorted(it.name for it in os.scandir(folder) if it.name.endswith("-info"))
            found.update(os.fsencode("".join(names)))
    return found.hexdigest()


@cache
def processor() -> str:
    """What tells this computer's processor from one that has other instructions.

    Where Linux does not say, it differs in every process, so that no machine code is used again.
    """
    lines = []
    with suppress(OSError):
        lines.append(_CPU_ALIAS.read_text(errors="replace").strip())
    with suppress(OSError), _CPU_INFO.open(errors="replace") as info:
        for line in info:
            if not line.strip():
                break
            if line.partition(":")[0].strip() in _MODEL:
                lines.append(line)
    return digest([os.uname().machine, lines if any(lines) else os.urandom(16).hex()])


def _source_files(folder: str) -> Iterator[str]:
    """Every start waits for this, and pathlib takes three times as long."""
    for entry in sorted(os.scandir(folder), key=lambda it: it.name):
        if entry.name.endswith((".py", ".st")):
            yield entry.path
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _source_files(entry.path)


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

"""Whether the servers' certificates and keys are sound.

A bad one must stop a start before anything is written. But only the server process can check them, and it
takes a while to start. So it leaves a note of the files that passed, and the next start does not wait for
it if those have not changed by a byte.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path
from pkgutil import resolve_name

from wayside.host.cache import Cache, cache_folder, digest, source_version
from wayside.site.server_settings import ServerSettings

_MOST_BYTES = 1 << 20


def check_credentials(servers: Iterable[ServerSettings], state: Path) -> None:
    """Makes those that are missing, and waits for the disk. Raises InputError."""
    servers, paths = list(servers), list[str]()
    for server in servers:
        if server.credentials:
            paths += map(str, resolve_name(server.credentials)(server, state))
    if (stamps := _stamps(paths)) is not None:
        notes = _notes()
        notes.put(_key(servers, state), json.dumps(stamps).encode())
        notes.prune()


def credentials_have_passed(servers: Iterable[ServerSettings], state: Path) -> bool:
    """Waits for the disk."""
    note = _notes().get(_key(servers, state))
    return note is not None and _stamps(stamps := json.loads(note)) == stamps


def _notes() -> Cache:
    return Cache(cache_folder("credentials"), _MOST_BYTES)


def _key(servers: Iterable[ServerSettings], state: Path) -> str:
    return digest([source_version(), str(state), [repr(server) for server in servers]])


def _stamps(paths: Iterable[str]) -> dict[str, str] | None:
    try:
        return {
            name: f"{Path(name).stat().st_mode:o} {sha256(Path(name).read_bytes()).hexdigest()}"
            for name in paths
        }
    except OSError:
        return None

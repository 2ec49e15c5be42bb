"""Unix sockets in a state folder, and the name by which a running site can be found without its folder."""

from __future__ import annotations

import os
import pwd
import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wayside.host.state_folder import site_key

CONTROL = "control.sock"
#: Of the JSON lines on the control socket.
CONTROL_FORMAT = 1

_SERVICE_USER = "wayside"
_CREDENTIALS = struct.Struct("iII")


def listen_at(path: Path) -> socket.socket:
    """Only for the holder of the state folder: any socket already there is replaced. Raises OSError."""
    listener = socket.socket(socket.AF_UNIX)
    try:
        path.unlink(missing_ok=True)
        with _short(path) as name:
            listener.bind(name)
        path.chmod(0o660)
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def connect_to(address: Path | str, timeout: float = 5.0) -> socket.socket:
    """`address` is a path, or one of `signposts`. Raises OSError."""
    connection = socket.socket(socket.AF_UNIX)
    connection.settimeout(timeout)
    try:
        if isinstance(address, str):
            connection.connect(address)
        else:
            with _short(address) as name:
                connection.connect(name)
    except OSError:
        connection.close()
        raise
    return connection


def signpost(site_file: Path) -> str:
    """An abstract socket name for this process's copy of the site. It vanishes with the process."""
    return f"\0wayside/{site_key(site_file)}/{os.getpid()}"


def signposts(site_file: Path) -> list[str]:
    """The signposts of every running copy of the site."""
    try:
        table = Path("/proc/net/unix").read_text(errors="replace")
    except OSError:
        return []
    start = f"@wayside/{site_key(site_file)}/"
    return sorted({f"\0{word[1:]}" for word in table.split() if word.startswith(start)})


def peer_uid(connection: socket.socket) -> int:
    """The user at the other end, on the kernel's word."""
    answer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
    return int(_CREDENTIALS.unpack(answer)[1])


def trusted_users() -> set[int]:
    """Those whose abstract sockets are believed. Anyone can bind such a name."""
    trusted = {0, os.geteuid()}
    with suppress(KeyError):
        trusted.add(pwd.getpwnam(_SERVICE_USER).pw_uid)
    return trusted


@contextmanager
def _short(path: Path) -> Iterator[str]:
    """A name for `path` that fits the 107 bytes of a socket address, however deep its folder lies."""
    folder = os.open(path.parent, os.O_PATH | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{path.name}"
    finally:
        os.close(folder)

"""The sockets at which a running site waits for the command line."""

from __future__ import annotations

import socket
from pathlib import Path

import structlog

from wayside.service.control.sockets import CONTROL, listen_at, signpost

log = structlog.get_logger()


def control_listeners(site_file: Path, folder: Path) -> list[socket.socket]:
    """Only for the holder of the state folder. One that cannot be opened is left out."""
    listeners = []
    try:
        listeners.append(listen_at(folder / CONTROL))
    except OSError as error:
        # A full disk must not keep the site from running.
        log.error("there is no control socket, so leave --state out of commands", reason=error.strerror)
    found_by_name = socket.socket(socket.AF_UNIX)
    try:
        found_by_name.bind(signpost(site_file))
        found_by_name.listen()
        listeners.append(found_by_name)
    except OSError:
        found_by_name.close()  # Clients then need --state, and nothing else is lost.
    return listeners

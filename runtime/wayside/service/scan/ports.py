"""Opens every socket that clients connect to, so that the first scan need not wait for the servers."""

from __future__ import annotations

import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from wayside.model.listening import listen
from wayside.service.control.listeners import control_listeners
from wayside.service.control.sockets import CONTROL
from wayside.site import Site


@contextmanager
def open_ports(site: Site, state: Path) -> Iterator[dict[socket.socket, str]]:
    """Each socket, with the key of its server or else CONTROL. Raises InputError."""
    with ExitStack() as opened:
        ports: dict[socket.socket, str] = {}
        for key, settings in site.servers.items():
            ports |= {opened.enter_context(it): key for it in listen(settings)}
        yield ports | {opened.enter_context(it): CONTROL for it in control_listeners(site.path, state)}

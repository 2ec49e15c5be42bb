"""The servers' ports. They are opened long before a server is ready, and an early client waits its turn."""

from __future__ import annotations

import socket
from collections.abc import Sequence
from contextlib import ExitStack

from wayside.site.server_settings import ServerSettings, cannot_listen

#: A host's name may stand for several addresses, and each has a socket of its own.
Listeners = Sequence[socket.socket]


def listen(settings: ServerSettings) -> Listeners:
    """Raises InputError. It may wait for a name server."""
    at, found, unusable = settings.listen, [], OSError()
    try:
        with ExitStack() as opened:
            places = socket.getaddrinfo(at.host, at.port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
            for family, kind, protocol, _, address in dict.fromkeys(places):
                try:
                    listener = opened.enter_context(socket.socket(family, kind, protocol))
                except OSError as error:
                    unusable = error  # Such as IPv6, on a kernel that has none.
                    continue
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
                if family == socket.AF_INET6:
                    listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, True)
                listener.bind(address)
                listener.listen()
                found.append(listener)
            if not found:
                raise unusable
            opened.pop_all()
    except OSError as error:
        raise cannot_listen(settings, error) from None
    return found

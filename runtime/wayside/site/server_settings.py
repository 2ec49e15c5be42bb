"""What the settings of every server in site.yaml have in common."""

from __future__ import annotations

import errno
import os
from typing import TYPE_CHECKING, Annotated, ClassVar

from wayside.site.addresses import Address
from wayside.site.yaml.fields import Integer, between
from wayside.site.yaml.reader import Model, Problem
from wayside.text.diagnostics import InputError

LISTEN = "The host and port to listen on."
INSECURE = "Allows an address other than loopback without encryption."
CERTIFICATE = "The server's certificate, in place of one made on first start."
PRIVATE_KEY = "The key of that certificate."
MAX_CLIENTS = "How many clients may be connected at once."

Clients = Annotated[Integer, between(1, 1000)]


_HINTS = {
    errno.EADDRINUSE: "Stop the program that has that port, or choose another.",
    errno.EACCES: "A port below 1024 needs the capability CAP_NET_BIND_SERVICE. Grant it, or choose another.",
}


class ServerSettings(Model):
    """A subclass gives the keys of one server."""

    #: Its key in site.yaml, and its name for people.
    key: ClassVar[str]
    title: ClassVar[str]
    #: Names `async def start(hub, state_folder, listeners)`, which gives an object with `async def stop()`.
    #: If it is given no listening sockets, it opens its own with `model.listening.listen`.
    start: ClassVar[str]
    #: Names `def check(settings, state_folder)`, if the server has a certificate. That raises InputError for
    #: whatever would keep `start` from using it, and gives the files that it read.
    credentials: ClassVar[str] = ""
    #: Such a server is started last, so that the others need not wait for it.
    slow_to_start: ClassVar[bool] = False

    if TYPE_CHECKING:  # A subclass declares it, with its own default.
        listen: Address

    def url(self, at: Address) -> str:
        """What a person gives a client, to reach the server at that address."""
        return str(at)


def cannot_listen(settings: ServerSettings, error: OSError) -> InputError:
    code = error.errno or 0
    reason = os.strerror(code).lower() if code > 0 else "it is not an address of this computer"
    hint = _HINTS.get(code, "Name one of this computer's addresses, or 0.0.0.0 for all of them.")
    return InputError.at(settings.span_of("listen"), f"cannot listen on {settings.listen}: {reason}", hint)


def refuse_open(listen: Address, protected: bool, remedy: str) -> None:
    if not (listen.is_loopback or protected):
        raise Problem(f"{listen} would be open to the network without encryption", remedy, "listen")


def require_pair(certificate: object, private_key: object) -> None:
    if (certificate is None) != (private_key is None):
        given = "certificate" if certificate else "private_key"
        hint = "Give both, or neither to have them made on first start."
        raise Problem("`certificate` and `private_key` go together", hint, given)

"""The command line's end of the control socket."""

from __future__ import annotations

import json
import os
import socket
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wayside.host.state_folder import state_folder
from wayside.service.control.sockets import (
    CONTROL,
    CONTROL_FORMAT,
    connect_to,
    peer_uid,
    signposts,
    trusted_users,
)
from wayside.text.diagnostics import Diagnostic, InputError, printable

#: Seconds to wait for a line. A watch has a heartbeat, and a change waits for scans or for the compiler.
_PATIENCE = {"status": 30.0, "get": 30.0, "watch": 30.0, "trace": 30.0, "probe": 60.0}
_PATIENCE_FOR_A_CHANGE = 330.0


@dataclass(frozen=True, slots=True)
class Client:
    """Every failure and refusal is an InputError."""

    site_file: Path
    state: Path | None = None
    user: str | None = None
    password: str = field(default="", repr=False)

    def ask(self, do: str, why_refused: str = "", **details: object) -> dict[str, Any]:
        """`why_refused` is added to a refusal."""
        try:
            return next(self.stream(do, **details))
        except InputError as error:
            if why_refused:
                raise _refusal(f"{error.diagnostics[0].message}\n\n{why_refused}") from None
            raise

    def stream(self, do: str, **details: object) -> Iterator[dict[str, Any]]:
        request = {"format": CONTROL_FORMAT, "do": do, "site": os.path.realpath(self.site_file), **details}
        if self.user is not None:
            request |= {"user": self.user, "password": self.password}
        with self._connect() as connection, connection.makefile("rb") as lines:
            connection.settimeout(_PATIENCE.get(do, _PATIENCE_FOR_A_CHANGE))
            while True:
                try:
                    if request:
                        # A service that turns us away says why before it hangs up.
                        with suppress(BrokenPipeError):
                            connection.sendall(json.dumps(request).encode() + b"\n")
                        request = {}
                    reply = json.loads(lines.readline())
                except TimeoutError:
                    raise InputError.at(None, "the service does not answer", "Look at its log.") from None
                except (OSError, ValueError):
                    raise InputError.at(None, "the service has closed the connection") from None
                if "error" in reply:
                    raise _refusal(reply["error"])
                yield reply

    def is_answering(self) -> bool:
        """Whether anything takes a connection for this site. Raises InputError if several copies do."""
        try:
            connect_to(state_folder(self.site_file, self.state) / CONTROL).close()
        except OSError:
            if self.state or not (connection := self._follow_signpost()):
                return False
            connection.close()
        return True

    def _connect(self) -> socket.socket:
        folder = state_folder(self.site_file, self.state)
        try:
            return connect_to(folder / CONTROL)
        except OSError as error:
            problem = error
        if self.state is None and (connection := self._follow_signpost()):
            return connection
        if isinstance(problem, PermissionError):
            hint = "Use sudo, or leave out --state and log in with --user."
            raise InputError.at(None, f"you may not enter the state folder {folder}", hint)
        hint = "Start it with `wayside run`. If it is running, name its state folder with --state."
        raise InputError.at(None, f"the site is not running: nothing answers in {folder}", hint)

    def _follow_signpost(self) -> socket.socket | None:
        # Anyone can put up a signpost, and we may be about to send a password.
        trusted, found = trusted_users(), []
        for name in signposts(self.site_file):
            with suppress(OSError), connect_to(name) as connection:
                if peer_uid(connection) in trusted:
                    found.append(connection.dup())
        if len(found) > 1:
            for connection in found:
                connection.close()
            raise InputError.at(
                None, f"{len(found)} copies of the site are running", "Choose one with --state."
            )
        return found[0] if found else None


class _Verbatim(Diagnostic):
    """The service's own words, which for a reload hold located errors that are already laid out."""

    def __str__(self) -> str:
        return "\n".join(map(printable, f"error: {self.message}".split("\n")))


def _refusal(message: str) -> InputError:
    return InputError([_Verbatim(None, message)])

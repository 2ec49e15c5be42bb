"""What a demo adds to the servers: a picture of the simulated field, and things to do to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Protocol


class Demo(Protocol):
    """Everything here is plain JSON data, whose shape the field model and the panel agree on."""

    @property
    def actions(self) -> Sequence[Mapping[str, Any]]:
        """What can be done, such as setting an input."""

    @property
    def view(self) -> Mapping[str, Any]:
        """The latest picture of the field. It is renewed several times a second."""

    async def act(self, action: str, fields: Mapping[str, str]) -> str:
        """Do one of `actions` and say what was done. Raises Refused."""

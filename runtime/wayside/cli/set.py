"""wayside set"""

from __future__ import annotations

from typing import Annotated

import typer

from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption

TAKES_NEGATIVE_VALUES = True


def command(
    site: SiteArgument,
    name: Annotated[str, typer.Argument(metavar="NAME", help="One of the I/O map's commands.")],
    value: Annotated[
        str | None,
        typer.Argument(
            metavar="[VALUE]", help="Such as TRUE, 42, 2.5 or 30s. A momentary command needs none."
        ),
    ] = None,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Set or press a command of a running site, and wait until a scan has seen it."""
    print_outcome(client(site, state, user).ask("set", name=name, value=value), as_json)

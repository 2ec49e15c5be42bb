"""wayside ack"""

from __future__ import annotations

from typing import Annotated

import typer

from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption


def command(
    site: SiteArgument,
    alarm: Annotated[
        str | None,
        typer.Argument(
            metavar="[ALARM]", help="Such as tag:north_alarm, or just north_alarm. By default, every alarm."
        ),
    ] = None,
    comment: Annotated[str, typer.Option(metavar="TEXT", help="A remark to record with it.")] = "",
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Acknowledge an alarm of a running site, or all of them.

    That is recorded, and survives a restart. The exit status is 1 if it took effect but could not be saved.
    """
    print_outcome(client(site, state, user).ask("ack", name=alarm, comment=comment), as_json)

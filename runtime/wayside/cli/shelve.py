"""wayside shelve"""

from __future__ import annotations

from typing import Annotated

import typer

from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption, duration_of


def command(
    site: SiteArgument,
    alarm: Annotated[
        str, typer.Argument(metavar="ALARM", help="A listed alarm, such as tag:north_alarm or north_alarm.")
    ],
    length: Annotated[
        str, typer.Option("--for", metavar="TIME", help="When the shelving ends by itself. At most 24h.")
    ] = "1h",
    reason: Annotated[
        str, typer.Option("--reason", "--comment", metavar="TEXT", help="Why. It is shown and recorded.")
    ] = "",
    end: Annotated[bool, typer.Option("--end", help="Unshelve the alarm now.")] = False,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Shelve an alarm of a running site, so that it stops calling for attention for a time.

    It stays listed and recorded. The exit status is 1 if the change took effect but could not be saved.
    """
    duration, running = duration_of("--for", length), client(site, state, user)
    reply = running.ask("unshelve" if end else "shelve", name=alarm, duration=duration, comment=reason)
    print_outcome(reply, as_json)

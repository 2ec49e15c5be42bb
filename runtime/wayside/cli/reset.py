"""wayside reset"""

from __future__ import annotations

from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption


def command(
    site: SiteArgument, state: StateOption = None, user: UserOption = None, as_json: JsonOption = False
) -> None:
    """Take a running site out of FAULT, and acknowledge a damaged retain file.

    Exits with 1 if the next scan faults again.
    """
    print_outcome(client(site, state, user).ask("reset"), as_json)

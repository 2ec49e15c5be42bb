"""wayside reload"""

from __future__ import annotations

from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption


def command(
    site: SiteArgument, state: StateOption = None, user: UserOption = None, as_json: JsonOption = False
) -> None:
    """Load a running site's changed logic between two scans, as SIGHUP does, and show the outcome.

    Logic that does not compile, or a change that needs a restart, is refused while the old logic runs on.
    """
    print_outcome(client(site, state, user).ask("reload"), as_json)

"""wayside rollback"""

from __future__ import annotations

from wayside.cli._changing import DryRunOption, print_preview
from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption


def command(
    site: SiteArgument,
    dry_run: DryRunOption = False,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Go back to the logic that ran before the last reload, keeping state as a reload does.

    Each rollback goes one step further back, also after a restart. The files on disk stay as they are.
    """
    (print_preview if dry_run else print_outcome)(
        client(site, state, user).ask("rollback", dry_run=dry_run), as_json
    )

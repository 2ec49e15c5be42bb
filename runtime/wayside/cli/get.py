"""wayside get"""

from __future__ import annotations

import json

from wayside.cli._running import NamesArgument, UserOption, client, print_columns, remark
from wayside.cli._shared import JsonOption, SiteArgument, StateOption


def command(
    site: SiteArgument,
    names: NamesArgument = None,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print variables of a running site, and say which are stale, forced or halted."""
    readings = client(site, state, user).ask("get", names=names or [])["values"]
    if as_json:
        print(json.dumps({reading.pop("name"): reading for reading in readings}, indent=2))
    else:
        print_columns([[reading["name"], reading["text"], remark(reading)] for reading in readings])

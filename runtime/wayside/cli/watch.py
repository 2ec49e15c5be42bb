"""wayside watch"""

from __future__ import annotations

import json
from contextlib import suppress

from wayside.cli._running import NamesArgument, UserOption, client, remark
from wayside.cli._shared import JsonOption, SiteArgument, StateOption
from wayside.text.diagnostics import printable


def command(
    site: SiteArgument,
    names: NamesArgument = None,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print variables of a running site, and then each change, until Ctrl-C.

    Tags of the I/O map are followed scan by scan, and other variables ten times a second.
    """
    with suppress(KeyboardInterrupt):
        for reply in client(site, state, user).stream("watch", names=names or []):
            for reading in reply["values"]:
                line = f"{reading['time']}  {reading['name']}  {reading['text']}  {remark(reading)}"
                print(json.dumps(reading) if as_json else printable(line).rstrip(), flush=True)

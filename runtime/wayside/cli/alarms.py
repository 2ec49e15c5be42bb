"""wayside alarms"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from wayside.cli._running import UserOption, client
from wayside.cli._shared import JsonOption, SiteArgument, StateOption
from wayside.text.diagnostics import printable
from wayside.text.tables import aligned


def command(
    site: SiteArgument, state: StateOption = None, user: UserOption = None, as_json: JsonOption = False
) -> None:
    """List a running site's alarms, the most urgent first.

    An alarm stays listed until it has both cleared and been acknowledged.
    """
    reply = client(site, state, user).ask("alarms")
    if as_json:
        print(json.dumps(reply, indent=2))
    elif not reply["alarms"]:
        print("no alarm is listed")
    else:
        headings = ["priority", "state", "count", "last raised (UTC)", "alarm"]
        heading, *lines = aligned([headings, *map(_cells, reply["alarms"])])
        print(heading)
        for line, alarm in zip(lines, reply["alarms"], strict=True):
            print(line, *(f"    {printable(detail)}" for detail in _details(alarm)), sep="\n")


def _cells(alarm: Mapping[str, Any]) -> list[str]:
    state = [
        "active" if alarm["active"] else "cleared",
        "acknowledged" if alarm["acknowledged"] else "UNACKNOWLEDGED",
        *["shelved"] * alarm["shelved"],
    ]
    return [alarm["priority"], ", ".join(state), str(alarm["count"]), alarm["last"], alarm["name"]]


def _details(alarm: Mapping[str, Any]) -> Iterator[str]:
    def saying(comment: str) -> str:
        return f": {comment}" if comment else ""

    yield alarm["message"]
    if alarm["count"] > 1:
        yield f"first raised at {alarm['first']}"
    if not alarm["active"]:
        yield f"cleared at {alarm['cleared_at']}"
    if alarm["acknowledged"]:
        yield "acknowledged by {acknowledged_by} at {acknowledged_at}".format(**alarm) + saying(
            alarm["comment"]
        )
    if alarm["shelved"]:
        yield "shelved by {shelved_by} until {shelved_until}".format(**alarm) + saying(
            alarm["shelved_reason"]
        )

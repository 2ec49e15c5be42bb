"""What the commands that work with a running site have in common."""

from __future__ import annotations

import getpass
import json
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wayside.cli._shared import FINDING
from wayside.text.diagnostics import printable
from wayside.text.tables import aligned

if TYPE_CHECKING:
    from wayside.service.control.client import Client

UserOption = Annotated[
    str | None,
    typer.Option(
        "--user",
        metavar="NAME",
        help="Log in with this account. The password comes from $WAYSIDE_PASSWORD or a prompt. "
        "Root and the service's own user need no account.",
    ),
]
NamesArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[NAME]...",
        help="A variable, an instance or array, or a pattern with * and ?. By default, the I/O tags.",
        show_default=False,
    ),
]


def client(site: str, state: Path | None, user: str | None) -> Client:
    from wayside.service.control.client import Client
    from wayside.site.finding import find_site_that_ran

    site_file, password = find_site_that_ran(site, state), os.environ.get("WAYSIDE_PASSWORD", "")
    if user is not None and not password:
        asked = getpass.getpass(f"Password for {user}: ") if sys.stdin.isatty() else sys.stdin.readline()
        password = asked.rstrip("\r\n")
    return Client(site_file, state, user, password)


def print_outcome(reply: Mapping[str, Any], as_json: bool) -> None:
    print(json.dumps(reply) if as_json else printable(reply["message"]))
    if not reply["ok"]:
        raise typer.Exit(FINDING)


def print_columns(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    for line in aligned(rows):
        print(indent + line)


def remark(reading: Mapping[str, Any]) -> str:
    """A quality that is worth a word."""
    return "" if reading["quality"] == "good" else f"({reading['quality']})"


def force_rows(forces: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    return [
        [force["name"], force["text"], f"by {force['user']}", f"until {force['until']}"] for force in forces
    ]

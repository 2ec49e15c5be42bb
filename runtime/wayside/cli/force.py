"""wayside force"""

from __future__ import annotations

import json
from typing import Annotated

import typer

from wayside.cli._running import UserOption, client, force_rows, print_columns, print_outcome
from wayside.cli._shared import JsonOption, SiteArgument, StateOption, duration_of
from wayside.text.diagnostics import InputError

TAKES_NEGATIVE_VALUES = True


def command(
    site: SiteArgument,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Any variable.")] = None,
    value: Annotated[
        str | None, typer.Argument(metavar="[VALUE]", help="Such as TRUE, 42, 2.5 or 30s.")
    ] = None,
    length: Annotated[
        str, typer.Option("--for", metavar="TIME", help="When the force expires. At most 7d.")
    ] = "1h",
    release: Annotated[
        bool, typer.Option("--release", help="End the force on NAME, or every force.")
    ] = False,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Hold a variable of a running site at a value, for a time. With no NAME, list the forces.

    A force raises an alarm while it lasts, and never survives a restart.
    """
    if release and value is not None:
        raise InputError.at(None, "--release takes no value", "Write `wayside force SITE NAME --release`.")
    if name is not None and value is None and not release:
        raise InputError.at(None, f"there is no value to force `{name}` to", "Give one, or use --release.")
    duration = duration_of("--for", length)
    running = client(site, state, user)
    if release:
        print_outcome(running.ask("release", name=name), as_json)
    elif name is not None:
        print_outcome(running.ask("force", name=name, value=value, duration=duration), as_json)
    elif as_json:
        print(json.dumps(running.ask("status")["forces"], indent=2))
    else:
        print_columns(force_rows(running.ask("status")["forces"]) or [["nothing is forced"]])

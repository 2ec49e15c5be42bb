"""`wayside why`."""

from __future__ import annotations

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wayside.cli._running import UserOption, client
from wayside.cli._shared import JsonOption, SiteArgument, StateOption
from wayside.text.diagnostics import InputError, printable

if TYPE_CHECKING:
    from wayside.service.control.client import Client

_AT = "Answer from the recording, for this time: 2026-03-01T14:05Z, 14:05 or 10m. The site need not run."


def command(
    site: SiteArgument,
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A variable, a rule, or an alarm such as device_lost:rack.")
    ],
    at: Annotated[str | None, typer.Option(metavar="TIME", help=_AT)] = None,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say why a variable has its value: the inputs, commands, latches and timers that decide it.

    It asks the running site, or with --at reads the recording.
    """
    from wayside.recorder.why.wording import explanation_lines

    asking = client(site, state, user)
    document = _now(asking, name) if at is None else _then(asking, name, at)
    print(
        json.dumps(document, indent=2) if as_json else "\n".join(map(printable, explanation_lines(document)))
    )


def _now(asking: Client, name: str) -> dict[str, Any]:
    try:
        return asking.ask("why", name=name)
    except InputError as error:
        if asking.is_answering():
            raise
        problem = error.diagnostics[0]
        hint = f"{problem.hint} To ask about a moment in its recording, add --at TIME."
        raise InputError.at(None, problem.message, hint.strip()) from None


def _then(asking: Client, name: str, at: str) -> dict[str, Any]:
    from wayside.model.recent import KEPT_FOR
    from wayside.recorder.selection import parse_utc

    utc = parse_utc(at, inclusive=True)
    if asking.user is not None and asking.is_answering():
        return asking.ask("why", name=name, at=utc)
    if utc > time.time_ns() - KEPT_FOR:
        # The last few seconds may not be on disk yet, but the running site has them.
        with suppress(InputError):
            return asking.ask("why", name=name, at=utc)
    from wayside.service.control.recorded import explanation_at

    state = asking.state
    if state is None:
        # As for any other command, a running site is found whatever its state folder.
        with suppress(InputError):
            state = Path(asking.ask("status")["state_folder"])
    return explanation_at(asking.site_file, state, name, utc)

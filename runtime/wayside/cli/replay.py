"""`wayside replay`."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, UNDECIDED, JsonOption, SiteArgument, StateOption
from wayside.text.diagnostics import InputError, printable


class LogicChoice(StrEnum):
    PRESENT = "present"
    RECORDED = "recorded"


_LOGIC = (
    "Which logic to run: the site's files with today's library (present), or what ran at the time (recorded)."
    " The default is present if the files have changed since they last ran and --at is not given."
)
_STATUS = {"same": 0, "differs": FINDING, "undecided": UNDECIDED}


def command(
    site: SiteArgument,
    state: StateOption = None,
    since: Annotated[
        str | None, typer.Option(metavar="TIME", help="Begin at the last checkpoint before this time.")
    ] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="End at this time.")] = None,
    at: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="Show the variables at this time: 2026-03-01T14:05Z, 14:05 or 10m."
        ),
    ] = None,
    tag: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="With --at, show only this variable or block. Accepts *. Can be repeated."
        ),
    ] = None,
    logic: Annotated[LogicChoice | None, typer.Option(case_sensitive=False, help=_LOGIC)] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=1, help="How many differences to show.")] = 20,
    as_json: JsonOption = False,
) -> None:
    """Re-run the recorded inputs through the logic, and compare every output.

    Exits with 1 if an output differs. Exits with 3 if none differs but an edit cannot be tested on a
    recording, such as a changed address.
    """
    import json

    from rich.console import Console
    from rich.progress import Progress

    from wayside.host.state_folder import state_folder
    from wayside.recorder import replay
    from wayside.recorder import replay_reports as reports
    from wayside.recorder.selection import parse_utc, parse_window
    from wayside.site import load_site

    if at and (since or until):
        raise InputError.at(
            None, "--at names one moment, and --since and --until a stretch", "Use one or the other."
        )
    if tag and not at:
        raise InputError.at(None, "--tag needs --at", "A replay always compares every output.")
    loaded = load_site(site)
    folder, status = state_folder(loaded.path, state), 0
    if at:
        when = parse_utc(at, inclusive=True)
        moment = replay.inspect(folder, loaded, when, tag or (), (logic or LogicChoice.RECORDED).value)
        document, lines = reports.moment_json(moment), reports.moment_lines(moment)
    else:
        console = Console(stderr=True)
        with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
            task = bar.add_task("Replaying")
            result = replay.compare(
                folder,
                loaded,
                parse_window(since, until),
                logic.value if logic else None,
                limit,
                lambda done, total: bar.update(task, completed=done, total=total),
            )
        document, lines = reports.comparison_json(result), reports.comparison_lines(result)
        status = _STATUS[result.verdict]
    print(json.dumps(document, indent=2) if as_json else "\n".join(map(printable, lines)))
    raise typer.Exit(status)

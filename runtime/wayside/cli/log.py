"""`wayside log`."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from wayside.cli._shared import JsonOption, SiteArgument, StateOption


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    VCD = "vcd"


def command(
    site: SiteArgument,
    state: StateOption = None,
    since: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="Start at this time: 2026-03-01T14:05Z, 14:05, or 10m for ten minutes ago."
        ),
    ] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="End at this time.")] = None,
    tag: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Show only this tag (with --trains, this crossing). Accepts *. Can be repeated.",
        ),
    ] = None,
    kind: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND",
            help="Show only this kind of entry, such as output, force or alarm. Can be repeated.",
        ),
    ] = None,
    trains: Annotated[
        bool, typer.Option("--trains", help="Give each train's warning time at each crossing.")
    ] = False,
    format: Annotated[Format, typer.Option(case_sensitive=False, help="How to print it.")] = Format.TEXT,
    as_json: JsonOption = False,
) -> None:
    """Print the recorded changes. The site may be running."""
    import sys

    from wayside.host.state_folder import state_folder
    from wayside.recorder.log import print_log
    from wayside.recorder.selection import parse_window
    from wayside.site.finding import find_site
    from wayside.site.loader import load_site

    folder, window = state_folder(find_site(site), state), parse_window(since, until)
    form = "json" if as_json else format.value
    if trains:
        from wayside.rail.recording.log import print_trains

        print_trains(sys.stdout, folder, load_site(site), window, tag or (), form)
    else:
        print_log(sys.stdout, folder, window, tag or (), kind or (), form)

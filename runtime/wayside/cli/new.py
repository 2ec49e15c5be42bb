"""`wayside new`."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make the site in.")],
    model: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="SITE",
            help="Copy this site: a folder or a shipped site's name. For a level crossing, use modern. "
            "Or make a site of this PLCopen XML project, with a point for each located variable.",
        ),
    ] = None,
) -> None:
    """Start a site of your own: a small pump station, a copy of another site, or your plc.xml.

    Never overwrites a file.
    """
    from wayside.site.scaffold import STARTER, create_site

    notes: list[str] = []
    for name in create_site(folder, model or STARTER, notes):
        print(folder / name)
    for note in notes:
        print(f"\n{note}")
    site = shlex.quote(str(folder))
    print(f"\nNext: wayside check {site}, wayside sim {site}, wayside demo {site}")

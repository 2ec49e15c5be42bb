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
            help="Copy this site: a folder or a shipped site's name. For a level crossing, use modern.",
        ),
    ] = None,
) -> None:
    """Start a site of your own: a small pump station, or a copy of another site. Never overwrites a file."""
    from wayside.site.scaffold import STARTER, create_site

    for name in create_site(folder, model or STARTER):
        print(folder / name)
    site = shlex.quote(str(folder))
    print(f"\nNext: wayside check {site}, wayside sim {site}, wayside demo {site}")

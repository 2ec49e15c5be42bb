"""Arguments and exit codes that the commands have in common."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

FINDING = 1
BAD_INPUT = 2
UNDECIDED = 3

SiteArgument = Annotated[
    str, typer.Argument(metavar="SITE", help="A site folder, a site.yaml, or the name of a shipped site.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
StateOption = Annotated[
    Path | None,
    typer.Option(
        "--state", metavar="DIR", help="The state folder: retained values, the recording and accounts."
    ),
]

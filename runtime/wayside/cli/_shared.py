"""Arguments and exit codes that the commands have in common."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wayside.text.diagnostics import InputError
from wayside.text.durations import NEVER, SECOND, format_duration, parse_duration

FINDING = 1
BAD_INPUT = 2
UNDECIDED = 3

SiteArgument = Annotated[
    str, typer.Argument(metavar="SITE", help="A site folder, a site.yaml, or the name of a shipped site.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
JobsOption = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=256, help="Processes to use. By default, one a core.")
]
RuleTimeOption = Annotated[
    str, typer.Option(metavar="TIME", help="The processor time that the proof of each rule may take.")
]
StateOption = Annotated[
    Path | None,
    typer.Option(
        "--state", metavar="DIR", help="The state folder: retained values, the recording and accounts."
    ),
]


def duration_of(option: str, text: str, shortest: int | None = None, longest: int = NEVER) -> int:
    """An option's length of time, in nanoseconds. Raises InputError."""
    try:
        time = parse_duration(text)
    except ValueError as error:
        raise InputError.at(None, f"{option}: {error}") from None
    if shortest is not None and not shortest <= time <= longest:
        most = "up" if longest == NEVER else f"to {format_duration(longest)}"
        raise InputError.at(None, f"{option}: give a time from {format_duration(shortest)} {most}")
    return time


def rule_seconds(timeout: str) -> float:
    return duration_of("--timeout", timeout) / SECOND

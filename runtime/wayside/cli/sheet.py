"""`wayside sheet`."""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from wayside.cli._shared import (
    FINDING,
    UNDECIDED,
    JobsOption,
    JsonOption,
    RuleTimeOption,
    SiteArgument,
    rule_seconds,
)

Names = list[str] | None


def command(
    site: SiteArgument,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where the text, page and CSV files go. By default, ./<site>-sheet."
        ),
    ] = None,
    crossing: Annotated[Names, typer.Option(metavar="NAME", help="Measure only this crossing.")] = None,
    track: Annotated[Names, typer.Option(metavar="NAME", help="Measure only on this track.")] = None,
    direction: Annotated[Names, typer.Option(metavar="NAME", help="Measure only in this direction.")] = None,
    step: Annotated[
        str | None,
        typer.Option(
            metavar="SPEED", help="The step between the speeds measured. By default 5mph or 10km/h."
        ),
    ] = None,
    prove: Annotated[
        bool,
        typer.Option(help="Prove the rules whose proofs are not in the cache, or show them as not tried."),
    ] = True,
    timeout: RuleTimeOption = "30s",
    semicolon: Annotated[
        bool, typer.Option("--semicolon", help="In the CSV files, use semicolons and decimal commas.")
    ] = False,
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the tables that an engineer checks and files, as text, CSV and a page to print.

    They give where each crossing's warning starts at each speed, as measured in the simulator, and every
    timer, the I/O list, the rules with their verdicts, the accepted hazards and the checksum. Exits 1 if a
    train breaks a limit of layout.yaml or a rule is violated, and 3 if a rule or a crossing has no verdict.
    """
    from wayside.sheet.contents import SheetMaker
    from wayside.sheet.field import FieldChoice
    from wayside.sheet.formats import sheet_json, sheet_text, write_sheet
    from wayside.sim.report.files import make_folder
    from wayside.site import load_site
    from wayside.text.diagnostics import printable

    seconds, loaded = rule_seconds(timeout), load_site(site)
    maker = SheetMaker(loaded, FieldChoice(track or (), direction or (), crossing or (), step))
    for warning in maker.warnings:
        print(f"{warning}\n", file=sys.stderr)
    name = loaded.path.stem if loaded.is_lone_program else loaded.folder.resolve().name
    folder = make_folder(out or Path(f"{name}-sheet"))
    jobs = jobs or len(os.sched_getaffinity(0))
    measured = maker.measure(jobs)
    if prove and (loaded.rules or loaded.field_rules):
        print("Proving the rules that are not in the cache. --no-prove skips this.", file=sys.stderr)
    sheet = maker.finish(measured, prove, seconds, jobs)
    files = write_sheet(sheet, folder, semicolon)
    if as_json:
        print(json.dumps(sheet_json(sheet, files), indent=2))
    else:
        print(sheet_text(sheet))
        print(printable(f"Page to print: {files['page']}. The text and the CSV files are beside it."))
    if sheet.findings or sheet.gaps:
        raise typer.Exit(FINDING if sheet.findings else UNDECIDED)

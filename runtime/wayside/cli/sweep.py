"""`wayside sweep`."""

from __future__ import annotations

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, JobsOption, JsonOption, SiteArgument

Names = list[str] | None


def command(
    site: SiteArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the plot and the scenarios go. By default, ./<site>-sweep."),
    ] = None,
    track: Annotated[Names, typer.Option(metavar="NAME", help="Only this track.")] = None,
    direction: Annotated[Names, typer.Option(metavar="NAME", help="Only this direction.")] = None,
    crossing: Annotated[
        Names,
        typer.Option(
            metavar="NAME",
            help="Search and report only this crossing. A failure at another still fails the sweep.",
        ),
    ] = None,
    length: Annotated[
        Names, typer.Option(metavar="LENGTH", help="A train length. By default 600ft, 60ft and 5000ft.")
    ] = None,
    step: Annotated[
        str | None,
        typer.Option(metavar="SPEED", help="The step between train speeds. By default 5mph or 10km/h."),
    ] = None,
    rate: Annotated[
        str | None,
        typer.Option(
            metavar="ACCELERATION",
            help="How hard a train may accelerate on an analogue approach. By default 0.5mph/s.",
        ),
    ] = None,
    failures: Annotated[bool, typer.Option(help="Run trains with each single circuit failed.")] = True,
    acceleration: Annotated[
        bool,
        typer.Option(
            help="Run trains that accelerate, and find the lowest rate that leaves too little warning."
        ),
    ] = True,
    whole_logic: Annotated[
        bool,
        typer.Option(
            "--whole-logic",
            help="Run all the logic, lamps included, and check rules.yaml for every train. Slower.",
        ),
    ] = False,
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the train that gets the least warning at each crossing.

    Runs every track and direction over a range of speeds and lengths, just either side of each speed
    threshold, and with each single circuit failed. Plots warning time against speed, and saves the worst case
    as a scenario. Exits 1 if a limit of layout.yaml or a rule is broken.
    """
    from wayside.rail.sweep.findings import findings_json, findings_text, write_findings
    from wayside.rail.sweep.survey import scope_of, survey
    from wayside.rail.sweep.workers import Workers
    from wayside.sim.progress import showing_progress
    from wayside.sim.report.files import make_folder
    from wayside.site import load_site

    loaded = load_site(site)
    scope = scope_of(
        loaded,
        tracks=track or (),
        directions=direction or (),
        crossings=crossing or (),
        lengths=length or (),
        step=step,
        rate=rate,
    )
    folder = make_folder(out or Path(f"{loaded.folder.resolve().name}-sweep"))
    jobs = jobs or len(os.sched_getaffinity(0))
    with Workers(loaded, jobs, whole_logic) as workers, showing_progress("trains") as progress:
        workers.progress = progress
        found = survey(workers, replace(scope, failures=failures, acceleration=acceleration))
    files = write_findings(found, loaded.name, folder)
    print(json.dumps(findings_json(found, files), indent=2) if as_json else findings_text(found, files))
    if found.failing:
        raise typer.Exit(FINDING)

"""`wayside hazards`."""

from __future__ import annotations

import json
import math
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, JobsOption, JsonOption, SiteArgument
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND, parse_duration


def command(
    site: SiteArgument,
    time: Annotated[
        str | None,
        typer.Option(
            "--time",
            metavar="TIME",
            help="Stop after about this long, such as 30s. The likeliest events come first.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed tries other speeds and moments.")] = 1,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where the table and the scenarios go. By default, ./<site>-hazards."
        ),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATTERN", help="Only events on these tags, devices or equipment, such as '*_raise'."
        ),
    ] = None,
    during: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Only the exercises with this in their title, such as 't1, west'."),
    ] = None,
    effort: Annotated[
        float, typer.Option(metavar="N", help="Allow N times as many trials. `inf` tries every moment.")
    ] = 1,
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Search for single faults and mistakes that hurt someone.

    Adds one event to ordinary traffic, or to the site's plant, at each phase of the logic: an input that is
    stuck or wrong, a button, a lost device or a restart. Writes a failure modes table, and a scenario for
    each hazard. Exits 1 if a hazard is not accepted in hazards.yaml.
    """
    from wayside.sim.hazards.page import failure_modes_page
    from wayside.sim.hazards.report import survey_json, survey_text, write_scenarios
    from wayside.sim.hazards.search import HazardSearch, SearchOptions
    from wayside.sim.report.files import make_folder, write_report
    from wayside.site import load_site

    if not effort > 0:
        raise InputError.at(None, "--effort must be more than 0")
    jobs = jobs or len(os.sched_getaffinity(0))
    options = SearchOptions(_seconds(time), seed, only or (), during or (), effort, jobs)
    loaded = load_site(site)
    search = HazardSearch(loaded, options)
    name = loaded.path.stem if loaded.is_lone_program else loaded.folder.resolve().name
    folder = make_folder(out or Path(f"{name}-hazards"))
    survey = search.run()
    paths, page = write_scenarios(survey, folder), folder / "failure-modes.html"
    write_report(page, failure_modes_page(loaded, survey, paths))
    if as_json:
        print(json.dumps(survey_json(loaded, survey, paths, page), indent=2))
    else:
        for warning in survey.warnings:
            print(f"{warning}\n", file=sys.stderr, flush=True)
        print(survey_text(survey, paths, page))
    if survey.unaccepted:
        raise typer.Exit(FINDING)


def _seconds(time: str | None) -> float:
    if time is None:
        return math.inf
    try:
        seconds = parse_duration(f"{time}s" if time.replace(".", "", 1).isdecimal() else time) / SECOND
    except ValueError as error:
        raise InputError.at(None, f"--time: {error}") from None
    if seconds <= 0:
        raise InputError.at(None, "--time must be more than 0", "Give one such as `30s` or `2min`.")
    return seconds

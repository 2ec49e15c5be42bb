"""`wayside sim`."""

from __future__ import annotations

import gc
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, JsonOption, SiteArgument

_SEVERAL = "With several runs, each file name includes the run's name. A path without a suffix is a folder."


def command(
    site: SiteArgument,
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SCENARIO]...",
            help="Files, folders, or names in the site's scenarios/. By default, all of the site's.",
        ),
    ] = None,
    chart: Annotated[
        Path | None,
        typer.Option("--chart", "--svg", metavar="FILE", help=f"Write a timing chart (SVG). {_SEVERAL}"),
    ] = None,
    vcd: Annotated[Path | None, typer.Option(metavar="FILE", help=f"Write a VCD file. {_SEVERAL}")] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the results as JUnit XML.")
    ] = None,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Chart and record only these variables, such as 'main.eb.*'."),
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print only the runs that fail.")] = False,
    every_scan: Annotated[
        bool, typer.Option("--every-scan", help="Do not skip idle scans. Slower, with the same results.")
    ] = False,
    why: Annotated[
        int, typer.Option(metavar="N", min=0, help="Explain up to this many failures of each run.")
    ] = 3,
    as_json: JsonOption = False,
) -> None:
    """Run scenarios against the site's real logic, in virtual time.

    Prints what each train got at each crossing, and checks rules.yaml on every scan. Exits 1 on a failure,
    and says why the logic did what it did.
    """
    # What is imported and compiled lives to the end, so the collector need never look through it.
    gc.disable()
    from wayside.engine.idle_points import idle_points
    from wayside.sim.report.files import write_report
    from wayside.sim.report.junit import junit_xml
    from wayside.sim.report.session import run_suite
    from wayside.sim.report.tables import result_json, result_text, summary_text, warned_text
    from wayside.sim.scenario_files import find_scenarios
    from wayside.sim.suite import load_suite
    from wayside.site import load_site
    from wayside.site.layout import layout_warnings

    loaded = load_site(site)
    suite = load_suite(loaded, find_scenarios(loaded, scenarios or ()))
    warnings = [*layout_warnings(loaded.layout, loaded.io_map)]
    warnings += idle_points(loaded, suite.program) if suite.program else ()
    for warning in warnings:
        print(f"{warning}\n", file=sys.stderr, flush=True)
    gc.freeze()
    gc.enable()
    results = []
    for result in run_suite(
        suite, chart=chart, vcd=vcd, show=show or (), every_scan=every_scan, explained=why
    ):
        results.append(result)
        if not as_json and (result.failures or not quiet):
            print(result_text(result), flush=True)
    if junit:
        write_report(junit, junit_xml(loaded, results))
    ok = not any(result.failures for result in results)
    if as_json:
        report = {"ok": ok, "site": loaded.name, "scenarios": [*map(result_json, results)]}
        print(json.dumps(report | {"warnings": [warning.as_json() for warning in warnings]}, indent=2))
    else:
        if warned := warned_text(results):
            print(warned)
        print(summary_text(results))
    if not ok:
        raise typer.Exit(FINDING)

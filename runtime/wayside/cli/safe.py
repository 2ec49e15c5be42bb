"""`wayside safe`."""

from __future__ import annotations

import json
import sys

import typer

from wayside.cli._shared import FINDING, JsonOption, SiteArgument, StateOption


def command(site: SiteArgument, state: StateOption = None, as_json: JsonOption = False) -> None:
    """Write every output's safe value once.

    It writes those of the map that ran last, and those of the map on disk if that loads. So it works whatever
    an edit has broken. It exits 1, naming each device that did not confirm its outputs. A site that is
    running will write its own values again at once.
    """
    import asyncio

    from wayside.host.state_folder import state_folder
    from wayside.service.safe import make_safe
    from wayside.site.finding import find_site_that_ran

    site_file = find_site_that_ran(site, state)
    done = asyncio.run(make_safe(site_file, state_folder(site_file, state)))
    outcomes = done.problems
    for warning in done.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    failed = {name: problem for name, problem in outcomes.items() if problem}
    if as_json:
        written = [name for name in outcomes if name not in failed]
        report = {"ok": not failed, "written": written, "failed": failed}
        print(json.dumps(report | ({"warnings": done.warnings} if done.warnings else {}), indent=2))
    else:
        for name, problem in outcomes.items():
            device = f"{name} at {done.devices[name].address}"
            if problem:
                print(f"{device}: NOT made safe: {problem}", file=sys.stderr)
            else:
                print(f"{device}: safe values written")
        if not outcomes:
            print("The site has no outputs.")
    if failed:
        raise typer.Exit(FINDING)

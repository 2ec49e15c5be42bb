"""`wayside check`."""

from __future__ import annotations

import gc
import json
import sys
from typing import Annotated

import typer

from wayside.cli._shared import JsonOption


def command(
    site: Annotated[
        str,
        typer.Argument(
            metavar="SITE", help="A site folder, a site.yaml, a shipped site, or a lone .st or .xml file."
        ),
    ],
    as_json: JsonOption = False,
    layout: Annotated[
        bool, typer.Option("--layout", help="Only list the constants that the layout provides to the logic.")
    ] = False,
) -> None:
    """Compile the logic and the plant, validate the files, and print the I/O list with its wire addresses."""
    # This process ends in a moment, with nearly all that it makes still in use.
    gc.disable()
    from wayside.engine.check import check_site
    from wayside.site import load_site
    from wayside.site.io_list import site_json, site_text
    from wayside.site.provided import constants_json, constants_text

    loaded = load_site(site)
    if layout:
        constants = constants_json(loaded.layout, loaded.provided)
        print(json.dumps({"constants": constants}, indent=2) if as_json else constants_text(constants))
        return
    found = check_site(loaded)
    warnings = found.warnings
    if as_json:
        report = {"ok": True, **site_json(loaded, found.served, found.plant_rules)}
        print(json.dumps(report | {"warnings": [warning.as_json() for warning in warnings]}, indent=2))
    else:
        print(site_text(loaded, found.served, found.plant_rules), flush=True)
        for warning in warnings:
            print(f"\n{warning}", file=sys.stderr)

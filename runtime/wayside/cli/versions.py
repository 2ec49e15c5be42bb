"""wayside versions"""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from wayside.cli._running import print_columns
from wayside.cli._shared import JsonOption, SiteArgument, StateOption
from wayside.text.diagnostics import InputError


def command(
    site: SiteArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Copy one version's files into this folder.")
    ] = None,
    back: Annotated[
        int, typer.Option(metavar="N", help="Copy the version that N rollbacks would go back to.")
    ] = 0,
    state: StateOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the stored versions of a site's files, or get a copy of one. Never overwrites a file.

    Version 0 is the one that runs, or ran last. The site need not be running.
    """
    from wayside.host.state_folder import state_folder
    from wayside.service.versions import StoredVersions
    from wayside.site.finding import find_site_that_ran

    if back and out is None:
        raise InputError.at(None, "--back needs --out", "Name a folder for the copy: --out DIR.")
    site_file = find_site_that_ran(site, state)
    stored = StoredVersions(site_file, state_folder(site_file, state))
    report: dict[str, object]
    if out is None:
        versions = stored.describe()
        report = {"versions": [asdict(it) for it in versions]}
        rows = [["Back", "Checksum", "First ran", "Loaded by", "Files on disk"]]
        for it in versions:
            on_disk = f"differ: {', '.join(it.files_changed)}" if it.files_changed else "the same"
            rows.append([str(it.back), it.checksum, it.since, it.user or "a start", it.problem or on_disk])
    else:
        copies = stored.copy(back, out)
        report = {"files": [{"copy": str(copy), "ran_as": str(place)} for copy, place in copies]}
        rows = [["Copy", "Ran as"], *([str(copy), str(place)] for copy, place in copies)]
    if as_json:
        print(json.dumps({"ok": True, **report}, indent=2))
    else:
        print_columns(rows)

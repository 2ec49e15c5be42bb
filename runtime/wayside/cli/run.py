"""wayside run"""

from __future__ import annotations

from typing import Annotated

import typer

from wayside.cli._shared import SiteArgument, StateOption


def command(
    site: SiteArgument,
    state: StateOption = None,
    fall_back: Annotated[
        bool,
        typer.Option(
            "--fall-back", help="If the files do not load, run the last site that did, with an alarm."
        ),
    ] = False,
) -> None:
    """Run a site against its field devices.

    SIGTERM or Ctrl-C writes the safe outputs and exits with 0. SIGHUP loads changed logic between two scans.
    """
    from wayside.host.signals import hold_signals
    from wayside.service.scan.memory import start_lean

    hold_signals()
    start_lean()

    from wayside.service.scan.process import run

    raise typer.Exit(run(site, state, fall_back=fall_back))

"""wayside demo"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer


def command(
    site: Annotated[
        str | None,
        typer.Argument(metavar="[SITE]", help="A site folder, a site.yaml, or the name of a shipped site."),
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option("--state", metavar="DIR", help="Keep the recording and retained values here."),
    ] = None,
) -> None:
    """Run a site against simulated devices and traffic, over real sockets, until Ctrl-C.

    It never contacts the real devices of the I/O map. With no SITE, it shows one of the shipped sites.
    """
    from wayside.host.signals import hold_signals

    hold_signals()

    from wayside.demo.run import run_demo

    raise typer.Exit(run_demo(site, state))

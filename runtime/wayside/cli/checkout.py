"""`wayside checkout`."""

from __future__ import annotations

import getpass
import json
import math
import os
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, JsonOption, SiteArgument, StateOption, duration_of
from wayside.text.diagnostics import InputError
from wayside.text.durations import MILLISECOND, MINUTE


def command(
    site: SiteArgument,
    points: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[POINT]...",
            help="An input or output, or a pattern with * and ?. By default, all of them.",
            show_default=False,
        ),
    ] = None,
    inputs: Annotated[bool, typer.Option("--inputs", help="Test only inputs.")] = False,
    outputs: Annotated[bool, typer.Option("--outputs", help="Test only outputs.")] = False,
    device: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Test only this device's points. Repeat for more."),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Do not contact this device, nor wait for its outputs to be safe. Repeat for more.",
        ),
    ] = None,
    drive_for: Annotated[
        str, typer.Option("--for", metavar="TIME", help="How long each output is driven, from 100ms to 5min.")
    ] = "5s",
    deadband: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            help="A number has changed once it moves by more than this. By default, by its noise.",
        ),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Who is testing, for the record. By default, your login."),
    ] = None,
    retest: Annotated[bool, typer.Option("--retest", help="Also test the points that have passed.")] = False,
    report: Annotated[
        bool, typer.Option("--report", help="Only print the record. No device is contacted.")
    ] = False,
    state: StateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Test the wiring point by point, with the logic off. It moves real equipment.

    It refuses while the site runs. It writes every output's safe value, and keeps any heartbeats going.

    First it asks you to work each input and put it back. It names whichever changes, and says if that is a
    different point. This needs no answer: Enter or y skips the input.

    Then it asks before it drives each output, one at a time, for a limited time and with all others safe.
    After each drive it asks whether the right thing happened.

    Each answer is one line, from the terminal or a pipe. Only y or yes confirms a drive. On a terminal, keys
    pressed before a question appears are ignored. q, Ctrl-C or the end of stdin leaves every output safe, and
    ends.

    Each result goes to checkout.json in the state folder, with its time and your name. A new run resumes.
    It exits 1 unless every chosen point has passed and every output is confirmed safe.
    """
    from dataclasses import replace

    from wayside.checkout.plan import PointChoice, read_plan
    from wayside.checkout.record import read_record
    from wayside.checkout.report import CheckoutReport
    from wayside.host.state_folder import state_folder

    if deadband is not None and not 0 <= deadband < math.inf:
        raise InputError.at(None, "--deadband: give a number, 0 or more")
    plan = read_plan(site, PointChoice(points or (), device or (), without or (), inputs, outputs))
    plan = replace(
        plan, drive_for=duration_of("--for", drive_for, 100 * MILLISECOND, 5 * MINUTE), deadband=deadband
    )
    folder = state_folder(plan.site_file, state).absolute()
    if not report:
        from wayside.checkout.run import run_checkout

        raise typer.Exit(run_checkout(plan, folder, _tester(by), retest, as_json))
    filed = CheckoutReport(plan, read_record(folder), folder)
    print(json.dumps(filed.as_json(), indent=2) if as_json else "\n".join(filed.lines()))
    if not filed.all_passed:
        raise typer.Exit(FINDING)


def _tester(given: str | None) -> str:
    try:
        name = (os.environ.get("SUDO_USER") or getpass.getuser()) if given is None else given.strip()
    except (KeyError, OSError):
        name = f"user {os.getuid()}"
    if not name:
        raise InputError.at(None, "--by: give the name of whoever is testing")
    return name

"""`wayside prove`."""

from __future__ import annotations

import json
import sys
from importlib.util import find_spec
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
from wayside.text.diagnostics import InputError


def command(
    site: SiteArgument,
    rule: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this rule.")] = None,
    timeout: RuleTimeOption = "30s",
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where counterexamples go. By default, ./<site>-proof."),
    ] = None,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Prove every rule afresh.")] = False,
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Prove the rules of rules.yaml, for any inputs and any gaps between scans.

    Each rule is proved, violated (exit 1) or undecided (exit 3). A violation comes with a short run that
    breaks the rule, which is also saved as a scenario for `wayside sim`. A rule about a train is proved with
    a model of the train, and one that names a variable of the plant with the plant. Each says what it
    assumes. A rule that was proved before, for the same logic, comes from a cache.
    """
    seconds = rule_seconds(timeout)
    if find_spec("z3") is None:
        raise InputError.at(
            None, "proving needs z3", "Install the `prove` extra, or `pip install z3-solver`."
        )
    from wayside.proof import verdicts
    from wayside.proof.session import SiteProof
    from wayside.proof.solver import exit_on_ctrl_c
    from wayside.site import load_site

    exit_on_ctrl_c()
    loaded = load_site(site)
    out = out or Path(f"{loaded.folder.resolve().name}-proof")
    session = SiteProof(loaded, rule or (), seconds, out, jobs, use_cache=not no_cache)
    for line in session.prove():
        if not as_json:
            print(line, flush=True)
    if as_json:
        print(json.dumps(session.as_json(), indent=2))
    elif session.cached:
        print(f"{session.cached} of the proofs came from the cache.", file=sys.stderr)
    if session.counts[verdicts.VIOLATED]:
        raise typer.Exit(FINDING)
    if session.counts[verdicts.UNDECIDED]:
        raise typer.Exit(UNDECIDED)

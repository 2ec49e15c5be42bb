"""`wayside mutate`."""

from __future__ import annotations

import json
import os
import sys
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, JobsOption, JsonOption, RuleTimeOption, SiteArgument, rule_seconds


def command(
    site: SiteArgument,
    sample: Annotated[int, typer.Option(metavar="N", min=1, help="How many changes to try.")] = 200,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed draws other changes.")] = 1,
    timeout: RuleTimeOption = "10s",
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Make one-word changes to the logic, and list those that no scenario or rule notices.

    Each change drops a term or a NOT, swaps AND and OR, halves or doubles a time, or takes a neighbour's tag.
    In a diagram it may also negate a contact or a coil, or swap set and reset. The site's files are never
    written. Exits 1 if a change goes unnoticed, and is not proved to alter no output.
    """
    from wayside.mutation.evidence import UNNOTICED
    from wayside.mutation.report import mutation_json, mutation_text
    from wayside.mutation.survey import MutationSurvey
    from wayside.site import load_site

    seconds = rule_seconds(timeout)
    loaded = load_site(site)
    result = MutationSurvey(loaded, jobs or len(os.sched_getaffinity(0)), seconds).run(sample, seed)
    if as_json:
        print(json.dumps(mutation_json(loaded, result), indent=2))
    else:
        for warning in result.warnings:
            print(f"warning: {warning}\n", file=sys.stderr, flush=True)
        print(mutation_text(loaded, result))
    if result.those(UNNOTICED):
        raise typer.Exit(FINDING)

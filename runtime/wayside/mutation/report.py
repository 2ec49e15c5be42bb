"""What `wayside mutate` prints."""

from __future__ import annotations

import math
from typing import Any

from wayside.mutation.evidence import CAUGHT, EQUIVALENT, UNNOTICED, Judgement
from wayside.mutation.survey import MutationResult
from wayside.site import Site
from wayside.text.diagnostics import first_few, printable
from wayside.text.tables import counted


def mutation_text(site: Site, result: MutationResult) -> str:
    lines = []
    for title, kind in (("Proved to alter no output:", EQUIVALENT), ("Unnoticed:", UNNOTICED)):
        if found := result.those(kind):
            lines += [title, *(f"  {printable(_line(site, it))}" for it in found), ""]
    if not result.judgements:
        return "There is no word in the logic that can be changed."
    caught, unnoticed, equivalent = (len(result.those(kind)) for kind in (CAUGHT, UNNOTICED, EQUIVALENT))
    drawn = (
        f"{counted(len(result.judgements), 'change')} of {result.possible} possible, with seed {result.seed}"
    )
    lines.append(f"{drawn}: {caught} caught, {unnoticed} unnoticed, {equivalent} proved to alter no output.")
    if result.not_compiled:
        lines.append(f"{result.not_compiled} more did not compile.")
    if (share := _percent_caught(result)) is not None:
        lines.append(f"Caught {share:g} % of the {caught + unnoticed} that may alter an output.")
    return "\n".join(lines)


def mutation_json(site: Site, result: MutationResult) -> dict[str, Any]:
    return {
        "site": site.name,
        "ok": not result.those(UNNOTICED),
        "seed": result.seed,
        "possible": result.possible,
        "sample": len(result.judgements),
        "not_compiled": result.not_compiled,
        **{kind: len(result.those(kind)) for kind in (CAUGHT, EQUIVALENT, UNNOTICED)},
        "percent_caught": _percent_caught(result),
        "changes": [_change_json(site, it) for it in result.judgements],
        "warnings": result.warnings,
    }


def _percent_caught(result: MutationResult) -> float | None:
    """Rounded down, so that a target is never met by rounding."""
    counted_changes = len(result.judgements) - len(result.those(EQUIVALENT))
    return math.floor(1000 * len(result.those(CAUGHT)) / counted_changes) / 10 if counted_changes else None


def _line(site: Site, judgement: Judgement) -> str:
    edit = judgement.edit
    late = f" (out of time: {first_few(judgement.unfinished, 3)})" if judgement.unfinished else ""
    return f"{site.logic[edit.file].name}:{edit.line}:{edit.column}: {edit}{late}"


def _change_json(site: Site, judgement: Judgement) -> dict[str, Any]:
    edit = judgement.edit
    return {
        "file": site.logic[edit.file].name,
        "line": edit.line,
        "column": edit.column,
        "within": edit.within or None,
        "kind": edit.kind,
        "old": edit.old,
        "new": edit.new,
        "result": judgement.result,
        "unfinished": judgement.unfinished,
    }

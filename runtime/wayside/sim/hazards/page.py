"""The failure modes table, as a page to print and sign."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from wayside.sim.hazards.events import NOTHING
from wayside.sim.hazards.report import EVENT_HEADINGS, coverage, event_rows, verdict
from wayside.sim.hazards.results import Hazard, HazardSurvey
from wayside.sim.report.page import html_page, html_table, signatures
from wayside.site import Site
from wayside.text.diagnostics import Diagnostic, printable

_STYLE = """
td { overflow-wrap: anywhere; } td:first-child { overflow-wrap: normal; }
table.counts { width: auto; } .counts td + td, .counts th + th { text-align: right; }
.reason { break-after: avoid; border-left: 3px solid #777; padding-left: 0.6em; margin-top: 1.4em; }
h3 { font-size: 10pt; margin-bottom: 0.3em; break-after: avoid; }
.why { font-size: 9pt; white-space: pre-wrap; overflow-wrap: anywhere; margin: 0; break-inside: avoid; }
"""
_HEADINGS = (
    "No.",
    "Failure or mistake",
    "Worst effect",
    "During",
    "All effects",
    "Harmful trials",
    "Scenario",
)


def failure_modes_page(site: Site, survey: HazardSurvey, paths: Sequence[Path]) -> str:
    rows = defaultdict(list)
    for number, (hazard, path) in enumerate(zip(survey.hazards, paths, strict=True), 1):
        rows[hazard.acceptance.reason if hazard.acceptance else None].append(
            _row(survey, number, hazard, path)
        )
    about = f"Checksum of the logic and the I/O map: {site.checksum}. Of all its files: {site.fingerprint}."
    parts = [f"<p><strong>{escape(verdict(survey))}</strong></p>"]
    parts += [f"<p>{escape(' '.join(coverage(survey)))}</p>", f"<p>{escape(about)}</p>"]
    if None in rows:
        parts += ["<h2>Hazards that are not accepted</h2>", html_table(_HEADINGS, rows.pop(None))]
    parts += ["<h2>Accepted hazards</h2>"] if rows else []
    for reason, accepted in rows.items():
        parts += [f'<p class="reason">{escape(reason or "")}</p>', html_table(_HEADINGS, accepted)]
    if explanations := list(_explanations(survey)):
        parts += ["<h2>Why the logic did what it did</h2>", *explanations]
    if survey.warnings:
        parts += ["<h2>Warnings</h2>", html_table(("Place", "Warning"), map(_warning_row, survey.warnings))]
    parts += [
        "<h2>Trials</h2>",
        html_table([it.lstrip(">").capitalize() for it in EVENT_HEADINGS], event_rows(survey), "counts"),
    ]
    parts += [
        "<h2>Events that did no harm</h2>",
        html_table(("Target", "Events, with their trials"), _harmless(survey)),
    ]
    parts += ["<h2>Exercises</h2>", "<ol>", *(f"<li>{escape(it)}</li>" for it in survey.exercises), "</ol>"]
    return html_page(f"Failure modes of {site.name}", [*parts, signatures()], _STYLE)


def _row(survey: HazardSurvey, number: int, hazard: Hazard, path: Path) -> list[str]:
    count = survey.counts[hazard.event, NOTHING.target if hazard.event == NOTHING.name else hazard.target]
    effects = ", ".join(hazard.kinds) + (f" at {', '.join(hazard.where)}" if hazard.where else "")
    harmful = f"{count.harmful:,} of {count.trials:,}"
    return [str(number), hazard.cause, hazard.effect, hazard.during, effects, harmful, path.name]


def _explanations(survey: HazardSurvey) -> Iterator[str]:
    for number, hazard in enumerate(survey.hazards, 1):
        if lines := hazard.why:
            text = escape("\n".join(map(printable, lines)))
            yield f'<h3>No. {number}: {escape(hazard.cause)}</h3>\n<p class="why">{text}</p>'


def _warning_row(warning: Diagnostic) -> list[str]:
    span = warning.span
    return [f"{Path(span.source.name).name}:{span.line}" if span else "", warning.message]


def _harmless(survey: HazardSurvey) -> list[list[str]]:
    events = defaultdict(list)
    for (event, target), count in survey.counts.items():
        if not count.harmful:
            events[target].append(
                f"{event} ({count.trials:,})" if count.trials else f"{event} (as it always is)"
            )
    return [[target, ", ".join(events[target])] for target in sorted(events)]

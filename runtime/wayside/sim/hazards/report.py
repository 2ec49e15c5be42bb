"""The result of a search, as text and as JSON, and the files that it leaves."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from wayside.sim.hazards.events import WORDING
from wayside.sim.hazards.results import Hazard, HazardSurvey, TrialCount
from wayside.sim.report.files import paths_for, write_report
from wayside.site import Site
from wayside.text.diagnostics import first_few, printable
from wayside.text.tables import columns, counted

#: Marks a scenario as the search's own, which the next search may replace or remove.
_MARK = "# Written by `wayside hazards`, which replaces it. Remove this line to keep it.\n"
EVENT_HEADINGS = ("event", ">targets", ">trials", ">harmless", ">harmful")


def write_scenarios(survey: HazardSurvey, folder: Path) -> list[Path]:
    """A file for each hazard, in place of those of the last search. Raises InputError."""
    for old in folder.glob("*.yaml"):
        with suppress(OSError, ValueError):
            if old.read_text(encoding="utf-8").startswith(_MARK):
                old.unlink()
    names = [re.sub(r"\W+", "_", f"{it.target} {it.event} {it.kinds[0]}") for it in survey.hazards]
    kept = [path.stem for path in folder.glob("*.yaml")]
    paths = [folder / path.name for path in paths_for(Path("folder"), [*kept, *names], ".yaml")[len(kept) :]]
    for hazard, path in zip(survey.hazards, paths, strict=True):
        write_report(path, _MARK + hazard.text)
    return paths


def event_rows(survey: HazardSurvey) -> list[list[str]]:
    by_event = defaultdict[str, list[TrialCount]](list)
    for (event, _), count in survey.counts.items():
        by_event[event].append(count)
    groups = [(event, by_event[event]) for event in WORDING if event in by_event]
    rows = []
    for name, counts in (*groups, ("all", list(survey.counts.values()))):
        trials, harmful = sum(it.trials for it in counts), sum(it.harmful for it in counts)
        rows.append([name, *(f"{number:,}" for number in (len(counts), trials, trials - harmful, harmful))])
    rows[-1][1] = f"{len({target for _, target in survey.counts}):,}"
    return rows


def coverage(survey: HazardSurvey) -> list[str]:
    """Sentences on how much was searched."""
    cases = f"{counted(survey.cases, 'case')} in {counted(len(survey.exercises), 'exercise')}"
    if survey.is_complete:
        lines = [f"Tried all {cases}."]
    else:
        lines = [f"Cut short: tried {_share(survey.cases_tried, survey.cases)} of {cases}."]
    lines[0] += f" The seed was {survey.seed}."
    if survey.only:
        lines.append(f"The search kept to {'; '.join(survey.only)}.")
    if survey.moments:
        share = _share(survey.moments_tried, survey.moments)
        more = " A greater --effort tries more." * (survey.moments_tried < survey.moments)
        lines.append(f"In those, tried {share} of the {survey.moments:,} moments that the logic marks.{more}")
    if survey.unrepeated:
        causes = first_few(survey.unrepeated, 5)
        lines.append(f"These failed only with steady lamps or a longer scan, and are left out: {causes}.")
    return lines


def verdict(survey: HazardSurvey) -> str:
    part = "" if survey.is_complete and not survey.only else " in the part that was searched"
    if not survey.hazards:
        return f"No hazard found{part}."
    open_ = len(survey.unaccepted)
    accepted = len(survey.hazards) - open_
    return f"{counted(len(survey.hazards), 'hazard')}{part}: {open_} not accepted, {accepted} accepted."


def survey_text(survey: HazardSurvey, paths: Sequence[Path], page: Path) -> str:
    lines = []
    by_reason = defaultdict(list)
    for hazard, path in zip(survey.hazards, paths, strict=True):
        if hazard.acceptance:
            by_reason[" ".join(hazard.acceptance.reason.split())].append(f"{hazard.target} {hazard.event}")
            continue
        lines += [f"HAZARD  {hazard.cause}", f"  effect    {hazard.effect}", f"  during    {hazard.during}"]
        lines += [f"  where     {first_few(hazard.where, 6)}"] if len(hazard.where) > 1 else []
        keys = f"event: {hazard.event}, target: {hazard.target}, effect: [{', '.join(hazard.kinds)}]"
        lines += [f"  keys      {keys}", f"  scenario  {path}"]
        lines += [*(f"  {'' if n else 'why':10}{line}" for n, line in enumerate(hazard.why)), ""]
    for reason, causes in by_reason.items():
        lines += [f"accepted  {first_few(causes, 4)}", f"  reason    {reason}", ""]
    lines += [*columns(EVENT_HEADINGS, event_rows(survey)), "", *coverage(survey)]
    lines += [f"The failure modes table is {page}.", verdict(survey)]
    return "\n".join(map(printable, lines))


def survey_json(site: Site, survey: HazardSurvey, paths: Sequence[Path], page: Path) -> dict[str, Any]:
    return {
        "ok": not survey.unaccepted,
        "site": site.name,
        "checksum": site.checksum,
        "seed": survey.seed,
        "hazards": [_hazard_json(hazard, path) for hazard, path in zip(survey.hazards, paths, strict=True)],
        "complete": survey.is_complete,
        "covered": round(survey.cases_tried / survey.cases, 4),
        **{key: getattr(survey, key) for key in ("cases", "cases_tried", "moments", "moments_tried")},
        "events": [
            {"event": event, "target": target, "trials": it.trials, "harmless": it.trials - it.harmful}
            for (event, target), it in survey.counts.items()
        ],
        "table": str(page.absolute()),
        "warnings": [warning.as_json() for warning in survey.warnings],
    }


def _hazard_json(hazard: Hazard, path: Path) -> dict[str, Any]:
    return {
        **{
            key: getattr(hazard, key)
            for key in ("cause", "effect", "event", "target", "kinds", "where", "during")
        },
        "accepted": hazard.acceptance is not None,
        "reason": hazard.acceptance.reason if hazard.acceptance else None,
        "scenario": str(path.absolute()),
        **hazard.answer.as_json(),
    }


def _share(part: int, whole: int) -> str:
    """Rounded down, so that only all is 100 %."""
    return f"{part * 100 // whole} %" if part * 10 >= whole else f"{part * 1000 // whole / 10:g} %"

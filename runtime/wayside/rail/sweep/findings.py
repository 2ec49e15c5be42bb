"""What a sweep found, as text, as JSON data, and as files."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wayside.rail.field.roads import Passage
from wayside.rail.scenarios.passages import passage_json, tenths
from wayside.rail.sweep.acceleration import HARDEST, Weakness
from wayside.rail.sweep.plot import warning_plot
from wayside.rail.sweep.survey import Survey
from wayside.rail.sweep.trials import Outcome, Trial, describe, scenario_text, show_rate
from wayside.sim.report.files import write_report
from wayside.text.diagnostics import printable
from wayside.text.durations import SECOND
from wayside.text.tables import columns, counted

_MOST_SHOWN = 3

Seen = tuple[Trial, Passage]


@dataclass(frozen=True)
class _Extremes:
    """A crossing's worst trains. `longest` and the calls are among those at its `max_from` or more."""

    shortest: Seen | None
    longest: Seen | None
    latest_gates: Seen | None
    shortest_with_failure: Seen | None
    shortest_gathering: Seen | None
    shortest_call: Seen | None
    longest_call: Seen | None
    latest_queue: Seen | None


def write_findings(survey: Survey, site_name: str, folder: Path) -> dict[str, Path]:
    """Write the plot and the scenarios of the worst trains, and say where they are."""
    layout, worst = survey.layout, survey.worst
    about = worst.failures[0].message if worst.failures else describe(layout, worst.trial)
    files = {
        "plot": ("warning.svg", warning_plot(survey, site_name)),
        "worst": ("worst.yaml", scenario_text(layout, worst.trial, f"The worst case of a sweep: {about}")),
    }
    if survey.weakest:
        about = f"Timed as slow, this train gets too little warning at {survey.weakest.threshold.crossing}."
        files["acceleration"] = (
            "acceleration.yaml",
            scenario_text(layout, survey.weakest.outcome.trial, about),
        )
    elif trains := [(name, it.trial) for name, found in survey.gathering.items() for it in found.gentlest]:
        crossing, trial = min(trains, key=lambda train: train[1].rate)
        about = f"This train gathers speed, and gets too little warning at {crossing}."
        files["acceleration"] = ("acceleration.yaml", scenario_text(layout, trial, about))
    for name, text in files.values():
        write_report(folder / name, text)
    return {key: folder / name for key, (name, _) in files.items()}


def findings_text(survey: Survey, files: dict[str, Path]) -> str:
    sections = [
        _limits_table(survey),
        _thresholds_table(survey),
        [*_acceleration(survey)],
        [*_gathering(survey)],
        [*_failures(survey)],
    ]
    saved = [
        f"Plot: {files['plot']}",
        f"Worst case ({describe(survey.layout, survey.worst.trial)}): {files['worst']}",
    ]
    saved += [f"Accelerating train: {files['acceleration']}"] if "acceleration" in files else []
    trains, failed = counted(survey.trials_run, "train"), len(survey.failing)
    saved.append(f"{failed:,} of {trains} failed" if failed else f"{trains} run: every limit is met")
    return "\n\n".join("\n".join(map(printable, lines)) for lines in (*sections, saved) if lines)


def findings_json(survey: Survey, files: dict[str, Path]) -> dict[str, Any]:
    """Times are seconds, positions are metres, speeds are m/s and rates are m/s2."""
    crossings = {}
    for name in survey.scope.crossings:
        limits = survey.layout.limits(name)
        times = {key: getattr(limits, key) for key in ("min", "floor", "max", "gates_down")}
        crossings[name] = {
            "limits": {f"{key}_s": time and time / SECOND for key, time in times.items()},
            **{key: seen and _seen_json(*seen) for key, seen in vars(_extremes(survey, name)).items()},
            "acceleration": _weakness_json(survey.weaknesses.get(name)),
            "gathering": [
                {
                    "rate_mps2": round(it.trial.rate, 4),
                    "from_mps": round(it.trial.speed, 4),
                    **passage_json(it.passages[name]),
                }
                for it in (survey.gathering[name].gentlest if name in survey.gathering else ())
            ],
        }
    return {
        "ok": not survey.failing,
        "trains": survey.trials_run,
        "crossings": crossings,
        "thresholds": [
            {
                "crossing": t.crossing,
                "track": t.below.trial.way[0],
                "direction": t.below.trial.way[1],
                "speed_mps": round(t.speed, 3),
                "below": passage_json(t.below.passages[t.crossing]),
                "above": passage_json(t.above.passages[t.crossing]),
            }
            for t in survey.thresholds
        ],
        "acceleration": _weakness_json(survey.weakest),
        "failures": [
            {
                "kind": failure.kind,
                "message": failure.message,
                "train": describe(survey.layout, outcome.trial),
            }
            for outcome in survey.failing
            for failure in outcome.failures
        ],
        "files": {key: str(path) for key, path in files.items()},
    }


def _seen_json(trial: Trial, passage: Passage) -> dict[str, Any]:
    return {**passage_json(passage), "length_m": round(trial.length, 2), "failed_circuit": trial.failed}


def _weakness_json(weakness: Weakness | None) -> dict[str, Any] | None:
    if weakness is None:
        return None
    passage = passage_json(weakness.outcome.passages[weakness.threshold.crossing])
    return {
        "rate_mps2": round(weakness.rate, 4),
        "threshold_mps": round(weakness.threshold.speed, 3),
        **passage,
    }


def _extremes(survey: Survey, crossing: str) -> _Extremes:
    def seen(outcomes: Sequence[Outcome]) -> list[Seen]:
        return [(o.trial, o.passages[crossing]) for o in outcomes if crossing in o.passages]

    def warning(entry: Seen) -> int:
        return entry[1].warning

    steady, max_from = seen(survey.steady), survey.layout.limits(crossing).max_from
    held = [it for it in steady if it[1].speed >= max_from - 1e-6]
    has_signal = survey.layout.crossings[crossing].traffic_signal
    calls = sorted(held if has_signal else (), key=lambda it: it[1].call or 0)
    has_queue = has_signal and has_signal.cars
    gathering = seen(survey.gathering[crossing].judged if crossing in survey.gathering else ())
    arrivals = [*steady, *gathering]
    return _Extremes(
        shortest=min(steady, key=warning, default=None),
        longest=max(held, key=warning, default=None),
        latest_gates=min(
            (s for s in arrivals if s[1].gated), key=lambda s: s[1].gates_down or 0, default=None
        ),
        shortest_with_failure=min(seen(survey.with_failure), key=warning, default=None),
        shortest_gathering=min(gathering, key=warning, default=None),
        shortest_call=calls[0] if calls else None,
        longest_call=calls[-1] if calls else None,
        latest_queue=min(arrivals if has_queue else (), key=lambda it: it[1].queue_clear or 0, default=None),
    )


def _limits_table(survey: Survey) -> list[str]:
    layout, rows = survey.layout, []
    for name in survey.scope.crossings:
        limits, found = layout.limits(name), _extremes(survey, name)
        signal = layout.crossings[name].traffic_signal
        least_call, most_call = (signal and signal.call) or (None, None)
        for what, seen, key, limit in (
            ("shortest warning", found.shortest, "warning", limits.min),
            ("longest warning", found.longest, "warning", limits.max),
            ("least gates-down margin", found.latest_gates, "gates_down", limits.gates_down),
            ("shortest, a circuit failed", found.shortest_with_failure, "warning", limits.floor),
            ("shortest, gathering speed", found.shortest_gathering, "warning", limits.floor),
            ("shortest call", found.shortest_call, "call", least_call),
            ("longest call", found.longest_call, "call", most_call),
            ("least queue-clear margin", found.latest_queue, "queue_clear", 0),
        ):
            if seen:
                time, is_most = getattr(seen[1], key), what.startswith("longest")
                beyond = limit is not None and (time is None or (time > limit if is_most else time < limit))
                bound = "-" if limit is None else f"{'<=' if is_most else '>='} {limit / SECOND:g} s"
                shown = "never" if time is None else tenths(time)
                rows.append([name, what, shown, bound, "FAIL" if beyond else "ok", describe(layout, seen[0])])
    return columns(("crossing", "", ">found", ">limit", "", "train"), rows)


def _thresholds_table(survey: Survey) -> list[str]:
    layout, rows = survey.layout, []

    def place(position: float | None) -> str:
        return "-" if position is None else layout.show_position(position)

    for (crossing, way), group in itertools.groupby(
        survey.thresholds, lambda t: (t.crossing, t.below.trial.way)
    ):
        thresholds = list(group)
        steps = [f"over {layout.show_speed(t.speed)} {place(t.starts[1])}" for t in thresholds]
        rows.append([crossing, " ".join(way), "; ".join([place(thresholds[0].starts[0]), *steps])])
    return columns(("crossing", "track", "where the warning starts, by speed"), rows) if rows else []


def _acceleration(survey: Survey) -> Iterator[str]:
    layout, weakest = survey.layout, survey.weakest
    if weakest is None:
        if survey.thresholds and survey.scope.acceleration:
            yield f"No train timed as slow gets too little warning at up to {show_rate(layout, HARDEST)}."
        return
    rows = [
        [
            name,
            f"{layout.limits(name).floor / SECOND:g} s",
            show_rate(layout, found.rate),
            f"{' '.join(found.outcome.trial.way)}, just under {layout.show_speed(found.threshold.speed)}",
        ]
        for name, found in survey.weaknesses.items()
    ]
    yield "A train timed as slow gets too little warning if it then gathers speed at:"
    yield from columns(("crossing", ">under", ">acceleration", "timed on"), rows)
    yield (
        f"One that is gathering speed while it is timed needs only {show_rate(layout, weakest.rate)}"
        f" at {weakest.threshold.crossing}."
    )


def _gathering(survey: Survey) -> Iterator[str]:
    layout, rows = survey.layout, []
    for name, found in survey.gathering.items():
        floor = f"{layout.limits(name).floor / SECOND:g} s"
        for trial in (it.trial for it in found.gentlest):
            where = f"{' '.join(trial.way)}, from {layout.show_position(trial.gathers_at)}"
            rows.append([name, floor, layout.show_speed(trial.speed), show_rate(layout, trial.rate), where])
        if not found.gentlest:
            yield f"At {name}, no train tried gets under {floor} at up to {show_rate(layout, HARDEST)}."
    if rows:
        yield "A train on an analogue approach gets too little warning if it gathers speed at:"
        yield from columns(("crossing", ">under", ">from", ">acceleration", "on"), rows)


def _failures(survey: Survey) -> Iterator[str]:
    counts, worst = Counter[str](), survey.worst
    for outcome in sorted(survey.failing, key=lambda outcome: outcome is not worst):
        for failure in outcome.failures:
            counts[failure.kind] += 1
            if counts[failure.kind] <= _MOST_SHOWN:
                yield f"FAIL {describe(survey.layout, outcome.trial)}: {failure.message}"
    for kind, count in counts.items():
        if count > _MOST_SHOWN:
            yield f"FAIL and {count - _MOST_SHOWN:,} more of kind {kind}"

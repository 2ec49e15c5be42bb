"""A run's results as text and as JSON data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from wayside.sim.field import Failure, seconds
from wayside.sim.roads import Passage
from wayside.sim.runner import Result
from wayside.site.layout import Layout
from wayside.text.diagnostics import printable
from wayside.text.durations import SECOND
from wayside.text.tables import columns, counted

_HEADINGS = (
    "train",
    "crossing",
    "track",
    ">at",
    ">speed",
    ">starts at",
    ">warning",
    ">gates down",
    ">closed",
    "",
)


def tenths(nanoseconds: int | None) -> str:
    """A time rounded down, so that one just under a limit never reads as the limit."""
    return "-" if nanoseconds is None else f"{nanoseconds * 10 // SECOND / 10:.1f} s"


def result_text(result: Result, layout: Layout | None) -> str:
    scenario = result.case.scenario
    covers = f" ({', '.join(scenario.covers)})" if scenario.covers else ""
    about = f": {' '.join(scenario.description.split())}" if scenario.description else ""
    lines = [f"{'FAIL' if result.failures else 'ok  '} {result.case.name}{covers}{about}"]
    if layout and result.passages:
        lines += [f"     {line}" for line in columns(_HEADINGS, [_row(p, layout) for p in result.passages])]
    lines += [f"     as intended, {failure_text(failure)}" for failure in result.provoked]
    lines += [f"     {failure_text(failure)}" for failure in result.failures]
    return "\n".join(map(printable, lines))


def failure_text(failure: Failure) -> str:
    when = f"at {seconds(failure.time)}" + " (during start-up)" * (failure.time < 0)
    return f"{f'{failure.span}: ' if failure.span else ''}{when}: {failure.message}"


def summary_text(results: Sequence[Result]) -> str:
    failed = [result.case.name for result in results if result.failures]
    if not failed:
        return f"{counted(len(results), 'scenario')} passed"
    names = ", ".join(failed[:10]) + ", ..." * (len(failed) > 10)
    return printable(f"{len(failed)} of {counted(len(results), 'scenario')} failed: {names}")


def result_json(result: Result) -> dict[str, Any]:
    """Times are seconds, positions are metres and speeds are m/s."""
    return {
        "name": result.case.name,
        "file": str(result.case.path),
        "description": result.case.scenario.description,
        "covers": list(result.case.scenario.covers),
        "ok": not result.failures,
        "duration_s": result.duration / SECOND,
        "scans_run": result.scans,
        "passages": [passage_json(passage) for passage in result.passages],
        "closed_s": {name: time / SECOND for name, time in result.closed.items()},
        "failures": list(_failures_json(result.failures)),
        "provoked": list(_failures_json(result.provoked)),
    }


def passage_json(passage: Passage) -> dict[str, Any]:
    times = {key: getattr(passage, key) for key in ("arrived", "warning", "gates_down", "release", "closed")}
    return {
        **{key: getattr(passage, key) for key in ("train", "crossing", "track", "direction", "kind")},
        "speed_mps": round(passage.speed, 4),
        "starts_at_m": None if passage.starts_at is None else round(passage.starts_at, 2),
        **{f"{key}_s": None if time is None else round(time / SECOND, 3) for key, time in times.items()},
    }


def _failures_json(failures: Sequence[Failure]) -> Iterator[dict[str, Any]]:
    for failure in failures:
        yield {
            "time_s": round(failure.time / SECOND, 3),
            "kind": failure.kind,
            "message": failure.message,
            "file": failure.span.source.name if failure.span else None,
            "line": failure.span.line if failure.span else None,
        }


def _row(passage: Passage, layout: Layout) -> list[str]:
    short = "SHORT" if passage.warning < passage.least else ""
    return [
        passage.train,
        passage.crossing,
        f"{passage.track} {passage.direction}",
        tenths(passage.arrived),
        layout.show_speed(passage.speed),
        "-" if passage.starts_at is None else layout.show_position(passage.starts_at),
        tenths(passage.warning),
        "never" if passage.gated and passage.gates_down is None else tenths(passage.gates_down),
        tenths(passage.closed),
        short if passage.kind == "through" else passage.kind,
    ]

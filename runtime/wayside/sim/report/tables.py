"""A run's results as text and as JSON data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wayside.sim.answers import FailureAnswer
from wayside.sim.field import Failure, seconds
from wayside.sim.runner import Result
from wayside.text.diagnostics import first_few, printable
from wayside.text.durations import SECOND
from wayside.text.tables import counted


def result_text(result: Result) -> str:
    scenario = result.case.scenario
    covers = f" ({', '.join(scenario.covers)})" if scenario.covers else ""
    about = f": {' '.join(scenario.description.split())}" if scenario.description else ""
    lines = [f"{'FAIL' if result.failures else 'ok  '} {result.case.name}{covers}{about}"]
    lines += [f"     {line}" for line in result.findings.lines()]
    lines += [f"     as intended, {failure_text(failure)}" for failure in result.provoked]
    lines += [f"     warning ({warning.kind}) {failure_text(warning)}" for warning in result.warnings]
    lines += [f"     {line}" for line in failure_lines(result)]
    return "\n".join(map(printable, lines))


def failure_lines(result: Result, whole: bool = False) -> Iterator[str]:
    """Each failure, and under it its explanation, which is kept short unless `whole`."""
    for n, failure in enumerate(result.failures):
        yield failure_text(failure)
        if n in result.answers:
            yield from (f"    {line}" for line in result.answers[n].lines(whole))
    yield from filter(None, dict.fromkeys(answer.left_out for answer in result.answers.values()))


def failure_text(failure: Failure) -> str:
    when = f"at {seconds(failure.time)}" + " (during start-up)" * (failure.time < 0)
    return f"{f'{failure.span}: ' if failure.span else ''}{when}: {failure.message}"


def summary_text(results: Sequence[Result]) -> str:
    failed = [result.case.name for result in results if result.failures]
    if not failed:
        return f"{counted(len(results), 'scenario')} passed"
    names = ", ".join(failed[:10]) + ", ..." * (len(failed) > 10)
    return printable(f"{len(failed)} of {counted(len(results), 'scenario')} failed: {names}")


def warned_text(results: Sequence[Result]) -> str:
    """A line that names the runs with warnings, or nothing."""
    warned = [result.case.name for result in results if result.warnings]
    return (
        f"warnings in {counted(len(warned), 'scenario')}: {printable(first_few(warned, 10))}"
        if warned
        else ""
    )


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
        **result.findings.as_json(),
        "failures": list(_failures_json(result.failures, result.answers)),
        "provoked": list(_failures_json(result.provoked, {})),
        "warnings": list(_failures_json(result.warnings, {})),
    }


def _failures_json(
    failures: Sequence[Failure], answers: Mapping[int, FailureAnswer]
) -> Iterator[dict[str, Any]]:
    for n, failure in enumerate(failures):
        yield {
            "time_s": round(failure.time / SECOND, 3),
            "kind": failure.kind,
            "subject": failure.subject,
            "message": failure.message,
            "file": failure.span.source.name if failure.span else None,
            "line": failure.span.line if failure.span else None,
            **answers.get(n, FailureAnswer()).as_json(),
        }

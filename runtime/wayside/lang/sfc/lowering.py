"""A chart to the variables and statements of its POU."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace

from wayside.lang import syntax
from wayside.lang.chart_outline import ChartOutline, outline
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.report import Mistake, Report
from wayside.lang.sfc.chart import SequenceChart
from wayside.lang.sfc.codesys import CodesysScan
from wayside.lang.sfc.openplc import OpenPlcScan
from wayside.lang.sfc.pitfalls import warn_of_pitfalls
from wayside.lang.sfc.writing import ChartVariables
from wayside.text.diagnostics import Span, nearest

MAX_STEPS, MAX_TRANSITIONS = 1_000, 2_000


@dataclass(frozen=True, slots=True)
class LoweredChart:
    declarations: tuple[syntax.Declaration, ...]
    body: syntax.Statements
    outline: ChartOutline
    actions: tuple[syntax.Subroutine, ...]


def check_size(steps: int, transitions: int, span: Span) -> None:
    if steps > MAX_STEPS or transitions > MAX_TRANSITIONS:
        what = f"{MAX_STEPS:,} steps" if steps > MAX_STEPS else f"{MAX_TRANSITIONS:,} transitions"
        raise Mistake(span, f"this chart has more than {what}", "Split it into function blocks.")


def lowered(
    chart: SequenceChart, in_function: bool, taken: Container[str], report: Report, part: str = ""
) -> LoweredChart:
    """Raises Mistake if none of the chart can be used.

    `taken` has the keys of the POU's variables. `part` names the action that the chart is the body of.
    """
    if in_function:
        message = "a FUNCTION cannot hold a chart, since it keeps nothing between calls"
        raise Mistake(chart.span, message, "Make it a FUNCTION_BLOCK.")
    check_size(len(chart.steps), len(chart.transitions), chart.span)
    if name := next((step.name for step in chart.steps if step.name.key in taken), None):
        message = f"`{name.text}` is already the name of a variable or a step of this POU"
        raise Mistake(name.span, message, "Rename one: names ignore letter case.")
    chart, variables = _checked(chart, report), ChartVariables(part)
    actions: tuple[syntax.Subroutine, ...] = ()
    scan: CodesysScan | OpenPlcScan
    if dialect_of(chart.span.source) is Dialect.CODESYS:
        scan = CodesysScan(chart, variables)
        actions = tuple(syntax.Subroutine(action.name, action.body) for action in chart.actions)
    else:
        scan = OpenPlcScan(chart, variables)
        warn_of_pitfalls(chart, report)
    body = tuple(scan.statements())
    numbers = {step.name.key: number for number, step in enumerate(chart.steps)}
    passages = [
        (tuple(numbers[it.key] for it in way.sources), tuple(numbers[it.key] for it in way.targets))
        for way in chart.transitions
    ]
    initial = [number for number, step in enumerate(chart.steps) if step.initial]
    shape = outline(list(numbers), scan.token, variables.restart(chart.span).key, initial, passages)
    return LoweredChart(tuple(variables.declared.values()), body, shape, actions)


def _checked(chart: SequenceChart, report: Report) -> SequenceChart:
    """The chart without its faulty parts, so that the rest can still be checked."""
    steps = _unique((step.name for step in chart.steps), "step", report)
    actions = _unique((action.name for action in chart.actions), "action", report)
    if not any(step.initial for step in chart.steps):
        report.error(chart.span, "this chart has no initial step", "Make its first step an initial step.")
    transitions = []
    for transition in chart.transitions:
        unknown = [name for name in (*transition.sources, *transition.targets) if name.key not in steps]
        for name in unknown:
            hint = nearest(name.text, [it.text for it in steps.values()], "Add it to the chart.")
            report.error(name.span, f"there is no step `{name.text}`", hint)
        if not unknown:
            transitions.append(transition)
    return replace(
        chart,
        steps=tuple(step for step in chart.steps if steps[step.name.key] is step.name),
        transitions=tuple(transitions),
        actions=tuple(action for action in chart.actions if actions[action.name.key] is action.name),
    )


def _unique(names: Iterable[syntax.Name], what: str, report: Report) -> dict[str, syntax.Name]:
    found: dict[str, syntax.Name] = {}
    for name in names:
        if (first := found.setdefault(name.key, name)) is not name:
            hint = f"The first is on line {first.span.line}. Rename one: names ignore letter case."
            report.error(name.span, f"this chart has a second {what} `{name.text}`", hint)
    return found

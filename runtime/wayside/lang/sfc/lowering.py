"""A chart to the variables and statements of its POU."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.chart_outline import outline
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.report import Report
from wayside.lang.sfc.chart import SequenceChart
from wayside.lang.sfc.codesys import CodesysScan
from wayside.lang.sfc.openplc import OpenPlcScan
from wayside.lang.sfc.pitfalls import warn_of_pitfalls
from wayside.lang.sfc.writing import ChartVariables
from wayside.text.diagnostics import nearest

MAX_STEPS = 1000


def with_chart(pou: syntax.Pou, chart: SequenceChart, report: Report) -> syntax.Pou:
    """`pou`, with the chart as its body. The chart's mistakes go to `report`."""
    if pou.kind == "FUNCTION":
        message = "a FUNCTION cannot hold a chart, since it keeps nothing between calls"
        report.error(chart.span, message, "Make it a FUNCTION_BLOCK.")
        return pou
    if len(chart.steps) > MAX_STEPS:
        report.error(chart.span, f"this chart has more than {MAX_STEPS:,} steps", "Split it into blocks.")
        return pou
    chart, variables = _checked(chart, report), ChartVariables()
    scan: CodesysScan | OpenPlcScan
    if dialect_of(chart.span.source) is Dialect.CODESYS:
        scan = CodesysScan(chart, variables)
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
    return replace(
        pou,
        declarations=(*pou.declarations, *variables.declared.values()),
        body=body,
        enos=syntax.enos_in(body),
        chart=outline(list(numbers), scan.token, initial, passages),
    )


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

"""Warns where OpenPLC's way of running a chart, which wayside follows, does not do what the chart shows."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, islice, product
from typing import Any

from wayside.lang import syntax
from wayside.lang.chart_outline import BLOCKS_ACTION
from wayside.lang.report import Report
from wayside.lang.sfc.chart import PULSES, Association, ChartStep, ChartTransition, SequenceChart, path_of
from wayside.lang.sfc.openplc import in_order_of_testing
from wayside.lang.syntax import Expression

_MOST_CASES, _MOST_PAIRS = 256, 50
_LOGIC: dict[str, Callable[[list[Any]], object]] = {"AND": all, "OR": any, "XOR": lambda bits: sum(bits) % 2}
_ORDERS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le}
_ORDERS |= {">": operator.gt, ">=": operator.ge}


def warn_of_pitfalls(chart: SequenceChart, report: Report) -> None:
    leaving = defaultdict(list)
    for _, transition in in_order_of_testing(chart.transitions):
        for source in transition.sources:
            leaving[source.key].append(transition)
    for step in chart.steps:
        _both_branches(step, leaving[step.name.key], report)
        if step.initial:
            _missed_at_start(step, leaving[step.name.key], report)
    for uses in chart.uses().values():
        _overruled(uses, leaving, report)


def _missed_at_start(step: ChartStep, leaving: list[ChartTransition], report: Report) -> None:
    conditions = (it.condition for it in leaving if len(it.sources) == 1)
    is_left_at_once = any(isinstance(it, syntax.Literal) and it.value.value for it in conditions)
    for association in step.associations:
        qualifier, span = association.qualifier, association.span
        if is_left_at_once and association.key == BLOCKS_ACTION:
            message = (
                "this step is left in the first scan, so the blocks in the chart's conditions do not start"
            )
            report.warn(span, message, f"Make its transition wait, with `{step.name.text}.T > T#0s`.")
        elif qualifier in ("P", "P1", "SD", "DS", "SL") or (is_left_at_once and qualifier in ("N", "S", "L")):
            message = f"{qualifier} does not act at the start, only on a return to this step"
            report.warn(span, message, "If it should, put an empty initial step before it.")


def _both_branches(step: ChartStep, leaving: list[ChartTransition], report: Report) -> None:
    for first, second in islice(combinations(leaving, 2), _MOST_PAIRS):
        is_a_choice = {it.key for it in first.targets} != {it.key for it in second.targets}
        if first.priority is None and is_a_choice and _can_both_hold(first.condition, second.condition):
            both = f"`{first.targets[0].text}` and `{second.targets[0].text}`"
            message = f"if both conditions hold, `{step.name.text}` goes on to both {both}"
            hint = "Give each of its transitions a priority, or make their conditions exclude each other."
            report.warn(second.span, message, hint)
            return


def _overruled(
    uses: list[tuple[ChartStep, Association]], leaving: dict[str, list[ChartTransition]], report: Report
) -> None:
    earlier: dict[str, tuple[ChartStep, Association]] = {}
    for step, association in uses:
        qualifier, name = association.qualifier, step.name.text
        if qualifier in PULSES and earlier:
            other, lost = next(iter(earlier.values()))
            message = f"this {lost.qualifier} in `{other.name.text}` has no effect"
            message += f", because the {qualifier} of the same action in `{name}` overrules it in every scan"
            report.warn(lost.span, message, "Give each step an action of its own.")
            return
        if qualifier in ("N", "L", "D"):
            for target in (target for way in leaving[step.name.key] for target in way.targets):
                following = earlier.get(target.key)
                if following and qualifier == following[1].qualifier == "N":
                    message = f"this action is off for one scan when `{name}` goes on to `{target.text}`"
                    report.warn(association.span, message, "To keep it on, use S, and R where it should end.")
                    return
        if qualifier in ("N", "L", "D", *PULSES):
            earlier.setdefault(step.name.key, (step, association))


def _can_both_hold(first: Expression, second: Expression) -> bool:
    """True only if some values show it. A condition that is more than logic and limits is let be."""
    values: dict[str, set[Any]] = defaultdict(set)
    tests = [_test(condition, values) for condition in (first, second)]
    cases = islice(product(*(sorted(it, reverse=True) for it in values.values())), _MOST_CASES)
    return any(all(test and test(dict(zip(values, case, strict=True))) for test in tests) for case in cases)


def _test(node: Expression, values: dict[str, set[Any]]) -> Callable[[dict[str, Any]], object] | None:
    """The condition as a function of its variables. Notes in `values` those that are worth trying."""
    if path := path_of(node):
        values[path] |= {False, True}
        return operator.itemgetter(path)
    match node:
        case syntax.Literal(value=constant):
            return lambda _: constant.value
        case syntax.Unary(syntax.Name("NOT")) if inner := _test(node.operand, values):
            return lambda case: not inner(case)
        case syntax.Chain(operands, (syntax.Name(word), *_)) if word in _LOGIC:
            parts = [part for operand in operands if (part := _test(operand, values))]
            if len(parts) == len(operands):
                return lambda case: _LOGIC[word]([bool(part(case)) for part in parts])
        case syntax.Chain((left, syntax.Literal(limit)), (syntax.Name(word),)) if word in _ORDERS:
            if (path := path_of(left)) and not isinstance(number := limit.value, str):
                values[path] |= (
                    {False, True} if isinstance(number, bool) else {number - 1, number, number + 1}
                )
                return lambda case: _ORDERS[word](case[path], number)
    return None

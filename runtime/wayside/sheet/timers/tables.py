"""The sheet's tables of timers, and of the other lengths of time that the logic states."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from wayside.lang import ir, syntax
from wayside.lang.types import Kind
from wayside.sheet.parts import Cell, SheetPart, SheetTable, line_json, line_of
from wayside.sheet.timers.declarations import Declarations, TimeSetting, nodes
from wayside.sheet.timers.excerpts import in_its_line
from wayside.sheet.timers.names import shortened
from wayside.sheet.timers.presets import FoundTimer, find_timers, initial_times
from wayside.site import Site
from wayside.text.diagnostics import Span
from wayside.text.durations import MINUTE, SECOND

_TIMERS = (
    "Instances that share a line and a setting share a row. A clock compares an elapsed time with a limit."
    " It is named by the variable that it times from, or by its function."
    " Those that the site sets come first."
)
_OTHERS = (
    "The other lengths of time in the logic and in its library blocks, such as design times and margins."
)
_FROM_LAYOUT = re.compile(r"\bLAYOUT\.([\w.]+)", re.IGNORECASE)
_ONE_LITERAL = re.compile(r"(\w+ := )?\w+#[\w.]+")


def timers_part(site: Site, program: ir.Program) -> SheetPart:
    declarations = Declarations(site, program)
    timers = find_timers(program, declarations)

    def order(timer: FoundTimer) -> tuple[bool, bool, str, int, int]:
        span, is_set_here = timer.span, any(declarations.is_own(it.span) for it in timer.settings)
        return not declarations.is_own(span), not is_set_here, span.source.name, span.line, timer.preset or 0

    timers.sort(key=order)
    presets = {it.settings[0].span for it in timers if it.preset is not None and len(it.settings) == 1}
    others = [it for it in _stated(program, declarations) if it[1].span not in presets]
    rows = [(time / SECOND, _said(site, setting), line_of(site, setting.span)) for time, setting in others]
    tables = (
        _timers_table(site, timers),
        SheetTable("times", "Other times", ("Value (s)", "As written", "Line"), rows, _OTHERS),
    )
    data = {
        "timers": [_timer_json(site, timer) for timer in timers],
        "times": [{"value_s": time / SECOND, **_setting_json(site, setting)} for time, setting in others],
    }
    return SheetPart(tables, data)


def _stated(program: ir.Program, declarations: Declarations) -> list[tuple[int, TimeSetting]]:
    """Each length of time but zero that the site states, and each that it leaves to the library.

    An initial value such as `LEAST + T#2s` is there as a whole, in place of its parts.
    """
    literals = {it for file in declarations.files for it in nodes(file) if isinstance(it, syntax.Literal)}
    times = {it.span: int(it.value.value) for it in literals if it.value.type.kind is Kind.TIME}
    found = {
        (int(it.initial), setting)
        for it, is_kept in initial_times(program)
        if (setting := declarations.of_initial(it.name))
        and (not setting.text.endswith("[...]") if declarations.is_own(setting.span) else is_kept)
    }
    whole = {setting.span for _, setting in found}
    for span, time in times.items():
        if time and not any(_covers(it, span) for it in whole):
            found.add((time, TimeSetting(span, in_its_line(span))))

    def order(entry: tuple[int, TimeSetting]) -> tuple[bool, str, int, int, int, str]:
        span = entry[1].span
        return (
            not declarations.is_own(span),
            span.source.name,
            span.line,
            span.column,
            entry[0],
            entry[1].text,
        )

    return sorted(found, key=order)


def _covers(outer: Span, inner: Span) -> bool:
    same_line = (outer.source.name, outer.line) == (inner.source.name, inner.line)
    return same_line and outer.column <= inner.column < outer.column + outer.length


def _said(site: Site, setting: TimeSetting) -> str:
    """Its text, with what it comes to and what it takes from the layout."""
    text, named = setting.text, {it.lower() for it in _FROM_LAYOUT.findall(setting.text)}
    if setting.value is not None and not _ONE_LITERAL.fullmatch(text):
        text += f", which is {_shown(setting.value)}"
    given = (it for it in site.provided.constants if it.name in named)
    return text + "".join(f"\nthe layout gives LAYOUT.{it.name} = {it.value}" for it in given if it.value)


def _timers_table(site: Site, timers: Sequence[FoundTimer]) -> SheetTable:
    def places(timer: FoundTimer) -> tuple[Cell, ...]:
        settings = "\n".join(f"{line_of(site, it.span)}: {_said(site, it)}" for it in timer.settings)
        return line_of(site, timer.span), settings

    alike: dict[FoundTimer, list[str]] = defaultdict(list)
    for timer in timers:
        alike[replace(timer, name="")].append(timer.name)
    lists: dict[tuple[str, ...], str] = {}
    rows = [
        ("\n".join(shortened(names, lists)), len(names), it.kind, _value(it), *places(it))
        for it, names in alike.items()
    ]
    every = [
        (it.name, it.kind, _value(it), None if it.preset is None else it.preset / SECOND, *places(it))
        for it in timers
    ]
    note = _TIMERS + "".join(f" {label} is each of {', '.join(names)}." for names, label in lists.items())
    table = SheetTable("timers", "Timers", ("Timer", "Count", "Kind", "Value", "Line", "Set by"), rows, note)
    headings = ("Timer", "Kind", "Value", "Value (s)", "Line", "Set by")
    return replace(table, in_full=replace(table, headings=headings, rows=every))


def _value(timer: FoundTimer) -> str:
    if timer.choices:
        return " or ".join(map(_shown, timer.choices))
    if timer.preset is None:
        return "computed at run time" if timer.called else "never called"
    return _shown(timer.preset)


def _shown(time: int) -> str:
    if time >= 2 * MINUTE and not time % MINUTE:
        return f"{time // MINUTE} min"
    return f"{round(time / SECOND, 3 if time >= SECOND // 10 else 9):.12g} s"


def _timer_json(site: Site, timer: FoundTimer) -> dict[str, Any]:
    return {
        "name": timer.name,
        "kind": timer.kind,
        "value_s": None if timer.preset is None else timer.preset / SECOND,
        "computed": timer.called and timer.preset is None,
        "called": timer.called,
        "choices_s": [time / SECOND for time in timer.choices],
        **line_json(site, timer.span),
        "set_by": [_setting_json(site, setting) for setting in timer.settings],
    }


def _setting_json(site: Site, setting: TimeSetting) -> dict[str, Any]:
    return {**line_json(site, setting.span), "text": setting.text}

"""The sheet's tables of timers, and of the other lengths of time that the logic states."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from wayside.lang import ir, syntax
from wayside.lang.types import Kind
from wayside.sheet.parts import Cell, SheetPart, SheetTable, line_json, line_of
from wayside.sheet.timers.declarations import Declarations, TimeSetting, nodes
from wayside.sheet.timers.names import shortened
from wayside.sheet.timers.presets import FoundTimer, find_timers, fixed_times
from wayside.site import Site
from wayside.text.durations import MINUTE, SECOND

_TIMERS = (
    "Instances that share a line and a setting share a row. A `clock` timer compares an elapsed time with a"
    " limit, and is named by the variable that it times from."
)
_OTHERS = (
    "Lengths of time that are not a timer's whole preset, in the logic and in the library blocks it uses."
)
_COMMENT = re.compile(r"\(\*.*?(\*\)|$)|//.*")


def timers_part(site: Site, program: ir.Program) -> SheetPart:
    declarations = Declarations(site, program)
    timers = find_timers(program, declarations)
    timers.sort(key=lambda it: (not declarations.is_own(it.span), it.span.source.name, it.span.line))
    presets = {it.settings[0].span for it in timers if it.preset is not None and len(it.settings) == 1}
    others = [it for it in _stated(program, declarations) if it[1].span not in presets]
    rows = [(time / SECOND, setting.text, line_of(site, setting.span)) for time, setting in others]
    tables = (
        _timers_table(site, timers),
        SheetTable("times", "Other times", ("Value (s)", "As written", "Line"), rows, _OTHERS),
    )
    data = {
        "timers": [_timer_json(site, timer) for timer in timers],
        "times": [{"value_s": time / SECOND, **_setting_json(site, setting)} for time, setting in others],
    }
    return SheetPart(tables, data)


def _stated(program: ir.Program, declarations: Declarations) -> Iterator[tuple[int, TimeSetting]]:
    """Each length of time but zero that the site spells out, and each that it leaves to the library."""
    for file in declarations.files:
        literals = [it for it in nodes(file) if isinstance(it, syntax.Literal)]
        for it in sorted(set(literals), key=lambda it: (it.span.line, it.span.column)):
            if it.value.type.kind is Kind.TIME and it.value.value:
                text = " ".join(_COMMENT.sub("", it.span.line_text).split())
                yield int(it.value.value), TimeSetting(it.span, text)
    defaults = {
        (int(it.initial), setting)
        for it in fixed_times(program)
        if (setting := declarations.of_initial(it.name)) and not declarations.is_own(setting.span)
    }
    yield from sorted(defaults, key=lambda it: (it[1].span.source.name, it[1].span.line, it[1].text, it[0]))


def _timers_table(site: Site, timers: Sequence[FoundTimer]) -> SheetTable:
    def places(timer: FoundTimer) -> tuple[Cell, ...]:
        settings = "\n".join(f"{line_of(site, it.span)}: {it.text}" for it in timer.settings)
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
    if timer.preset is None:
        return "computed at run time" if timer.called else "never called"
    if timer.preset >= 2 * MINUTE and not timer.preset % MINUTE:
        return f"{timer.preset // MINUTE} min"
    return f"{timer.preset / SECOND:.12g} s"


def _timer_json(site: Site, timer: FoundTimer) -> dict[str, Any]:
    return {
        "name": timer.name,
        "kind": timer.kind,
        "value_s": None if timer.preset is None else timer.preset / SECOND,
        "computed": timer.called and timer.preset is None,
        "called": timer.called,
        **line_json(site, timer.span),
        "set_by": [_setting_json(site, setting) for setting in timer.settings],
    }


def _setting_json(site: Site, setting: TimeSetting) -> dict[str, Any]:
    return {**line_json(site, setting.span), "text": setting.text}

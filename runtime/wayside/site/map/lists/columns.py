"""Decides what each column of an engineer's list means, from its heading and its cells."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator

from wayside.site.map.lists import keys, words
from wayside.site.map.lists.grid import letter
from wayside.site.map.lists.headings import (
    DEVICE_HEADINGS,
    MEANINGS,
    is_private,
    lookalike,
    possible_meanings,
    spelt_as,
    usual_headings,
)
from wayside.site.map.lists.listing import ListChoices, ListColumn, ListTable, UsualHeading
from wayside.site.map.lists.tables import chosen_meaning, is_lone
from wayside.site.priority import Priority
from wayside.site.yaml.reader import describe
from wayside.text.diagnostics import Diagnostic
from wayside.text.tables import aligned

_SAMPLE = 200
_NOT_TO_LOSE = ("safe", "safe_state", "fail_state", "invert", "scale")
_COULD_BE = {
    "safe": "a safe state",
    "invert": "something that inverts a signal",
    "scale": "a scale",
    "divisor": "a scale",
    "order": "a byte order",
    "address": "an address",
}
_SAFE_WORDS = re.compile(
    r"\bfail(s|ure)?\b|fail.?safe|safe (state|value)|energi[sz]|hold last|^f[oc]$|^(on|off)$", re.IGNORECASE
)
_INVERTING_WORDS = re.compile(r"\binverted\b|active.low|^n\.?c\.?$|normally.closed", re.IGNORECASE)
_ORDER_WORDS = re.compile(r"(word|byte)s?.?swap|little.?endian|low word|\b(cdab|badc|dcba)\b", re.IGNORECASE)
#: Keys whose names have other uses as headings, and what a cell is like if it is the key.
_KEY_CELLS = {
    **dict.fromkeys(("alarm", "hold", "refresh"), "y|yes|n|no|true|false|on|off|[01x]"),
    "poll": r"(t#)?[0-9.]+ ?[a-z]+",
    "bit": "[0-9]+([.,]0)?",
}


def assign_meanings(table: ListTable, choices: ListChoices, devices: Collection[str]) -> None:
    """`devices` are the names of those that are known, squeezed."""
    cells = {column.position: _sample(table, column, choices) for column in table.columns}
    for column in table.columns:
        if chosen := chosen_meaning(column.spellings, column.position, choices):
            column.meaning, column.chosen = "" if chosen == "none" else chosen, True
    own_keys = {keys.key_of(column.heading) for column in table.columns}
    has_usual_address = any(
        "address" in possible_meanings(column.heading) and keys.key_of(column.heading) in ("", "address")
        for column in table.columns
    )

    def names_device(text: str) -> bool:
        return words.squeezed(text) in devices

    usual = [
        UsualHeading("device", DEVICE_HEADINGS[0], names_device),
        UsualHeading("device", DEVICE_HEADINGS[1], names_device, sure=False),
        *usual_headings(),
    ]
    other_rows = words.row_kind(table.grid.title) == ("devices", "") or any(
        (kind := words.row_kind(cell)) and kind[0] in ("devices", "commands")
        for column in table.columns
        if "section" in possible_meanings(column.heading)
        for cell in cells[column.position]
    )
    table.own = (
        {"section", "name"} <= own_keys
        and ({"table", "address"} <= own_keys or not has_usual_address)
        and may_be_export(table, other_rows)
    )
    bids: list[tuple[tuple[float, ...], int, str]] = []
    for column in table.columns:
        key, texts = keys.key_of(column.heading), cells[column.position]
        if column.chosen:
            continue
        if key and table.own and (other_rows or key in keys.point_keys()):
            bids.append(((-1.0,), column.position, key))
        for depth, spelling in enumerate(column.spellings):
            for rank, each in enumerate(usual):
                if spelt_as(spelling, each.pattern):
                    fit = _share(each.fits, texts)
                    if each.sure or fit > 0.5:
                        bids.append((_worth(each, fit, depth, rank), column.position, each.meaning))
        if key and _is_key(key, texts, other_rows):
            bids.append(((2.0,), column.position, key))
        elif other_rows and texts and all(text.startswith("/") for text in texts):
            # A key with a heading of its own, such as `serial`, is plainly meant where its cells are paths.
            key = keys.plain_heading(column.heading)
            bids += [((2.0,), column.position, key)] if key in keys.all_keys() else []
    by_position = {column.position: column for column in table.columns}
    for _, position, meaning in sorted(bids):
        if not by_position[position].meaning and not table.column(meaning):
            by_position[position].meaning = meaning
    _tell_offsets_apart(table)
    ranks = table.column("priority")
    if ranks and not ranks.chosen and not holds_priorities(table, ranks, table.column("alarm")):
        ranks.meaning = ""
        ranks.notes["a priority is low, medium or high, on a row that is an alarm"] = None


def holds_priorities(table: ListTable, column: ListColumn, alarm: ListColumn | None) -> bool:
    """`Priority` may also head the order of polling or of work, or grades that are not wayside's."""
    return all(
        cell.strip().lower() in tuple(Priority) and alarm and words.flag(row.get(alarm.position, "no"))
        for row in table.rows
        if (cell := row.get(column.position)) and not is_lone(row)
    )


def may_be_export(table: ListTable, has_other_rows: bool) -> bool:
    """Release 0.1.0 took `Direction` for `section` in CSV. In a workbook of points, it marks no export."""
    headings = [column.heading.lower() for column in table.columns]
    return bool(table.grid.delimiter) or has_other_rows or "section" in headings


def _worth(heading: UsualHeading, fit: float, depth: int, rank: int) -> tuple[float, ...]:
    """The lowest is served first."""
    by_cells = heading.meaning in ("section", "table", "address")
    weak_address = heading.meaning == "address" and not heading.sure
    return (fit <= 0.5, depth, weak_address, -fit if by_cells else -1, rank)


def _sample(table: ListTable, column: ListColumn, choices: ListChoices) -> Counter[str]:
    """Its commonest cells, and how often each occurs."""
    found = (row.get(column.position) for row in table.rows if not is_lone(row))
    common = Counter(choices.words.get(it.lower(), it) for it in found if it).most_common(_SAMPLE)
    return Counter({it: count for it, count in common if not words.is_blank(it) and not words.is_spare(it)})


def _share(fits: Callable[[str], float], texts: Counter[str]) -> float:
    return round(sum(fits(text) * count for text, count in texts.items()) / (texts.total() or 1), 3)


def _is_key(key: str, texts: Counter[str], other_rows: bool) -> bool:
    if key not in keys.point_keys():
        return other_rows
    if any(each.meaning == key for each in usual_headings()) or key in ("device", "ref"):
        return False
    pattern = _KEY_CELLS.get(key, ".*")
    return _share(lambda text: bool(re.fullmatch(pattern, text.lower())), texts) > 0.5


def _tell_offsets_apart(table: ListTable) -> None:
    """`Offset` also heads an address that counts from the start of its table."""
    offset, address = table.column("offset"), table.column("address")
    if not offset or offset.chosen or table.own or not spelt_as(offset.heading, "offset"):
        return
    if not address:
        offset.meaning = "offset" if any(map(table.column, keys.address_keys())) else "address"
        return
    pairs = [(row.get(address.position, ""), row.get(offset.position, "")) for row in table.rows]
    gaps = {
        int(full[-4:]) - int(part) if re.fullmatch("[0-9]{1,5}", part) else None
        for full, part in pairs
        if re.fullmatch("[0-9]+", full)
    }
    if gaps in ({0}, {1}):
        # A few rows may agree by chance, so then the column gets a warning.
        offset.meaning, offset.chosen = "", len(set(pairs)) > 2
        offset.notes["it repeats the address"] = None


def column_remarks(table: ListTable) -> Iterator[Diagnostic]:
    """What is wrong with the columns, and which of those left out it may be unsafe to lose."""
    for column in table.columns:
        heading, first = column.heading, table.column(column.meaning)
        texts = [it for row in table.rows if not is_lone(row) and (it := row.get(column.position))]
        texts = [text for text in texts if not words.is_blank(text)]
        if column.meaning and first is not column:
            yield Diagnostic(heading.span, f"there are two `{column.meaning}` columns", _leave_out(column))
        if column.meaning or column.chosen or is_private(heading) or not texts:
            continue
        key = keys.key_of(heading)
        twin = table.column(key) if table.own and key else None
        same = (it for it in table.columns if it.meaning and it.spellings == column.spellings)
        wanted = map(keys.heading_of, keys.point_keys()) if table.own else _NOT_TO_LOSE
        close = "" if possible_meanings(heading) else _slip_for(heading, wanted)
        if twin := twin or next((it for it in same if it.meaning != "description"), None):
            yield Diagnostic(heading.span, f"there are two `{twin.meaning}` columns", _leave_out(column))
        elif not heading and table.grid.delimiter and not any(it.heading for it in _after(table, column)):
            hint = f"Give the column a heading, or put text that holds a {table.grid.delimiter!r} in quotes."
            yield from (Diagnostic(it.span, f"{describe(it)} is under no heading", hint) for it in texts)
        elif (doubt := doubt_about(column, texts, not _only_marks_fail_safe(table, heading, texts))) and (
            doubt.severity == "error" or not close
        ):
            yield doubt
        elif close:
            hint = f"Did you mean `{close}`? {_leave_out(column)}"
            yield Diagnostic(heading.span, f"unknown column {describe(heading)}", hint)
        elif table.own and heading:
            yield no_key(column)
        elif not heading:
            message = f"column {letter(column.position)} has no heading, and is left out"
            yield Diagnostic(heading.span, message, _settle(column, "MEANING"), "warning")


def _only_marks_fail_safe(table: ListTable, heading: str, texts: Iterable[str]) -> bool:
    """`Fail Safe?` with yes and no, beside the column that gives the state."""
    answers = all(words.state(text) == "answer" for text in texts)
    return answers and spelt_as(heading, "failsafe") and table.column("safe") is not None


def _slip_for(heading: str, wanted: Iterable[str]) -> str:
    """Strict, since `Cable` is no slip for `table` or `scale`."""
    plain = keys.plain_heading(heading)[:100]
    close = (
        each
        for each in wanted
        if sorted(each) == sorted(plain) or difflib.SequenceMatcher(None, each, plain).ratio() > 0.85
    )
    return next(close, "")


def _after(table: ListTable, column: ListColumn) -> Iterator[ListColumn]:
    return (other for other in table.columns if other.position > column.position)


def no_key(column: ListColumn) -> Diagnostic:
    message = f"column {describe(column.heading)} is no key of the map, and is left out"
    return Diagnostic(column.heading.span, message, severity="warning")


def doubt_about(column: ListColumn, texts: Collection[str], may_stop: bool = True) -> Diagnostic | None:
    """For a column that is left out, but looks as if it changes what a point does."""
    name = describe(column.spellings[0]) if column.heading else letter(column.position)
    found = lookalike(column.spellings[0])
    for meaning, pattern in (("safe", _SAFE_WORDS), ("invert", _INVERTING_WORDS), ("order", _ORDER_WORDS)):
        if not found and (text := next(filter(pattern.search, texts), None)):
            found, name = (meaning, False), f"{name}, with {describe(text)},"
    if not found:
        return None
    meaning, stop = found[0], found[1] and may_stop
    hint = _settle(column, meaning)
    if meaning == "scale":
        hint += " If it divides the raw value, its meaning is `divisor`."
    outcome = "but wayside cannot tell how to use it" if stop else "and is left out"
    message = f"column {name} looks like {_COULD_BE[meaning]}, {outcome}"
    return Diagnostic(column.heading.span, message, hint, "error" if stop else "warning")


def _flag_for(column: ListColumn, meaning: str) -> str:
    name = column.spellings[0]
    easy_to_type = re.fullmatch("[A-Za-z][-A-Za-z0-9 /()_.]{0,40}", name)
    return f'--column "{name if easy_to_type else letter(column.position)}={meaning}"'


def _settle(column: ListColumn, meaning: str) -> str:
    return f"To use it, add {_flag_for(column, meaning)}. To leave it out, add {_flag_for(column, 'none')}."


def _leave_out(column: ListColumn) -> str:
    return f"To leave this one out, add --column {letter(column.position)}=none."


def column_report(table: ListTable) -> list[str]:
    """How each column was understood."""
    line = min(column.heading.span.line for column in table.columns)
    rows = [
        (
            f"  {letter(column.position)}",
            column.spellings[0][:40] or "(no heading)",
            column.meaning or "left out",
            "; ".join(column.notes) or MEANINGS.get(column.meaning, ""),
        )
        for column in table.columns
    ]
    return [*aligned([[f"{table.grid.source.name}, with its headings in row {line}:"]]), *aligned(rows)]

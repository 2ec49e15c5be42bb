"""Rows of keys to a checked YAML map. Mistakes are located in the list."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache

from wayside.site.map.io_map import IoMap
from wayside.site.map.lists import keys
from wayside.site.map.lists.grid import Cell
from wayside.site.map.lists.listing import ListRow
from wayside.site.map.protocol import protocols
from wayside.site.map.reader import SECTIONS, build_io_map
from wayside.site.yaml.fields import choose
from wayside.site.yaml.reader import FORMAT, Problem
from wayside.site.yaml.tree import Mapping, Text, mapping_at, text_at, yaml_scalar
from wayside.text.diagnostics import Diagnostic, InputError, Span, printable

#: Other YAML readers take 00010 for octal.
_PADDED = re.compile("0[0-9]+")


def assemble(
    rows: Iterable[ListRow], kept: dict[str, Mapping], start: Span, errors: list[Diagnostic]
) -> tuple[str, IoMap]:
    """Raises InputError with `errors` and its own. Entries that the rows lack are taken from `kept`."""
    root, errors = mapping_at(start), list(errors)
    root[text_at("format", start)] = text_at(str(FORMAT), start)
    sections = {section: mapping_at(start) for section in SECTIONS}
    first: dict[tuple[str, str], ListRow] = {}
    for row in rows:
        name = row.name
        try:
            entry = _entry(row)
        except InputError as error:
            errors += error.diagnostics
            continue
        if row.section == "format":
            root[text_at("format", name.span)] = name
        elif (earlier := first.setdefault((row.section, name.lower()), row)) is not row:
            errors.append(_duplicate(row, earlier))
        else:
            sections[row.section][name] = entry
    for section, entries in kept.items():
        for key, settings in entries.items():
            if (section, key.lower()) not in first:
                sections[section][key] = settings if isinstance(settings, Mapping) else mapping_at(key.span)
    root.update({text_at(name, start): entries for name, entries in sections.items() if entries})
    try:
        io_map = build_io_map(root, errors)
    except InputError as error:
        raise InputError(_in_list_terms(d) for d in error.diagnostics) from None
    if not first:
        raise InputError.at(start, "there are no rows under the header", "Add a row for each tag.")
    return "".join(_yaml(sections, {key: row.listed_as for key, row in first.items()})), io_map


def _duplicate(row: ListRow, earlier: ListRow) -> Diagnostic:
    span, title = earlier.name.span, earlier.table.grid.title
    place = f"in row {span.line} of sheet `{title}`" if title else f"on line {span.line}"
    spelt = f", as `{earlier.listed_as}`" * bool(earlier.listed_as)
    hint = f"It is first given {place}{spelt}. Rename or remove one."
    return Diagnostic(row.name.span, f"duplicate name `{row.name}`", hint)


def _entry(row: ListRow) -> Mapping:
    cells = dict(row.cells)
    table, address = cells.pop("table", None), cells.pop("address", None)
    if table and address:
        try:
            key = choose(table, {name: name for each in protocols() for name in each.csv_tables})
        except Problem as problem:
            raise InputError.at(table.span, str(problem), problem.hint) from None
        if key in cells:
            raise InputError.at(address.span, f"this row gives its {key} twice", "Remove one.")
        cells[key] = address
    elif alone := table or address:
        hint = "A wire address, from 0, needs both. A data sheet's number, such as 40021, goes under `ref`."
        raise InputError.at(alone.span, "`table` and `address` go together", hint)
    entry, holds_text = mapping_at(row.name.span), keys.holds_text(cells.get("type", ""))
    for key in sorted(cells, key=lambda key: (key == "description", _key_order().get(key, 0))):
        cell = cells[key]
        plain = cell if key in keys.DECIMALS and holds_text else _number(key, cell, row.table.grid.delimiter)
        entry[text_at(key, cell.span)] = text_at(plain, cell.span, cell.style)
    return entry


@cache
def _key_order() -> dict[str, int]:
    order = ("protocol", "device", *(key for each in protocols() for key in each.csv_first), *keys.all_keys())
    return {key: order.index(key) for key in order}


def _number(key: str, cell: Cell, delimiter: str) -> str:
    if any(key in each.csv_whole for each in protocols()):
        return re.sub(r"^([0-9]+)[.,]0$", r"\1", cell)
    if key not in keys.DECIMALS or cell.numeric or not keys.DECIMAL.fullmatch(cell):
        return cell
    if keys.GROUPED.fullmatch(cell) and ("," in cell or delimiter == ";"):
        hint = f"Write {re.sub('[.,]', '', cell)} for the one, or {cell}0 for the other."
        raise InputError.at(cell.span, f"`{cell}` could be thousands or a decimal fraction", hint)
    return cell.replace(",", ".")


def _in_list_terms(diagnostic: Diagnostic) -> Diagnostic:
    span, message = diagnostic.span, diagnostic.message
    if message.startswith("unknown key"):
        return Diagnostic(span, message.replace("unknown key", "this kind of row has no"), "Empty the cell.")
    return diagnostic


def _yaml(sections: dict[str, Mapping], listed_as: dict[tuple[str, str], str]) -> Iterator[str]:
    prose = {"description", "at", *(key for each in protocols() for key in each.csv_text)}
    yield f"format: {FORMAT}\n"
    for section, entries in sections.items():
        if entries:
            yield f"\n{section}:\n"
        for name, entry in entries.items():
            assert isinstance(entry, Mapping)
            pairs = (
                f"{key}: {yaml_scalar(value, as_text=key in prose or bool(_PADDED.fullmatch(value)))}"
                for key, value in entry.items()
                if isinstance(value, Text)
            )
            spelt = listed_as.get((section, name.lower()))
            comment = f"  # {printable(spelt)}" if spelt else ""
            yield f"  {yaml_scalar(name)}: {{{', '.join(pairs)}}}{comment}\n"

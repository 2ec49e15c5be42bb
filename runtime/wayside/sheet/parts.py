"""What a sheet is made of. Text, CSV and the page are all written from these."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wayside.site import Site
from wayside.text.diagnostics import Span, placed

#: Text, which may have several lines, or a number, or nothing.
Cell = str | float | None


@dataclass(frozen=True)
class SheetTable:
    """`name` names its CSV file. If it is shortened for a reader, that file has the table `in_full`.

    Rows that agree in their first `grouped_by` cells are set apart from the others.
    """

    name: str
    title: str
    headings: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    in_full: SheetTable | None = None
    grouped_by: int = 0


@dataclass(frozen=True)
class SheetPart:
    """Some tables, and the same as JSON `data`. `findings` says what is wrong, and `gaps` what is unknown."""

    tables: Sequence[SheetTable] = ()
    data: dict[str, Any] = field(default_factory=dict)
    findings: Sequence[str] = ()
    gaps: Sequence[str] = ()


@dataclass(frozen=True)
class DataSheet:
    site: Site
    parts: Sequence[SheetPart]

    @property
    def tables(self) -> list[SheetTable]:
        return [table for part in self.parts for table in part.tables]

    @property
    def findings(self) -> list[str]:
        return [finding for part in self.parts for finding in part.findings]

    @property
    def gaps(self) -> list[str]:
        return [gap for part in self.parts for gap in part.gaps]

    @property
    def verdict(self) -> list[str]:
        lines = [*(f"FAIL: {it}." for it in self.findings), *(f"Incomplete: {it}." for it in self.gaps)]
        return lines or ["Nothing on this sheet fails."]


def file_of(site: Site, span: Span) -> str:
    """From the site's folder, so that a filed sheet does not depend on where it was made."""
    name = span.source.name
    if any(name == source.name for source in site.library):
        return name
    path, folder = Path(name).resolve(), site.folder.resolve()
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path.name


def line_of(site: Site, span: Span) -> str:
    return placed(f"{file_of(site, span)}:{span.line}", span.within)


def line_json(site: Site, span: Span) -> dict[str, Any]:
    return {"file": file_of(site, span), "line": span.line} | ({"within": span.within} if span.within else {})

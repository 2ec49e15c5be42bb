"""What the steps of an import hand to each other, and what a protocol adds to them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pkgutil import resolve_name

from wayside.site.map.lists.grid import Cell, CellGrid, GridRow, cell_at
from wayside.site.map.protocol import protocols
from wayside.site.yaml.reader import describe
from wayside.site.yaml.tree import stop_at_flood
from wayside.text.diagnostics import Diagnostic, first_few


@dataclass(frozen=True)
class ListChoices:
    """What the user says that a list does not. The keys of `words` and `addresses` are in lower case."""

    #: A meaning, or `none`, by a column's heading or letter.
    columns: dict[str, str] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    #: A value for the points that have none, by its meaning.
    fill: dict[str, str] = field(default_factory=dict)
    #: `from-0`, `from-1` or `wire`, by device. The key for all other devices is empty.
    addresses: dict[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True)
class UsualHeading:
    """`pattern` matches a whole heading, in lower case and with only its letters and digits.

    `fits` says how well one cell suits the meaning, from 0 to 1. A heading that is not `sure` has other uses,
    so it counts only if most of its cells fit.
    """

    meaning: str
    pattern: str
    fits: Callable[[str], float] = bool
    sure: bool = True


@dataclass
class ListColumn:
    position: int
    #: Empty if it has none. `spellings` are the ways to read a heading of two rows, the fullest first.
    heading: Cell
    spellings: tuple[str, ...]
    #: Empty if it is left out.
    meaning: str = ""
    #: The user gave the meaning.
    chosen: bool = False
    #: More about how it was read, for the report.
    notes: dict[str, None] = field(default_factory=dict)


@dataclass
class ListTable:
    """A header and the rows under it."""

    grid: CellGrid
    columns: list[ListColumn]
    rows: list[GridRow]
    #: The lone cell of the row above the header, which may say what kind of rows follow.
    caption: str = ""
    #: It has the headings of an export, so a key means just what it does in the map.
    own: bool = False

    def column(self, meaning: str) -> ListColumn | None:
        return next((column for column in self.columns if column.meaning == meaning), None)


@dataclass
class ListRow:
    """One entry. The steps turn its `cells` into keys of the map."""

    table: ListTable
    name: Cell
    cells: dict[str, Cell]
    #: A section of the map, once it is known.
    section: str = ""
    #: `digital` or `analogue`, if the list says so.
    signal: str = ""
    #: The list's own spelling of the name, if that is no identifier.
    listed_as: str = ""
    sound: bool = True

    def put(self, key: str, value: object, origin: Cell) -> None:
        self.cells[key] = cell_at(str(value), origin.span)

    def heading(self, meaning: str) -> str:
        column = self.table.column(meaning)
        return column.spellings[0] if column else ""

    def note(self, meaning: str, text: str) -> None:
        if column := self.table.column(meaning):
            column.notes[text] = None


class Remarks:
    """An import's errors and warnings. A column often has one cause in every row, which is said once."""

    def __init__(self) -> None:
        self.others: list[Diagnostic] = []
        self._causes: dict[tuple[str, str, str], list[Cell]] = {}

    def refuse(self, row: ListRow, cell: Cell, cause: str, hint: str) -> None:
        """`cause` completes a sentence that begins with the cell."""
        row.sound = False
        self._causes.setdefault((cause, hint, "error"), []).append(cell)

    def warn(self, cell: Cell, cause: str, hint: str) -> None:
        self._causes.setdefault((cause, hint, "warning"), []).append(cell)

    def diagnostics(self, severity: str) -> list[Diagnostic]:
        found = [each for each in self.others if each.severity == severity]
        for (cause, hint, level), (first, *rest) in self._causes.items():
            if level == severity:
                more = first_few([f"{describe(cell)} (row {cell.span.line})" for cell in rest], 8)
                whole_hint = f"{hint} The same goes for {more}." if rest else hint
                found.append(Diagnostic(first.span, f"{describe(first)} {cause}", whole_hint, severity))
        if severity == "error":
            stop_at_flood(found)
        return found


class ListReader(ABC):
    """How one protocol's addresses are written in engineers' lists."""

    headings: tuple[UsualHeading, ...]

    @abstractmethod
    def read(self, rows: list[ListRow], choices: ListChoices, remarks: Remarks) -> None:
        """Turn the cells of its meanings into keys, in all the points of its devices.

        It may give a row the `section` or `signal` that its address implies.
        """

    def finish(self, row: ListRow, remarks: Remarks) -> None:  # noqa: B027
        """Add what follows from a point's type and scale, once those are read."""


@cache
def list_readers() -> dict[str, ListReader]:
    """By the protocol's title."""
    return {each.title: resolve_name(each.list_reader) for each in protocols() if each.list_reader}

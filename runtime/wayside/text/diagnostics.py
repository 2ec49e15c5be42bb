"""Located messages about a user's file. One form serves ST, YAML and CSV."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

_SHOWN_WIDTH = 160
#: A password where none belongs: in a URL, or as a key's value. Messages reach logs and alarms.
_PASSWORD = re.compile(
    r"""(://[^\s:/@]*:)([^\s`]+(?=@))|(\bpassword: +)("[^"]*"|'[^']*'|[^,}]+)""", re.IGNORECASE
)


@dataclass(frozen=True)
class Source:
    """A file's decoded text, with `\\n` line ends, under the name that messages show.

    `dialect` is the one that its site chose for a file of logic, if any. See `wayside.lang.dialects`.
    """

    name: str
    text: str = field(repr=False)
    dialect: str = ""

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def span(self, line: int = 1, column: int = 1, length: int = 1) -> Span:
        return Span(self, line, column, length)


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of one line. Lines and columns count from 1.

    Nobody knows a diagram by its lines of XML, so `within` names the place as its editor shows it.
    """

    source: Source
    line: int
    column: int
    length: int = 1
    within: str = ""

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    @property
    def place(self) -> str:
        """Such as "plc.xml:212 (in main, rung 2, coil 7 `motor`)"."""
        return placed(f"{self.source.name}:{self.line}", self.within)

    @property
    def line_text(self) -> str:
        lines = self.source.lines
        return lines[self.line - 1] if 0 < self.line <= len(lines) else ""


@dataclass(frozen=True, slots=True)
class Snippet:
    """Text inside a file of another language, such as an ST expression in YAML, and where it starts."""

    text: str
    span: Span


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """What is wrong (`message`) and what would be right (`hint`).

    `span` is None only for a mistake that is in no file, such as a command-line argument.
    """

    span: Span | None
    message: str
    hint: str = ""
    severity: str = "error"

    def __post_init__(self) -> None:
        if self.span and self.span.within and self.span.within not in self.message:
            object.__setattr__(self, "message", placed(self.message, self.span.within))

    def __str__(self) -> str:
        place = f"{self.span}: " if self.span else ""
        lines = [f"{place}{self.severity}: {self.message}"]
        if self.span and self.span.line_text.strip():
            lines += _excerpt(self.span)
        if self.hint:
            lines.append(f"  {self.hint}")
        return "\n".join(printable(line) for line in lines)

    def as_json(self) -> dict[str, str | int | None]:
        span = self.span
        return {
            "file": span.source.name if span else None,
            "line": span.line if span else None,
            "column": span.column if span else None,
            "severity": self.severity,
            "message": self.message,
            "hint": self.hint,
        }


class InputError(Exception):
    """Bad input from a user. Holds every mistake found, once each, in file order."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        unique = list(dict.fromkeys(diagnostics))
        files = list(dict.fromkeys(d.span.source.name for d in unique if d.span))
        unique.sort(
            key=lambda d: (files.index(d.span.source.name), d.span.line, d.span.column) if d.span else (-1,)
        )
        self.diagnostics = tuple(unique)
        super().__init__(self.diagnostics)

    @classmethod
    def at(cls, span: Span | None, message: str, hint: str = "") -> InputError:
        return cls([Diagnostic(span, message, hint)])

    @property
    def summary(self) -> str:
        """The first mistake in one line, and how many follow."""
        first, more = self.diagnostics[0], len(self.diagnostics) - 1
        place = f"{first.span}: " if first.span else ""
        return printable(place + first.message) + f" (and {more} more)" * (more > 0)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def placed(text: str, within: str) -> str:
    """`text`, and then the `within` of a span if it has one."""
    return f"{text} (in {within})" if within else text


def nearest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A hint that names the choice closest to `word`, whatever its letter case, or else `otherwise`."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower()[:200], by_lower, n=1)
    return f"Did you mean `{by_lower[close[0]]}`?" if close else otherwise


def unknown(what: str, name: str, known: Collection[str], span: Span | None) -> Iterator[Diagnostic]:
    """An error, unless `name` is known."""
    if name not in known:
        listed = f"The choices are {', '.join(known)}." if 0 < len(known) <= 20 else "Check the name."
        hint = nearest(name, known, listed if known else "There are none here.")
        yield Diagnostic(span, f"there is no {what} `{name}`", hint)


def first_few(items: Sequence[str], most: int) -> str:
    """Such as "a, b and 3 more"."""
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def printable(text: str) -> str:
    """`text` with nothing in it that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def without_passwords(text: str) -> str:
    """Of the same length."""
    return _PASSWORD.sub(lambda found: (found[1] or found[3]).ljust(len(found[0]), "*"), text)


def _excerpt(span: Span) -> list[str]:
    start = 0 if span.column < _SHOWN_WIDTH else span.column - _SHOWN_WIDTH // 2
    is_yaml = span.source.name.lower().endswith((".yaml", ".yml"))
    shown = (without_passwords(span.line_text) if is_yaml else span.line_text)[
        start : start + _SHOWN_WIDTH
    ].rstrip()
    indent = span.column - 1 - start
    width = max(1, min(span.length, len(shown) - indent))
    gutter = f"  {span.line} | "
    return [gutter + shown, " " * (len(gutter) - 2) + "| " + " " * indent + "^" * width]

"""Aligned columns and counted nouns, for every report that a command prints."""

from __future__ import annotations

from collections.abc import Container, Sequence

from wayside.text.diagnostics import printable


def aligned(rows: Sequence[Sequence[str]], to_the_right: Container[int] = ()) -> list[str]:
    """A line for each row, with nothing in it that a terminal would act on."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if n in to_the_right else str.ljust for n in range(len(widths))]
    lines = ("  ".join(pads[n](cell, widths[n]) for n, cell in enumerate(row)) for row in rows)
    return [printable(line).rstrip() for line in lines]


def columns(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table. A heading that starts with `>` sets its column to the right."""
    to_the_right = [n for n, heading in enumerate(headings) if heading.startswith(">")]
    return aligned([[heading.lstrip(">") for heading in headings], *rows], to_the_right)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"

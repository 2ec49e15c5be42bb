"""Quotes the logic as it is written, on one line and without its comments."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from wayside.lang.xml.passages import passage_at
from wayside.text.diagnostics import Span

_COMMENT = re.compile(r"\(\*.*?(\*\)|\Z)|/\*.*?(\*/|\Z)|//[^\n]*", re.DOTALL)
_TOKEN = re.compile(r"'[^']*'|\w+|:=|=>|<>|[<>]=?|.", re.DOTALL)
_ORDERINGS = ("<", "<=", ">", ">=")
_ENDS_EXPRESSION = frozenset((";", ",", "THEN", "DO", "OF", "TO", "BY", "END_REPEAT"))
_ENDS_OPERAND = _ENDS_EXPRESSION | {"AND", "OR", "XOR", "&", ":=", "=", "<>"}
_MOST_LINES = 12


def plain(text: str) -> str:
    return " ".join(_COMMENT.sub(" ", text).split())


def written(span: Span) -> str:
    """The expression there. A span stops at the end of its line, but this goes on to the expression's end."""
    if not (found := passage_at(span)):
        return _drawn(span)
    passage, start = found
    lines = passage[start:].split("\n", _MOST_LINES + 1)[: _MOST_LINES + 1]
    # In XML, a span may also count the characters of an escape.
    if span.length < len(lines[0]) and span.line_text.startswith(lines[0][: span.length], span.column - 1):
        return lines[0][: span.length]
    return "".join(_until(_TOKEN.findall(plain("\n".join(lines))), _ENDS_EXPRESSION, "([", ")]")).strip()


def in_its_line(span: Span) -> str:
    """The word there, and the line around it unless it stands alone, as on a pin."""
    if not (found := passage_at(span)):
        return _drawn(span)
    passage, start = found
    word, before = passage[start : start + span.length], passage.rfind("\n", 0, start)
    line = plain(passage[before + 1 :].partition("\n")[0])
    return word if word == passage.strip() else f"{word} in: {line}"


def _drawn(span: Span) -> str:
    return f"what is wired from {span.within.rpartition(', ')[2]}"


def comparisons(expression: str) -> list[str]:
    """Those that read the clock. If none does, all that ask which side is greater."""
    tokens, found = _TOKEN.findall(expression), []
    for n, token in enumerate(tokens):
        if token in _ORDERINGS:
            left = list(_until(reversed(tokens[:n]), _ENDS_OPERAND, ")]", "(["))
            right = _until(tokens[n + 1 :], _ENDS_OPERAND, "([", ")]")
            found.append("".join([*reversed(left), token, *right]).strip())
    return [it for it in found if "TIME()" in it.upper()] or found


def _until(tokens: Iterable[str], ends: frozenset[str], opening: str, closing: str) -> Iterator[str]:
    """Up to one of `ends` outside brackets, or to a bracket that was opened before these tokens."""
    depth = 0
    for token in tokens:
        depth += (token in opening) - (token in closing)
        if depth < 0 or (depth == 0 and token.upper() in ends):
            return
        yield token

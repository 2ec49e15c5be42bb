"""The pieces of Structured Text that stand in an XML file. Each function raises Mistake for a bad one."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from wayside.lang import syntax
from wayside.lang.report import Report
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.expressions import expression
from wayside.lang.st.lexer import tokenize
from wayside.lang.st.statements import body
from wayside.lang.xml.tree import XmlText

_T = TypeVar("_T")


def cursor_over(text: XmlText, report: Report) -> Cursor:
    return Cursor(tokenize(text.text, text.span, report, text.place), report)


def whole(parse: Callable[[Cursor], _T], text: XmlText, report: Report) -> _T:
    """What `parse` reads, which must be all of the text."""
    cursor = cursor_over(text, report)
    parsed = parse(cursor)
    if cursor.token.kind != "end":
        raise cursor.unexpected("nothing more", "Remove this, or add what is missing before it.")
    return parsed


def name_in(text: XmlText, report: Report) -> syntax.Name:
    return whole(Cursor.name, text, report)


def expression_in(text: XmlText, report: Report) -> syntax.Expression:
    return whole(expression, text, report)


def statements_in(text: XmlText, report: Report) -> syntax.Statements:
    return whole(body, text, report)

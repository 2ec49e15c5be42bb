"""A position in the tokens, with the messages for a token that is not the one expected."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import replace
from typing import TypeVar

from wayside.lang.report import Mistake, Report
from wayside.lang.st.lexer import KEYWORDS, Token
from wayside.lang.syntax import Name
from wayside.text.diagnostics import Diagnostic, InputError, Span

MAX_NESTING = 64

_T = TypeVar("_T")


class Cursor:
    def __init__(self, tokens: list[Token], report: Report) -> None:
        self.tokens = tokens
        self.report = report
        self.position = 0
        self.token = tokens[0]
        self._depth = 0

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[max(0, min(self.position + ahead, len(self.tokens) - 1))]

    def take(self) -> Token:
        taken = self.token
        if taken.kind != "end":
            self.position += 1
            self.token = self.tokens[self.position]
        return taken

    def accept(self, kind: str) -> Token | None:
        return self.take() if self.token.kind == kind else None

    @property
    def word(self) -> str:
        """The current name in upper case, for words that are keywords only in their place."""
        return self.token.text.upper() if self.token.kind == "name" else ""

    def accept_word(self, word: str) -> bool:
        return self.word == word and bool(self.take())

    def expect(self, kind: str, hint: str = "") -> Token:
        if self.token.kind != kind:
            raise self.unexpected(f"`{kind}`", hint or f"Add `{kind}`.")
        return self.take()

    def name(self, what: str = "a name") -> Name:
        if self.token.kind != "name":
            reserved = self.token.kind in KEYWORDS
            hint = f"{self.token.kind} is a keyword." if reserved else "A name starts with a letter or `_`."
            raise self.unexpected(what, hint)
        token = self.take()
        return Name(token.text, token.span)

    def semicolon(self) -> None:
        """A `;` left off the end of a line is reported there, and parsing goes on."""
        if self.accept(";"):
            return
        last = self.peek(-1).span
        if self.token.kind == "bad" or (
            self.token.span.line == last.line and self.token.kind not in KEYWORDS
        ):
            raise self.unexpected("`;`", "End the statement with `;`, or add the missing operator.")
        self.report.error(
            replace(last, column=last.column + last.length, length=1), "`;` is missing", "Add `;`."
        )

    def unexpected(self, wanted: str, hint: str) -> Mistake:
        if "bad" in (self.token.kind, self.peek().kind):
            return Mistake()
        found = "the end of the text" if self.token.kind == "end" else f"`{self.token.text[:40]}`"
        return Mistake(self.token.span, f"expected {wanted}, but found {found}", hint)

    def skip_to(self, kinds: Container[str]) -> None:
        while self.token.kind != "end" and self.token.kind not in kinds:
            self.take()

    def separated(self, parse: Callable[[Cursor], _T]) -> tuple[_T, ...]:
        items = [parse(self)]
        while self.accept(","):
            items.append(parse(self))
        return tuple(items)

    def since(self, start: Span) -> Span:
        """From `start` to the last token taken, or to the end of the line."""
        last = self.peek(-1).span
        end = last.column + last.length if last.line == start.line else len(start.line_text) + 1
        return Span(start.source, start.line, start.column, end - start.column, start.within)

    def nested(self, parse: Callable[[Cursor], _T]) -> _T:
        if self._depth >= MAX_NESTING:
            message = f"this is nested more than {MAX_NESTING} deep"
            too_deep = Diagnostic(self.token.span, message, "Move the inner part into a variable or a block.")
            raise InputError([*self.report.errors, too_deep])
        self._depth += 1
        try:
            return parse(self)
        finally:
            self._depth -= 1

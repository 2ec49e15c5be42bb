"""Collects the mistakes of one compilation, so that a single run reports them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from wayside.text.diagnostics import Diagnostic, InputError, Span

MAX_ERRORS = 200

_T = TypeVar("_T")
_R = TypeVar("_R")


class Mistake(Exception):
    """Abandons one statement or declaration. With no span, it follows from a mistake already reported."""

    def __init__(self, span: Span | None = None, message: str = "", hint: str = "") -> None:
        self.diagnostic = Diagnostic(span, message, hint) if span else None


def unsupported(span: Span, what: str, instead: str = "") -> Mistake:
    return Mistake(span, f"wayside does not support {what}", instead or "Write it in plain Structured Text.")


class Report:
    """As a context manager, records a `Mistake` raised inside it and carries on after the block."""

    def __init__(self) -> None:
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, Mistake):
            self.add(error)
        return isinstance(error, Mistake)

    def add(self, mistake: Mistake) -> None:
        if found := mistake.diagnostic:
            self.errors.append(found)
            if len(self.errors) >= MAX_ERRORS:
                stop = Diagnostic(
                    found.span, f"stopped after {MAX_ERRORS} errors", "Is this Structured Text?"
                )
                raise InputError([*self.errors, stop])

    def error(self, span: Span, message: str, hint: str) -> None:
        self.add(Mistake(span, message, hint))

    def warn(self, span: Span, message: str, hint: str) -> None:
        self.warnings.append(Diagnostic(span, message, hint, "warning"))

    def each(self, check: Callable[[_T], _R], items: Iterable[_T]) -> list[_R]:
        """Check every item, even after one fails, and then fail if any did."""
        results, failed = [], False
        for item in items:
            try:
                results.append(check(item))
            except Mistake as mistake:
                self.add(mistake)
                failed = True
        if failed:
            raise Mistake
        return results

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self.errors)

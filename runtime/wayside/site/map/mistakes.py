"""Collects what is wrong with one entry of an I/O map, each at its key."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang.types import Raw, Scalar
from wayside.lang.values import parse_value
from wayside.site.yaml.reader import Model
from wayside.text.diagnostics import Diagnostic, Span


class EntryMistakes:
    """`span` is that of its name. `clean` is True until a mistake is added."""

    def __init__(self, name: str, span: Span, entry: Model, errors: list[Diagnostic]) -> None:
        self.name, self.span, self.entry = name, span, entry
        self.errors, self.clean = errors, True

    def add(self, key: str | None, message: str, hint: str) -> None:
        self.clean = False
        self.errors.append(Diagnostic(self.entry.span_of(key) if key else self.span, message, hint))

    def given(self, *keys: str) -> Iterator[str]:
        return (key for key in keys if key in self.entry.model_fields_set)

    def value(self, key: str, type: Scalar) -> Raw | None:
        if (text := getattr(self.entry, key)) is None:
            return None
        try:
            return parse_value(type, text)
        except ValueError as error:
            unstated = " Give it a `type`." * ("type" not in self.entry.model_fields_set)
            self.add(key, str(error), f"`{self.name}` is of type {type}.{unstated}")
            return None

"""Finds the line on which a value is written. The compiled logic has the value, but not the line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass

from wayside.lang import ir, syntax
from wayside.lang.front_ends import parse_logic
from wayside.lang.report import Report
from wayside.library.variants import library_for
from wayside.sheet.timers.excerpts import comparisons, written
from wayside.site import Site
from wayside.text.diagnostics import Span

_SUBSCRIPT = re.compile(r"\[[^\]]*\]")
_NAME = re.compile(r"(?<![\w#.])[a-z_][\w.]*\b(?!\s*(?:#|\(|:=))", re.IGNORECASE)
_COMPARED = re.compile(r"[<>]=?\s*([\w.]+)$")


@dataclass(frozen=True)
class TimeSetting:
    """A place that gives a value, and what it says there. `value` is known for some of several presets."""

    span: Span
    text: str
    value: int | None = None


def nodes(tree: object) -> Iterator[object]:
    """A part of the syntax tree, and all that it contains."""
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, tuple):
            pending += node
        elif is_dataclass(node) and not isinstance(node, Span | ir.Const):
            pending += [getattr(node, it.name) for it in fields(node)]


class Declarations:
    def __init__(self, site: Site, program: ir.Program) -> None:
        library = [parse_logic(source, Report()) for source in library_for(site.logic, site.library)]
        self.files = [parse_logic(source, Report()) for source in site.logic]
        self._own = {source.name for source in site.logic}
        self._pous = {pou.name.span: pou for file in (*library, *self.files) for pou in file.pous}
        self._globals = {it.name.key: it for file in self.files for it in file.globals}
        self._types = {it.name.key: it for file in (*library, *self.files) for it in file.types}
        self._instances = {it.name: self._pous.get(it.span) for it in program.instances}

    def is_own(self, span: Span) -> bool:
        """Whether it is in the site's logic, not the library."""
        return span.source.name in self._own

    def of_variable(self, path: str) -> Span | None:
        """Where a variable or an instance is declared."""
        found = list(self._along(path))
        return found[-1][0].name.span if found else None

    def of_initial(self, path: str) -> TimeSetting | None:
        """What gives a variable its initial value. A declaration overrides those inside its type."""
        innermost = None
        for innermost, rest in self._along(path):
            if setting := self._within(innermost.initial, innermost.name.text, rest, innermost.constant):
                return setting
        return TimeSetting(innermost.name.span, f"{innermost.name.text} has no value") if innermost else None

    def of_expression(self, span: Span) -> TimeSetting:
        """The expression, or the declaration of the constant if it is just the name of one."""
        return self._constant(written(span), span) or TimeSetting(span, written(span))

    def of_comparison(self, span: Span) -> TimeSetting:
        """The one constant that a statement compares with, or else its comparisons."""
        clauses = comparisons(written(span))
        text = " ... ".join(clauses) or written(span)
        names = _COMPARED.findall(text)
        constant = self._constant(names[0], span) if len(names) == len(clauses) == 1 else None
        return constant or TimeSetting(span, text)

    def constants_in(self, setting: TimeSetting) -> list[TimeSetting]:
        """The constants that a line of the site's own logic names."""
        names = _NAME.findall(setting.text) if self.is_own(setting.span) else []
        return [found for name in names if (found := self._constant(name, setting.span))]

    def function_at(self, span: Span) -> str | None:
        """The name of the FUNCTION that this is in."""
        pou = self._pou_at(span)
        return pou.name.text if pou and pou.kind == "FUNCTION" else None

    def _pou_at(self, span: Span) -> syntax.Pou | None:
        for start, pou in self._pous.items():
            if start.source.name != span.source.name:
                continue
            # XML may be all on one line.
            is_named = span.within.partition(",")[0] == start.within
            if is_named if span.within else start.line <= span.line <= pou.last_line:
                return pou
        return None

    def _along(self, path: str) -> Iterator[tuple[syntax.Declaration, list[str]]]:
        """Each declaration that the path passes through, outermost first, and the rest of the path."""
        steps, found = path.split("."), None
        names = [_SUBSCRIPT.sub("", step) for step in steps]
        for n, name in enumerate(names):
            if pou := self._instances.get(".".join(steps[:n])):
                found = _named(pou.declarations, name)
            else:
                found = _named(self._fields(found), name) if n else self._globals.get(name)
            if found:
                yield found, names[n + 1 :]

    def _fields(self, declaration: syntax.Declaration | None) -> Sequence[syntax.Declaration]:
        spec = declaration.type if declaration else None
        while isinstance(spec, syntax.ArrayType):
            spec = spec.element
        if isinstance(spec, syntax.NamedType):
            return self._fields(self._types.get(spec.name.key))
        return spec.fields if isinstance(spec, syntax.StructType) else ()

    def _within(
        self, initial: syntax.Initial | None, label: str, rest: list[str], constant: bool
    ) -> TimeSetting | None:
        """A field of a `constant` is labelled with its whole path. Instances' inputs share their label."""
        if isinstance(initial, syntax.StructInitial):
            for name, value in initial.fields:
                if [name.key] == rest[:1]:
                    inner = f"{label}.{name.text}" if constant else name.text
                    return self._within(value, inner, rest[1:], constant)
            return None
        if isinstance(initial, syntax.ArrayInitial):
            given = any(self._within(item, label, rest, constant) for _, item in initial.items)
            return TimeSetting(initial.span, f"{label} := [...]") if given else None
        if initial is None:
            return None
        text = written(initial.span)
        return self._constant(text, initial.span, rest) or TimeSetting(initial.span, f"{label} := {text}")

    def _constant(self, text: str, used: Span, inside: Sequence[str] = ()) -> TimeSetting | None:
        name, *rest = text.lower().split(".")
        found = self._globals.get(name) if self.is_own(used) else None
        if pou := self._pou_at(used):
            own = _named(pou.declarations, name)
            found = own if own and own.section != "VAR_EXTERNAL" else found
        if not (found and found.constant):
            return None
        return self._within(found.initial, found.name.text, [*rest, *inside], constant=True)


def _named(declarations: Sequence[syntax.Declaration], key: str) -> syntax.Declaration | None:
    return next((it for it in declarations if it.name.key == key), None)

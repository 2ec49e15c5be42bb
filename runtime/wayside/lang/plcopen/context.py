"""What the bodies of one POU share while they are read."""

from __future__ import annotations

from dataclasses import dataclass, field

from wayside.lang import syntax
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.report import Report
from wayside.lang.xml.tree import XmlNode
from wayside.text.diagnostics import Span


@dataclass(slots=True)
class PouContext:
    """`node` is the <pou>. `declared` has its own variables, and `added` those that its diagrams need.

    `written` has those that an ST body declares. `pous` has the names of the project's POUs, in lower case.
    """

    node: XmlNode
    report: Report
    pous: frozenset[str]
    declared: dict[str, syntax.Declaration] = field(default_factory=dict)
    written: list[syntax.Declaration] = field(default_factory=list)
    added: dict[str, syntax.Declaration] = field(default_factory=dict)

    @property
    def dialect(self) -> Dialect:
        return dialect_of(self.node.span.source)

    def add(self, name: str, type: str | syntax.TypeSpec, span: Span, section: str = "VAR") -> syntax.Name:
        """Declare a variable, unless a diagram has done so already."""
        variable = syntax.Name(name, span)
        spec = syntax.NamedType(syntax.Name(type, span)) if isinstance(type, str) else type
        self.added.setdefault(variable.key, syntax.Declaration(variable, spec, section=section))
        return variable

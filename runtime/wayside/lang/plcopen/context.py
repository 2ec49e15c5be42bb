"""What the bodies of one POU share while they are read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from wayside.lang import syntax
from wayside.lang.chart_outline import ChartOutline
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.plcopen.editors import follows_editor
from wayside.lang.report import Report
from wayside.lang.sfc.chart import SequenceChart
from wayside.lang.sfc.lowering import lowered
from wayside.lang.xml.tree import XmlNode
from wayside.text.diagnostics import Span


@dataclass(slots=True)
class PouContext:
    """`node` is the <pou>. `declared` has its own variables, and `added` those that its diagrams need.

    `written` has those of an ST body or a chart. `pous` has the project's POUs with their inputs, and
    `project_actions` their actions, as `pou.action`. Those names are in lower case.
    """

    node: XmlNode
    report: Report
    pous: Mapping[str, frozenset[str]]
    project_actions: frozenset[str]
    declared: dict[str, syntax.Declaration] = field(default_factory=dict)
    written: list[syntax.Declaration] = field(default_factory=list)
    added: dict[str, syntax.Declaration] = field(default_factory=dict)
    actions: list[syntax.Subroutine] = field(default_factory=list)
    charts: list[ChartOutline] = field(default_factory=list)

    @property
    def dialect(self) -> Dialect:
        return dialect_of(self.node.span.source)

    @property
    def follows_editor(self) -> bool:
        return follows_editor(self.node.span.source)

    def add(self, name: str, type: str | syntax.TypeSpec, span: Span, section: str = "VAR") -> syntax.Name:
        """Declare a variable, unless a diagram has done so already."""
        variable = syntax.Name(name, span)
        spec = syntax.NamedType(syntax.Name(type, span)) if isinstance(type, str) else type
        self.added.setdefault(variable.key, syntax.Declaration(variable, spec, section=section))
        return variable

    def add_chart(self, chart: SequenceChart, part: str) -> syntax.Statements:
        """Declare the chart's variables, and give its statements."""
        taken = {*self.declared, *(it.name.key for it in self.written)}
        made = lowered(chart, self.node.get("pouType") == "function", taken, self.report, part)
        self.written += made.declarations
        self.actions += made.actions
        self.charts.append(made.outline)
        return made.body

    def check_parts(self) -> None:
        for tag in ("action", "transition"):
            first: dict[str, XmlNode] = {}
            for node in self.node.all(f"{tag}s", tag):
                if (earlier := first.setdefault(node.get("name").lower(), node)) is not node:
                    message = f"there are two {tag}s named `{node.get('name')[:80]}`"
                    self.report.error(node.span, message, f"The other is on line {earlier.span.line}.")

    def parts(self, tag: str) -> dict[str, XmlNode]:
        """Its named actions or transitions, by their names in lower case."""
        nodes = self.node.all(f"{tag}s", tag)
        return {
            it.get("name").lower(): it.inside(f"{it.span.within}, {tag} {it.get('name')[:80]}")
            for it in nodes
        }

"""A body in SFC, read into the chart that its editor would build."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.chart_outline import BLOCKS_ACTION
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.bodies import body_statements, language_of
from wayside.lang.plcopen.charts.conditions import ChartConditions, TransitionTest
from wayside.lang.plcopen.charts.extras import (
    callable_actions,
    refuse_if_excluded,
    used_flags,
    with_properties,
    with_unique_steps,
)
from wayside.lang.plcopen.charts.wiring import BRANCHES, ChartWiring, WiredStep, WiredTransition
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import RAILS, Diagram, Element, read_diagram, whole_number
from wayside.lang.plcopen.order import WRITERS
from wayside.lang.plcopen.slips import without_stale_pins
from wayside.lang.report import Mistake, unsupported
from wayside.lang.sfc.chart import (
    Association,
    ChartAction,
    ChartStep,
    ChartTransition,
    SequenceChart,
    associate,
)
from wayside.lang.sfc.lowering import check_size
from wayside.lang.xml.embedded import expression_in, name_in
from wayside.lang.xml.tree import XmlNode

_OF_A_CHART = ("step", "transition", "jumpStep", "actionBlock", "comment", "vendorElement", *BRANCHES)
_OF_A_CONDITION = (*RAILS, "contact", "block", "inVariable", "connector")


def any_statements(owner: XmlNode, body: XmlNode, pou: PouContext, part: str = "") -> syntax.Statements:
    """As `body_statements`, where the body may be a chart too. `owner` is the <pou> or the <action>."""
    code = language_of(body)
    if code.tag != "SFC":
        return body_statements(body, pou, part)
    diagram = without_stale_pins(read_diagram(code, pou.report, part), pou)
    check_size(len(diagram.of_kind("step")), len(diagram.of_kind("transition")), code.span)
    reader = _ChartReader(diagram, pou)
    chart = reader.as_codesys(owner) if pou.dialect is Dialect.CODESYS else reader.as_openplc()
    return (*reader.calls_first, *pou.add_chart(chart, part))


class _ChartReader:
    def __init__(self, diagram: Diagram, pou: PouContext) -> None:
        self._diagram, self._pou, self._report = diagram, pou, pou.report
        for element in diagram.elements.values():
            with self._report:
                self._check_kind(element)
        self._wiring, self._conditions = ChartWiring(diagram, pou.report), ChartConditions(diagram, pou)
        # In CODESYS any code can call an action, so each is read with its POU.
        self._unread = {} if pou.dialect is Dialect.CODESYS else pou.parts("action")
        #: The blocks of the conditions, where they need not be a scan late as they are in the editor.
        self.calls_first: syntax.Statements = ()
        self._actions: dict[str, ChartAction] = {}
        self._names: dict[WiredStep, syntax.Name] = {}
        for step in self._wiring.steps.values():
            with self._report:
                self._names[step] = name_in(step.element.node.attribute("name"), self._report)

    def as_openplc(self) -> SequenceChart:
        """The editor leaves out what no token can reach, so a mistake in its text is no mistake."""
        written = self._wiring.as_written()
        reached, tests = set(written), {}
        for wired in self._wiring.transitions.values():
            if wired in reached or self._conditions.is_drawn(wired.element):
                with self._report:
                    tests[wired] = self._conditions.of(wired.element)
        calls = tuple(call for test in tests.values() for call in test.calls)
        if not self._pou.follows_editor:
            self.calls_first, calls = calls, ()
        steps = []
        for part in written:
            if isinstance(part, WiredStep) and part in self._names:
                steps.append(self._step(part))
                if calls and len(steps) == 1:
                    steps[0] = self._with_blocks(steps[0], calls)
        for step, name in self._names.items():
            if step not in reached:
                steps.append(ChartStep(name))
                if written:
                    hint = "Wire it to a transition that can be reached, or delete it."
                    self._report.warn(name.span, "nothing leads to this step, so it is never active", hint)
        ways = {it: tests[it] for it in written if isinstance(it, WiredTransition) and it in tests}
        return self._chart(steps, ways)

    def as_codesys(self, owner: XmlNode) -> SequenceChart:
        """CODESYS writes a chart from the top down and from left to right, and gives it no positions."""
        steps, tests = [], {}
        for element in self._diagram.of_kind("step"):
            with self._report:
                if (wired := self._wiring.steps[element.id]) in self._names:
                    steps.append(step := self._step(wired))
                    steps[-1] = with_properties(step, element.node, self._pou)
        for element in sorted(self._diagram.of_kind("transition"), key=lambda it: it.at[0]):
            with self._report:
                tests[self._wiring.transitions[element.id]] = self._conditions.of(element)
        chart = self._chart(steps, tests)
        chart = replace(
            chart, flags=used_flags(owner, self._pou), callable=callable_actions(chart, self._pou)
        )
        return with_unique_steps(chart, self._diagram.part, self._pou)

    def _check_kind(self, element: Element) -> None:
        if element.kind == "macroStep":
            raise unsupported(element.span, "macro steps", "Put the macro's steps into the chart itself.")
        if element.kind in WRITERS:
            message = "this is never set, since a chart runs LD and FBD only for its conditions"
            self._report.warn(element.span, message, "Move it into an action.")
        elif element.kind not in (*_OF_A_CHART, *_OF_A_CONDITION):
            raise unsupported(element.span, f"<{element.kind}> in SFC", "Delete it.")
        elif element.kind in ("step", "actionBlock") and element.node.flag("negated"):
            raise unsupported(element.span, "a negated step or action block", "Remove the negation.")
        refuse_if_excluded(element)

    def _chart(self, steps: list[ChartStep], tests: dict[WiredTransition, TransitionTest]) -> SequenceChart:
        for wired in self._wiring.transitions.values():
            if not wired.sources:
                message = "no step comes before this transition, so it is never tested"
                self._report.warn(wired.element.span, message, "Wire it, or delete it.")
        transitions: list[ChartTransition] = []
        for wired, test in tests.items():
            with self._report:
                if wired.sources:
                    whole = self._transition(wired, test)
                    each = [(it,) for it in whole.sources] if wired.from_any else [whole.sources]
                    transitions += (replace(whole, sources=sources) for sources in each)
        actions = tuple(self._actions.values())
        return SequenceChart(tuple(steps), tuple(transitions), actions, self._diagram.span)

    def _transition(self, wired: WiredTransition, test: TransitionTest) -> ChartTransition:
        node, span = wired.element.node, wired.element.span
        if not wired.targets:
            raise Mistake(span, "this transition leads to no step", "Wire it to a step, or add a jump.")
        if any(step not in self._names for step in (*wired.sources, *wired.targets)):
            raise Mistake
        sources = tuple(replace(self._names[step], span=span) for step in wired.sources)
        targets = tuple(replace(self._names[step], span=span) for step in wired.targets)
        priority = whole_number(node, "priority") if node.get("priority") else None
        return ChartTransition(sources, targets, test.value, span, priority, test.before)

    def _step(self, wired: WiredStep) -> ChartStep:
        name, associations, inlines = self._names[wired], [], 0
        within = wired.element.span.within
        for number, node in enumerate(
            (it for block in wired.action_blocks for it in block.node.all("action")), 1
        ):
            inlines += bool(node.first("inline"))
            with self._report:
                inside = node.inside(f"{within}, action {number}")
                associations.append(self._association(inside, f"{name.text} inline {inlines}"))
        return ChartStep(name, wired.initial, tuple(associations))

    def _association(self, node: XmlNode, inline_name: str) -> Association:
        action: syntax.Expression
        if inline := node.first("inline"):
            action = syntax.Name(inline_name, node.span)
            body = body_statements(inline, self._pou, inline_name.replace(" ", "_"))
            self._actions[action.key] = ChartAction(action, body)
        else:
            action = expression_in(node.need("reference").attribute("name"), self._report)
            if isinstance(action, syntax.Name) and action.key in self._unread:
                self._add_named(action)
        qualifier = syntax.Name(node.get("qualifier") or "N", node.span)
        duration = expression_in(node.attribute("duration"), self._report) if node.get("duration") else None
        return associate(action, qualifier, duration)

    def _add_named(self, name: syntax.Name) -> None:
        self._actions[name.key] = ChartAction(name, ())
        with self._report:
            body = body_statements(self._unread.pop(name.key).need("body"), self._pou, name.text)
            self._actions[name.key] = ChartAction(name, body)

    def _with_blocks(self, initial: ChartStep, calls: syntax.Statements) -> ChartStep:
        """The editor gathers the blocks of all conditions into one action, which the initial step stores."""
        name = syntax.Name(BLOCKS_ACTION, initial.name.span)
        self._actions[name.key] = ChartAction(name, calls)
        return replace(initial, associations=(*initial.associations, Association(name, "S")))

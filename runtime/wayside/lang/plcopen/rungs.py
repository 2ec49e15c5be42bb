"""A whole LD or FBD body as statements, with its jumps and returns."""

from __future__ import annotations

from wayside.lang import syntax
from wayside.lang.building import joined, number, only_if
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.codesys_flow import ShortCircuits, check_vendor_elements, with_sound_order
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import RAILS, Diagram, Element
from wayside.lang.plcopen.networks import Networks
from wayside.lang.plcopen.order import CONTROL, WRITERS, running_order, warn_if_not_down_the_page
from wayside.lang.plcopen.slips import warn_of_slips, without_stale_pins
from wayside.lang.report import Mistake, unsupported
from wayside.text.diagnostics import Span

_PASSIVE = (*RAILS, "contact", "inVariable", "connector", "continuation", "comment", "vendorElement")


def diagram_statements(diagram: Diagram, pou: PouContext) -> syntax.Statements:
    diagram = with_sound_order(without_stale_pins(diagram, pou), pou)
    networks = Networks(diagram, pou)
    check_vendor_elements(diagram, pou)
    if pou.dialect is Dialect.OPENPLC:
        warn_of_slips(networks.wiring, pou.report)
    for element in diagram.elements.values():
        if element.kind not in (*WRITERS, *CONTROL, *_PASSIVE, "block"):
            pou.report.add(unsupported(element.span, f"<{element.kind}> in {diagram.language}", "Delete it."))
    turns, done = running_order(networks.wiring, pou), dict[Element, syntax.Statements]()
    jumps, circuits = _Jumps(diagram, pou), ShortCircuits(networks, pou)
    for element in turns:
        with pou.report:
            if element.kind == "label":
                jumps.land(element)
            elif element.kind not in CONTROL:
                done[element] = circuits.run(element)
                jumps.add(done[element])
            elif element.wires:
                calls, before, taken = networks.condition(element, element.inputs[0])
                jumps.add((*calls, *before))
                jumps.leave(element, taken)
            else:
                pou.report.warn(
                    element.span, "nothing is wired to this, so it is never taken", "Wire it, or delete it."
                )
    warn_if_not_down_the_page(diagram, done, pou)
    return jumps.statements()


class _Jumps:
    """A jump stores its label's number, and all that stands between it and the label waits for 0."""

    def __init__(self, diagram: Diagram, pou: PouContext) -> None:
        self._span, self._pou, self._name = diagram.span, pou, f"_JUMP_{diagram.part}"
        self._labels: dict[str, int] = {}
        for label in diagram.of_kind("label"):
            if label.label.lower() in self._labels:
                pou.report.error(label.span, "this label is used twice", "Rename one.")
            self._labels.setdefault(label.label.lower(), len(self._labels) + 1)
        self._guarded, self._passed, self._loops = bool(diagram.of_kind("jump")), set[str](), False
        self._done: list[syntax.Statement] = []

    def add(self, statements: syntax.Statements) -> None:
        self._done += [only_if(self._is(0), *statements)] if self._guarded and statements else statements

    def land(self, label: Element) -> None:
        self._passed.add(label.label.lower())
        if self._guarded:
            self._done.append(
                only_if(self._is(self._labels[label.label.lower()]), self._store(0, label.span))
            )

    def leave(self, element: Element, taken: syntax.Expression) -> None:
        action: syntax.Statement = syntax.Jump("RETURN", element.span)
        if element.kind == "jump":
            if (key := element.label.lower()) not in self._labels:
                raise Mistake(element.span, "there is no label of this name", "Add it, in the same body.")
            self._loops |= key in self._passed
            action = self._store(self._labels[key], element.span)
        self.add((only_if(taken, action),))

    def statements(self) -> syntax.Statements:
        body = tuple(self._done)
        return (syntax.Loop(self._is(0), body, True, self._span),) if self._loops else body

    def _variable(self) -> syntax.Name:
        return self._pou.add(self._name, "DINT", self._span, "VAR_TEMP")

    def _store(self, label: int, span: Span) -> syntax.Statement:
        return syntax.Assignment(self._variable(), number(label, span), span)

    def _is(self, label: int) -> syntax.Expression:
        return joined("=", [self._variable(), number(label, self._span)], self._span)

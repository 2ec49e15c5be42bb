"""The order in which the parts of an LD or FBD body run, with its jumps and returns."""

from __future__ import annotations

from functools import cmp_to_key

from wayside.lang import syntax
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.building import joined, number, only_if
from wayside.lang.plcopen.codesys_flow import ShortCircuits, check_vendor_elements, with_sound_order
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import RAILS, Diagram, Element
from wayside.lang.plcopen.networks import Networks
from wayside.lang.report import Mistake, unsupported
from wayside.text.diagnostics import Span

_WRITERS = ("coil", "outVariable", "inOutVariable")
_CONTROL = ("jump", "label", "return")
_PASSIVE = (*RAILS, "contact", "inVariable", "connector", "continuation", "comment", "vendorElement")
#: OpenPLC takes elements that are less than this far apart in height to be side by side.
_SAME_ROW = 10


def diagram_statements(diagram: Diagram, pou: PouContext) -> syntax.Statements:
    diagram = with_sound_order(diagram, pou)
    networks = Networks(diagram, pou)
    check_vendor_elements(diagram, pou)
    for element in diagram.elements.values():
        if element.kind not in (*_WRITERS, *_CONTROL, *_PASSIVE, "block"):
            pou.report.add(unsupported(element.span, f"<{element.kind}> in {diagram.language}", "Delete it."))
    as_openplc = pou.dialect is Dialect.OPENPLC and not diagram.of_kind(*_CONTROL)
    turns = _openplc_order(diagram) if as_openplc else _standard_order(networks)
    jumps, circuits = _Jumps(diagram, pou), ShortCircuits(networks, pou)
    for element in turns:
        with pou.report:
            if element.kind == "label":
                jumps.land(element)
            elif element.kind not in _CONTROL:
                jumps.add(circuits.run(element))
            elif element.wires:
                calls, before, taken = networks.condition(element, element.inputs[0])
                jumps.add((*calls, *before))
                jumps.leave(element, taken)
            else:
                pou.report.warn(
                    element.span, "nothing is wired to this, so it is never taken", "Wire it, or delete it."
                )
    return jumps.statements()


def _openplc_order(diagram: Diagram) -> list[Element]:
    """Coils and outputs down the page. A block that feeds none of them runs after them all."""

    def compare(a: Element, b: Element) -> int:
        axis = 0 if abs(a.at[1] - b.at[1]) < _SAME_ROW else 1
        return (a.at[axis] > b.at[axis]) - (a.at[axis] < b.at[axis])

    numbered = [it for it in diagram.of_kind("block", "outVariable", "inOutVariable") if it.order]
    writers = [it for it in diagram.of_kind(*_WRITERS) if not it.order or it.kind == "coil"]
    down = cmp_to_key(compare)
    blocks = sorted(diagram.of_kind("block"), key=down)
    return [*sorted(numbered, key=lambda it: it.order), *sorted(writers, key=down), *blocks]


def _standard_order(networks: Networks) -> list[Element]:
    """Each rung runs whole before the next. CODESYS gives no positions, so the file's order decides."""
    diagram = networks.diagram
    if all(it.at == (0, 0) and not it.order for it in diagram.elements.values()):
        return diagram.of_kind(*_WRITERS, *_CONTROL, "block")
    in_file = {local_id: n for n, local_id in enumerate(diagram.elements)}
    tops: dict[int, tuple[float, float, int]] = {}
    for it in diagram.elements.values():
        tops[it.rung] = min(tops.get(it.rung, place := (it.at[1], it.at[0], in_file[it.id])), place)

    def turn(it: Element) -> tuple[object, ...]:
        own = (it.at[1], it.at[0], in_file[it.id])
        feeds = it.kind == "block" and bool(networks.wiring.fed_by(it))
        return not it.order, it.order, tops[it.rung] if it.rung else own, it.kind in _CONTROL, feeds, own

    return sorted(diagram.of_kind(*_WRITERS, *_CONTROL, "block"), key=turn)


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

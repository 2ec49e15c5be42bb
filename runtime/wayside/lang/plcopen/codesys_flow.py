"""Where CODESYS runs a diagram in a way of its own: short circuits in LD, and the order of a CFC page."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from wayside.lang import syntax
from wayside.lang.building import joined, only_if
from wayside.lang.plcopen.codesys_diagrams import is_cfc_box
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal, Wire, terminal
from wayside.lang.plcopen.networks import Networks
from wayside.lang.plcopen.wiring import DiagramWiring
from wayside.lang.report import unsupported
from wayside.lang.xml.tree import XmlNode


def check_vendor_elements(diagram: Diagram, pou: PouContext) -> None:
    for element in diagram.of_kind("vendorElement"):
        kind = element.node.first("addData", "data", "ElementType")
        if kind and (word := kind.text.text.strip()).lower() != "networktitle":
            pou.report.add(
                unsupported(element.span, f"CODESYS's `{word[:40]}` elements", "Draw it another way.")
            )


def with_sound_order(diagram: Diagram, pou: PouContext) -> Diagram:
    """CFC's automatic mode follows the wires, but exports numbers that it does not use, and not the mode."""
    wiring = DiagramWiring(diagram)
    for box in (it for it in diagram.of_kind("block") if it.order and is_cfc_box(it.node)):
        early = next((it for it, _ in wiring.fed_by(box) if 0 < it.order < box.order), None)
        if early and not wiring.feeds_itself(early):
            message = (
                "this is numbered before the box that feeds it, so the page runs in the order of its wires"
            )
            pou.report.warn(early.span, message, "If a delay of one scan is meant, use a variable for it.")
            return replace(diagram, elements={n: replace(it, order=0) for n, it in diagram.elements.items()})
    return diagram


@dataclass(slots=True, eq=False)
class _Bypass:
    """`contacts` joins the ends of the branches that have no box. `open_` is set once it has been tested."""

    marker: Element
    contacts: Terminal
    open_: syntax.Expression | None = None


class ShortCircuits:
    """Where contacts stand in parallel with a box, CODESYS does not call the box while they pass power."""

    def __init__(self, networks: Networks, pou: PouContext) -> None:
        self._networks, self._diagram, self._pou = networks, networks.diagram, pou
        self._around: dict[int, list[_Bypass]] = {}
        # The innermost stands first in the file, and the outermost must be tested first.
        for marker in reversed(self._diagram.of_kind("vendorElement")):
            branch = marker.node.first("addData", "data", "ParallelBranch")
            if branch and branch.get("mode").lower() == "sce":
                with pou.report:
                    self._add(marker, branch)

    def run(self, element: Element) -> syntax.Statements:
        """As `Networks.run`. A variable at an output of a box is bypassed with the box."""
        box = element.wires[0].source if element.kind == "outVariable" and element.wires else element.id
        tests: list[syntax.Statement] = []
        opens: list[syntax.Expression] = []
        for bypass in self._around.get(box, ()):
            tests += self._guarded(opens, self._test(bypass))
            opens += filter(None, [bypass.open_])
        return (*tests, *self._guarded(opens, self._networks.run(element)))

    def _add(self, marker: Element, branch: XmlNode) -> None:
        start = terminal(marker.node, branch.first("BranchInput", "connectionPointIn"))
        before = self._upstream(start.wires, set())
        contacts: list[Wire] = []
        boxes: list[int] = []
        for point in branch.all("BranchTrees", "Tree", "connectionPointIn"):
            wires = terminal(marker.node, point).wires
            own = [n for n in self._upstream(wires, before) if self._diagram.elements[n].kind == "block"]
            boxes += own
            contacts += () if own else wires
        bypass = _Bypass(marker, Terminal("", marker.span, wires=tuple(contacts)))
        for box in boxes if contacts else ():
            self._around.setdefault(box, []).append(bypass)

    def _upstream(self, wires: Iterable[Wire], known: set[int]) -> set[int]:
        found, pending = set[int](), list(wires)
        while pending:
            source = self._diagram.source(pending.pop())
            if source.id not in found and source.id not in known:
                found.add(source.id)
                pending += source.wires
        return found

    def _test(self, bypass: _Bypass) -> syntax.Statements:
        if bypass.open_:
            return ()
        span = bypass.marker.span
        calls, before, passes = self._networks.condition(bypass.marker, bypass.contacts)
        bypass.open_ = self._pou.add(self._diagram.power_name(bypass.marker), "BOOL", span, "VAR_TEMP")
        is_open = syntax.Unary(syntax.Name("NOT", span), passes, span)
        return (*calls, *before, syntax.Assignment(bypass.open_, is_open, span))

    def _guarded(self, opens: list[syntax.Expression], statements: syntax.Statements) -> syntax.Statements:
        if not opens or not statements:
            return statements
        return (only_if(joined("AND", opens, self._diagram.span), *statements),)

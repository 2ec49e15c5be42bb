"""An operand that is written straight at a pin, put in a box of its own and wired to that pin."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from wayside.lang.xml.tree import XmlNode


def box_operands(code: XmlNode) -> None:
    """Changes an <LD>, <FBD> or <SFC> in place."""
    ids = count(max(map(local_id, code.children), default=0) + 1)
    code.children[:] = (
        it for node in code.children for it in (*_inputs(node, ids), node, *_outputs(node, ids))
    )


def local_id(node: XmlNode) -> int:
    return number_in(node.get("localId"))


def number_in(word: str) -> int:
    """A bad one is reported when the diagram is read."""
    return int(word) if word.isascii() and word.isdigit() and len(word) <= 20 else 0


def _inputs(node: XmlNode, ids: Iterator[int]) -> Iterator[XmlNode]:
    for pin in (node, *node.all("condition"), *node.all("*", "variable")):
        for point in pin.all("connectionPointIn"):
            if not point.first("connection") and (value := _taken_from(point)):
                own = {"localId": str(next(ids)), "box": node.get("localId")}
                point.children.append(XmlNode("connection", {"refLocalId": own["localId"]}, pin.span))
                yield XmlNode("inVariable", own, pin.span, pin.last_line, [*node.all("position"), value])


def _outputs(node: XmlNode, ids: Iterator[int]) -> Iterator[XmlNode]:
    pins = (*node.all("outputVariables", "variable"), *node.all("inOutVariables", "variable"))
    for pin in [node] if node.tag in ("contact", "coil") else pins:
        if (end := pin.first("connectionPointOut")) and (target := _taken_from(end)):
            ends = {"refLocalId": node.get("localId"), "formalParameter": pin.get("formalParameter")}
            point = XmlNode(
                "connectionPointIn", {}, pin.span, children=[XmlNode("connection", ends, pin.span)]
            )
            own = {"localId": str(next(ids)), "executionOrderId": node.get("executionOrderId")}
            own |= {"box": node.get("localId")}
            own |= {} if pin is node else {"storage": pin.attributes.pop("storage", "")}
            yield XmlNode("outVariable", own, pin.span, pin.last_line, [*node.all("position"), point, target])


def _taken_from(point: XmlNode) -> XmlNode | None:
    if not (operand := point.first("expression")) or not operand.text.text.strip():
        return None
    point.children[:] = (it for it in point.children if it.tag != "expression")
    return operand

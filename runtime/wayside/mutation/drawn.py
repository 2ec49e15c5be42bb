"""The changes to a diagram that are like one word of text: a contact's stroke, a coil's letter, and so on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from wayside.lang.plcopen.diagram import Diagram, Element, read_diagram
from wayside.lang.plcopen.project import read_pous
from wayside.lang.report import Report
from wayside.lang.xml.tree import XmlNode
from wayside.text.diagnostics import Source, Span

_OPPOSITES = {"set": "reset", "reset": "set", "rising": "falling", "falling": "rising"}


@dataclass(frozen=True)
class Redrawing:
    """Puts `written` in place of the XML at `span`. `old` and `new` say it in an engineer's words."""

    kind: str
    span: Span
    written: str
    old: str
    new: str


def redrawings(source: Source) -> Iterator[Redrawing]:
    for diagram in (it for pou in read_pous(source) for it in _diagrams(pou)):
        pins = (pin for element in diagram.elements.values() for pin in element.inputs)
        in_parallel = {wire.source for pin in pins if len(pin.wires) > 1 for wire in pin.wires}
        for element in diagram.elements.values():
            if element.kind == "block":
                yield from _of_block(element)
            elif element.kind in ("contact", "coil", "inVariable", "outVariable"):
                yield from _of_modifiers(element.node, element.kind in ("contact", "coil"))
            if element.kind == "contact":
                yield from _dropped(element, element.id in in_parallel)


def _diagrams(node: XmlNode) -> Iterator[Diagram]:
    if node.tag in ("LD", "FBD", "SFC"):
        yield (diagram := read_diagram(node, Report()))
        inner = [element.node for element in diagram.elements.values()]
    else:
        if node.tag in ("action", "transition") and node.get("name"):
            node = node.inside(f"{node.span.within}, {node.tag} {node.get('name')[:80]}")
        inner = node.all("*")
    for child in inner:
        yield from _diagrams(child)


def _of_block(block: Element) -> Iterator[Redrawing]:
    if not block.instance and (other := {"AND": "OR", "OR": "AND"}.get(block.label.upper())):
        yield from _setting("and_or", block.node, "typeName", other, block.label, other)
    for pin in (
        *block.node.all("inputVariables", "variable"),
        *block.node.all("outputVariables", "variable"),
    ):
        yield from _of_modifiers(pin, may_negate=False, subject=f"{pin.get('formalParameter')} ")


def _of_modifiers(node: XmlNode, may_negate: bool, subject: str = "") -> Iterator[Redrawing]:
    special = {"storage": "set_reset", "edge": "edge"}
    given = {name: word for name in special if (word := node.get(name).lower()) in _OPPOSITES}
    for name, word in given.items():
        other = _OPPOSITES[word]
        yield from _setting(special[name], node, name, other, subject + word, subject + other)
    if node.flag("negated"):
        yield from _setting("not", node, "negated", "false", f"{subject}negated", f"{subject}plain")
    elif may_negate and not given:
        yield from _setting("not", node, "negated", "true", "plain", "negated")


def _dropped(contact: Element, in_parallel: bool) -> Iterator[Redrawing]:
    """A contact in series is bridged. One that ends a parallel branch is left open."""
    pin, text = contact.inputs[0], contact.text
    if text and not pin.edge and _stands_at(text.span, contact.label):
        constant = "TRUE" if in_parallel == pin.negated else "FALSE"
        yield Redrawing("term", text.span, constant, contact.label, "")


def _setting(kind: str, node: XmlNode, name: str, value: str, old: str, new: str) -> Iterator[Redrawing]:
    tag = node.span
    if name not in node.attributes:
        after = Span(tag.source, tag.line, tag.column + tag.length, 0, tag.within)
        yield Redrawing(kind, after, f' {name}="{value}"', old, new)
    elif _stands_at(span := node.attribute(name).span, node.get(name)):
        yield Redrawing(kind, span, value, old, new)


def _stands_at(span: Span, text: str) -> bool:
    """False if the file spells it with escapes."""
    return span.line_text.startswith(text, span.column - 1)

"""A body in LD, FBD or SFC as it is drawn: its elements, their pins and the wires between them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from wayside.lang.plcopen.codesys_diagrams import network_numbers
from wayside.lang.report import Mistake, Report
from wayside.lang.xml.tree import XmlNode, XmlText
from wayside.text.diagnostics import Span

Position = tuple[float, float]

#: Of the pins on one side of a block, and of the wires into one pin.
MAX_SIDE_BY_SIDE = 1_000

RAILS = ("leftPowerRail", "rightPowerRail")
#: Where each kind of element keeps its text: in a child of this tag, or in this attribute.
_TEXT_CHILD = {"contact": "variable", "coil": "variable", "comment": "content"}
_TEXT_CHILD |= dict.fromkeys(("inVariable", "outVariable", "inOutVariable"), "expression")
_TEXT_ATTRIBUTE = {"block": "typeName", "jump": "label", "label": "label", "jumpStep": "targetName"}
_TEXT_ATTRIBUTE |= dict.fromkeys(("connector", "continuation", "step", "macroStep"), "name")
_WORDS = {"inVariable": "input", "outVariable": "output", "inOutVariable": "variable", "jumpStep": "jump"}
_WORDS |= {"leftPowerRail": "left rail", "rightPowerRail": "right rail", "actionBlock": "action block"}


@dataclass(frozen=True, slots=True)
class Wire:
    """From the output `pin` of the element `source`. `points` run from the far end back to that output."""

    source: int
    pin: str
    points: tuple[Position, ...]
    span: Span


@dataclass(frozen=True, slots=True)
class Terminal:
    """A pin, `at` an offset from its element's corner. Several wires into one are joined by OR.

    `edge` is `rising`, `falling` or empty, and `storage` is `set`, `reset` or empty. Those of a contact, a
    coil or a variable are on its one input, or on its output if it has no input. A block's in-out is among
    both its inputs and its outputs.
    """

    name: str
    span: Span
    at: Position | None = None
    wires: tuple[Wire, ...] = ()
    negated: bool = False
    edge: str = ""
    storage: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    """`kind` is its tag. `text` is its variable, expression, type, name or label. `rung` counts from 1."""

    kind: str
    id: int
    node: XmlNode
    at: Position
    size: Position
    text: XmlText | None
    inputs: tuple[Terminal, ...]
    outputs: tuple[Terminal, ...]
    order: int
    rung: int = 0

    @property
    def span(self) -> Span:
        return self.node.span

    @property
    def label(self) -> str:
        return self.text.text.strip() if self.text else ""

    @property
    def instance(self) -> str:
        return self.node.get("instanceName")

    @property
    def wires(self) -> list[Wire]:
        return [wire for pin in self.inputs for wire in pin.wires]


@dataclass(frozen=True, slots=True, eq=False)
class Diagram:
    """`elements` are by their `localId`, in the order of the file. `part` names an action or a transition."""

    language: str
    elements: Mapping[int, Element]
    span: Span
    part: str = ""

    def of_kind(self, *kinds: str) -> list[Element]:
        return [element for element in self.elements.values() if element.kind in kinds]

    def source(self, wire: Wire) -> Element:
        if wire.source not in self.elements:
            message = f"this wire comes from element {wire.source}, which does not exist"
            raise Mistake(wire.span, message, "Draw the wire again.")
        return self.elements[wire.source]

    def output(self, wire: Wire) -> Terminal:
        """The pin that a wire comes from. If it names none, its position tells, or else it is the first."""
        element = self.source(wire)
        pins, (x, y) = element.outputs, element.at
        if element.kind != "block" and pins:
            return pins[0]
        found = [pin for pin in pins if pin.name.lower() == wire.pin.lower()]
        if not found and not wire.pin:
            ends = wire.points[-1:]
            found = [p for p in pins if p.at and (x + p.at[0], y + p.at[1]) in ends]
            found = found or [pin for pin in pins if pin.name.upper() != "ENO"] or list(pins)
        if (
            not found
            and not element.instance
            and wire.pin.lower() in (result := ("", "out", element.label.lower()))
        ):
            found = [pin for pin in pins if pin.name.lower() in result]
        if not found:
            what = f"`{wire.pin}`" if wire.pin else "there"
            message = f"this wire comes from {_title(element)}, which has no output {what}"
            raise Mistake(wire.span, message, "Draw the wire again.")
        return found[0]

    def result_name(self, block: Element, pin: str) -> str:
        """The variable that holds an output of a function. OpenPLC gives it the same name."""
        function = block.label.rpartition(".")[2]
        apart = "_" * function[-1:].isdigit()  # Or box 2 of `scale1` would share with box 12 of `scale`.
        return f"_TMP_{self._prefix}{function}{apart}{block.id}_{pin or 'OUT'}"

    def edge_name(self, element: Element, pin: str = "") -> str:
        """The R_TRIG or F_TRIG behind an edge contact, coil or pin."""
        return f"_EDGE_{self._prefix}{element.id}" + f"_{pin}" * bool(pin)

    def power_name(self, element: Element) -> str:
        """The temporary that holds the power that leaves an element."""
        return f"_POWER_{self._prefix}{element.id}"

    @property
    def _prefix(self) -> str:
        return f"{self.part}_" if self.part else ""


def read_diagram(body: XmlNode, report: Report, part: str = "") -> Diagram:
    """`body` is an <LD>, <FBD> or <SFC>. Each element's span names it, after what the body's span names."""
    nodes = [node for node in body.all("*") if node.tag not in ("addData", "documentation")]
    plain: dict[int, Element] = {}
    for node in nodes:
        with report:
            element = _element(node, 0)
            if earlier := plain.get(element.id):
                message = f"the localId {element.id} is used twice"
                raise Mistake(node.span, message, f"It is first used on line {earlier.span.line}.")
            plain[element.id] = element
    numbers = dict(zip(plain, network_numbers([it.node for it in plain.values()]), strict=False))
    rungs = _rungs(plain, numbers) if body.tag != "SFC" else {}
    elements = {}
    for number, element in plain.items():
        rung = rungs.get(number, 0)
        row = f"{'rung' if body.tag == 'LD' else 'network'} {rung}" if rung else ""
        within = ", ".join(filter(None, (body.span.within, row, _title(element))))
        elements[number] = _element(element.node.inside(within), rung)
    return Diagram(body.tag, elements, body.span, part)


def terminal(node: XmlNode, point: XmlNode | None, name: str = "", suffix: str = "") -> Terminal:
    """The pin at `point`, with the modifiers that `node` gives it."""
    offset = point and point.first("relPosition")
    return Terminal(
        name,
        node.span,
        _position(offset) if offset else None,
        tuple(_wire(connection) for connection in (point.all("connection") if point else ())),
        node.flag(f"negated{suffix}"),
        _choice(node, f"edge{suffix}", ("rising", "falling")),
        _choice(node, f"storage{suffix}", ("set", "reset")),
    )


def condition_pin(transition: Element) -> Terminal | None:
    """Where a network gives a transition its condition. Version 2.0 has the wires straight in <condition>."""
    node = transition.node.first("condition")
    point = node if not node or node.first("connection") else node.first("connectionPointIn")
    return replace(terminal(point, point), negated=False) if point else None


def whole_number(node: XmlNode, name: str) -> int:
    given = node.attribute(name)
    if not (word := given.text.strip()).isascii() or not word.isdigit() or len(word) > 20:
        raise Mistake(given.span, f"`{name}` must be a whole number", "Save the file again from its editor.")
    return int(word)


def _element(node: XmlNode, rung: int) -> Element:
    text = None
    if node.tag in _TEXT_CHILD and (children := node.all(_TEXT_CHILD[node.tag])):
        if len(children) > 1:
            raise Mistake(children[1].span, f"this is a second <{children[1].tag}>", "Remove one.")
        text = children[0].text
    elif _TEXT_ATTRIBUTE.get(node.tag) in node.attributes:
        text = node.attribute(_TEXT_ATTRIBUTE[node.tag])
    inputs, outputs = _block_pins(node) if node.tag == "block" else _pins(node)
    widths = (len(inputs), len(outputs), *(len(pin.wires) for pin in inputs))
    if node.tag not in RAILS and max(widths) > MAX_SIDE_BY_SIDE:
        message = f"this has more than {MAX_SIDE_BY_SIDE:,} pins or branches"
        raise Mistake(node.span, message, "Split it, with a variable between the parts.")
    corner = node.first("position")
    at, size = _position(corner) if corner else (0, 0), (_number(node, "width"), _number(node, "height"))
    order = whole_number(node, "executionOrderId") if node.get("executionOrderId") else 0
    return Element(
        node.tag, whole_number(node, "localId"), node, at, size, text, inputs, outputs, order, rung
    )


def _pins(node: XmlNode) -> tuple[tuple[Terminal, ...], tuple[Terminal, ...]]:
    two_sided = node.tag == "inOutVariable"
    ins: list[XmlNode | None] = [*node.all("connectionPointIn")]
    outs: list[XmlNode | None] = [*node.all("connectionPointOut")]
    if node.tag in ("contact", "coil", "inOutVariable", "outVariable", "connector", "jump", "return"):
        ins = ins or [None]
        if len(ins) > 1:
            raise Mistake(
                node.span, "this has more than one input", "Put its wires in one <connectionPointIn>."
            )
    if node.tag in ("contact", "coil", "inOutVariable", "inVariable", "continuation", "leftPowerRail"):
        outs = outs or [None]
    inputs = tuple(terminal(node, point, suffix="In" * two_sided) for point in ins)
    outputs = tuple(terminal(node, point, suffix="Out" * two_sided) for point in outs)
    if inputs and not two_sided:
        outputs = tuple(replace(pin, negated=False, edge="", storage="") for pin in outputs)
    return inputs, outputs


def _block_pins(node: XmlNode) -> tuple[tuple[Terminal, ...], tuple[Terminal, ...]]:
    def pins(group: str, point: str) -> tuple[Terminal, ...]:
        variables = (*node.all(group, "variable"), *node.all("inOutVariables", "variable"))
        return tuple(terminal(it, it.first(point), it.get("formalParameter")) for it in variables)

    return pins("inputVariables", "connectionPointIn"), pins("outputVariables", "connectionPointOut")


def _wire(node: XmlNode) -> Wire:
    points = tuple(_position(point) for point in node.all("position"))
    return Wire(whole_number(node, "refLocalId"), node.get("formalParameter"), points, node.span)


def _position(node: XmlNode) -> Position:
    return _number(node, "x"), _number(node, "y")


def _number(node: XmlNode, name: str) -> float:
    try:
        if math.isfinite(number := float(node.get(name) or 0)):
            return number
    except ValueError:
        pass
    raise Mistake(
        node.attribute(name).span, f"`{name}` must be a number", "Save the file again from its editor."
    )


def _choice(node: XmlNode, name: str, choices: tuple[str, ...]) -> str:
    if (word := node.get(name).lower()) not in ("", "none", *choices):
        hint = f"Write none, {' or '.join(choices)}."
        raise Mistake(node.attribute(name).span, f"`{name}` cannot be `{word[:40]}`", hint)
    return "" if word == "none" else word


def _title(element: Element) -> str:
    label = " ".join((element.instance or element.label).split())[:40] if element.kind != "comment" else ""
    return f"{_WORDS.get(element.kind, element.kind)} {element.id}" + f" `{label}`" * bool(label)


def _rungs(elements: Mapping[int, Element], given: Mapping[int, int]) -> dict[int, int]:
    """A rung is all that is wired together, rails apart. They are numbered from the top, unless `given`."""
    parts = {
        n: it for n, it in elements.items() if it.kind not in (*RAILS, "comment", "label", "vendorElement")
    }
    if given:
        return {number: given[number] for number in parts}
    neighbours: dict[int, list[int]] = {number: [] for number in parts}
    for number, element in parts.items():
        for wire in element.wires:
            if wire.source in parts:
                neighbours[number].append(wire.source)
                neighbours[wire.source].append(number)
    groups = sorted(_groups(parts, neighbours), key=lambda group: min(parts[n].at[::-1] for n in group))
    return {number: rung for rung, group in enumerate(groups, 1) for number in group}


def _groups(numbers: Iterable[int], neighbours: Mapping[int, list[int]]) -> Iterator[list[int]]:
    seen: set[int] = set()
    for number in numbers:
        if number not in seen:
            group = [number]
            seen.add(number)
            for member in group:
                group += (new := [n for n in dict.fromkeys(neighbours[member]) if n not in seen])
                seen.update(new)
            yield group

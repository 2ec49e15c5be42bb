"""Power flow: the signal on each pin and wire of a diagram, for one instance of its POU."""

from __future__ import annotations

from wayside.lang import syntax
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal, Wire
from wayside.lang.plcopen.wiring import in_out
from wayside.lang.report import Mistake, Report
from wayside.lang.xml.embedded import expression_in
from wayside.lang.xml.graph import sources_first
from wayside.lang.xml.tree import XmlText
from wayside.web.logic.values.names import Meanings
from wayside.web.logic.values.reader import Operand, SignalReader
from wayside.web.logic.values.signals import TRUE, UNKNOWN, SignalTable

_COMPARISONS = {"eq": "=", "ne": "<>", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}


def parsed(text: XmlText | None) -> syntax.Expression | None:
    try:
        return expression_in(text, Report()) if text else None
    except Mistake:
        return None


class PowerFlow:
    """A loop through a block or a variable ends at what that holds. A loop of contacts alone is unknown."""

    def __init__(self, diagram: Diagram, table: SignalTable, names: Meanings) -> None:
        self._diagram, self._table, self._names = diagram, table, names
        self.reader = SignalReader(table, names)
        self._connectors = {it.label.lower(): it for it in diagram.of_kind("connector")}
        self._outputs: dict[tuple[int, str], int] = {}
        sources = {number: self.sources(element) for number, element in diagram.elements.items()}
        elements = [diagram.elements[number] for number in sources_first(sources, sources)]
        for find in (self._held, self._passed):
            for element in elements:
                for pin in element.outputs:
                    if self.out_of(element, pin) == UNKNOWN:
                        self._outputs[element.id, pin.name] = self.modified(element, pin, find(element, pin))

    def out_of(self, element: Element, pin: Terminal) -> int:
        return self._outputs.get((element.id, pin.name), UNKNOWN)

    def on(self, wire: Wire) -> int:
        try:
            return self.out_of(self._diagram.source(wire), self._diagram.output(wire))
        except Mistake:
            return UNKNOWN

    def into(self, *pins: Terminal) -> int:
        return self._table.join("or", [self.on(wire) for pin in pins for wire in pin.wires])

    def of_text(self, text: XmlText | None) -> int:
        expression = parsed(text)
        return self.reader.signal(expression) if expression else UNKNOWN

    def instance(self, block: Element) -> Operand | None:
        name = parsed(XmlText(block.instance, block.span)) if block.instance else None
        return self.reader.operand(name) if name else None

    def value(self, element: Element) -> int:
        """Of the variable or expression that is written on the element."""
        signal = self.of_text(element.text)
        # The coil of a named transition may have no variable behind it.
        is_result = (
            element.kind in ("coil", "outVariable") and element.label.lower() == self._diagram.part.lower()
        )
        return self.into(*element.inputs) if signal == UNKNOWN and is_result else signal

    def closed(self, contact: Element) -> int:
        return self.modified(contact, contact.inputs[0], self._table.as_bool(self.value(contact)))

    def sources(self, element: Element) -> list[int]:
        if element.kind == "continuation" and (connector := self._connectors.get(element.label.lower())):
            return [connector.id]
        return [wire.source for wire in element.wires]

    def modified(self, element: Element, pin: Terminal, signal: int) -> int:
        if pin.edge:
            trigger = self._own(f"{self._diagram.edge_name(element, pin.name)}.q")
            return self._table.given(trigger, signal)
        return self._table.negation(signal) if pin.negated else signal

    def _own(self, name: str) -> int:
        owner = self._names.owner
        return self._table.variable(owner and f"{owner}.{name.lower()}")

    def _held(self, element: Element, pin: Terminal) -> int:
        """An output that is in a variable, and so depends on no wire."""
        if element.kind == "leftPowerRail":
            return TRUE
        if element.kind in ("inVariable", "inOutVariable"):
            return self.value(element)
        if element.kind != "block" or in_out(element, pin.name):
            return UNKNOWN
        instance = self.instance(element)
        if instance and (signal := self.reader.kept(instance.within(f".{pin.name.lower()}"))) != UNKNOWN:
            return signal
        return self._own(self._diagram.result_name(element, pin.name))

    def _passed(self, element: Element, pin: Terminal) -> int:
        match element.kind:
            case "contact":
                power = self._table.as_bool(self.into(*element.inputs))
                return self._table.join("and", [power, self.closed(element)])
            case "coil":
                return self.into(*element.inputs)
            case "continuation" if connector := self._connectors.get(element.label.lower()):
                return self.into(*connector.inputs)
            case "block":
                return self._computed(element, pin)
        return UNKNOWN

    def _computed(self, block: Element, output: Terminal) -> int:
        """An output of a block that no variable holds."""
        wired = {it.name.lower(): self.modified(block, it, self.into(it)) for it in block.inputs if it.wires}
        enabled, name, function = wired.pop("en", TRUE), output.name.lower(), block.label.lower()
        if name == "eno":
            return enabled
        if name in wired:
            return wired[name]
        inputs = list(wired.values())
        if block.instance or enabled != TRUE:
            return UNKNOWN
        if function in ("and", "or", "xor"):
            return self._table.join(function, inputs)
        if function == "not" and inputs:
            return self._table.negation(inputs[0])
        if function in _COMPARISONS and len(inputs) == 2:
            return self._table.comparison(_COMPARISONS[function], *inputs)
        return UNKNOWN

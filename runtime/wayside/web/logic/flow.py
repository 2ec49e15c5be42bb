"""Power flow: the signal on each pin and wire of a diagram, for one instance of its POU."""

from __future__ import annotations

from wayside.lang.plcopen.diagram import Diagram, Element, Terminal, Wire
from wayside.lang.plcopen.wiring import in_out
from wayside.lang.report import Mistake
from wayside.lang.xml.graph import sources_first
from wayside.web.listing import Meanings
from wayside.web.logic.signals import TRUE, UNKNOWN, SignalTable

_COMPARISONS = {"eq": "=", "ne": "<>", "lt": "<", "gt": ">", "le": "<=", "ge": ">="}


class PowerFlow:
    """A loop through a block or a variable ends at what that holds. A loop of contacts alone is unknown."""

    def __init__(self, diagram: Diagram, table: SignalTable, names: Meanings) -> None:
        self._diagram, self._table, self._names = diagram, table, names
        self._connectors = {it.label.lower(): it for it in diagram.of_kind("connector")}
        self._outputs: dict[tuple[int, str], int] = {}
        sources = {number: self._sources(element) for number, element in diagram.elements.items()}
        elements = [diagram.elements[number] for number in sources_first(sources, sources)]
        for find in (self._held, self._passed):
            for element in elements:
                for pin in element.outputs:
                    if self.out_of(element, pin) == UNKNOWN:
                        self._outputs[element.id, pin.name] = self._modified(element, pin, find(element, pin))

    def out_of(self, element: Element, pin: Terminal) -> int:
        return self._outputs.get((element.id, pin.name), UNKNOWN)

    def on(self, wire: Wire) -> int:
        try:
            return self.out_of(self._diagram.source(wire), self._diagram.output(wire))
        except Mistake:
            return UNKNOWN

    def into(self, *pins: Terminal) -> int:
        return self._table.join("or", [self.on(wire) for pin in pins for wire in pin.wires])

    def value(self, element: Element) -> int:
        """Of the variable or expression that is written on the element."""
        signal = self._table.of_text(element.text, self._names)
        # The coil of a named transition may have no variable behind it.
        is_result = (
            element.kind in ("coil", "outVariable") and element.label.lower() == self._diagram.part.lower()
        )
        return self.into(*element.inputs) if signal == UNKNOWN and is_result else signal

    def closed(self, contact: Element) -> int:
        return self._modified(contact, contact.inputs[0], self._table.as_bool(self.value(contact)))

    def _sources(self, element: Element) -> list[int]:
        if element.kind == "continuation" and (connector := self._connectors.get(element.label.lower())):
            return [connector.id]
        return [wire.source for wire in element.wires]

    def _modified(self, element: Element, pin: Terminal, signal: int) -> int:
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
        if element.instance:
            path = self._names.path("".join(f"{element.instance}.{pin.name}".lower().split()))
            if (signal := self._table.variable(path)) != UNKNOWN:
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
        wired = {it.name.lower(): self._modified(block, it, self.into(it)) for it in block.inputs if it.wires}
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

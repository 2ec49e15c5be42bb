"""Which contacts and inputs of a diagram keep the power from the end of their rung.

An element blocks if it is against the rung, and so is every wire from it to the end. So an open contact
does not block while a branch beside it conducts.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from wayside.lang.plcopen.diagram import Diagram, Element, Terminal
from wayside.lang.report import Mistake
from wayside.lang.types import Kind
from wayside.lang.xml.graph import sources_first
from wayside.web.logic.figures import VARIABLES
from wayside.web.logic.flow import PowerFlow
from wayside.web.logic.values.signals import TRUE, SignalTable

_WRITERS = ("coil", "outVariable", "inOutVariable")
_GATES = ("and", "or", "not")


def blockers(diagram: Diagram, flow: PowerFlow, table: SignalTable) -> dict[int, int]:
    """For each element that can block, by its id: the signal that says that it does."""
    return _BackwardSearch(diagram, flow, table).run()


class _BackwardSearch:
    def __init__(self, diagram: Diagram, flow: PowerFlow, table: SignalTable) -> None:
        self._diagram, self._flow, self._table = diagram, flow, table
        #: By element and the value that is wanted of it: signals that say that a rung waits for that.
        self._waits: dict[tuple[int, bool], list[int]] = defaultdict(list)

    def run(self) -> dict[int, int]:
        diagram, flow, table = self._diagram, self._flow, self._table
        sources = {number: flow.sources(element) for number, element in diagram.elements.items()}
        # The value after the scan is the last writer's, and a contact may have seen another.
        written = Counter(flow.value(it) for it in diagram.of_kind(*_WRITERS) if not it.inputs[0].storage)
        found: dict[int, list[int]] = defaultdict(list)
        for element in diagram.elements.values():
            self._end_at(element)
        for number in reversed(sources_first(sources, sources)):
            element = diagram.elements[number]
            for wanted in (True, False):
                if not (waits := self._waits.get((number, wanted))):
                    continue
                waiting = table.join("or", list(dict.fromkeys(waits)))
                blocks = self._through(element, wanted, waiting)
                if blocks is not None and (element.kind == "block" or written[flow.value(element)] < 2):
                    found[number].append(blocks)
        return {number: table.join("or", signals) for number, signals in found.items()}

    def _end_at(self, element: Element) -> None:
        """A rung ends at a coil or a variable, and at an input of a block."""
        table = self._table
        if element.kind in _WRITERS and not (pin := element.inputs[0]).negated:
            # A variable that is TRUE all the same has been written again.
            self._wait(pin, True, TRUE if pin.storage else table.negation(self._flow.value(element)))
        elif element.kind == "block" and not _is_gate(element):
            for pin in element.inputs:
                sources = [self._diagram.elements.get(wire.source) for wire in pin.wires]
                # A variable that is only handed on blocks nothing yet.
                if not all(it is None or it.kind in VARIABLES for it in sources):
                    self._wait(pin, not pin.negated, TRUE)

    def _through(self, element: Element, wanted: bool, waiting: int) -> int | None:
        """Hands the wait on to what feeds the element, and gives whether the element itself blocks."""
        if element.kind == "continuation":
            for connector in self._flow.sources(element):
                self._waits[connector, wanted].append(waiting)
        elif element.kind in ("contact", "coil", "connector"):
            self._wait(element.inputs[0], wanted, waiting)
            if element.kind == "contact":
                return self._table.all_of((waiting, self._against(self._flow.closed(element), wanted)))
        elif _is_gate(element):
            wanted ^= element.label.lower() == "not"
            for pin in element.inputs:
                self._wait(pin, wanted != pin.negated, waiting)
        elif element.kind in (*VARIABLES, "block"):
            return waiting
        return None

    def _wait(self, pin: Terminal, wanted: bool, waiting: int) -> None:
        table, flow = self._table, self._flow
        if table.kind(power := flow.into(pin)) is not Kind.BOOL:
            return
        for wire in pin.wires:
            try:
                source, output = self._diagram.source(wire), self._diagram.output(wire)
            except Mistake:
                continue
            # With no power, no wire into the pin has any. With power, not every wire need have it.
            against = self._against(power if wanted else flow.on(wire), wanted)
            turned = output.negated and source.kind == "block"
            if flow.on(wire) not in table.constants:
                self._waits[source.id, wanted != turned].append(table.all_of((waiting, against)))

    def _against(self, signal: int, wanted: bool) -> int:
        return self._table.negation(signal) if wanted else signal


def _is_gate(element: Element) -> bool:
    """A function whose inputs are terms. With EN it may not have run."""
    enabled = any(pin.name.lower() == "en" and pin.wires for pin in element.inputs)
    return element.kind == "block" and element.label.lower() in _GATES and not (element.instance or enabled)

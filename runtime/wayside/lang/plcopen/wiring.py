"""Who feeds whom in a diagram, and what each pin of a block is for."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property

from wayside.lang.checker.functions import standard_function
from wayside.lang.plcopen.codesys_diagrams import call_type
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal
from wayside.lang.report import Mistake
from wayside.lang.xml.graph import in_loops


class DiagramWiring:
    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self._connectors: dict[str, list[Element]] = {}
        self._continuations: dict[str, list[Element]] = {}
        self._fed: dict[int, list[tuple[str, Element, Terminal]]] = {}
        for element in diagram.elements.values():
            if element.kind in ("connector", "continuation"):
                named = self._connectors if element.kind == "connector" else self._continuations
                named.setdefault(element.label.lower(), []).append(element)
            for pin in element.inputs if element.kind != "rightPowerRail" else ():
                for wire in pin.wires:
                    name = wire.pin
                    with suppress(Mistake):  # It is reported when the wire is followed.
                        name = diagram.output(wire).name
                    self._fed.setdefault(wire.source, []).append((name.lower(), element, pin))

    def fed_by(self, element: Element, output: str | None = None) -> list[tuple[Element, Terminal]]:
        """The inputs that it is wired to, from any of its outputs or from one."""
        fed = self._fed.get(element.id, ())
        return [(it, pin) for name, it, pin in fed if output is None or name == output.lower()]

    def ends(self, element: Element, output: str) -> list[tuple[Element, Terminal]]:
        """The inputs that one output reaches, also by way of a connector."""
        found = self.fed_by(element, output)
        names = {it.label.lower() for it, _ in found if it.kind == "connector"}
        found += [
            end
            for name in sorted(names)
            for it in self._continuations.get(name, ())
            for end in self.fed_by(it)
        ]
        return [end for end in found if end[0].kind != "connector"]

    def uses(self, element: Element) -> int:
        """How many inputs its output reaches."""
        ends = self.continuations(element) if element.kind == "connector" else [element]
        return sum(len(self._fed.get(end.id, ())) for end in ends)

    def continuations(self, connector: Element) -> list[Element]:
        return self._continuations.get(connector.label.lower(), [])

    def carries_power(self, pin: Terminal) -> bool:
        """Whether the drawing alone shows that it is a BOOL."""
        return len(pin.wires) > 1 or self.diagram.source(pin.wires[0]).kind in ("contact", "coil")

    def feeds_itself(self, element: Element) -> bool:
        return element.id in self._looped

    @cached_property
    def _looped(self) -> set[int]:
        sources = {n: [wire.source for wire in it.wires] for n, it in self.diagram.elements.items()}
        for name, continuations in self._continuations.items():
            sources |= {it.id: [end.id for end in self._connectors.get(name, [])[:1]] for it in continuations}
        return in_loops(sources)

    def connector(self, continuation: Element) -> Element:
        found = self._connectors.get(continuation.label.lower(), [])
        if len(found) != 1:
            message = f"there {'are several connectors' if found else 'is no connector'} of this name"
            raise Mistake(
                continuation.span, message, "Each continuation needs one connector, in the same body."
            )
        return found[0]


def enabling_pin(block: Element) -> Terminal | None:
    """Its EN, if anything is wired to that."""
    return next((pin for pin in block.inputs if pin.name.upper() == "EN" and pin.wires), None)


def in_out(block: Element, name: str) -> Terminal | None:
    """The input side of an in-out. OpenPLC Editor lists one as an input and as an output."""
    if not name or all(pin.name.lower() != name.lower() for pin in block.outputs):
        return None
    return next((pin for pin in block.inputs if pin.name.lower() == name.lower()), None)


def result_pin(function: Element) -> Terminal | None:
    """The output that gives a function's result. Editors name it in different ways."""
    own = [pin for pin in function.outputs if pin.name.upper() != "ENO" and not in_out(function, pin.name)]
    if standard_function(function.label.upper()) and len(own) == 1:
        return own[0]
    if own and call_type(function.node) == "function" and re.fullmatch(r"Out\d", own[0].name):
        return own[0]
    names = f"|out|{re.escape(function.label.rpartition('.')[2])}"
    return next((pin for pin in own if re.fullmatch(names, pin.name, re.IGNORECASE)), None)

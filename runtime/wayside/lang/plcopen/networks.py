"""The elements of LD and FBD as statements.

Nothing runs until a coil, an output or a block needs it. Then two passes go back along the wires. `_prepare`
calls the blocks and edge detectors that it meets, and `_value` builds the expression. A block runs once in a
scan, so a wire that loops back to it carries its output from the scan before.

OpenPLC works a rung out afresh for each coil and block, so a second coil sees what the first has changed.
The standard and CODESYS work each wire out once. That is all in how long a `_Power` is kept.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from wayside.lang import syntax
from wayside.lang.building import joined, only_if, truth
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.blocks import BlockCalls
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal, Wire
from wayside.lang.plcopen.wiring import DiagramWiring, enabling_pin, in_out
from wayside.lang.report import Mistake, unsupported
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.expressions import expression
from wayside.lang.syntax import Argument, Expression, Name
from wayside.lang.xml.embedded import whole
from wayside.text.diagnostics import Diagnostic, InputError

MAX_IN_SERIES = 1_000
#: Bounds the work on one diagram, which under OpenPLC's rule is its coils times the contacts that they share.
MAX_VISITS = 300_000

#: An edge that is worked out again needs a detector of its own, which costs far more than a wire.
_VISITS_FOR_A_COPY = 50
_LARGEST_EXPRESSION = 48
_ARITHMETIC = ("ADD", "SUB", "MUL", "DIV", "MOD")
_TRIGGERS = {"rising": "R_TRIG", "falling": "F_TRIG"}


@dataclass(slots=True)
class _Power:
    """What has been worked out so far, by element. `edges` has the detectors' outputs, by pin."""

    prepared: set[int] = field(default_factory=set)
    values: dict[int, Expression] = field(default_factory=dict)
    edges: dict[int, Expression] = field(default_factory=dict)


class Networks:
    """Each public method gives the statements that do what it says, and raises Mistake where it cannot."""

    def __init__(self, diagram: Diagram, pou: PouContext) -> None:
        self.diagram, self.wiring, self._pou = diagram, DiagramWiring(diagram), pou
        self._afresh = pou.dialect is Dialect.OPENPLC
        self._as_editor = pou.follows_editor
        self._blocks = BlockCalls(self.wiring, pou)
        self._shared = _Power()
        self._out: list[syntax.Statement] = []
        self._run: set[int] = set()
        self._depth = 0
        self._open: set[int] = set()
        self._given: dict[int, Expression] = {}
        self._copies: dict[str, int] = {}
        self._visits = 0

    def run(self, element: Element) -> syntax.Statements:
        """Run a coil, an output or a block, unless it has run."""
        with self._gathered() as statements:
            self._once(element)
        return tuple(statements)

    def condition(
        self, owner: Element, pin: Terminal
    ) -> tuple[syntax.Statements, syntax.Statements, Expression]:
        """The calls that `pin` needs, then what must run just before its value is read, and that value."""
        flow = self._flow()
        with self._gathered() as calls:
            self._prepare_pin(owner, pin, flow)
        with self._gathered() as before:
            value = self._pin_value(owner, pin, flow)
        return tuple(calls), tuple(before), value

    def text(self, element: Element) -> Expression:
        if not element.text or not element.label.strip("?"):
            raise Mistake(element.span, "this element has no variable", "Give it one, or delete it.")
        return whole(_operand, element.text, self._pou.report)

    def _once(self, element: Element) -> None:
        if element.id in self._run or self._is_folded(element):
            return
        self._run.add(element.id)
        if element.kind == "block":
            self._call(element)
        elif element.wires and (element.label or element.kind == "coil"):
            self._store(element)
        elif element.kind != "inOutVariable" and element.label:
            hint = "Wire it, or delete it."
            self._pou.report.warn(
                element.span, f"nothing is wired to this, so it never sets `{element.label}`", hint
            )

    def _store(self, element: Element) -> None:
        pin, flow, span = element.inputs[0], self._flow(), element.span
        self._prepare(element, pin.wires, flow)
        power = self._passing(element, flow) if element.kind == "coil" else self._joined(pin, flow)
        target, value = self.text(element), self._modified(element, pin, power)
        statement: syntax.Statement = syntax.Assignment(target, value, span)
        if pin.storage:
            statement = only_if(value, syntax.Assignment(target, truth(pin.storage == "set", span), span))
        source = self.diagram.source(pin.wires[0])
        direct = element.kind != "coil" and len(pin.wires) == 1 and enabling_pin(source)
        # A block that is not enabled gives no value. OpenPLC Editor says so of ENO itself, too.
        if direct and (self._as_editor or self.diagram.output(pin.wires[0]).name.upper() != "ENO"):
            statement = only_if(self._blocks.enabled(source), statement)
        self._out.append(statement)

    def _call(self, block: Element) -> None:
        wired = [pin for pin in block.inputs if self._is_wired(pin)]
        unfinished = block.inputs and all(pin.name.upper() == "EN" for pin in wired)
        if unfinished and not block.instance and self._afresh and not self.wiring.fed_by(block):
            self._pou.report.warn(
                block.span, "no input of this function is wired, so it never runs", "Wire it, or delete it."
            )
            return
        flow = self._flow()
        for pin in wired:
            self._prepare_pin(block, pin, flow)
        self._given |= (inputs := self._inputs(block, flow))
        self._out += self._blocks.execute(block, inputs) or (self._blocks.call(block, inputs),)

    def _inputs(self, block: Element, flow: _Power) -> dict[int, Expression]:
        return {id(pin): self._pin_value(block, pin, flow) for pin in block.inputs if self._is_wired(pin)}

    def _prepare_pin(self, owner: Element, pin: Terminal, flow: _Power) -> None:
        if pin.storage:
            raise unsupported(pin.span, "set or reset on an input", "Use a coil, or SR or RS.")
        self._prepare(owner, pin.wires, flow)
        if pin.edge:
            flow.edges[id(pin)] = self._modified(owner, pin, self._joined(pin, flow))

    def _prepare(self, owner: Element, wires: Sequence[Wire], flow: _Power) -> None:
        """`owner` has its turn. In OpenPLC Editor, only a numbered block does not call its sources."""
        for wire in wires:
            source = self.diagram.source(wire)
            if source.kind == "block" and not self._is_folded(source):
                if not (owner.order and (owner.kind == "block" if self._as_editor else source.order)):
                    with self._through(source):
                        self._once(source)
            elif source.id not in flow.prepared:
                flow.prepared.add(source.id)
                with self._through(source):
                    self._prepare_element(owner, source, flow)
            pin = self.diagram.output(wire)
            if pin.storage:
                raise unsupported(pin.span, "set or reset on an output", "Use a coil, or SR or RS.")
            if pin.edge and id(pin) not in flow.edges:
                flow.edges[id(pin)] = self._modified(source, pin, self._output(source, pin, flow))

    def _prepare_element(self, owner: Element, element: Element, flow: _Power) -> None:
        if element.kind == "block":
            for pin in filter(self._is_wired, element.inputs):
                self._prepare_pin(element, pin, flow)
        elif element.kind == "continuation":
            self._prepare(owner, self.wiring.connector(element).wires, flow)
        elif element.kind == "inOutVariable":
            if not self._as_editor and not element.order and not self.wiring.feeds_itself(element):
                self._once(element)
        elif element.kind in ("contact", "coil"):
            pin = element.inputs[0]
            if element.kind == "contact" and pin.storage:
                raise Mistake(element.span, "a contact cannot set or reset", "Use a coil.")
            if element.kind == "contact" and pin.edge:
                flow.edges[id(pin)] = self._modified(element, pin, self.text(element))
            self._prepare(owner, pin.wires, flow)
        elif element.kind not in ("leftPowerRail", "inVariable"):
            raise unsupported(element.span, f"a wire from a <{element.kind}>", "Draw it another way.")

    def _pin_value(self, owner: Element, pin: Terminal, flow: _Power) -> Expression:
        if id(pin) in flow.edges:
            return flow.edges[id(pin)]
        value = self._joined(pin, flow)
        source = self.diagram.source(pin.wires[0])
        if owner.kind == "block" and in_out(owner, pin.name) and source.instance:
            output = self.diagram.output(pin.wires[0]).name
            if self._as_editor or not in_out(source, output):
                # An output cannot be passed by reference, so the next block works on a copy.
                name = self.diagram.result_name(source, output)
                shared = self._as_editor and name.lower() in self._pou.added
                copy = self._pou.add(name, syntax.Inferred(value, ()), pin.span)
                self._out += () if shared else (syntax.Assignment(copy, value, pin.span),)
                return copy
        return self._modified(owner, pin, value)

    def _joined(self, pin: Terminal, flow: _Power) -> Expression:
        if not pin.wires:
            raise Mistake(pin.span, "nothing is wired to this", "Wire it, or delete it.")
        return joined("OR", [self._value(wire, flow) for wire in pin.wires], pin.span)

    def _value(self, wire: Wire, flow: _Power) -> Expression:
        source, pin = self.diagram.source(wire), self.diagram.output(wire)
        return flow.edges.get(id(pin)) or self._modified(source, pin, self._output(source, pin, flow))

    def _output(self, element: Element, pin: Terminal, flow: _Power) -> Expression:
        if element.id in self._open:
            raise Mistake(element.span, "this is wired to itself", "Feed it back through a variable.")
        self._open.add(element.id)
        try:
            with self._through(element):
                if element.kind == "leftPowerRail":
                    return truth(True, element.span)
                if element.kind == "block":
                    return self._block_output(element, pin, flow)
                if element.kind in ("inVariable", "inOutVariable"):
                    return self._read(element, flow)
                return self._passing(
                    self.wiring.connector(element) if element.kind == "continuation" else element, flow
                )
        finally:
            self._open.remove(element.id)

    def _read(self, element: Element, flow: _Power) -> Expression:
        """A value that goes to several outputs is read once, since the first may change it."""
        if element.id not in flow.values:
            fed = [] if self._afresh or element.kind != "inVariable" else self.wiring.fed_by(element)
            written = (it.label.lower() for it, _ in fed[:-1] if it.kind == "outVariable" and it.label)
            if not any(target in element.label.lower() for target in written):
                return self.text(element)
            value, name = self.text(element), self.diagram.power_name(element)
            flow.values[element.id] = kept = self._pou.add(name, syntax.Inferred(value, ()), element.span)
            self._out.append(syntax.Assignment(kept, value, element.span))
        return flow.values[element.id]

    def _block_output(self, block: Element, pin: Terminal, flow: _Power) -> Expression:
        if self._is_folded(block):
            return self._blocks.expression(block, self._inputs(block, flow))
        if (passed := in_out(block, pin.name)) and not (self._as_editor and block.instance):
            return self._given.get(id(passed)) or self._joined(passed, flow)
        return self._blocks.output(block, pin)

    def _passing(self, element: Element, flow: _Power) -> Expression:
        """What leaves a contact, a coil or a connector. Power that is used twice is worked out once."""
        if element.id in flow.values:
            return flow.values[element.id]
        pin, span = element.inputs[0], element.span
        value = self._joined(pin, flow)
        if element.kind == "contact":
            closed = flow.edges.get(id(pin)) or self._modified(element, pin, self.text(element))
            value = joined("AND", [value, closed], span)
        elif element.kind == "connector" and not self.wiring.carries_power(pin):
            return value
        shared = self.wiring.uses(element) + (element.kind == "coil" and not self._afresh) > 1
        if (shared and (isinstance(value, syntax.Chain) or not self._afresh)) or _is_large(value):
            kept = self._pou.add(self.diagram.power_name(element), "BOOL", span, "VAR_TEMP")
            self._out.append(syntax.Assignment(kept, value, span))
            value = kept
        flow.values[element.id] = value
        return value

    def _modified(self, element: Element, pin: Terminal, value: Expression) -> Expression:
        span = element.span
        if pin.negated:
            value = syntax.Unary(Name("NOT", span), value, span)
        if not pin.edge:
            return value
        name = self.diagram.edge_name(element, pin.name)
        self._copies[name] = copy = self._copies.get(name, 0) + 1
        self._visits += _VISITS_FOR_A_COPY * (copy > 1)
        trigger = self._pou.add(name if copy == 1 else f"{name}_COPY{copy}", _TRIGGERS[pin.edge], span)
        self._out.append(syntax.Call(trigger, (Argument(Name("CLK", span), value),), span))
        return syntax.Member(trigger, Name("Q", span), span)

    def _is_wired(self, pin: Terminal) -> bool:
        """CODESYS wires an empty box to each pin that is left open."""
        sources = map(self.diagram.source, pin.wires)
        return any(source.kind != "inVariable" or source.label for source in sources)

    def _is_folded(self, block: Element) -> bool:
        """In CODESYS, a sum that goes straight to one input is part of an expression, and does not wrap."""
        if self._afresh or block.kind != "block" or block.label.upper() not in _ARITHMETIC or block.instance:
            return False
        fed, pins = self.wiring.fed_by(block), (*block.inputs, *block.outputs)
        plain = not block.order and not any(pin.edge or pin.name.upper() in ("EN", "ENO") for pin in pins)
        return plain and len(fed) == 1 and fed[0][0].kind == "block"

    def _flow(self) -> _Power:
        return _Power() if self._afresh else self._shared

    @contextmanager
    def _gathered(self) -> Iterator[list[syntax.Statement]]:
        self._out = []
        yield self._out

    @contextmanager
    def _through(self, element: Element) -> Iterator[None]:
        self._depth, self._visits = self._depth + 1, self._visits + 1
        if self._depth > MAX_IN_SERIES or self._visits > MAX_VISITS:
            what = (
                f"more than {MAX_IN_SERIES:,} elements in series"
                if self._depth > MAX_IN_SERIES
                else "too many paths"
            )
            too_large = Diagnostic(
                element.span, f"this diagram has {what}", "Split it, with a variable between the parts."
            )
            raise InputError([*self._pou.report.errors, too_large])
        try:
            yield
        finally:
            self._depth -= 1


def _operand(cursor: Cursor) -> Expression:
    """CODESYS lets a `;` stand after it."""
    value = expression(cursor)
    cursor.accept(";")
    return value


def _is_large(value: Expression) -> bool:
    """Whether it should be stored before more is added, to keep within the limits on one expression."""
    pending, count = [value], 0
    while pending and count <= _LARGEST_EXPRESSION:
        part, count = pending.pop(), count + 1
        pending += part.operands if isinstance(part, syntax.Chain) else ()
    return count > _LARGEST_EXPRESSION

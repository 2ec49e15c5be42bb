"""A drawn transition's condition: written beside it, wired to it, or named and kept with the POU."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from wayside.lang import syntax
from wayside.lang.building import negation
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.bodies import body_statements, language_of
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal, condition_pin, read_diagram
from wayside.lang.plcopen.networks import Networks
from wayside.lang.plcopen.order import WRITERS
from wayside.lang.plcopen.slips import without_stale_pins
from wayside.lang.report import Mistake, unsupported
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.expressions import expression
from wayside.lang.xml.embedded import cursor_over, name_in, whole
from wayside.lang.xml.tree import XmlNode
from wayside.text.diagnostics import nearest


@dataclass(frozen=True, slots=True)
class TransitionTest:
    """`before` must run each time that `value` is read. OpenPLC runs `calls` apart, in every scan."""

    value: syntax.Expression
    before: syntax.Statements = ()
    calls: syntax.Statements = ()


class ChartConditions:
    def __init__(self, diagram: Diagram, pou: PouContext) -> None:
        self._pou, self._networks = pou, Networks(diagram, pou)
        self._named = pou.parts("transition")
        self._drawn: dict[str, Networks] = {}

    def is_drawn(self, transition: Element) -> bool:
        """Whether its condition is in LD or FBD, and so may call blocks."""
        reference = transition.node.first("condition", "reference")
        named = reference and self._named.get(reference.get("name").lower())
        wired = transition.node.first("condition", "connectionPointIn", "connection")
        wired = wired or transition.node.first("condition", "connection")
        return bool(wired or (named and (named.first("body", "LD") or named.first("body", "FBD"))))

    def of(self, transition: Element) -> TransitionTest:
        node = transition.node.first("condition")
        if node and (pin := condition_pin(transition)):
            test = self._beside(transition, pin)
            if isinstance(test.value, syntax.Name) and test.value.key in self._named and self._is_codesys:
                test = self._referred(test.value)
        elif node and (reference := node.first("reference")):
            test = self._referred(name_in(reference.attribute("name"), self._pou.report))
        elif node and (inline := node.first("inline")):
            name = syntax.Name(inline.get("name") or f"transition{transition.id}", inline.span)
            test = self._body(inline, name)
        else:
            raise Mistake(transition.span, "this transition has no condition", "Give it one, such as TRUE.")
        return replace(test, value=negation(test.value)) if node.flag("negated") else test

    @property
    def _is_codesys(self) -> bool:
        return self._pou.dialect is Dialect.CODESYS

    def _beside(self, transition: Element, pin: Terminal) -> TransitionTest:
        """CODESYS exports a written condition as a variable that is wired in, with any `;` that was typed."""
        box = self._networks.diagram.source(pin.wires[0]) if len(pin.wires) == 1 else None
        if box and box.kind == "inVariable" and box.text and box.label.endswith(";"):
            return TransitionTest(whole(partial(_expression, ""), box.text, self._pou.report))
        return self._wired(self._networks, transition, pin)

    def _referred(self, name: syntax.Name) -> TransitionTest:
        if not (named := self._named.get(name.key)):
            hint = nearest(name.text, self._named, "Add it to the POU, or write the condition inline.")
            raise Mistake(name.span, f"there is no transition `{name.text}`", hint)
        return self._body(named.need("body"), name)

    def _body(self, body: XmlNode, name: syntax.Name) -> TransitionTest:
        code, report = language_of(body), self._pou.report
        if code.tag == "SFC":
            raise unsupported(code.span, "a transition written in SFC", "Write it in ST, LD or FBD.")
        if code.tag == "ST" and all(it.kind != ";" for it in cursor_over(code.text, report).tokens[:-2]):
            return TransitionTest(whole(partial(_expression, name.text), code.text, report))
        if code.tag != "ST" and not self._is_codesys:
            return self._coil(code, name, body.tag == "inline" and not body.get("name"))
        statements = body_statements(body, self._pou, name.text)
        if any(isinstance(it, syntax.Jump) and it.word == "RETURN" for it in syntax.walk(statements)):
            raise unsupported(code.span, "RETURN in a transition", "Use IF and ELSE.")
        return TransitionTest(self._pou.add(name.text, "BOOL", name.span), statements)

    def _coil(self, code: XmlNode, name: syntax.Name, unnamed: bool) -> TransitionTest:
        """OpenPLC takes the power that reaches the last coil of the transition's name, and nothing else."""
        report = self._pou.report
        if name.key not in self._drawn:
            diagram = without_stale_pins(read_diagram(code, report, name.text), self._pou)
            self._drawn[name.key] = Networks(diagram, self._pou)
        networks = self._drawn[name.key]
        writers = networks.diagram.of_kind(*WRITERS)
        own = [it for it in writers if it.label.lower() == name.key]
        if not (own := own or (writers if unnamed and len(writers) == 1 else [])):
            hint = f"End it with a coil or an output named `{name.text}`."
            raise Mistake(code.span, "this transition gives no result", hint)
        for other in (it for it in writers if it is not own[-1]):
            report.warn(other.span, "this is never set, since a transition has only one result", "Delete it.")
        pin = own[-1].inputs[0]
        if pin.negated or pin.edge or pin.storage:
            message = "a transition takes its coil for a plain one, as in OpenPLC"
            report.warn(pin.span, message, "Make it plain, and change the contacts if you need to.")
        return self._wired(networks, own[-1], replace(pin, negated=False, edge="", storage=""))

    def _wired(self, networks: Networks, owner: Element, pin: Terminal) -> TransitionTest:
        calls, before, value = networks.condition(replace(owner, order=0), pin)
        if self._is_codesys:
            return TransitionTest(value, (*calls, *before))
        return TransitionTest(value, before, calls)


def _expression(name: str, cursor: Cursor) -> syntax.Expression:
    """OpenPLC writes `:= a;`, and CODESYS `name := a;` or only `a`."""
    if cursor.word == name.upper() and cursor.peek().kind == ":=":
        cursor.take()
    cursor.accept(":=")
    value = expression(cursor)
    cursor.accept(";")
    return value

"""A box in a diagram as the call of a function or of a block's instance."""

from __future__ import annotations

import re
from collections.abc import Mapping

from wayside.lang import syntax
from wayside.lang.building import number, only_if, truth
from wayside.lang.checker.functions import StandardFunction, standard_function
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Element, Terminal
from wayside.lang.plcopen.wire_types import type_hints
from wayside.lang.plcopen.wiring import DiagramWiring, enabling_pin, in_out, result_pin
from wayside.lang.report import Mistake
from wayside.lang.syntax import Argument, Expression, Name
from wayside.lang.xml.embedded import expression_in, name_in, statements_in

#: What is wired to a box's inputs, by the id() of each pin.
Inputs = Mapping[int, Expression]


class BlockCalls:
    def __init__(self, wiring: DiagramWiring, pou: PouContext) -> None:
        self._wiring, self._diagram, self._pou = wiring, wiring.diagram, pou

    def call(self, block: Element, inputs: Inputs) -> syntax.Statement:
        """It leaves each output where `output` reads it."""
        plain, span = self.expression(block, inputs), block.span
        arguments = list(plain.arguments)
        self._check_type(block)
        if _has_eno(block) and not self._knows_eno(block):
            arguments.append(Argument(Name("ENO", span), self.enabled(block), output=True))
        result = None if block.instance else result_pin(block)
        for pin in () if block.instance else block.outputs:
            if pin is not result and pin.name.upper() != "ENO" and not in_out(block, pin.name):
                parameter = Name(pin.name, pin.span)
                type = syntax.Inferred(syntax.Member(plain.callee, parameter, pin.span), ())
                arguments.append(Argument(parameter, self._variable(block, pin, type), output=True))
        call = syntax.Call(plain.callee, tuple(arguments), span)
        if not result:
            return call
        type = syntax.Inferred(plain, type_hints(self._wiring, block, result))
        return syntax.Assignment(self._variable(block, result, type), call, span)

    def execute(self, block: Element, inputs: Inputs) -> syntax.Statements:
        """CODESYS's Execute box, which holds ST. Any other box gives nothing."""
        if not (code := block.node.first("addData", "data", "STCode")):
            return ()
        enabled, given = self.enabled(block), next(iter(inputs.values()), truth(True, block.span))
        statements = statements_in(code.text, self._pou.report)
        return syntax.Assignment(enabled, given, block.span), only_if(enabled, *statements)

    def expression(self, block: Element, inputs: Inputs) -> syntax.Call:
        """The call, with its inputs alone."""
        standard = self._standard(block)
        named = (
            pin for pin in block.inputs if id(pin) in inputs and (not standard or pin.name.upper() == "EN")
        )
        arguments = [Argument(Name(pin.name, pin.span), inputs[id(pin)]) for pin in named]
        arguments += self._in_order(block, standard, inputs) if standard else ()
        callee = self._callee(block)
        if action := block.node.get("action"):
            callee = syntax.Member(callee, Name(action, block.span), block.span)
        return syntax.Call(callee, tuple(arguments), block.span)

    def output(self, block: Element, pin: Terminal) -> Expression:
        if pin.name.upper() == "ENO":
            return self.enabled(block)
        if block.instance:
            return syntax.Member(self._callee(block), Name(pin.name, pin.span), block.span)
        return Name(self._diagram.result_name(block, pin.name), block.span)

    def enabled(self, block: Element) -> Expression:
        if self._knows_eno(block):
            return syntax.Member(self._callee(block), Name("ENO", block.span), block.span)
        return self._pou.add(self._diagram.result_name(block, "ENO"), "BOOL", block.span)

    def _check_type(self, block: Element) -> None:
        declared = self._pou.declared.get(block.instance.lower())
        if declared and isinstance(declared.type, syntax.NamedType) and not block.node.get("action"):
            own, drawn = declared.type.name.text, block.label.rpartition(".")[2]
            if own.rpartition(".")[2].lower() != drawn.lower():
                message = f"this is drawn as `{drawn[:40]}`, but runs as `{own}`, as it is declared"
                self._pou.report.warn(block.span, message, "Change the declaration, or the box.")

    def _knows_eno(self, block: Element) -> bool:
        """`instance.ENO` can be read only of an instance that the POU declares as its own."""
        declared = self._pou.declared.get(block.instance.lower())
        return bool(declared and declared.section == "VAR" and not block.node.get("action"))

    def _variable(self, block: Element, pin: Terminal, type: syntax.Inferred) -> Name:
        return self._pou.add(self._diagram.result_name(block, pin.name), type, block.span)

    def _standard(self, block: Element) -> StandardFunction | None:
        own = block.instance or block.label.lower() in self._pou.pous
        return None if own else standard_function(block.label.upper())

    def _callee(self, block: Element) -> Expression:
        if block.instance:
            return expression_in(block.node.attribute("instanceName"), self._pou.report)
        text = block.node.attribute("typeName")
        return Name(block.label, text.span) if self._standard(block) else name_in(text, self._pou.report)

    def _in_order(self, block: Element, standard: StandardFunction, inputs: Inputs) -> list[Argument]:
        """Editors name a standard function's pins as they please. A sum may have spare ones."""
        pins, order = [pin for pin in block.inputs if pin.name.upper() != "EN"], list(standard.inputs)
        if standard.extensible and (last := re.fullmatch(r"IN(\d)", order[-1])):
            order += (f"IN{int(last[1]) + n + 1}" for n in range(len(pins) - len(order)))
        if sorted(pin.name.upper() for pin in pins) == sorted(order):
            place = {name: n for n, name in enumerate(order)}
            pins.sort(key=lambda pin: place[pin.name.upper()])
        wired = [pin for pin in pins if id(pin) in inputs]
        if standard.extensible and order[0] == "IN1":
            alone = len(wired) == 1 and self._pou.dialect is Dialect.OPENPLC
            if alone:
                message = f"only `{wired[0].name}` is wired, so {block.label} works on that alone"
                self._pou.report.warn(block.span, message, "Wire another input.")
            pins = wired if alone or len(wired) > 1 else pins
        return [Argument(None, inputs.get(id(pin)) or self._unwired(pin)) for pin in pins]

    def _unwired(self, pin: Terminal) -> Expression:
        message = f"nothing is wired to the input `{pin.name}`"
        if self._pou.dialect is not Dialect.OPENPLC:
            raise Mistake(pin.span, message, "Wire it.")
        self._pou.report.warn(pin.span, f"{message}, so it is 0", "Wire it.")
        return number(0, pin.span)


def _has_eno(block: Element) -> bool:
    return bool(enabling_pin(block)) or any(pin.name.upper() == "ENO" for pin in block.outputs)

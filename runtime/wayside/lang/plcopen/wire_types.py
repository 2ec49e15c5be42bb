"""What a wire's far ends say of its type, for a function that is given only literals or its own output."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from wayside.lang import syntax
from wayside.lang.building import truth
from wayside.lang.checker.functions import STEERING, standard_function
from wayside.lang.ir import Const
from wayside.lang.plcopen.diagram import Element, Terminal
from wayside.lang.plcopen.wiring import DiagramWiring, result_pin
from wayside.lang.report import Mistake, Report
from wayside.lang.xml.embedded import expression_in

_MOST_USES = 16
#: The pins of standard functions that choose or count, and so say nothing of the other pins' type.
_CONTROLS = ("EN", *STEERING)
_COMPARISONS = ("GT", "GE", "EQ", "LE", "LT", "NE")


def type_hints(wiring: DiagramWiring, function: Element, result: Terminal) -> tuple[syntax.Expression, ...]:
    """Expressions that have the type which each user of the result expects."""
    found: list[syntax.Expression] = []
    for element, pin in wiring.ends(function, result.name)[:_MOST_USES]:
        with suppress(Mistake):  # It is reported when that element has its turn.
            found += _expected(wiring, element, pin)
    return tuple(found)


def _expected(wiring: DiagramWiring, element: Element, pin: Terminal) -> Iterator[syntax.Expression]:
    span, parameter = element.span, syntax.Name(pin.name, pin.span)
    standard = None if element.instance else standard_function(element.label.upper())
    if element.kind in ("outVariable", "inOutVariable") and element.text:
        yield expression_in(element.text, Report())
    elif element.kind != "block" or pin.name.upper() in ("EN", "G" if standard else "EN"):
        yield truth(False, span)
    elif element.instance:
        yield syntax.Member(expression_in(element.node.attribute("instanceName"), Report()), parameter, span)
    elif not standard:
        yield syntax.Member(syntax.Name(element.label, span), parameter, span)
    elif standard.source:
        yield syntax.Literal(Const(standard.source.default, standard.source), span)
    elif pin.name.upper() not in _CONTROLS:
        beside = (it for it in element.inputs if it is not pin and it.name.upper() not in _CONTROLS)
        for wire in islice((wire for other in beside for wire in other.wires), _MOST_USES):
            yield from _given(wiring, wiring.diagram.source(wire), wiring.diagram.output(wire).name)
        if element.label.upper() not in _COMPARISONS and (own := result_pin(element)):
            yield from _given(wiring, element, own.name)


def _given(wiring: DiagramWiring, element: Element, pin: str) -> Iterator[syntax.Expression]:
    span = element.span
    if element.kind in ("inVariable", "inOutVariable") and element.text:
        yield expression_in(element.text, Report())
    elif element.instance:
        instance = expression_in(element.node.attribute("instanceName"), Report())
        yield syntax.Member(instance, syntax.Name(pin, span), span)
    elif element.kind == "block":
        yield syntax.Name(wiring.diagram.result_name(element, pin), span)
    elif element.kind != "continuation":
        yield truth(False, span)

"""Calls of blocks and functions: matching arguments to parameters, and passing values in and out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple, TypeVar, cast

from wayside.lang import syntax
from wayside.lang.checker.expressions import NOT_AN_INPUT, TRUE, ExpressionChecker, Operand
from wayside.lang.checker.functions import (
    FUNCTIONS,
    KIND_NAMES,
    STEERING,
    StandardFunction,
    standard_function,
    untyped_name,
)
from wayside.lang.checker.layout import Array, Place, Record, Type, same, size
from wayside.lang.checker.openplc import call_as_openplc, with_inputs_left_out
from wayside.lang.checker.operators import unary
from wayside.lang.checker.scope import Parameter, Unit, parameter_key, unit_of
from wayside.lang.checker.vendors import refuse_util_pin
from wayside.lang.dialects import Dialect, dialect_of, from_codesys
from wayside.lang.ir import Assign, Const, Expr, Op, Ref, Role
from wayside.lang.operations import apply
from wayside.lang.report import Mistake, unsupported
from wayside.lang.template import AREA, Invoke, Steps, when
from wayside.lang.typerules import ANY_INT, INTEGERS, is_bit, unify
from wayside.lang.types import BOOL, ELEMENTARY, Kind, Raw, Scalar
from wayside.text.diagnostics import Span, nearest

_T = TypeVar("_T")

_REFUSED = ("ADR", "REF", "SIZEOF", "__NEW", "__DELETE", "__ISVALIDREF")
#: What CODESYS and TwinCAT call the inputs of the string functions.
_STRING_INPUTS = {"str": "in", "str1": "in1", "str2": "in2", "size": "l", "len": "l", "pos": "p"}


class _ActionCall(NamedTuple):
    """With no `instance`, the POU calls its own action."""

    unit: Unit
    instance: Place | None
    steps: Steps


class Checker(ExpressionChecker):
    """Checks any expression. Calls and expressions hold each other, and this is where the two meet."""

    def call(self, node: syntax.Call, expected: Type | None = None) -> Operand | None:
        return _call(self, node, expected)


def _call(checker: ExpressionChecker, node: syntax.Call, expected: Type | None) -> Operand | None:
    if isinstance(node.callee, syntax.Name) and (special := checker.specials.get(node.callee.text.upper())):
        return special(node)
    try:
        callee = _callee(checker, node.callee)
    except Mistake as mistake:
        checker.report.add(mistake)
        checker.report.each(lambda argument: checker.operand(argument.value), node.arguments)
        raise Mistake from None
    own = () if isinstance(callee, StandardFunction) else callee[0].interface.get(node.span).parameters
    control = {a.name.key: a for a in node.arguments if a.name and a.name.key in {"en", "eno"} - {*own}}
    node = replace(
        node, arguments=tuple(a for a in node.arguments if not a.name or a.name.key not in control)
    )
    enabled: Expr = TRUE
    succeeded: Expr = TRUE
    if "en" in control:
        enabled = checker.pin(checker.typed(control["en"].value, BOOL), node.span)
    result: Operand | None = None
    eno, is_guarded = None, "en" in control
    if not isinstance(callee, StandardFunction | _ActionCall):
        callee, eno = _with_eno(checker, *callee, node.span)
    with checker.apart() as steps:
        if isinstance(callee, StandardFunction):
            result, succeeded = _standard(checker, callee, node, expected)
        elif isinstance(callee, _ActionCall):
            _run_action(checker, callee, node)
        elif callee[1] and dialect_of(node.span.source) is Dialect.OPENPLC:
            # There a block that is not enabled still takes its inputs and gives its outputs.
            is_guarded = False
            invoke(checker, *callee, node, enabled=enabled)
        else:
            result = invoke(checker, *callee, node)
    if "en" in control and result and not isinstance(result, Place):
        # A function that is not enabled gives its type's default.
        kept = checker.temporary_for(result, ANY_INT if type(result.type.default) is int else result.type)
        checker.steps.append(Assign(kept, Const(result.type.default, result.type), node.span))
        steps.append(Assign(kept, result, node.span))
        result = Op("as", (kept,), result.type)
    elif "en" in control and isinstance(result, Place) and checker.scope.edition > 1:
        initialise(checker, result, _initial_values(checker, result), node.span)
    checker.steps += [when(enabled, tuple(steps), node.span)] if is_guarded else steps
    if eno:
        checker.steps.append(Assign(eno, apply("and", BOOL, enabled, eno), node.span))
    if "eno" in control:
        checker.assign(
            control["eno"].value, lambda _: apply("and", BOOL, enabled, eno or succeeded), node.span
        )
    if remembered := checker.last_enabled(node.callee):
        checker.store(remembered, enabled, node.span)
    return result


def _with_eno(
    checker: ExpressionChecker, unit: Unit, instance: Place | None, span: Span
) -> tuple[tuple[Unit, Place | None], Ref | None]:
    """The callee and, if its body assigns ENO, where that is."""
    if not (eno := unit.interface.get(span).eno):
        return (unit, instance), None
    if instance:
        instance = checker.pinned(instance, span)
        eno = instance.part(eno.slot - AREA, BOOL)
    return (unit, instance), Ref(eno.slot, BOOL, eno.indexes)


def invoke(
    checker: ExpressionChecker,
    unit: Unit,
    instance: Place | None,
    node: syntax.Call,
    action: Steps | None = None,
    enabled: Expr = TRUE,
) -> Operand | None:
    """Call `unit` on `instance`, or as a function if there is none. An `action` runs in place of its body."""
    interface, span = unit.interface.get(node.span), node.span
    instance = instance and checker.pinned(instance, span)
    given = _match(checker, unit, interface.parameters, node)
    # Those that are given come in the order written, and the rest after them.
    order = {key: node.arguments.index(argument) for key, argument in given.items()}
    parameters = [parameter for parameter in interface.parameters.values() if parameter]
    parameters.sort(key=lambda parameter: order.get(parameter.name.lower(), len(node.arguments)))

    def inside(parameter: Parameter) -> Place:
        place = parameter.place
        return instance.part(place.slot - AREA, place.type) if instance else replace(place, fixed="")

    def evaluate(parameter: Parameter) -> Operand | None:
        argument = given.get(parameter.name.lower())
        if parameter.section == "VAR_IN_OUT":
            return _by_reference(checker, parameter, argument, node)
        if not argument or parameter.section == "VAR_OUTPUT":
            return None
        return checker.operand(argument.value, parameter.place.type)

    def pass_in(pair: tuple[Parameter, Operand | None]) -> None:
        parameter, value = pair
        if parameter.section == "VAR_IN_OUT" and isinstance(value, Place):
            areas[parameter.place.slot // AREA] = Ref(value.slot, BOOL, value.indexes)
        elif value:
            checker.store(inside(parameter), value, given[parameter.name.lower()].value.span)
        elif not instance and parameter.section == "VAR_INPUT":
            initialise(checker, inside(parameter), parameter.initial, span)

    # Every argument is evaluated before any is stored, since one may call this same function.
    areas = {1: Ref(instance.slot, BOOL, instance.indexes) if instance else Ref(0, BOOL)}
    checker.report.each(pass_in, zip(parameters, _in_order(checker, evaluate, parameters, span), strict=True))
    name = unit.pou.name.text if instance and action is None else ""
    body = unit.body.get(span) if action is None else action
    run = Invoke(name, body, tuple(areas[n] for n in sorted(areas)), span)
    checker.steps.append(run if enabled is TRUE else when(enabled, (run,), span))
    result = interface.result and _keep(checker, interface.result, span)
    for parameter in parameters:
        if parameter.section == "VAR_OUTPUT" and (argument := given.get(parameter.name.lower())):
            with checker.report:
                _pass_out(checker, inside(parameter), argument)
    return result


def initialise(checker: ExpressionChecker, place: Place, values: tuple[Raw, ...], span: Span) -> None:
    type = place.type
    if isinstance(type, Scalar):
        checker.steps.append(Assign(Ref(place.slot, type, place.indexes), Const(values[0], type), span))
    elif isinstance(type, Record):
        for field in filter(None, type.fields.values()):
            part = place.part(field.offset, field.type)
            initialise(checker, part, values[field.offset : field.offset + size(field.type)], span)
    else:
        _initialise_array(checker, place, type, values, span)


def _initialise_array(
    checker: ExpressionChecker, place: Place, type: Array, values: tuple[Raw, ...], span: Span
) -> None:
    stride = size(type.element)
    usual = values[-stride:]
    with checker.each_element(type, span) as element:
        initialise(checker, element(place), usual, span)
    for offset in range(0, len(values), stride or 1):
        if (own := values[offset : offset + stride]) != usual:
            initialise(checker, place.part(offset, type.element), own, span)


def _in_order(
    checker: ExpressionChecker, evaluate: Callable[[_T], Operand | None], items: Iterable[_T], span: Span
) -> list[Operand | None]:
    """Each item's value, from left to right: a call in one does not change the values before it."""
    values: list[Operand | None] = []

    def check(item: _T) -> None:
        with checker.apart() as steps:
            value = evaluate(item)
        if steps:
            values[:] = [v if v is None or isinstance(v, Place) else checker.kept(v, span) for v in values]
        checker.steps += steps
        values.append(value)

    checker.report.each(check, items)
    return values


def _run_action(checker: ExpressionChecker, call: _ActionCall, node: syntax.Call) -> None:
    interface = call.unit.interface.get(node.span)
    if call.instance:
        with checker.apart() as fresh:
            for scratch in interface.scratch:
                initialise(checker, scratch.place, scratch.initial, node.span)
        invoke(checker, call.unit, call.instance, node, (*fresh, *call.steps))
    elif node.arguments:
        raise Mistake(node.span, "an action takes no arguments in its own POU", "Assign the variables first.")
    else:
        in_outs = sum(it.section == "VAR_IN_OUT" for it in interface.parameters.values() if it)
        areas = tuple(Ref(AREA * n, BOOL) for n in range(1, in_outs + 2))
        checker.steps.append(Invoke("", call.steps, areas, node.span))


def _callee(
    checker: ExpressionChecker, node: syntax.Expression
) -> StandardFunction | _ActionCall | tuple[Unit, Place | None]:
    scope = checker.scope
    if not isinstance(node, syntax.Name):
        if isinstance(node, syntax.Member) and not checker.listed_global(node):
            owner = (whole := checker.place(node.base)).type
            if (called := unit_of(owner)) and (action := called.actions.get(node.name.key)):
                return _ActionCall(*_instance(whole, node), action.get(node.span))
            if isinstance(owner, Record) and owner.unit and node.name.key not in owner.fields:
                raise unsupported(node.span, "methods and actions", "Call the instance itself, with inputs.")
        return _instance(checker.place(node), node)
    if scope.unit and (action := scope.unit.actions.get(node.key)):
        return _ActionCall(scope.unit, None, action.get(node.span))
    variable = scope.variable(node.key)
    if variable and unit_of(variable.get(node.span).type):
        return _instance(variable.get(), node)
    unit = scope.definition(node.key)
    if isinstance(unit, Unit) and unit.pou.kind == "FUNCTION":
        return unit, None
    if function := standard_function(node.text.upper(), scope.edition):
        return function
    if variable:
        return _instance(variable.get(), node)
    if isinstance(unit, Unit):
        hint = f"Declare an instance, like `x : {unit.pou.name.text};`, and call that."
        if unit.pou.kind == "PROGRAM":
            hint = "A program runs by itself, once a scan. Make it a FUNCTION_BLOCK to call it."
        raise Mistake(
            node.span, f"`{node.text}` is a {unit.pou.kind}, and cannot be called by its type", hint
        )
    if node.text.upper() in _REFUSED:
        raise unsupported(node.span, f"pointers and memory access ({node.text.upper()})", "Use VAR_IN_OUT.")
    if node.text.upper() in ("LOWER_BOUND", "UPPER_BOUND"):
        raise unsupported(node.span, f"arrays of variable length ({node.text.upper()})", "Use a constant.")
    names = [
        *FUNCTIONS,
        *(f"{a}_TO_{b}" for a in ELEMENTARY for b in ELEMENTARY if "_TO_" in node.text.upper()),
    ]
    for outer in scope.outward():
        names += [variable.name.text for variable in outer.variables.values()]
        names += [found.pou.name.text for found in outer.definitions.values() if isinstance(found, Unit)]
    raise Mistake(
        node.span, f"unknown function or instance `{node.text}`", nearest(node.text, names, "Declare it.")
    )


def _instance(place: Place, node: syntax.Expression) -> tuple[Unit, Place]:
    unit = unit_of(place.type)
    if unit and unit.pou.is_scheduled:
        hint = "A program runs by itself, once a scan. Remove the call, or make it a FUNCTION_BLOCK."
        raise unsupported(node.span, "calling a PROGRAM", hint)
    if not unit:
        hint = "Call a function or a block's instance."
        raise Mistake(node.span, f"this is {place.type}, which cannot be called", hint)
    # CODESYS lets any POU call the instances inside another.
    if place.fixed and not (place.fixed.startswith(NOT_AN_INPUT) and from_codesys(node.span)):
        raise Mistake(
            node.span, f"this instance is {place.fixed}, and cannot be called", "Its owner calls it."
        )
    return unit, place


def _match(
    checker: ExpressionChecker, unit: Unit, parameters: dict[str, Parameter | None], node: syntax.Call
) -> dict[str, syntax.Argument]:
    if None in parameters.values():
        raise Mistake
    known = {key: parameter for key, parameter in parameters.items() if parameter}
    outputs = [key for key, parameter in known.items() if parameter.section == "VAR_OUTPUT"]
    inputs = [key for key in known if key not in outputs]
    title, listed = unit.pou.name.text, [parameter.name for parameter in known.values()]
    positional = [argument for argument in node.arguments if not argument.name]
    given = dict(zip(inputs + outputs, positional, strict=False))
    incomplete = positional and len(node.arguments) < len(inputs)
    if len(positional) > len(known) or (incomplete and unit.pou.kind == "FUNCTION"):
        raise _wrong_count(node, title, [known[key].name for key in inputs])

    def match(argument: syntax.Argument) -> None:
        if not (name := argument.name):
            return
        refuse_util_pin(unit, name)
        key = parameter_key(unit, name.key)
        _check_name(name, key, title, listed, given)
        if argument.output != (key in outputs):
            what, sign = ("an output", "=>") if key in outputs else ("an input", ":=")
            raise Mistake(
                name.span, f"`{name.text}` is {what} of {title}", f"Write `{name.text} {sign} ...`."
            )
        given[key] = argument

    for argument in node.arguments:
        with checker.report:
            match(argument)
    return given


def _check_name(name: syntax.Name, key: str, title: str, names: list[str], given: Iterable[str]) -> None:
    if key not in map(str.lower, names):
        hint = nearest(name.text, names, f"It has {', '.join(names) or 'none'}.")
        raise Mistake(name.span, f"{title} has no parameter `{name.text}`", hint)
    if key in given:
        raise Mistake(name.span, f"`{name.text}` is given twice", "Give each parameter once.")


def _wrong_count(node: syntax.Call, title: str, names: list[str]) -> Mistake:
    message = f"{title} takes {len(names)} argument(s), not {len(node.arguments)}"
    return Mistake(node.span, message, f"Call it as {title}({', '.join(names)}).")


def _by_reference(
    checker: ExpressionChecker, parameter: Parameter, argument: syntax.Argument | None, node: syntax.Call
) -> Place:
    if not argument:
        raise Mistake(node.span, f"the VAR_IN_OUT `{parameter.name}` is not given", "Give it in every call.")
    place = (checker.place if parameter.place.fixed else checker.writable)(argument.value)
    if not same(place.type, parameter.place.type):
        message = (
            f"`{parameter.name}` is a VAR_IN_OUT of type {parameter.place.type}, but this is {place.type}"
        )
        raise Mistake(argument.value.span, message, "Pass a variable of exactly that type.")
    return checker.pinned(place, node.span)


def _pass_out(checker: ExpressionChecker, place: Place, argument: syntax.Argument) -> None:
    span = argument.value.span
    value: Operand = Ref(place.slot, place.type, place.indexes) if isinstance(place.type, Scalar) else place
    if argument.negated and not isinstance(value, Place):
        value = unary("NOT", value, span)
    checker.assign(argument.value, lambda _: value, span)


def _keep(checker: ExpressionChecker, result: Place, span: Span) -> Operand:
    """A copy of a function's result that its next call does not overwrite."""
    memory, type = checker.scope.memory, result.type
    if isinstance(type, Scalar):
        kept = memory.temporary(type)
        checker.steps.append(Assign(kept, Ref(result.slot, type), span))
        return kept
    values = _initial_values(checker, result)
    place = Place(memory.allocate(syntax.Name("", span), (type, values), Role.TEMP), type)
    checker.store(place, result, span)
    return place


def _initial_values(checker: ExpressionChecker, place: Place) -> tuple[Raw, ...]:
    variables = checker.scope.memory.variables[place.slot : place.slot + size(place.type)]
    return tuple(variable.initial for variable in variables)


def _standard(
    checker: ExpressionChecker, function: StandardFunction, node: syntax.Call, expected: Type | None
) -> tuple[Expr, Expr]:
    """Its result, and what its ENO is."""
    title = node.callee.text.upper() if isinstance(node.callee, syntax.Name) else ""
    plain, inputs = untyped_name(title), dict(function.inputs)
    while function.extensible and len(inputs) < len(node.arguments):
        last = next(reversed(inputs))
        inputs[re.sub(r"\d+", lambda number: str(int(number[0]) + 1), last)] = inputs[last]
    is_openplc = dialect_of(node.span.source) is Dialect.OPENPLC
    may_be_short = all(it.name for it in node.arguments) or (function.extensible and "K" not in inputs)
    if is_openplc and len(node.arguments) < len(inputs) and may_be_short:
        node, inputs = with_inputs_left_out(checker, function, node)
    if len(node.arguments) != len(inputs):
        raise _wrong_count(node, title, list(inputs))
    given: dict[str, syntax.Argument] = {}
    for position, argument in zip(inputs, node.arguments, strict=True):
        name = argument.name or syntax.Name(position, argument.value.span)
        key = name.key if name.text.upper() in inputs else _STRING_INPUTS.get(name.key, name.key)
        _check_name(name, key, title, list(inputs), given)
        given[key] = argument

    def evaluate(name: str) -> Expr:
        source = given[name.lower()].value
        value, kinds = checker.value(source, expected), inputs[name]
        if expected is BOOL and plain in ("MOVE", "SEL", "MUX") and name != "K" and is_bit(value):
            return checker.converted(value, BOOL, source.span)
        if value.type.kind not in kinds:
            wanted = KIND_NAMES.get(kinds) or " or ".join(kind.name for kind in kinds)
            message = f"{title} needs {wanted} as {name}, but this is {value.type}"
            raise Mistake(source.span, message, "Convert it, with a function such as TO_INT or TO_STRING.")
        if function.source and name not in STEERING:
            return checker.converted(value, function.source, source.span)
        return value

    if plain in ("SEL", "MUX"):  # only the input that is chosen may be evaluated, since another may fault
        values = checker.report.each(evaluate, inputs)
    else:
        values = cast("list[Expr]", _in_order(checker, evaluate, inputs, node.span))
    if plain in ("SEL", "MUX", "MIN", "MAX", "LIMIT"):
        first = int(plain in ("SEL", "MUX"))
        values[first:] = _choices(checker, values[first:], node.span)
    if is_openplc:
        return call_as_openplc(checker, plain, function, values, node.span)
    result = function.build(values, node.span)
    checker.differences.note(result, node.span)
    return result, TRUE


def _choices(checker: ExpressionChecker, values: list[Expr], span: Span) -> list[Expr]:
    """A bare TRUNC must not wrap where it takes the type of the others: among bit strings, or in OpenPLC."""
    if any(value.type.kind not in INTEGERS for value in values):
        return values
    type = unify(values, span, "")[0].type
    is_narrowed = type.kind is Kind.BITS or dialect_of(span.source) is Dialect.OPENPLC
    return [checker.saturated(it, type) for it in values] if is_narrowed and type is not ANY_INT else values

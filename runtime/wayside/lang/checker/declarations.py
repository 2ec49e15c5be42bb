"""Type specifications and initial values."""

from __future__ import annotations

import math
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker
from wayside.lang.checker.layout import MAX_SCALARS, Array, Component, Place, Record, Type, same, size
from wayside.lang.checker.scope import Declared, Lazy, Scope, duplicate, unit_of
from wayside.lang.checker.vendors import refuse_missing_block
from wayside.lang.dialects import from_codesys, is_plcopen
from wayside.lang.report import Mistake, unsupported
from wayside.lang.typerules import INTEGERS, base
from wayside.lang.types import DINT, ELEMENTARY, LINT, Kind, Raw, Scalar
from wayside.text.diagnostics import Span, nearest

MAX_STRING = 32_767
_CODESYS_STRING = 80


def declared(scope: Scope, declaration: syntax.Declaration, title: str = "") -> Declared:
    """The declaration's type and initial values. A new structure or enumeration is named `title`."""
    if declaration.type is None:
        raise Mistake
    type, values = _resolve(scope, declaration.type, title)
    with scope.report:
        if declaration.initial:
            values = _initial(scope, type, values, declaration.initial)
    return type, values


def check_size(count: int, span: Span) -> None:
    if count > MAX_SCALARS:
        raise Mistake(span, f"this holds {count:,} values", f"The limit for a whole site is {MAX_SCALARS:,}.")


def _resolve(scope: Scope, spec: syntax.TypeSpec, title: str = "") -> Declared:
    match spec:
        case syntax.NamedType():
            return _named(scope, spec)
        case syntax.ArrayType():
            dimensions = tuple(_range(scope, dimension) for dimension in spec.dimensions)
            element, values = _resolve(scope, spec.element)
            count = math.prod(high - low + 1 for low, high in dimensions)
            check_size(count * max(1, len(values)), spec.span)
            return Array(dimensions, element, count), values * count
        case syntax.StructType():
            record = _structure(scope, spec, title or "STRUCT")
            return record, record.initial
        case syntax.EnumType():
            type = _enumeration(scope, spec, title)
            at_zero = from_codesys(spec.members[0][0].span) and 0 in dict(type.members).values()
            return type, (0 if at_zero else type.default,)
        case syntax.Inferred():
            return scope.inferred[id(spec)]


def _named(scope: Scope, spec: syntax.NamedType) -> Declared:
    name = spec.name
    type, values = _lookup(scope, name)
    if spec.length and isinstance(type, Scalar):
        length = int(Checker(scope).constant(spec.length).value)
        if not 0 < length <= MAX_STRING:
            raise Mistake(spec.length.span, f"a string cannot be {length} long", f"Use 1 to {MAX_STRING}.")
        return replace(type, name=f"STRING[{length}]", length=length), values
    if name.key in ("string", "wstring") and isinstance(type, Scalar) and from_codesys(name.span):
        return replace(type, name=f"STRING[{_CODESYS_STRING}]", length=_CODESYS_STRING), values
    if spec.subrange:
        if not isinstance(type, Scalar) or type.kind not in INTEGERS:
            raise Mistake(name.span, f"{type} cannot have a subrange", "Use an integer type.")
        low, high = _range(scope, spec.subrange, base(type))
        return replace(type, name=f"{base(type)}({low}..{high})", low=low, high=high, subrange=True), (low,)
    return type, values


def _lookup(scope: Scope, name: syntax.Name) -> Declared:
    if type := ELEMENTARY.get(name.text.upper()):
        return type, (type.default,)
    definition = scope.type_named(name)
    if isinstance(definition, Lazy):
        return definition.get(name.span)
    if definition and definition.pou.kind == "FUNCTION_BLOCK":
        record = definition.interface.get(name.span).record
        return record, record.initial
    if definition:
        raise Mistake(
            name.span, f"`{name.text}` is a {definition.pou.kind}, not a type", "Name a type or a block."
        )
    if name.key in ("char", "wchar", "bit", "any") or name.key.startswith("any_"):
        raise unsupported(
            name.span, f"the type {name.text.upper()}", "Use STRING[1], BOOL or another plain type."
        )
    refuse_missing_block(name)
    names = [
        found.name.text if isinstance(found, Lazy) else found.pou.name.text
        for outer in scope.outward()
        for found in outer.definitions.values()
    ]
    hint = nearest(name.text, [*ELEMENTARY, *names], "Use a type such as BOOL, INT or TON, or declare it.")
    raise Mistake(name.span, f"unknown type `{name.text}`", hint)


def _range(scope: Scope, ends: syntax.Range, type: Scalar = LINT) -> tuple[int, int]:
    low, high = (int(Checker(scope).constant(end, type).value) for end in ends)
    if low > high:
        raise Mistake(ends[0].span, f"the range {low}..{high} is empty", "Put the lower end first.")
    return low, high


def _structure(scope: Scope, spec: syntax.StructType, title: str) -> Record:
    fields: dict[str, Component | None] = {}
    names: dict[str, syntax.Name] = {}
    initial: list[Raw] = []
    for declaration in spec.fields:
        name = declaration.name
        with scope.report:
            if name.key in names:
                raise duplicate(name, names[name.key])
            names[name.key], fields[name.key] = name, None
            if declaration.location:
                raise unsupported(declaration.location.span, "located fields", "Locate a plain variable.")
            type, values = declared(scope, declaration)
            check_size(len(initial) + len(values), name.span)
            fields[name.key] = Component(name.text, type, len(initial))
            initial += values
    return Record(title, fields, tuple(initial))


def _enumeration(scope: Scope, spec: syntax.EnumType, title: str) -> Scalar:
    members: list[tuple[str, int]] = []
    names: dict[str, syntax.Name] = {}
    for name, given in spec.members:
        if name.key in names:
            raise duplicate(name, names[name.key])
        names[name.key] = name
        following = members[-1][1] + 1 if members else 0
        members.append((name.text, int(Checker(scope).constant(given, DINT).value) if given else following))
    numbers = [number for _, number in members]
    title = title or f"({', '.join(name for name, _ in members)})"
    return Scalar(title, Kind.ENUM, 32, min(numbers), max(numbers), members=tuple(members))


def _initial(scope: Scope, type: Type, default: tuple[Raw, ...], given: syntax.Initial) -> tuple[Raw, ...]:
    if isinstance(given, syntax.ArrayInitial):
        if not isinstance(type, Array):
            raise Mistake(given.span, f"{type} is not an array", "Remove the square brackets.")
        return _array_initial(scope, type, default, given)
    if isinstance(given, syntax.StructInitial):
        if not isinstance(type, Record):
            raise Mistake(given.span, f"{type} has no fields", "Give a plain value.")
        return _record_initial(scope, type, default, given)
    if isinstance(type, Scalar):
        return (Checker(scope).constant(given, type).value,)
    if isinstance(given, syntax.Literal) and unit_of(type) and is_plcopen(given.span.source):
        return default  # The editor keeps it from the type that the variable had before, and ignores it.
    other = Checker(scope).operand(given)
    if isinstance(other, Place) and other.values is not None and same(other.type, type):
        return other.values
    example = "[1, 2, 3]" if isinstance(type, Array) else "(field := 1)"
    raise Mistake(given.span, f"this is not an initial value for {type}", f"Write it like {example}.")


def _array_initial(
    scope: Scope, type: Array, default: tuple[Raw, ...], given: syntax.ArrayInitial
) -> tuple[Raw, ...]:
    values: list[Raw] = []
    for times, item in given.items:
        part = type.element
        if isinstance(item, syntax.ArrayInitial) and len(type.dimensions) > 1:
            low, high = type.dimensions[0]
            part = Array(type.dimensions[1:], type.element, type.count // (high - low + 1))
        count = int(Checker(scope).constant(times).value) if times else 1
        if len(values) + count * size(part) > len(default) or not 0 <= count <= type.count:
            raise Mistake((item or given).span, f"too many values for {type}", f"It holds {type.count}.")
        usual = default[len(values) : len(values) + size(part)]
        values += (_initial(scope, part, usual, item) if item and count else usual) * count
    return (*values, *default[len(values) :])


def _record_initial(
    scope: Scope, type: Record, default: tuple[Raw, ...], given: syntax.StructInitial
) -> tuple[Raw, ...]:
    values = list(default)
    for name, item in given.fields:
        if name.key not in type.fields:
            names = [field.name for field in type.fields.values() if field]
            hint = nearest(name.text, names, f"It has {', '.join(names)}.")
            raise Mistake(name.span, f"{type} has no member `{name.text}`", hint)
        if field := type.fields[name.key]:
            if field.constant:
                raise Mistake(name.span, f"`{name.text}` is a constant of {type}", "Make it a VAR_INPUT.")
            part = slice(field.offset, field.offset + size(field.type))
            values[part] = _initial(scope, field.type, default[part], item)
    return tuple(values)

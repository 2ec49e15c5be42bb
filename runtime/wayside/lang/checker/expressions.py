"""Names and expressions. A call inside an expression becomes steps that run before it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.checker.conversions import from_real
from wayside.lang.checker.layout import Array, Place, Record, Type, has_instances, same, size
from wayside.lang.checker.operators import binary, integer, logical, stored, unary
from wayside.lang.checker.scope import Lazy, Scope, Unit, parameter_key, unit_of
from wayside.lang.checker.vendors import refuse_util_pin
from wayside.lang.dialects import Dialect, dialect_of, from_codesys
from wayside.lang.ir import Assign, Const, Expr, Index, Op, Ref, parts
from wayside.lang.operations import apply, retyped
from wayside.lang.overflow.differences import Differences
from wayside.lang.provided import ROOT
from wayside.lang.report import Mistake, unsupported
from wayside.lang.template import Count, Pin, Step, when
from wayside.lang.typerules import ANY_INT, INTEGERS, base, bounds, changes_sign, convert
from wayside.lang.types import BOOL, LINT, Kind, Scalar
from wayside.text.diagnostics import Span, nearest

_MAY_FAULT = ("div", "mod", "fdiv", "check", "round", "trunc")

#: A scalar's value, or the place of an array, structure or instance.
Operand = Expr | Place

TRUE, FALSE = Const(True, BOOL), Const(False, BOOL)
NOT_AN_INPUT = "not an input of"
#: Why an input is `fixed`.
AN_INPUT = "an input"


class ExpressionChecker(ABC):
    """Checks expressions in one scope, and gathers in `steps` what must run to evaluate them."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.report = scope.report
        self.steps: list[Step] = []
        #: Functions that exist only here, by their names in upper case.
        self.specials: dict[str, Callable[[syntax.Call], Expr]] = {}
        self.differences = Differences(self.report)
        #: The temporaries that hold what a bare TRUNC gave.
        self._truncations: set[int] = set()

    @contextmanager
    def apart(self) -> Iterator[list[Step]]:
        """Gather steps in a list of their own for a while."""
        outer, self.steps = self.steps, []
        try:
            yield self.steps
        finally:
            self.steps = outer

    @abstractmethod
    def call(self, node: syntax.Call, expected: Type | None = None) -> Operand | None:
        """Gather the call's steps, and give its result if it has one."""

    def operand(self, node: syntax.Expression, expected: Type | None = None) -> Operand:
        """`expected` only tells which enumeration a bare member's name belongs to."""
        match node := self._named_bit(node):
            case syntax.Literal():
                return node.value
            case syntax.Chain():
                return self._chain(node)
            case syntax.Unary():
                return unary(node.operator.text, self.value(node.operand), node.span)
            case syntax.Bit():
                word = self._word(node, self.value(node.base))
                return apply(
                    "ne", BOOL, apply("bitand", word.type, word, integer(1 << node.number)), integer(0)
                )
            case syntax.Call():
                if (result := self.call(node, expected)) is None:
                    raise Mistake(
                        node.span, "this call gives no value", "Call it first, then read its outputs."
                    )
                return result
        return self._enum_member(node, expected) or read(self._from_layout(node) or self.place(node))

    def value(self, node: syntax.Expression, expected: Type | None = None) -> Expr:
        return scalar(self.operand(node, expected), node.span)

    def typed(self, node: syntax.Expression, type: Scalar) -> Expr:
        return self.converted(self.value(node, type), type, node.span)

    def converted(self, value: Expr, type: Scalar, span: Span) -> Expr:
        value = self.saturated(value, type)
        result = convert(value, type, span)
        if changes_sign(value.type, type) and result is not value and not _same_constant(result, value):
            message = f"this is {value.type}, and a value outside {type.low}..{type.high} wraps as {type}"
            self.report.warn(span, message, f"If that is meant, say so with TO_{base(type)}(...).")
        return result

    def saturated(self, value: Expr, type: Scalar) -> Expr:
        """At the nearer end of `type`, if only a real that has been cut can take it out of range."""
        if type.kind in INTEGERS and not type.subrange and self._is_truncation(value, type):
            return retyped(from_real(value, type, self.scope.edition), value.type)
        return value

    def _is_truncation(self, value: Expr, type: Scalar | None = None) -> bool:
        """Whether it is a real that has been cut, or a choice between that and values that fit `type`."""
        if not isinstance(value, Op):
            return isinstance(value, Ref) and value.type is ANY_INT and value.slot in self._truncations
        if value.op in ("neg", "abs"):
            return self._is_truncation(value.args[0])
        if value.op not in ("as", "min", "max", "select"):
            return value.op == "trunc"
        sides = [it for it in value.args[-2:] if not isinstance(it, Const)]
        others = [it for it in sides if not self._is_truncation(it, type)]
        return len(others) < len(sides) and all(type and _fits(it, type) for it in others)

    def temporary_for(self, value: Expr, type: Scalar) -> Ref:
        temporary = self.scope.memory.temporary(type)
        if self._is_truncation(value):
            self._truncations.add(temporary.slot)
        return temporary

    def integer(self, node: syntax.Expression) -> Expr:
        value = self.value(node)
        if value.type.kind not in (*INTEGERS, Kind.ENUM):
            raise Mistake(node.span, f"expected an integer, but this is {value.type}", "Use a whole number.")
        return value

    def constant(self, node: syntax.Expression, type: Scalar = LINT) -> Const:
        with self.apart():
            value = self.typed(node, type)
        if not isinstance(value, Const):
            raise Mistake(node.span, "this must be a constant", "Use a literal, or a name from VAR CONSTANT.")
        return value

    def place(self, node: syntax.Expression) -> Place:
        match node:
            case syntax.Name():
                if variable := self.scope.variable(node.key):
                    return variable.get(node.span)
                raise self._unknown(node)
            case syntax.Member() if provided := self._from_layout(node):
                own = replace(provided, elements=())
                if provided.elements:
                    self.store(own, provided, node.span)
                return own
            case syntax.Member():
                return self.listed_global(node) or self._field(node)
            case syntax.Subscript():
                return self._element(node)
            case syntax.Location() if self.scope.locate:
                return self.scope.locate(node)
            case syntax.Call() if isinstance(result := self.operand(node), Place):
                return replace(result, fixed="a function's result")
        raise Mistake(node.span, "expected a variable here", "Name a variable, a field or an element.")

    def writable(self, node: syntax.Expression) -> Place:
        place = self.place(node)
        if place.fixed == AN_INPUT and dialect_of(node.span.source) is not Dialect.WAYSIDE:
            return place  # See `wayside.lang.passes.inputs`.
        if place.fixed:
            shown = node.span.line_text[node.span.column - 1 :][: node.span.length]
            hint = "You may only read it here. Copy it to a variable of your own to change it."
            if place.fixed == AN_INPUT:
                hint += " With `dialect: openplc` in site.yaml, it can be assigned for the rest of a scan."
            raise Mistake(node.span, f"`{shown}` is {place.fixed}, and cannot be assigned", hint)
        return place

    def assign(
        self, target: syntax.Expression, evaluate: Callable[[Type | None], Operand], span: Span
    ) -> None:
        """Store in `target` what `evaluate` gives for the target's type. `span` is the value's."""
        target = self._named_bit(target)
        try:
            place = self.writable(target.base if isinstance(target, syntax.Bit) else target)
        except Mistake as mistake:
            self.report.add(mistake)
            evaluate(None)
            raise Mistake from None
        value = evaluate(place.type)
        if isinstance(target, syntax.Bit):
            word, mask = self._word(target, scalar(read(place), target.span)), 1 << target.number
            on = apply("bitor", word.type, word, integer(mask))
            off = apply("bitand", word.type, word, integer(~mask))
            value = apply("select", word.type, convert(scalar(value, span), BOOL, span), on, off)
        self.store(place, value, span)
        if (
            target.span.within != span.within
            and isinstance(last := self.steps[-1], Assign)
            and _is_plain(last)
        ):
            self.steps[-1] = replace(last, span=target.span)

    def store(self, place: Place, value: Operand, span: Span) -> None:
        if isinstance(place.type, Scalar):
            stored_value = self.converted(scalar(value, span), place.type, span)
            self.steps.append(Assign(Ref(place.slot, place.type, place.indexes), stored_value, span))
        elif has_instances(place.type):
            raise Mistake(span, f"an instance ({place.type}) cannot be copied", "Pass it as VAR_IN_OUT.")
        elif isinstance(value, Place) and same(place.type, value.type):
            self._copy(self.pinned(place, span), self.pinned(value, span), span)
        else:
            raise Mistake(span, f"expected {place.type}, but this is {value.type}", "Use the same type.")

    def pin(self, value: Expr, span: Span) -> Expr:
        """`value` as it is now, whatever later steps change."""
        if isinstance(value, Const):
            return value
        temporary = self.temporary_for(value, ANY_INT if value.type.kind in INTEGERS else value.type)
        self.steps.append(Pin(temporary, value, span))
        return temporary

    def kept(self, value: Expr, span: Span) -> Expr:
        """`value` with its own type, safe from a call that stands after it and changes what it reads."""
        if all(self.scope.memory.is_own(part.slot) for part in parts(value) if isinstance(part, Ref)):
            return value
        exact = value.type.kind in (*INTEGERS, Kind.REAL, Kind.STRING)
        return Op("as", (self.pin(value if exact else stored(value), span),), value.type)

    def pinned(self, place: Place, span: Span) -> Place:
        return replace(place, indexes=tuple(replace(i, value=self.pin(i.value, span)) for i in place.indexes))

    @contextmanager
    def each_element(self, array: Array, span: Span) -> Iterator[Callable[[Place], Place]]:
        """The steps gathered inside run once for each element. Gives the current element of an array."""
        counter, next_ = self.scope.memory.temporary(LINT), self.scope.memory.temporary(ANY_INT)
        index = Index(counter, 0, array.count - 1, size(array.element))
        with self.apart() as body:
            yield lambda place: Place(place.slot, array.element, (*place.indexes, index))
        last = integer(array.count - 1)
        self.steps.append(Count(counter, integer(0), last, integer(1), next_, TRUE, tuple(body), span))

    def _copy(self, target: Place, source: Place, span: Span) -> None:
        if isinstance(target.type, Array) and source.elements:
            for offset, value in enumerate(source.elements):
                self.store(target.part(offset, target.type.element), value, span)
        elif isinstance(target.type, Array):
            with self.each_element(target.type, span) as element:
                self._copy(element(target), element(source), span)
        elif isinstance(target.type, Record):
            for field in filter(None, target.type.fields.values()):
                self._copy(target.part(field.offset, field.type), source.part(field.offset, field.type), span)
        else:
            self.store(target, read(source), span)

    def _chain(self, node: syntax.Chain) -> Expr:
        operator = node.operators[0].text
        values: list[Expr] = []
        stops_early = operator in ("AND", "OR") and (node.lazy or not from_codesys(node.span))

        def check(operand: syntax.Expression) -> None:
            with self.apart() as steps:
                value = self.value(operand, values[-1].type if values else None)
            if steps and values and stops_early and value.type.kind is Kind.BOOL:
                # The call is made only if what stands before it has not settled the result.
                so_far = self.pin(logical(operator, values, node.span), node.span)
                values[:] = [so_far]
                open_ = so_far if operator == "AND" else unary("NOT", so_far, node.span)
                steps = [when(open_, tuple(steps), operand.span)]
            elif steps:
                values[:] = [self.kept(earlier, node.span) for earlier in values]
            self.steps += steps
            values.append(value)

        self.report.each(check, node.operands)
        if operator in ("AND", "OR", "XOR"):
            return logical(operator, values, node.span)
        result = values[0]
        for sign, value, last in zip(node.operators, values[1:], node.operands[1:], strict=True):
            result = binary(sign.text, result, value, sign.span)
            self.warn_of_compared_text(value, sign.span)
            self.differences.note(result, sign.span, _written(node.span) if last is node.operands[-1] else "")
        return result

    def warn_of_compared_text(self, operand: Expr, span: Span) -> None:
        """wayside does not follow OpenPLC here, since an empty text would match any password."""
        if operand.type.kind is Kind.STRING and dialect_of(span.source) is Dialect.OPENPLC:
            message = "wayside compares whole strings, where OpenPLC stops at the end of the shorter one"
            self.report.warn(span, message, "To test only how a text begins, use LEFT.")

    def _named_bit(self, node: syntax.Expression) -> syntax.Expression:
        """`status.READY` as a bit, where READY is a constant and `status` is an integer."""
        if not isinstance(node, syntax.Member) or not (named := self.scope.variable(node.name.key)):
            return node
        if isinstance(node.base, syntax.Name) and not self.scope.variable(node.base.key):
            return node
        if not _is_plain_path(node.base):  # it is checked twice, which must not multiply in nested indexes
            return node
        if self._layout_path(node):
            return node
        word = self.place(node.base).type
        if not isinstance(word, Scalar) or word.kind not in INTEGERS or not named.get(node.span).values:
            return node
        return syntax.Bit(node.base, int(self.constant(node.name).value), node.span)

    def _word(self, node: syntax.Bit, word: Expr) -> Expr:
        if word.type.kind not in INTEGERS:
            raise Mistake(node.span, f"{word.type} has no bits to pick", "Use a WORD or another integer.")
        if not 0 <= node.number < word.type.bits:
            raise Mistake(
                node.span, f"{word.type} has no bit {node.number}", f"Use 0 to {word.type.bits - 1}."
            )
        return stored(word)

    def listed_global(self, node: syntax.Member) -> Place | None:
        """`GVL.name`, as CODESYS names a global by its list. Here a list is a file, or is called GVL."""
        owner = node.base
        if not isinstance(owner, syntax.Name) or self.scope.variable(owner.key):
            return None
        site = next((scope for scope in self.scope.outward() if scope.lists), None)
        if not site or not (owner.key.startswith("gvl") or owner.key in site.lists):
            return None
        found = site.variables.get(f"{owner.key}.{node.name.key}") or site.variables.get(node.name.key)
        if not found:
            if site.in_doubt(node.name.key):
                raise Mistake
            hint = nearest(node.name.text, site.variables, "Declare it under VAR_GLOBAL.")
            raise Mistake(node.name.span, f"there is no global `{node.name.text}`", hint)
        return found.get(node.span)

    def _layout_path(self, node: syntax.Expression) -> list[str]:
        """The words after `LAYOUT.`, unless the site gives that name a meaning of its own."""
        path: list[str] = []
        while isinstance(node, syntax.Member) and not node.of_type:
            path.insert(0, node.name.key)
            node = node.base
        if not isinstance(node, syntax.Name) or node.key != ROOT or self.scope.variable(ROOT):
            return []
        return [] if any(ROOT in scope.lists for scope in self.scope.outward()) else path

    def _from_layout(self, node: syntax.Expression) -> Place | None:
        path = self._layout_path(node)
        return self.scope.provided(path, node.span) if path and self.scope.provided else None

    def last_enabled(self, instance: syntax.Expression) -> Place | None:
        """Where `instance.ENO` is kept. Only a POU that reads it has a variable for it."""
        found = isinstance(instance, syntax.Name) and self.scope.variables.get(f"{instance.key}.eno")
        return replace(found.get(), fixed="the result of EN") if found else None

    def _field(self, node: syntax.Member) -> Place:
        whole = self.place(node.base)
        record, name = whole.type, node.name
        if not isinstance(record, Record):
            raise Mistake(
                name.span, f"{record} has no member `{name.text}`", "Only structures and instances do."
            )
        unit = unit_of(record)
        key = parameter_key(unit, name.key)
        if key not in record.fields:
            if unit and (shared := unit.interface.get().shared.get(key)):
                return shared
            if key == "eno" and (enabled := self.last_enabled(node.base)):
                return enabled
            refuse_util_pin(unit, name)
            if unit and unit.interface.get().parameters.get(key):
                message = f"`{name.text}` is a VAR_IN_OUT of {record}, which cannot be read from here"
                raise Mistake(name.span, message, "Name the variable that is passed for it.")
            names = [field.name for field in record.fields.values() if field]
            hint = nearest(name.text, names, f"It has {', '.join(names[:20])}.")
            raise Mistake(name.span, f"{record} has no member `{name.text}`", hint)
        if not (field := record.fields[key]):
            raise Mistake
        fixed = f"{NOT_AN_INPUT} {record}" if record.unit and field.section != "VAR_INPUT" else ""
        if field.section == "VAR" and not field.constant and dialect_of(node.span.source) is Dialect.OPENPLC:
            fixed = ""
        part = whole.part(field.offset, field.type, fixed)
        return (
            replace(part, values=record.initial[field.offset :][: size(field.type)])
            if field.constant
            else part
        )

    def _element(self, node: syntax.Subscript) -> Place:
        place = self.place(node.base)
        array = place.type
        if isinstance(array, Scalar) and array.kind is Kind.STRING:
            raise unsupported(node.span, "indexing a string", "Use MID, or REPLACE.")
        if not isinstance(array, Array):
            raise Mistake(node.span, f"{array} is not an array", "Remove the index.")
        if len(node.indexes) != len(array.dimensions):
            raise Mistake(
                node.span, f"{array} needs {len(array.dimensions)} index(es)", "Write one for each."
            )
        stride, offset, indexes = size(array), 0, []
        values = self.report.each(self.integer, node.indexes)
        for given, value, (low, high) in zip(node.indexes, values, array.dimensions, strict=True):
            stride //= high - low + 1
            if not isinstance(value, Const):
                indexes.append(Index(value, low, high, stride))
            elif low <= int(value.value) <= high:
                offset += (int(value.value) - low) * stride
            else:
                raise Mistake(given.span, f"index {value.value} is out of range", f"Use {low} to {high}.")
        element = place.part(offset, array.element)
        return replace(element, indexes=(*place.indexes, *indexes), values=None) if indexes else element

    def _enum_member(self, node: syntax.Expression, expected: Type | None) -> Const | None:
        if isinstance(node, syntax.Member) and isinstance(node.base, syntax.Name):
            return self._qualified_member(node.base, node.name, node.of_type)
        if not isinstance(node, syntax.Name):
            return None
        variable = self.scope.variable(node.key)
        if (found := _member(expected, node.key)) and not (
            variable and same(variable.get().type, found.type)
        ):
            return found
        owners = next(filter(None, (scope.members.get(node.key) for scope in self.scope.outward())), [])
        if variable or not owners:
            if not variable and isinstance(expected, Scalar) and expected.members:
                raise self._unknown(node, [name for name, _ in expected.members])
            return None
        if len(owners) > 1:
            options = " or ".join(f"{owner.name.text}#{node.text}" for owner in owners)
            raise Mistake(node.span, f"`{node.text}` belongs to several enumerations", f"Write {options}.")
        return _member(owners[0].get(node.span)[0], node.key)

    def _qualified_member(self, owner: syntax.Name, name: syntax.Name, of_type: bool) -> Const | None:
        definition = self.scope.definition(owner.key)
        variable = self.scope.variable(owner.key)
        # In `state : STATE;`, `STATE.Idle` means the type, since the variable has no members.
        has_members = variable and isinstance(variable.get(owner.span).type, Record)
        if not of_type and (has_members or not isinstance(definition, Lazy)):
            return None
        type = definition.get(owner.span)[0] if isinstance(definition, Lazy) else None
        if not isinstance(type, Scalar) or not type.members:
            names = [d.name.text for s in self.scope.outward() for ds in s.members.values() for d in ds]
            raise Mistake(owner.span, f"`{owner.text}` is not an enumeration", nearest(owner.text, names))
        if found := _member(type, name.key):
            return found
        names = [member for member, _ in type.members]
        hint = nearest(name.text, names, f"It has {', '.join(names)}.")
        raise Mistake(name.span, f"{type} has no member `{name.text}`", hint)

    def _unknown(self, name: syntax.Name, others: list[str] | None = None) -> Mistake:
        if isinstance(unit := self.scope.definition(name.key), Unit) and not self.scope.in_doubt(name.key):
            hint = "Call it with brackets." if unit.pou.kind == "FUNCTION" else "Name an instance of it."
            return Mistake(name.span, f"`{name.text}` is a {unit.pou.kind}, not a variable", hint)
        if self.scope.in_doubt(name.key):
            return Mistake()
        names = [v.name.text for scope in self.scope.outward() for v in scope.variables.values()]
        if listed := [it for it in names if it.lower().endswith(f".{name.key}") and name.key != "eno"]:
            return Mistake(name.span, f"`{name.text}` is in several lists", f"Write {' or '.join(listed)}.")
        hint = nearest(name.text, [*names, *(others or ())], "Declare it, or add it to the I/O map.")
        return Mistake(name.span, f"unknown name `{name.text}`", hint)


def read(place: Place) -> Operand:
    if not isinstance(place.type, Scalar):
        return place
    return Const(place.values[0], place.type) if place.values else Ref(place.slot, place.type, place.indexes)


def scalar(operand: Operand, span: Span) -> Expr:
    if isinstance(operand, Place):
        hint = (
            "Pick an element, like `a[1]`."
            if isinstance(operand.type, Array)
            else "Pick a member, like `t.Q`."
        )
        raise Mistake(span, f"expected a single value, but this is {operand.type}", hint)
    return operand


def _fits(value: Expr, type: Scalar) -> bool:
    return value.type.kind in INTEGERS and type.low <= bounds(value)[0] and bounds(value)[1] <= type.high


def _written(span: Span) -> str:
    """The text of an expression, or nothing if it may go on in the next line."""
    rest = span.line_text[span.column - 1 :]
    return rest[: span.length] if len(rest) > span.length else ""


def _is_plain_path(node: syntax.Expression) -> bool:
    if isinstance(node, syntax.Subscript):
        return all(isinstance(i, syntax.Name | syntax.Literal) for i in node.indexes) and _is_plain_path(
            node.base
        )
    return _is_plain_path(node.base) if isinstance(node, syntax.Member) else isinstance(node, syntax.Name)


def _same_constant(a: Expr, b: Expr) -> bool:
    return isinstance(a, Const) and isinstance(b, Const) and a.value == b.value


def _member(type: Type | None, key: str) -> Const | None:
    if not isinstance(type, Scalar):
        return None
    return next((Const(number, type) for name, number in type.members if name.lower() == key), None)


def _is_plain(store: Assign) -> bool:
    """Whether, in a diagram, it is reported at its coil or output and not at what feeds that.

    A fault arises in the value, and it is there that a length of time is written.
    """
    return store.target.type.kind is not Kind.TIME and not any(
        part.indexes if isinstance(part, Ref) else isinstance(part, Op) and part.op in _MAY_FAULT
        for part in parts(store.value)
    )

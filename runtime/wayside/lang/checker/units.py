"""Declares types and POUs in a scope, and works out each POU's variables and body on first use."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker, initialise
from wayside.lang.checker.declarations import check_size, declared
from wayside.lang.checker.expressions import TRUE, read
from wayside.lang.checker.globals import Globals
from wayside.lang.checker.layout import Component, Place, Record, has_instances, same
from wayside.lang.checker.scope import Declared, Interface, Lazy, Parameter, Scope, Unit, duplicate
from wayside.lang.checker.statements import check_body
from wayside.lang.checker.wires import infer_types
from wayside.lang.dialects import dialect_served_by
from wayside.lang.ir import Role
from wayside.lang.report import Mistake
from wayside.lang.template import AREA, Steps
from wayside.lang.types import ELEMENTARY, Raw
from wayside.text.diagnostics import Source, nearest

_PARAMETERS = ("VAR_INPUT", "VAR_OUTPUT", "VAR_IN_OUT")


def define(scope: Scope, file: syntax.File, globals_: Globals | None) -> None:
    """Make the file's types and POUs known in `scope`. The library has no globals."""
    for declaration in file.types:
        name = declaration.name
        type: Lazy[Declared] = Lazy(name, scope.report, partial(declared, scope, declaration, name.text))
        if _add(scope, name, type) and isinstance(declaration.type, syntax.EnumType):
            for member, _ in declaration.type.members:
                scope.members.setdefault(member.key, []).append(type)
    for pou in file.pous:
        unit = Unit(pou, from_library=globals_ is None)
        unit.interface = Lazy(pou.name, scope.report, partial(_interface, scope, unit, globals_))
        unit.body = Lazy(pou.name, scope.report, partial(_body, unit))
        for action in pou.actions:
            if earlier := unit.actions.get(action.name.key):
                scope.report.add(duplicate(action.name, earlier.name))
            unit.actions[action.name.key] = Lazy(action.name, scope.report, partial(_action, unit, action))
        _add(scope, pou.name, unit)


def check_definitions(scope: Scope) -> None:
    """Check what nothing uses, too."""
    for definition in scope.definitions.values():
        with scope.report:
            (definition.body if isinstance(definition, Unit) else definition).get()
        for action in definition.actions.values() if isinstance(definition, Unit) else ():
            with scope.report:
                action.get()


def _add(scope: Scope, name: syntax.Name, definition: Lazy[Declared] | Unit) -> bool:
    if earlier := scope.definitions.get(name.key):
        scope.report.add(duplicate(name, earlier.pou.name if isinstance(earlier, Unit) else earlier.name))
    elif name.text.upper() in ELEMENTARY:
        scope.report.error(name.span, f"{name.text.upper()} is already a type", "Choose another name.")
    else:
        scope.definitions[name.key] = definition
    return scope.definitions.get(name.key) is definition


def _interface(outer: Scope, unit: Unit, globals_: Globals | None) -> Interface:
    return _Variables(outer, unit, globals_).interface()


def _body(unit: Unit) -> Steps:
    interface, span = unit.interface.get(), unit.pou.name.span
    checker = Checker(interface.scope)
    for scratch in interface.scratch:
        initialise(checker, scratch.place, scratch.initial, span)
    if interface.eno:
        checker.store(interface.eno, TRUE, span)
    steps = (*checker.steps, *check_body(checker, unit.pou.body, span))
    with checker.apart() as keeping:
        for key, field in interface.record.fields.items():
            if field and field.section == "VAR_IN_OUT":
                checker.store(
                    Place(AREA + field.offset, field.type), read(interface.scope.variables[key].get()), span
                )
    steps += tuple(keeping)
    checker.differences.warn(steps)
    return steps


def _action(unit: Unit, action: syntax.Subroutine) -> Steps:
    checker = Checker(unit.interface.get().scope)
    steps = check_body(checker, action.body, action.name.span)
    checker.differences.warn(steps)
    return steps


@lru_cache(maxsize=64)
def _may_assign_eno(source: Source) -> bool:
    """Searching the text is much quicker than walking every body."""
    return bool(re.search(r"\bENO\b", source.text, re.IGNORECASE))


class _Variables:
    """Gives each of one POU's variables its place."""

    def __init__(self, outer: Scope, unit: Unit, globals_: Globals | None) -> None:
        self.outer, self.scope, self.unit, self.globals = outer, outer.inner(), unit, globals_
        self.fields: dict[str, Component | None] = {}
        self.initial: list[Raw] = []
        self.placed: dict[str, Parameter] = {}
        self.scratch: list[Parameter] = []
        self.shared: dict[str, Place] = {}
        self.areas = 1
        self.scope.unit = unit

    def interface(self) -> Interface:
        pou = self.unit.pou
        wires = {d.name.key: d.type for d in pou.declarations if isinstance(d.type, syntax.Inferred)}
        self.declare(d for d in pou.declarations if not isinstance(d.type, syntax.Inferred))
        eno = self.own_eno()
        for instance in pou.enos:
            self.keep_eno(instance)
        if wires:
            self.scope.inferred = infer_types(self.scope, wires)
            self.declare(d for d in pou.declarations if isinstance(d.type, syntax.Inferred))
        sound = self.placed.keys() | self.shared
        broken = [d.name.key for d in pou.declarations if d.name.key not in sound]
        # A site may have two dialects' blocks of one name, and a message must tell them apart.
        dialect = dialect_served_by(pou.name.span.source) if self.unit.from_library else None
        title = f"{pou.name.text} ({dialect})" if dialect else pou.name.text
        record = Record(title, dict.fromkeys(broken) | self.fields, tuple(self.initial), self.unit)
        parameters = {
            declaration.name.key: self.placed.get(declaration.name.key)
            for declaration in pou.declarations
            if declaration.section in _PARAMETERS and declaration.name.key not in self.shared
        }
        result = None
        if pou.declarations and pou.declarations[0].section == "RESULT":
            result = self.scope.variables[pou.name.key].get()
        return Interface(self.scope, record, parameters, result, tuple(self.scratch), self.shared, eno)

    def declare(self, declarations: Iterable[syntax.Declaration]) -> None:
        for declaration in declarations:
            self.scope.declare(declaration.name, partial(self.place, declaration))
        self.scope.check_variables()

    def own_eno(self) -> Place | None:
        """A block or a function says that it has failed with `ENO := FALSE`."""
        pou = self.unit.pou
        if pou.kind == "PROGRAM" or self.scope.variable("eno") or not _may_assign_eno(pou.name.span.source):
            return None
        targets = (it.target for it in syntax.walk(pou.body) if isinstance(it, syntax.Assignment))
        name = next((it for it in targets if isinstance(it, syntax.Name) and it.key == "eno"), None)
        return self.add_flag(name) if name else None

    def add_flag(self, name: syntax.Name) -> Place:
        flag = syntax.Declaration(name, syntax.NamedType(replace(name, text="BOOL")))
        self.scope.declare(name, partial(self.place, flag))
        return self.scope.variables[name.key].get()

    def keep_eno(self, instance: syntax.Name) -> None:
        """Gives `instance.ENO` a variable, unless the block declares one."""
        field = self.fields.get(instance.key)
        if field and isinstance(field.type, Record) and field.type.unit and "eno" not in field.type.fields:
            self.add_flag(replace(instance, text=f"{instance.text}.ENO"))

    def place(self, declaration: syntax.Declaration) -> Place:
        name, section, kind = declaration.name, declaration.section, self.unit.pou.kind
        own_point = kind == "PROGRAM" and self.globals and self.globals.claims(declaration)
        if section == "VAR_EXTERNAL":
            self.shared[name.key] = self.external(declaration)
        elif self.globals and (own_point or declaration.location):
            self.shared[name.key] = self.globals.bind(self.scope, declaration)
        if name.key in self.shared:
            return self.shared[name.key]
        type, values = declared(self.scope, declaration)
        constant = declaration.constant and section not in _PARAMETERS
        fixed = "a constant" if declaration.constant else ""
        if section == "VAR_IN_OUT" and not self.unit.pou.is_scheduled:
            self.areas += 1
            slot = self.areas * AREA
            if (self.unit.pou.name.key, name.key) in self.scope.in_outs_read and not has_instances(type):
                self.add_field(declaration, (type, values), section)
        elif section == "VAR_TEMP" or kind == "FUNCTION":
            if has_instances(type) or declaration.retain:
                message = f"`{name.text}` would lose its state between calls"
                raise Mistake(name.span, message, "Declare it under VAR, in a FUNCTION_BLOCK or a PROGRAM.")
            slot = self.scope.memory.allocate(name, (type, values), Role.TEMP)
        else:
            section = "VAR_INPUT" if section == "VAR_IN_OUT" else section
            slot = self.add_field(declaration, (type, values), section, constant)
        place = Place(slot, type, (), fixed, values if constant else None)
        self.placed[name.key] = Parameter(name.text, section, place, values)
        if slot < AREA and section != "VAR_INPUT":
            self.scratch.append(self.placed[name.key])
        return place

    def add_field(
        self, declaration: syntax.Declaration, what: Declared, section: str, constant: bool = False
    ) -> int:
        """Gives its slot."""
        name, (type, values), offset = declaration.name, what, len(self.initial)
        check_size(offset + len(values), name.span)
        self.fields[name.key] = Component(name.text, type, offset, section, declaration.retain, constant)
        self.initial += values
        return AREA + offset

    def external(self, declaration: syntax.Declaration) -> Place:
        name = declaration.name
        type, _ = declared(self.scope, declaration)
        if not (found := self.outer.variables.get(name.key)):
            if self.outer.in_doubt(name.key):
                raise Mistake
            hint = nearest(name.text, self.outer.variables, "Declare it under VAR_GLOBAL, or in the I/O map.")
            raise Mistake(name.span, f"there is no global `{name.text}`", hint)
        place = found.get(name.span)
        if not same(type, place.type):
            message = f"`{name.text}` is declared as {type} here, but as {place.type} at {found.name.span}"
            raise Mistake(name.span, message, "Make the two types agree.")
        return replace(place, fixed=place.fixed or "a constant") if declaration.constant else place

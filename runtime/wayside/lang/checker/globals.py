"""A site's globals: the points of its I/O map, its VAR_GLOBALs, and located variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from wayside.lang import syntax, types
from wayside.lang.checker.declarations import declared
from wayside.lang.checker.expressions import AN_INPUT
from wayside.lang.checker.layout import Place, same
from wayside.lang.checker.scope import Declared, Scope, duplicate
from wayside.lang.dialects import from_codesys
from wayside.lang.ir import Role
from wayside.lang.report import Mistake
from wayside.lang.st.lexer import canonical_location
from wayside.lang.types import Raw, Scalar
from wayside.text.diagnostics import Span, nearest

_FIXED = {Role.INPUT: AN_INPUT, Role.QUALITY: "a device's quality"}
_AREAS = {"i": Role.INPUT, "q": Role.OUTPUT, "m": Role.GLOBAL}
_SIZES = {"x": types.BOOL, "b": types.BYTE, "w": types.WORD, "d": types.DWORD, "l": types.LWORD}


@dataclass(frozen=True, slots=True)
class MappedGlobal:
    """A global from outside the ST, declared at `span`. `fixed` says why logic may not assign it."""

    name: str
    type: Scalar
    role: Role
    initial: Raw
    span: Span
    location: str | None = None
    retain: bool = False
    fixed: str = ""
    momentary: bool = False


class Globals:
    """With no I/O map (`points` is None), a located variable is simply a global at that address."""

    def __init__(self, scope: Scope, points: Sequence[MappedGlobal] | None) -> None:
        self.scope = scope
        self.mapped = points is not None
        self.points: dict[str, tuple[MappedGlobal, Place]] = {}
        self.locations: dict[str, Place] = {}
        self.declarations: dict[str, syntax.Name] = {}
        scope.locate = self._locate
        for point in points or ():
            self._add_point(point)

    def declare(self, declaration: syntax.Declaration) -> None:
        name = declaration.name
        if earlier := self.declarations.get(name.key):
            raise duplicate(name, earlier)
        self.declarations[name.key] = name
        self.scope.variables.pop(name.key, None)
        self.scope.declare(name, partial(self._global, declaration))

    def presume(self, external: syntax.Declaration) -> None:
        """OpenPLC Editor and Beremiz keep their extensions' globals outside plc.xml, beside C or Python."""
        name = external.name
        if name.key not in self.scope.variables and not self.scope.in_doubt(name.key):
            message = f"there is no global `{name.text}`, so it starts empty and only the logic changes it"
            hint = "The editor's extensions do not run here. Add it to the I/O map, or declare the global."
            self.scope.report.warn(name.span, message, hint)
            self.declare(replace(external, section="VAR_GLOBAL", constant=False))

    def claims(self, declaration: syntax.Declaration) -> bool:
        """Whether a program's own declaration is really of a point or an address."""
        name = declaration.name
        # In CODESYS it hides the global of that name, and the two may hold different values.
        hides = self.declarations.get(name.key, name) is not name and from_codesys(name.span)
        return declaration.location is not None or (name.key in self.points and not hides)

    def bind(self, scope: Scope, declaration: syntax.Declaration, title: str = "") -> Place:
        """The point or address that `declaration` declares again. A new address is named `title`."""
        name, given = declaration.name, declaration.location
        type, values = declared(scope, declaration)
        key = canonical_location(given.text) if given else ""
        point, place = self.points.get(name.key, (None, None))
        if given and key in self.locations:
            if place and place.slot != self.locations[key].slot:
                hint = "Rename the variable, or correct the address."
                raise Mistake(name.span, f"`{name.text}` is a point, but {given.text} is another one", hint)
            place = self.locations[key]
        if place is None:
            return self._new_address(declaration, (type, values), title)
        if not same(type, place.type):
            other = self.scope.memory.variables[place.slot].name
            where = f"the I/O map ({point.span})" if point else f"`{other}`"
            message = f"`{name.text}` is declared as {type} here, but as {place.type} by {where}"
            raise Mistake(name.span, message, "Make the two types agree.")
        if declaration.constant:
            raise Mistake(
                name.span, f"`{name.text}` is a point, so it cannot be CONSTANT", "Rename the constant."
            )
        if given and not key.endswith("*"):
            self._remember(key, place)
        self._adjust(place, declaration, values)
        return place

    def _add_point(self, point: MappedGlobal) -> None:
        name = syntax.Name(point.name, point.span)
        slot = self.scope.memory.allocate(name, (point.type, (point.initial,)), point.role, point.retain)
        place = Place(slot, point.type, fixed=_FIXED.get(point.role, point.fixed))
        self.points[name.key] = point, place
        self.scope.declare(name, lambda: place)
        if point.location:
            self._remember(canonical_location(point.location), place)

    def _remember(self, key: str, place: Place) -> None:
        self.locations[key] = place
        self.scope.memory.alias(key, place)

    def _adjust(self, place: Place, declaration: syntax.Declaration, values: tuple[Raw, ...]) -> None:
        """Take over the initial value and RETAIN. An input keeps its safe value, whatever is declared."""
        variables = self.scope.memory.variables
        for slot, value in enumerate(() if place.fixed else values, place.slot):
            old = variables[slot]
            initial = value if declaration.initial else old.initial
            variables[slot] = replace(old, initial=initial, retain=old.retain or declaration.retain)

    def _global(self, declaration: syntax.Declaration) -> Place:
        name, memory = declaration.name, self.scope.memory
        if self.claims(declaration):
            place = self.bind(self.scope, declaration, name.key)
            memory.alias(name.key, place)
            return place
        type, values = declared(self.scope, declaration)
        slot = memory.allocate(name, (type, values), Role.GLOBAL, declaration.retain, declaration.constant)
        return Place(slot, type, (), "a constant", values) if declaration.constant else Place(slot, type)

    def _new_address(self, declaration: syntax.Declaration, what: Declared, title: str) -> Place:
        given = declaration.location
        assert given is not None
        key = canonical_location(given.text)
        role = _AREAS[key[1]]
        if self.mapped and role is not Role.GLOBAL:
            if self.scope.in_doubt(key):
                raise Mistake
            hint = f'Give a point `at: "{given.text}"`, or name it `{declaration.name.text}`.'
            if key.endswith("*"):
                hint = nearest(
                    declaration.name.text, self.points, f"Add a point named `{declaration.name.text}`."
                )
            raise Mistake(given.span, f"no point of the I/O map is at {given.text}", hint)
        name = syntax.Name(title or (declaration.name.key if key.endswith("*") else key), given.span)
        slot = self.scope.memory.allocate(name, what, role, declaration.retain and role is not Role.INPUT)
        place = Place(slot, what[0], fixed=_FIXED.get(role, ""))
        if not key.endswith("*"):
            self._remember(key, place)
        return place

    def _locate(self, location: syntax.Location) -> Place:
        key = canonical_location(location.text)
        if key in self.locations:
            return self.locations[key]
        if key.endswith("*"):
            raise Mistake(location.span, f"{location.text} is not a whole address", "Write it like %IX0.0.")
        type = _SIZES[key[2]]
        declaration = syntax.Declaration(syntax.Name(key, location.span), None, location=location)
        return self._new_address(declaration, (type, (type.default,)), key)

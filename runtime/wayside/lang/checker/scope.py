"""What names mean, and the memory that variables are placed in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from wayside.lang import syntax
from wayside.lang.checker.layout import MAX_SCALARS, Place, Record, Type, UnitHeader, children, size
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.editions import EDITION
from wayside.lang.ir import Instance, Ref, Role, Variable
from wayside.lang.report import Mistake, Report
from wayside.lang.template import Steps
from wayside.lang.types import Raw, Scalar
from wayside.text.diagnostics import Span

_T = TypeVar("_T")

# CODESYS and TwinCAT spell out these inputs of SR, RS and the counters.
_LONG_NAMES = {"set1": "s1", "set": "s", "reset": "r", "reset1": "r1", "load": "ld"}
_STANDARD_BLOCKS = ("sr", "rs", "ctu", "ctd", "ctud")

#: A type, and the initial value of each of its scalars.
Declared = tuple[Type, tuple[Raw, ...]]


class Lazy(Generic[_T]):
    """A declaration, worked out on first use so that the order of declarations does not matter."""

    def __init__(self, name: syntax.Name, report: Report, make: Callable[[], _T]) -> None:
        self.name = name
        self._report = report
        self._make: Callable[[], _T] | None = make
        self._busy = False
        self._made: tuple[_T] | None = None

    def get(self, used_at: Span | None = None) -> _T:
        if self._busy:
            hint = "ST has no recursion: nothing may hold, call or be defined by itself."
            raise Mistake(used_at or self.name.span, f"`{self.name.text}` depends on itself", hint)
        if self._make:
            make, self._make, self._busy = self._make, None, True
            with self._report:
                self._made = (make(),)
            self._busy = False
        if self._made is None:
            raise Mistake
        return self._made[0]


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    section: str
    place: Place
    initial: tuple[Raw, ...]


@dataclass(frozen=True, slots=True)
class Interface:
    """`scratch` is set afresh by each call. `shared` names the globals that a program declared as its own.

    `eno` is the variable that a POU has, without declaring it, if its body assigns ENO.
    """

    scope: Scope
    record: Record
    parameters: dict[str, Parameter | None]
    result: Place | None
    scratch: tuple[Parameter, ...]
    shared: dict[str, Place]
    eno: Place | None


@dataclass(slots=True, eq=False)
class Unit(UnitHeader):
    """A PROGRAM, FUNCTION_BLOCK or FUNCTION."""

    interface: Lazy[Interface] = field(init=False)
    body: Lazy[Steps] = field(init=False)
    actions: dict[str, Lazy[Steps]] = field(default_factory=dict)


def unit_of(type: Type) -> Unit | None:
    """The block or program that this is an instance of, if it is one."""
    return type.unit if isinstance(type, Record) and isinstance(type.unit, Unit) else None


def parameter_key(unit: Unit | None, key: str) -> str:
    standard = unit and unit.from_library and unit.pou.name.key.partition("_")[0] in _STANDARD_BLOCKS
    return _LONG_NAMES.get(key, key) if standard else key


class Memory:
    """Every scalar of the program. A slot is a position in `variables`."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.instances: list[Instance] = []
        self.aliases: dict[str, int] = {}

    def allocate(
        self, name: syntax.Name, declared: Declared, role: Role, retain: bool = False, constant: bool = False
    ) -> int:
        type, initial = declared
        if len(self.variables) + len(initial) > MAX_SCALARS:
            message = f"with `{name.text}`, the logic has more than {MAX_SCALARS:,} values"
            raise Mistake(name.span, message, "Make its arrays smaller.")
        first = len(self.variables)
        self._place(name.key, type, iter(initial), role, retain, constant)
        return first

    def temporary(self, type: Scalar) -> Ref:
        self.variables.append(Variable("", type, type.default, Role.TEMP))
        return Ref(len(self.variables) - 1, type)

    def is_own(self, slot: int) -> bool:
        """Whether this is one of the compiler's temporaries, which logic cannot name."""
        return slot < len(self.variables) and not self.variables[slot].name

    def alias(self, name: str, place: Place) -> None:
        if isinstance(place.type, Scalar):
            self.aliases[name] = place.slot
            return
        offset = 0
        for path, type, _ in children(name, place.type):
            self.alias(path, place.part(offset, type))
            offset += size(type)

    def _place(
        self,
        path: str,
        type: Type,
        values: Iterator[Raw],
        role: Role,
        retain: bool,
        fixed: bool,
        given: bool = False,
    ) -> None:
        if isinstance(type, Scalar):
            self.variables.append(
                Variable(path, type, next(values), role, retain and not fixed, fixed, given)
            )
            return
        pou = type.unit.pou if isinstance(type, Record) and type.unit else None
        if pou:
            self.instances.append(
                Instance(path, pou.name.text, pou.name.span, pou.last_line, pou.is_scheduled, pou.charts)
            )
        for child, child_type, of in children(path, type):
            inner = role
            if pou and of:
                inner = Role.PARAMETER if pou.is_scheduled and of.section == "VAR_INPUT" else Role.LOCAL
                inner = Role.HIDDEN if of.section == "HIDDEN" else inner
            kept, constant = retain or bool(of and of.retain), fixed or bool(of and of.constant)
            is_input = given or bool(pou and of and not pou.is_scheduled and of.section == "VAR_INPUT")
            self._place(child, child_type, values, inner, kept, constant, is_input)


class Scope:
    """The library's names, inside which are the site's, inside which are one POU's."""

    def __init__(self, memory: Memory, report: Report, parent: Scope | None = None) -> None:
        #: An earlier one gives the results that have been corrected since, to replay what it recorded.
        self.edition: int = parent.edition if parent else EDITION
        #: Each block and VAR_IN_OUT of it that is read from outside. All scopes share the one set.
        self.in_outs_read: set[tuple[str, str]] = parent.in_outs_read if parent else set()
        self.memory = memory
        self.report = report
        self.parent = parent
        self.variables: dict[str, Lazy[Place]] = {}
        self.definitions: dict[str, Lazy[Declared] | Unit] = {}
        self.members: dict[str, list[Lazy[Declared]]] = {}
        #: The blocks that the files of a dialect get in place of these. Only the library's scope has any.
        self.of_dialect: dict[Dialect, Scope] = {}
        #: The types of a POU's wires, by the id() of their specifications.
        self.inferred: dict[int, Declared] = {}
        #: The POU whose variables these are.
        self.unit: Unit | None = None
        #: The names that may stand before a global's, as in `GVL.name`. Only the site's scope has any.
        self.lists: set[str] = set()
        self.locate: Callable[[syntax.Location], Place] | None = parent.locate if parent else None
        #: Finds what the layout provides, by the words after `LAYOUT.`. Only the site's logic has this.
        self.provided: Callable[[list[str], Span], Place | None] | None = parent.provided if parent else None
        #: Whether a faulty I/O map may hold this name or address. If so, its use is no second mistake.
        self.in_doubt: Callable[[str], bool] = parent.in_doubt if parent else lambda _: False

    def inner(self) -> Scope:
        return Scope(self.memory, self.report, self)

    def outward(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def variable(self, key: str) -> Lazy[Place] | None:
        return self.variables.get(key) or (self.parent.variable(key) if self.parent else None)

    def definition(self, key: str) -> Lazy[Declared] | Unit | None:
        """The type or POU of this name. The two share one set of names."""
        return self.definitions.get(key) or (self.parent.definition(key) if self.parent else None)

    def type_named(self, name: syntax.Name) -> Lazy[Declared] | Unit | None:
        """As `definition`, but a library block is that of the dialect in which the name is written."""
        for scope in self.outward():
            special = scope.of_dialect.get(dialect_of(name.span.source), scope)
            if found := special.definitions.get(name.key) or scope.definitions.get(name.key):
                return found
        return None

    def claims(self, key: str) -> bool:
        """Whether a type or POU has this name. Library blocks give way, so a new one breaks no site."""
        found = self.definition(key)
        if isinstance(found, Unit) and found.from_library:
            return found.pou.kind != "FUNCTION_BLOCK"
        return found is not None

    def declare(self, name: syntax.Name, make: Callable[[], Place]) -> None:
        if earlier := self.variables.get(name.key):
            self.report.add(duplicate(name, earlier.name))
        else:
            self.variables[name.key] = Lazy(name, self.report, make)

    def check_variables(self) -> None:
        for variable in list(self.variables.values()):
            with self.report:
                variable.get()


def duplicate(name: syntax.Name, earlier: syntax.Name) -> Mistake:
    hint = f"It is first declared at {earlier.span}. Rename one: names ignore letter case."
    return Mistake(name.span, f"`{name.text}` is declared twice", hint)

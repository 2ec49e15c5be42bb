"""The located variables of logic that has no I/O map, each with the name that its point can have."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

from wayside.lang import ir, syntax
from wayside.lang.checker.addresses import with_idle_programs_apart
from wayside.lang.dialects import is_plcopen
from wayside.lang.front_ends import parse_logic
from wayside.lang.report import Report
from wayside.lang.st.lexer import KEYWORDS, canonical_location
from wayside.lang.types import BOOL, ELEMENTARY
from wayside.lang.xml.tree import read_xml
from wayside.site.yaml.fields import NAME
from wayside.text.diagnostics import Source, Span, printable


@dataclass(frozen=True)
class LocatedVariable:
    """One address, such as `%IX0.0` or `%I*`. `declared` are its names in the logic, such as `main.start`.

    `variable` is None unless it is of an elementary type and not a constant, as a point must be.
    """

    address: str
    name: str
    declared: tuple[str, ...]
    span: Span
    variable: ir.Variable | None
    description: str

    @property
    def area(self) -> str:
        return self.address[1]

    @property
    def at(self) -> str | None:
        """None where the map would refuse it. The logic then finds the point by its name."""
        is_bool = self.variable is not None and self.variable.type is BOOL
        return None if "*" in self.address or (self.address[2] == "X") != is_bool else self.address


class LocatedVariables:
    """`program` was compiled from `source` alone. `found` is in the order of the addresses.

    A global or a program's variable that has a point's name *is* that point. So a point takes its variable's
    name only if that name means nothing else in the logic.
    """

    def __init__(self, source: Source, program: ir.Program) -> None:
        (file,) = with_idle_programs_apart([parse_logic(source, Report())])
        self._program, self._documentation = program, _documentation(source)
        self._meanings: dict[str, set[str]] = defaultdict(set)
        for name in _other_names(file):
            self._meanings[name.key].add("")
        by_place: dict[str, list[tuple[str, syntax.Declaration]]] = defaultdict(list)
        for owner, declaration in _declarations(file):
            self._meanings[declaration.name.key].add(place := _place(declaration))
            if place:
                by_place[place].append((owner, declaration))
        for node in syntax.walk(file):
            if isinstance(node, syntax.Location) and "*" not in (place := canonical_location(node.text)):
                unnamed = syntax.Declaration(syntax.Name("", node.span), None, location=node)
                by_place.setdefault(place, [("", unnamed)])
        self.found = [self._located(place, by_place[place]) for place in sorted(by_place, key=_in_order)]

    def device_name(self, wanted: str) -> str:
        """One whose `<device>_ok` is free."""
        return next(name for name in _numbered(wanted) if f"{name}_ok" not in self._meanings)

    def _located(self, place: str, declarations: Sequence[tuple[str, syntax.Declaration]]) -> LocatedVariable:
        address, first = place.partition(" ")[0], declarations[0][1]
        named = [(owner, it.name) for owner, it in declarations if it.name.text]
        spelt = address[1:].replace(".", "_").replace("*", "")
        wanted = [name.text for _, name in named]
        wanted += [f"{owner}_{name.text}" for owner, name in named if owner]
        wanted += [f"{name.text}_{spelt}" for _, name in named]
        name = next(it for it in chain(wanted, _numbered(spelt)) if self._is_free(it, place))
        self._meanings[name.lower()].add(place)
        notes = (self._documentation.get((name.key, address), "") for _, name in named)
        variable = self._variable(address, first)
        is_constant = any(it.constant for _, it in declarations)
        return LocatedVariable(
            address.upper(),
            name,
            tuple(f"{owner}.{name.text}" if owner else name.text for owner, name in named),
            first.name.span,
            None if is_constant else variable,
            "; ".join(dict.fromkeys(filter(None, notes))),
        )

    def _is_free(self, name: str, place: str) -> bool:
        is_name = bool(NAME.fullmatch(name)) and name.upper() not in KEYWORDS
        return is_name and self._meanings.get(name.lower(), set()) <= {place}

    def _variable(self, address: str, declaration: syntax.Declaration) -> ir.Variable | None:
        variables = self._program.variables
        if "*" in address:
            found = next((it for it in variables if it.name == declaration.name.key), None)
        else:
            found = variables[slot] if (slot := self._program.aliases.get(address)) is not None else None
        if found is None or (type := ELEMENTARY.get(found.type.name)) != found.type:
            return None
        return replace(found, type=type)


def _declarations(file: syntax.File) -> Iterator[tuple[str, syntax.Declaration]]:
    """Those that a point could be taken for, each with the name of its POU."""
    yield from (("", it) for it in file.globals)
    for pou in file.pous:
        for it in pou.declarations:
            if it.section != "VAR_EXTERNAL" and (it.location or pou.kind == "PROGRAM"):
                yield pou.name.text, it


def _other_names(file: syntax.File) -> Iterator[syntax.Name]:
    """Those that a global would hide, or clash with."""
    yield from (it.name for it in file.types)
    for node in syntax.walk(file):
        if isinstance(node, syntax.Pou | syntax.ProgramInstance):
            yield node.name
        elif isinstance(node, syntax.EnumType):
            yield from (name for name, _ in node.members)
        elif isinstance(node, syntax.Call) and isinstance(node.callee, syntax.Name):
            yield node.callee


def _place(declaration: syntax.Declaration) -> str:
    """Its address, if it has one. Only their names tell apart the variables at `%I*`."""
    address = canonical_location(declaration.location.text) if declaration.location else ""
    return f"{address} {declaration.name.key}" if "*" in address else address


def _in_order(place: str) -> tuple[int, Collection[int]]:
    return "xbwdl".find(place[2]) % 6, [int(it) for it in place[3:].split(".") if it.isdigit()]


def _numbered(name: str) -> Iterator[str]:
    return chain([name], (f"{name}_{number}" for number in count(2)))


def _documentation(source: Source) -> dict[tuple[str, str], str]:
    """What the editor's table says of each variable, by its name and address."""
    found = {}
    for node in read_xml(source).descendants() if is_plcopen(source) else ():
        if node.tag == "variable" and node.get("address") and (words := node.first("documentation")):
            key = node.get("name").lower(), canonical_location(node.get("address"))
            found[key] = printable(" ".join(words.text.text.split()))
    return found

"""What a name in the logic means: which variable, instance or member of an enumeration."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import PurePath

from wayside.engine.image import Image
from wayside.lang import syntax
from wayside.lang.front_ends import parse_logic
from wayside.lang.ir import Instance
from wayside.lang.report import Report
from wayside.lang.st.lexer import canonical_location
from wayside.lang.types import Kind, Scalar
from wayside.text.diagnostics import Source

#: In a path, `#` stands for an index that only the running logic knows.
INDEX = re.compile(r"(?<=[\[,])(?:-?\d+|#)")
_ROOT = re.compile(r"[.\[]")


def shape_of(path: str) -> str:
    """What the elements of an array have in common. `a[1][2]` may also be written `a[1, 2]`."""
    return INDEX.sub("#", path).replace("][", ",") if "[" in path else path


def root_of(word: str) -> str:
    return _ROOT.split(word, 1)[0]


def is_library(source: Source) -> bool:
    return source.name.startswith("library/")


@lru_cache(maxsize=2)
def live_names(files: tuple[Source, ...], image: Image) -> LiveNames:
    """Kept for the logic that runs and for one from the past, since to parse a large site takes a while."""
    return LiveNames(files, image)


class LiveNames:
    """The running logic's variables and instances. `files` has the number of the file that defines each."""

    def __init__(self, files: Sequence[Source], image: Image) -> None:
        numbers = {each.name: number for number, each in enumerate(files)}
        self.image, self.slots, self.sources = image, image.slots, files
        self.instances = {instance.name: instance for instance in image.instances}
        self.files = {instance.name: numbers[instance.span.source.name] for instance in image.instances}
        self._parsed: dict[Source, syntax.File] = {}

    def parsed(self, source: Source) -> syntax.File:
        if source not in self._parsed:
            self._parsed[source] = parse_logic(source, Report())
        return self._parsed[source]

    def pou(self, source: Source, name: str) -> syntax.Pou | None:
        return next((it for it in self.parsed(source).pous if it.name.key == name.lower()), None)

    def instance_like(self, path: str) -> Instance | None:
        """The instance at `path`, or else another element of its array."""
        return self.instances.get(path) or self._instance_shapes.get(shape_of(path))

    def of_global(self, word: str) -> str:
        """`GVL.name` is the global `name`, unless a variable goes by the whole."""
        first, dot, rest = word.partition(".")
        if not dot or "[" in first or not (first.startswith("gvl") or first in self._lists):
            return word
        whole = f"{first}.{root_of(rest)}"
        return word if whole in self.slots or self.members(whole) else rest

    def ends(self, path: str) -> tuple[str, str] | None:
        """The first and the last of the variables that differ from `path` only in their indexes."""
        return self._shapes.get(shape_of(path))

    def members(self, path: str) -> list[str]:
        """What follows `path` in the name of each variable of a structure, an array or an instance."""
        if "#" in path:
            if not (like := _starting(self._sorted_shapes, shape_of(path))):
                return []
            lowest = iter(INDEX.findall(self._shapes[like[0]][0]))
            path = INDEX.sub(lambda _: next(lowest), path)
        found = sorted(_starting(self._sorted_names, path), key=self.slots.__getitem__)
        return [name[len(path) :] for name in found]

    @cached_property
    def enumerations(self) -> list[Scalar]:
        """Also those that no variable has, whose members may still be indexes."""
        declared = [it for file in self._site_files for it in _enumerations(file)]
        used = {it.type.name: it.type for it in self.image.variables if it.type.kind is Kind.ENUM}
        return [*used.values(), *declared]

    @cached_property
    def functions(self) -> dict[str, syntax.Pou]:
        return {it.name.key: it for file in self._site_files for it in file.pous if it.kind == "FUNCTION"}

    @cached_property
    def _site_files(self) -> list[syntax.File]:
        return [self.parsed(source) for source in self.sources if not is_library(source)]

    @cached_property
    def _lists(self) -> set[str]:
        groups = {it.group.lower() for file in self._site_files for it in file.globals}
        return groups | {PurePath(source.name).stem.lower() for source in self.sources}

    @cached_property
    def _shapes(self) -> dict[str, tuple[str, str]]:
        found: dict[str, tuple[str, str]] = {}
        for name in self.slots:
            if "[" in name:
                shape = shape_of(name)
                found[shape] = found.get(shape, (name,))[0], name
        return found

    @cached_property
    def _instance_shapes(self) -> dict[str, Instance]:
        return {shape_of(name): instance for name, instance in self.instances.items()}

    @cached_property
    def _sorted_names(self) -> list[str]:
        return sorted(self.slots)

    @cached_property
    def _sorted_shapes(self) -> list[str]:
        return sorted(self._shapes)


def _starting(names: list[str], path: str) -> list[str]:
    """Those of the sorted `names` that go on from `path` with a member or an index."""
    ranges = ((f"{path}.", f"{path}/"), (f"{path}[", f"{path}\\"))
    return [it for low, high in ranges for it in names[bisect_left(names, low) : bisect_left(names, high)]]


def _enumerations(file: syntax.File) -> Iterator[Scalar]:
    for declaration in file.types:
        if isinstance(declaration.type, syntax.EnumType):
            members: list[tuple[str, int]] = []
            with suppress(ValueError):
                for name, given in declaration.type.members:
                    following = members[-1][1] + 1 if members else 0
                    members.append((name.text, _integer(given) if given else following))
            yield Scalar(declaration.name.text, Kind.ENUM, members=tuple(members))


def _integer(given: syntax.Expression) -> int:
    if not isinstance(given, syntax.Literal):
        raise ValueError("only the checker can work this out")
    return int(given.value.value)


@dataclass
class Meanings:
    """What names mean in the instance `owner` of a POU that has `declared` its own variables.

    `owner` is empty for a function, and None for a block that has no instance. `bound` has the caller's
    variable for each VAR_IN_OUT where that is known.
    """

    live: LiveNames
    owner: str | None = None
    declared: Mapping[str, syntax.Declaration] = field(default_factory=dict)
    bound: Mapping[str, str] = field(default_factory=dict)

    def path(self, word: str) -> str | None:
        """The full name of a path in lower case. None in a block with no instance, which has no values."""
        if self.owner is None:
            return None
        root, own, slots = root_of(word), f"{self.owner}.{word}", self.live.slots
        if root in self.bound:
            return self.bound[root] + word[len(root) :]
        declaration = self.declared.get(root)
        if own in slots:
            return own
        if declaration is None or declaration.section == "VAR_EXTERNAL":
            return own if self.live.members(own) else self.live.of_global(word)
        if declaration.location and not self.live.members(f"{self.owner}.{root}"):
            address = canonical_location(declaration.location.text)
            return word if address.endswith("*") else address + word[len(root) :]
        return own

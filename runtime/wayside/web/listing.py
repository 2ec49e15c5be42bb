"""Structured Text cut into pieces for display, with each name tied to the variable that it means there."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath

from wayside.engine.image import Image
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Instance
from wayside.lang.st.lexer import KEYWORDS, canonical_location, pieces
from wayside.text.diagnostics import Source
from wayside.web.readings import Json

# Words that are keywords only in their place, and are shown as keywords anywhere.
_ALSO_KEYWORDS = ("constant", "retain", "at", "task", "with", "resource", "true", "false")
# A name with its members and constant indexes, over a string that has one letter for each piece.
_PATH = re.compile(r"n(?:\.n|\[ *-?1(?: *, *-?1)* *\])*|.")
_ROOT = re.compile(r"[.\[]")
_LETTERS = {"name": "n", "integer": "1", "space": " "}


def source_files(logic: Sequence[Source], instances: Sequence[Instance]) -> list[Source]:
    """The site's own files, then those of the library blocks that it uses."""
    files: dict[str, Source] = {}
    for source in (*logic, *(i.span.source for i in instances)):
        # A variant such as CTU_DINT has its file's name and line numbers, but only a part of its text.
        files[source.name] = max(files.get(source.name, source), source, key=lambda it: len(it.text))
    return list(files.values())


def file_choices(logic: Sequence[Source], instances: Sequence[Instance]) -> Json:
    """The names of the `source_files`, and which of them the Logic view opens with."""
    files = source_files(logic, instances)
    names = [source.name for source in files]
    return {
        "files": [PurePath(source.name).name + ("" if source in logic else " (library)") for source in files],
        "main_file": next((names.index(i.span.source.name) for i in instances if "." not in i.name), 0),
    }


def listing(files: Sequence[Source], file: int, image: Image, chosen: Collection[str]) -> Json:
    """Each block of the file is shown for its instance in `chosen`, or else for its first."""
    source, instances, slots = files[file], image.instances, image.slots
    blocks = shown_blocks(source, instances, chosen)
    spans = {i.name: range(i.span.line, i.last_line + 1) for i in instances}
    owners = {line: block["shown"] for block in blocks for line in spans[block["shown"]]}
    lister = Lister(Meanings(LiveNames(files, instances, slots)), source)
    return {"lines": lister.lines(source.text, owners), "blocks": blocks}


def shown_blocks(source: Source, instances: Sequence[Instance], chosen: Collection[str]) -> list[Json]:
    """Each of the file's POUs that has an instance, and which of them is shown."""
    by_type: dict[str, list[Instance]] = {}
    for instance in instances:
        if instance.span.source.name == source.name:
            by_type.setdefault(instance.type_name, []).append(instance)
    return [
        {
            "line": alike[0].span.line,
            "type": type_name,
            "shown": next((i for i in alike if i.name in chosen), alike[0]).name,
            "instances": [each.name for each in alike],
        }
        for type_name, alike in by_type.items()
    ]


class LiveNames:
    """The running logic's variables, and its instances with the number of the file that defines each."""

    def __init__(
        self, files: Sequence[Source], instances: Sequence[Instance], slots: Collection[str]
    ) -> None:
        numbers = {each.name: number for number, each in enumerate(files)}
        self.slots = slots
        self.files = {instance.name: numbers[instance.span.source.name] for instance in instances}
        self.lists = {PurePath(source.name).stem.lower() for source in files}

    def of_global(self, word: str) -> str:
        """`GVL.name` is the global `name`, unless a variable goes by the whole."""
        first, dot, rest = word.partition(".")
        listed = dot and (first.startswith("gvl") or first in self.lists) and "[" not in first
        return rest if listed and tuple(_ROOT.split(word, 2)[:2]) not in self._beginnings else word

    @cached_property
    def _beginnings(self) -> set[tuple[str, ...]]:
        return {tuple(_ROOT.split(name, 2)[:2]) for name in self.slots}


@dataclass
class Meanings:
    """What names mean in the instance `owner` of a POU that has `declared` its own variables."""

    live: LiveNames
    owner: str | None = None
    declared: set[str] = field(default_factory=set)

    def path(self, word: str) -> str | None:
        """The full name of a path in lower case. None in a POU with no instance, which has no values."""
        if self.owner is None:
            return None
        root, own = _ROOT.split(word, 1)[0], f"{self.owner}.{word}"
        if root in self.declared or own in self.live.slots:
            return own
        return self.live.of_global(word)


@dataclass
class Lister:
    """Follows just enough of the syntax never to show one variable's value under another's name."""

    names: Meanings
    source: Source
    section: str = ""
    declaring: bool = False
    calls: list[str | None] = field(default_factory=list)
    previous: str | None = None

    def lines(self, code: str, owners: Mapping[int, str] | None = None) -> list[list[Json]]:
        """`owners` gives the instance on each line, where the text has several POUs."""
        lines: list[list[Json]] = [[]]
        for kind, text, following in _joined(code, dialect_of(self.source)):
            marks: Json = {"kind": kind} if kind in ("comment", "literal") else {}
            if kind in ("name", "keyword", "location"):
                if owners is not None:
                    self.names.owner = owners.get(len(lines))
                marks = self._resolve(text, following in (":=", "=>"))
            elif kind == "symbol":
                self._punctuate(text)
            for index, part in enumerate(text.split("\n")):
                if index:
                    lines.append([])
                if not marks and lines[-1] and len(lines[-1][-1]) == 1:
                    lines[-1][-1]["text"] += part
                elif part:
                    lines[-1].append({"text": part, **marks})
        return lines

    def _punctuate(self, mark: str) -> None:
        if mark == "(":
            self.calls.append(self.previous)
        elif mark == ")" and self.calls:
            self.calls.pop()
        elif mark in (":", ":=", ";"):
            self.declaring = mark == ";"
        self.previous = mark

    def _resolve(self, text: str, given_a_value: bool) -> Json:
        word = "".join(text.lower().split())
        member, self.previous = self.previous == ".", None
        if word.upper() in KEYWORDS or word in _ALSO_KEYWORDS:
            self._follow(word)
            return {"kind": "keyword"}
        if self.declaring and self.section not in ("", "var_external", "var_global"):
            self.names.declared.add(word)
        if member or not (self.names.owner or self.section == "var_global"):
            return {}
        if given_a_value and self.calls:
            path = f"{self.calls[-1]}.{word}"
        elif word.startswith("%"):
            path = canonical_location(word)
        else:
            path = self.names.path(word) or word
        live = self.names.live
        if path in live.slots:
            return {"kind": "name", "variable": path}
        if path in live.files:
            self.previous = path
            return {"kind": "instance", "variable": path, "file": live.files[path]}
        return {}

    def _follow(self, keyword: str) -> None:
        if keyword in ("program", "function_block", "function"):
            self.names.declared = set()
        elif keyword.startswith("var"):
            self.section, self.declaring = keyword, True
        elif keyword == "end_var":
            self.section = ""


def _joined(text: str, dialect: Dialect) -> Iterator[tuple[str, str, str]]:
    """The lexer's pieces with each path made one: kind, text, and the next text that is not a space."""
    found = list(pieces(text, dialect))
    letters = "".join(_LETTERS.get(kind) or (word if word in (*".[],-",) else "?") for kind, word in found)
    for path in _PATH.finditer(letters):
        start, end = path.span()
        kind, whole = found[start][0], "".join(word for _, word in found[start:end])
        ahead = (found[n][1] for n in range(end, len(found)) if found[n][0] != "space")
        yield "literal" if kind == "integer" else kind, whole, next(ahead, "") if kind == "name" else ""

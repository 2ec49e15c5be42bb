"""An ST file cut into pieces for display, with each name tied to the variable that it means there."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from wayside.lang.dialects import dialect_of
from wayside.lang.ir import Instance
from wayside.lang.st.lexer import KEYWORDS, pieces
from wayside.text.diagnostics import Source
from wayside.web.readings import Json

# Words that are keywords only in their place, and are shown as keywords anywhere.
_ALSO_KEYWORDS = ("constant", "retain", "at", "task", "with", "resource", "true", "false")
# A name with its members and constant indexes, over a string that has one letter for each piece.
_PATH = re.compile(r"n(?:\.n|\[ *-?1(?: *, *-?1)* *\])*|.")
_LETTERS = {"name": "n", "integer": "1", "space": " "}


def source_files(logic: Sequence[Source], instances: Sequence[Instance]) -> list[Source]:
    """The site's own files, then those of the library blocks that it uses."""
    files: dict[str, Source] = {}
    for source in (*logic, *(i.span.source for i in instances)):
        # A variant such as CTU_DINT has its file's name and line numbers, but only a part of its text.
        files[source.name] = max(files.get(source.name, source), source, key=lambda it: len(it.text))
    return list(files.values())


def listing(
    files: Sequence[Source],
    file: int,
    instances: Sequence[Instance],
    slots: Collection[str],
    chosen: Collection[str],
) -> Json:
    """Each block of the file is shown for its instance in `chosen`, or else for its first."""
    source = files[file]
    by_line: dict[int, list[Instance]] = {}
    for instance in instances:
        if instance.span.source.name == source.name:
            by_line.setdefault(instance.span.line, []).append(instance)
    shown = {line: next((i for i in alike if i.name in chosen), alike[0]) for line, alike in by_line.items()}
    owners = {line: i.name for i in shown.values() for line in range(i.span.line, i.last_line + 1)}
    numbers = {each.name: number for number, each in enumerate(files)}
    names = _Names(slots, {instance.name: numbers[instance.span.source.name] for instance in instances})

    lines: list[list[Json]] = [[]]
    for kind, text, following in _joined(source):
        marks: Json = {"kind": kind} if kind in ("comment", "literal") else {}
        if kind in ("name", "keyword", "location"):
            marks = names.resolve(text, owners.get(len(lines)), following in (":=", "=>"))
        elif kind == "symbol":
            names.punctuate(text)
        for index, part in enumerate(text.split("\n")):
            if index:
                lines.append([])
            if not marks and lines[-1] and len(lines[-1][-1]) == 1:
                lines[-1][-1]["text"] += part
            elif part:
                lines[-1].append({"text": part, **marks})
    blocks = [
        {
            "line": line,
            "type": i.type_name,
            "shown": i.name,
            "instances": [each.name for each in by_line[line]],
        }
        for line, i in shown.items()
    ]
    return {"lines": lines, "blocks": blocks}


@dataclass
class _Names:
    """Follows just enough of the syntax never to show one variable's value under another's name."""

    slots: Collection[str]
    files: Mapping[str, int]
    section: str = ""
    declaring: bool = False
    declared: set[str] = field(default_factory=set)
    calls: list[str | None] = field(default_factory=list)
    previous: str | None = None

    def punctuate(self, mark: str) -> None:
        if mark == "(":
            self.calls.append(self.previous)
        elif mark == ")" and self.calls:
            self.calls.pop()
        elif mark in (":", ":=", ";"):
            self.declaring = mark == ";"
        self.previous = mark

    def resolve(self, text: str, owner: str | None, given_a_value: bool) -> Json:
        word = "".join(text.lower().split())
        member, self.previous = self.previous == ".", None
        if word.upper() in KEYWORDS or word in _ALSO_KEYWORDS:
            self._follow(word)
            return {"kind": "keyword"}
        if self.declaring and self.section not in ("", "var_external", "var_global"):
            self.declared.add(word)
        if member or not (owner or self.section == "var_global"):
            return {}
        if given_a_value and self.calls:
            path = f"{self.calls[-1]}.{word}"
        elif owner and re.split(r"[.\[]", word)[0] in self.declared and not word.startswith("%"):
            path = f"{owner}.{word}"
        else:
            path = word
        if path in self.slots:
            return {"kind": "name", "variable": path}
        if path in self.files:
            self.previous = path
            return {"kind": "instance", "variable": path, "file": self.files[path]}
        return {}

    def _follow(self, keyword: str) -> None:
        if keyword in ("program", "function_block", "function"):
            self.declared = set()
        elif keyword.startswith("var"):
            self.section, self.declaring = keyword, True
        elif keyword == "end_var":
            self.section = ""


def _joined(source: Source) -> Iterator[tuple[str, str, str]]:
    """The lexer's pieces with each path made one: kind, text, and the next text that is not a space."""
    found = list(pieces(source.text, dialect_of(source)))
    letters = "".join(_LETTERS.get(kind) or (word if word in (*".[],-",) else "?") for kind, word in found)
    for path in _PATH.finditer(letters):
        start, end = path.span()
        kind, whole = found[start][0], "".join(word for _, word in found[start:end])
        ahead = (found[n][1] for n in range(end, len(found)) if found[n][0] != "space")
        yield "literal" if kind == "integer" else kind, whole, next(ahead, "") if kind == "name" else ""

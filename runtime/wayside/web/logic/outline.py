"""What a PLCopen or TwinCAT file has to show, whichever instances are chosen. It is read once and kept."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

from wayside.lang.dialects import is_plcopen
from wayside.lang.plcopen.codesys import sections_of
from wayside.lang.plcopen.diagram import Diagram, Element, read_diagram
from wayside.lang.plcopen.project import read_project
from wayside.lang.report import Report
from wayside.lang.xml.tree import XmlNode, XmlText, read_xml
from wayside.text.diagnostics import Source
from wayside.web.logic.arrangement import arrange
from wayside.web.logic.declarations import type_lines, type_text, variable_lines
from wayside.web.logic.figures import BARS, Strip, condition_text

_KINDS = {"program": "Program", "functionBlock": "Function block", "function": "Function"}
GLOBALS, _TYPES = "Globals", "Data types"


@dataclass(frozen=True, slots=True)
class CodePart:
    """Structured Text. `numbers` has the file's line for each of its lines. `folded` is shown on request."""

    title: str
    text: str
    numbers: Sequence[int]
    folded: bool = False


@dataclass(frozen=True, slots=True)
class DrawnPart:
    title: str
    diagram: Diagram
    strips: Sequence[Strip]
    conditions: Mapping[int, str]


@dataclass(frozen=True, slots=True)
class Chapter:
    """A POU, or else the globals or the types. Its declarations come before its bodies."""

    kind: str
    name: str
    parts: Sequence[CodePart | DrawnPart]

    @property
    def transitions(self) -> dict[str, CodePart | DrawnPart]:
        """The body of each named transition, by its name in lower case."""
        start = _title("transition", "")
        return {it.title.removeprefix(start).lower(): it for it in self.parts if it.title.startswith(start)}


@lru_cache(maxsize=4)
def outline(source: Source) -> list[Chapter]:
    """Of a file that has compiled. Programs come first."""
    if is_plcopen(source):
        return _plcopen(read_project(source))
    return [_twincat(node) for node in read_xml(source).children]


def _plcopen(root: XmlNode) -> list[Chapter]:
    pous = [node.inside(node.get("name")[:80]) for node in root.all("types", "pous", "pou")]
    chapters = [_pou(node) for node in sorted(pous, key=lambda node: node.get("pouType") != "program")]
    configurations = root.all("instances", "configurations", "configuration")
    lists: dict[str, list[XmlNode]] = {}
    for owner in (it for node in configurations for it in (node, *node.all("resource"))):
        for node in owner.all("globalVars"):
            lists.setdefault(node.get("name"), []).append(node)
    for name, nodes in lists.items():
        lines = _as_typed(nodes[0]) or variable_lines(it for node in nodes for it in sections_of(node))
        chapters.append(Chapter(GLOBALS, name, [_written("Variables", lines)]))
    if types := root.all("types", "dataTypes", "dataType"):
        lines = [line for node in types for line in _as_typed(node) or type_lines(node)]
        chapters.append(Chapter(_TYPES, "", [_written("Declarations", lines)]))
    return chapters


def _as_typed(node: XmlNode) -> list[tuple[int, str]]:
    """The lines of a declaration that CODESYS has also exported as text, which is then what counts."""
    for owner in (node, *node.all("interface")):
        for plain in owner.all("addData", "data", "InterfaceAsPlainText"):
            if (code := _code("", plain.text)).text:
                return list(zip(code.numbers, code.text.split("\n"), strict=True))
    return []


def _pou(node: XmlNode) -> Chapter:
    result = node.first("interface", "returnType")
    heading = [(result.span.line, f"FUNCTION {node.get('name')} : {type_text(result)}")] if result else []
    lines = _as_typed(node) or [*heading, *variable_lines(node.all("interface", "*"))]
    parts: list[CodePart | DrawnPart] = [_written("Variables", lines)] if lines else []
    for sheet, body in enumerate(node.all("body")):
        parts += _body(f"Sheet {sheet + 1}" * bool(sheet), body, f"sheet{sheet + 1}" * bool(sheet))
    for named in (*node.all("actions", "action"), *node.all("transitions", "transition")):
        for body in named.all("body"):
            parts += _body(_title(named.tag, named.get("name")), body, named.get("name"))
    return Chapter(_KINDS.get(node.get("pouType"), "POU"), node.get("name"), parts)


def _title(what: str, name: str) -> str:
    return f"{what.capitalize()} {name}"


def _body(title: str, body: XmlNode, part: str) -> Iterator[CodePart | DrawnPart]:
    for code in body.all("*"):
        if code.tag == "ST":
            yield _code(title, code.text)
        elif code.tag in ("LD", "FBD", "SFC"):
            diagram = read_diagram(code, Report(), part)
            yield DrawnPart(title, diagram, *arrange(diagram))
            yield from _inlines(diagram)


def _inlines(diagram: Diagram) -> Iterator[CodePart | DrawnPart]:
    """The code that is written inside a diagram, where there is no room for its values."""
    for box in diagram.of_kind("block"):
        for typed in box.node.all("addData", "data", "STCode"):
            yield _code(f"{box.label} in network {box.rung}", typed.text)
    by_step: dict[str, list[XmlNode]] = {}
    for block in diagram.of_kind("actionBlock"):
        for step in filter(None, (diagram.elements.get(wire.source) for wire in block.wires)):
            by_step.setdefault(step.label, []).extend(block.node.all("action", "inline"))
    for name, inlines in by_step.items():
        title = f"Actions in step {name}"
        if written := [_code(title, code.text) for it in inlines for code in it.all("ST")]:
            text = "\n".join(it.text for it in written)
            yield CodePart(title, text, [number for it in written for number in it.numbers])
        for number, inline in enumerate(inlines, 1):
            if not inline.first("ST"):
                yield from _body(title, inline, f"{name}_inline_{number}")
    for transition in diagram.of_kind("transition"):
        if (drawn := transition.node.first("condition", "inline")) and not drawn.first("ST"):
            name = condition_text(transition)
            yield from _body(_title("transition", name), drawn, name)
        elif typed_in := transition.node.first("condition", "inline", "ST"):
            steps = [it.label for it in _steps_before(diagram, transition)]
            yield _code(f"Condition after step {', '.join(steps)}", typed_in.text)


def _steps_before(diagram: Diagram, transition: Element) -> list[Element]:
    """It follows them directly, or by way of a bar."""

    def sources(element: Element) -> list[Element]:
        return [diagram.elements[it.source] for it in element.wires if it.source in diagram.elements]

    found = [it for near in sources(transition) for it in (sources(near) if near.kind in BARS else [near])]
    return [it for it in found if it.kind in ("step", "macroStep")]


def _twincat(node: XmlNode) -> Chapter:
    parts = [_code("", it.text) for it in (*node.all("Declaration"), *node.all("Implementation", "ST"))]
    for action in node.all("Action"):
        parts += [
            _code(_title("action", action.get("Name")), it.text) for it in action.all("Implementation", "ST")
        ]
    return Chapter({"GVL": GLOBALS, "DUT": _TYPES}.get(node.tag, "POU"), node.get("Name"), parts)


def _code(title: str, code: XmlText) -> CodePart:
    """Without the blanks that the XML's own indentation puts around it."""
    lines = code.text.rstrip().split("\n")
    starts = accumulate((len(line) + 1 for line in lines[:-1]), initial=0)
    numbers = [code.place(start, 1).line for start in starts]
    first = next((n for n, line in enumerate(lines) if line.strip()), 0)
    return CodePart(title, "\n".join(lines[first:]).lstrip(), numbers[first:])


def _written(title: str, lines: Iterable[tuple[int, str]]) -> CodePart:
    found = list(lines)
    return CodePart(title, "\n".join(text for _, text in found), [line for line, _ in found], folded=True)

"""The declarations of a PLCopen project, written out as the Structured Text that they mean."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from wayside.lang.plcopen.declarations import SECTIONS
from wayside.lang.xml.tree import XmlNode
from wayside.web.logic.figures import one_line

_INDENT = "    "


def variable_lines(groups: Iterable[XmlNode]) -> Iterator[tuple[int, str]]:
    """Each line of the lists of variables among `groups`, with the line of the file that it comes from."""
    for group in groups:
        if group.tag in SECTIONS and group.first("variable"):
            flags = [word.upper() for word in ("constant", "retain") if group.get(word) in ("true", "1")]
            yield group.span.line, " ".join((SECTIONS[group.tag], *flags))
            for variable in group.all("variable"):
                yield variable.span.line, _INDENT + _declaration(variable, "type")
            yield group.last_line, "END_VAR"


def type_lines(node: XmlNode) -> Iterator[tuple[int, str]]:
    if structure := node.first("baseType", "struct"):
        yield node.span.line, f"TYPE {one_line(node.get('name'))} : STRUCT"
        for field in structure.all("variable"):
            yield field.span.line, _INDENT + _declaration(field, "type")
        yield node.last_line, "END_STRUCT; END_TYPE"
    else:
        yield node.span.line, f"TYPE {_declaration(node, 'baseType', ' END_TYPE')}"


def type_text(holder: XmlNode | None) -> str:
    node = holder and holder.first("*")
    if node is None:
        return ""
    base = type_text(node.first("baseType"))
    ranges = ", ".join(f"{it.get('lower')}..{it.get('upper')}" for it in node.children if it.get("lower"))
    match node.tag:
        case "derived":
            return node.get("name")
        case "array":
            return f"ARRAY[{ranges}] OF {base}"
        case "subrangeSigned" | "subrangeUnsigned":
            return f"{base} ({ranges})"
        case "enum":
            return f"({', '.join(it.get('name') for it in node.all('values', 'value'))})"
    return node.tag.upper() + (f"({node.get('length')})" if node.get("length") else "")


def _declaration(node: XmlNode, holder: str, end: str = "") -> str:
    address = f" AT {node.get('address')}" if node.get("address") else ""
    value = _value(node.first("initialValue", "*"))
    note = "".join(it.text.text for it in node.all("documentation")).strip()
    text = (
        f"{node.get('name')}{address} : {type_text(node.first(holder))}{f' := {value}' * bool(value)};{end}"
    )
    return one_line(text + f" // {note}" * bool(note))


def _value(node: XmlNode | None) -> str:
    if node is None:
        return ""
    parts = [(it, _value(it.first("*"))) for it in node.all("value")]
    if node.tag == "structValue":
        return "(" + ", ".join(f"{it.get('member')} := {value}" for it, value in parts) + ")"
    if node.tag == "arrayValue":
        repeats = [(it.get("repetitionValue"), value) for it, value in parts]
        return "[" + ", ".join(f"{times}({value})" if times else value for times, value in repeats) + "]"
    return node.get("value")

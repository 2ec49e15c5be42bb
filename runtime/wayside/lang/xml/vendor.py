"""What CODESYS and TwinCAT write alike in TwinCAT's own files and in PLCopen XML."""

from __future__ import annotations

import re
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.report import Report, unsupported
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.files import read_file
from wayside.lang.st.lexer import Token
from wayside.lang.st.statements import POU_KINDS
from wayside.lang.xml.embedded import cursor_over
from wayside.lang.xml.tree import XmlNode, XmlText
from wayside.text.diagnostics import Span

_INPUTS = "Use a function block with inputs."
_REFUSED = {
    "Method": ("methods (METHOD)", "Make it a FUNCTION or an action, or move its code into the block."),
    "Property": ("properties (PROPERTY)", "Use an input or an output."),
    "Itf": ("interfaces (INTERFACE)", _INPUTS),
    "Interface": ("interfaces (INTERFACE)", _INPUTS),
    "Implements": ("interfaces (IMPLEMENTS)", _INPUTS),
    "Extends": ("inheritance (EXTENDS)", "Declare the base as a variable, or copy its parts."),
    "union": ("unions (UNION)", "Use a STRUCT and conversion functions."),
    "InputAssignments": ("arguments after a type", "Write it like `TON := (PT := T#1s)`."),
}
_ATTRIBUTE = re.compile(r"\{\s*attribute\s+'([^'\n]*)'", re.IGNORECASE)
#: The attributes that make the editor run code or give values. The rest are about displays and memory.
_ACTIVE = re.compile(
    r"call_(after|before)_\w+|instance-path|is_connected|to_string|TcCallAfterOutputUpdate|TcRetain|TcInitSymbol",
    re.IGNORECASE,
)


def refuse_member(node: XmlNode) -> None:
    """Raises Mistake if this element is an object-oriented part, or the like."""
    if refused := _REFUSED.get(node.tag):
        name = (node.get("Name") or node.get("name"))[:80]
        raise unsupported(node.span, refused[0] + f", such as `{name}`" * bool(name), refused[1])


def read_declaration(text: XmlText, group: str, report: Report) -> syntax.File:
    """The editor's upper pane: a type, the list of globals named `group`, or a POU with no code."""
    for found in _ATTRIBUTE.finditer(text.text):
        warn_of_attribute(found[1], text.place(found.start(), len(found[0])), report)
    *tokens, end = cursor_over(text, report).tokens
    kinds = [token.kind for token in tokens if token.kind != ";"]
    if kinds and kinds[0] in POU_KINDS and kinds[-1] != (closer := f"END_{kinds[0]}"):
        tokens.append(Token(closer, closer, end.span))
    file = read_file(Cursor([*tokens, end], report))
    return replace(file, globals=tuple(replace(it, group=group) for it in file.globals))


def warn_of_attribute(name: str, span: Span, report: Report) -> None:
    if _ACTIVE.fullmatch(name):
        hint = "Check that the logic does not depend on it, and then remove it."
        report.warn(span, f"the attribute '{name[:60]}' has no effect in wayside", hint)

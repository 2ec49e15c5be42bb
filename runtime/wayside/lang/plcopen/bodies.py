"""The body of a POU, an action or a transition, in whichever language it is."""

from __future__ import annotations

from functools import partial

from wayside.lang import syntax
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import read_diagram
from wayside.lang.plcopen.rungs import diagram_statements
from wayside.lang.report import Mistake, unsupported
from wayside.lang.st import charts, declarations, statements
from wayside.lang.st.cursor import Cursor
from wayside.lang.xml.embedded import whole
from wayside.lang.xml.tree import XmlNode


def language_of(body: XmlNode) -> XmlNode:
    """The <ST>, <LD>, <FBD> or <SFC> in a <body> or an <inline>."""
    found = [node for node in body.all("*") if node.tag not in ("addData", "documentation")]
    if refused := next((node for node in found if node.tag == "IL"), None):
        raise unsupported(refused.span, "Instruction List (IL)", "Write it in ST, LD or FBD.")
    if len(found) != 1 or found[0].tag not in ("ST", "LD", "FBD", "SFC"):
        raise Mistake(body.span, "a body must hold one <ST>, <LD>, <FBD> or <SFC>", "Export it again.")
    return found[0]


def body_statements(body: XmlNode, pou: PouContext, part: str = "") -> syntax.Statements:
    """`part` is the name of the action or transition that `body` belongs to."""
    code = language_of(body)
    if code.tag == "ST":
        return whole(partial(_structured_text, pou, part), code.text, pou.report)
    if code.tag == "SFC":
        raise unsupported(
            code.span, "a chart (SFC) in this place", "Make it a function block, and call that."
        )
    return diagram_statements(read_diagram(code, pou.report, part), pou)


def _structured_text(pou: PouContext, part: str, cursor: Cursor) -> syntax.Statements:
    """OpenPLC puts the text straight after the POU's variables, so people declare more at its head."""
    while cursor.token.kind in declarations.SECTIONS:
        pou.written += declarations.section(cursor)
    if not part and charts.at_chart(cursor):
        return pou.add_chart(charts.chart(cursor), part)
    return statements.body(cursor)

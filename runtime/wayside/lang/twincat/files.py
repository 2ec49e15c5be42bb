"""A .TcPOU, .TcDUT or .TcGVL file, and the refusal of TwinCAT's other files."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath

from wayside.lang import syntax
from wayside.lang.report import Mistake, Report, unsupported
from wayside.lang.xml.embedded import name_in, statements_in
from wayside.lang.xml.tree import XmlNode, read_xml
from wayside.lang.xml.vendor import read_declaration, refuse_member
from wayside.text.diagnostics import Source

_LIST_THEM = "List its .TcPOU, .TcDUT and .TcGVL files under `logic` in site.yaml."
_OTHER_FILES = {
    ".tctto": ("TwinCAT's task files (.TcTTO)", "Write the task in a CONFIGURATION, in a .st file."),
    ".plcproj": ("TwinCAT's project files (.plcproj)", _LIST_THEM),
    ".tsproj": ("TwinCAT's project files (.tsproj)", _LIST_THEM),
}
_ARCHIVES = {"NWL": "LD, FBD or IL (NWL)", "CFC": "CFC", "SFC": "SFC"}
_NOTHING = syntax.File((), (), (), ())


def parse_file(source: Source, report: Report) -> syntax.File:
    """As much of the file as can be read. Its mistakes go to `report`."""
    with report:
        if other := _OTHER_FILES.get(PurePath(source.name).suffix.lower()):
            raise unsupported(source.span(), *other)
        node = _object(read_xml(source))
        refuse_member(node)
        if node.tag not in ("POU", "DUT", "GVL"):
            raise unsupported(node.span, f"TwinCAT's <{node.tag[:40]}> objects", "Leave this file out.")
        declaration = node.need("Declaration").text
        file = read_declaration(declaration, node.get("Name") or PurePath(source.name).stem, report)
        if node.tag != "POU":
            return file
        if len(file.pous) != 1:
            hint = "Begin it with PROGRAM, FUNCTION_BLOCK or FUNCTION, and the name."
            raise Mistake(declaration.span, "this must declare one POU", hint)
        return replace(file, pous=(_with_code(file.pous[0], node, report),))
    return _NOTHING


def _object(root: XmlNode) -> XmlNode:
    if root.tag != "TcPlcObject" or len(root.children) != 1:
        hint = "TwinCAT 3 writes a <TcPlcObject> with one <POU>, <DUT> or <GVL> in it."
        raise Mistake(root.span, "this is not a file of a TwinCAT 3 project", hint)
    return root.children[0].inside(root.children[0].get("Name")[:80])


def _with_code(pou: syntax.Pou, node: XmlNode, report: Report) -> syntax.Pou:
    actions = []
    for member in node.all("*"):
        with report:
            refuse_member(member)
            if member.tag == "Action":
                name = name_in(member.attribute("Name"), report)
                code = _code(member.inside(f"{node.span.within}, action {name.text}"), report)
                actions.append(syntax.Subroutine(name, code))
    body = pou.body + _code(node, report)
    enos = syntax.enos_in(sum((it.body for it in actions), body))
    return replace(pou, body=body, last_line=node.last_line, enos=enos, actions=tuple(actions))


def _code(owner: XmlNode, report: Report) -> syntax.Statements:
    statements: syntax.Statements = ()
    for code in owner.all("Implementation", "*"):
        with report:
            if code.tag != "ST":
                what = f"{_ARCHIVES.get(code.tag, code.tag[:40])} in TwinCAT's own format"
                raise unsupported(
                    code.span, what, "In TwinCAT, choose Export PLCopenXML, and load that file."
                )
            statements += statements_in(code.text, report)
    return statements

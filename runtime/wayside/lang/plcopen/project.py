"""A whole project: its data types, POUs, globals and configuration."""

from __future__ import annotations

from wayside.lang import syntax
from wayside.lang.dialects import Dialect, dialect_of, from_codesys
from wayside.lang.plcopen.charts.reader import any_statements
from wayside.lang.plcopen.codesys import check_additions, plain_declaration, to_standard_form
from wayside.lang.plcopen.configuration import read_configuration
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.declarations import DeclarationReader
from wayside.lang.plcopen.operands import box_operands
from wayside.lang.report import Mistake, Report
from wayside.lang.syntax import Declaration
from wayside.lang.xml.embedded import name_in
from wayside.lang.xml.tree import XmlNode, read_xml
from wayside.text.diagnostics import Source

_KINDS = {"program": "PROGRAM", "functionBlock": "FUNCTION_BLOCK", "function": "FUNCTION"}


def parse_file(source: Source, report: Report) -> syntax.File:
    """As much of the project as can be read. Its mistakes go to `report`."""
    with report:
        return _project(read_project(source), report)
    return syntax.File((), (), (), ())


def read_pous(source: Source) -> list[XmlNode]:
    """Each <pou> of a file that has compiled, for display."""
    return _pous(read_project(source))


def read_project(source: Source) -> XmlNode:
    """The root element, with what CODESYS keeps elsewhere moved to where the standard has it."""
    root = read_xml(source)
    if root.tag != "project" or not root.first("types"):
        hint = "Name the project's plc.xml, or export the project as PLCopen XML."
        raise Mistake(
            root.span, f"this is not a PLCopen XML project: it is a <{root.tag[:40]}> with no <types>", hint
        )
    to_standard_form(root)
    for code in [it for it in root.need("types").descendants() if it.tag in ("LD", "FBD", "SFC")]:
        box_operands(code)
    return root


def _pous(root: XmlNode) -> list[XmlNode]:
    return [node.inside(node.get("name")[:80]) for node in root.all("types", "pous", "pou")]


def _input_names(pou: XmlNode) -> frozenset[str]:
    found = (it for tag in ("inputVars", "inOutVars") for it in pou.all("interface", tag, "variable"))
    return frozenset(it.get("name").lower() for it in found)


def _project(root: XmlNode, report: Report) -> syntax.File:
    check_additions(root, report)
    data_types = root.all("types", "dataTypes", "dataType")
    reader = DeclarationReader(data_types, report)
    pous, configurations = [], []
    types: list[Declaration] = []
    globals_: list[Declaration] = []
    for node in data_types:
        with report:
            plain = plain_declaration(node.inside(f"type {node.get('name')[:40]}"), report)
            types += plain.types if plain else [reader.data_type(node)]
    names = {node.get("name").lower(): _input_names(node) for node in _pous(root)}
    actions = frozenset(
        f"{node.get('name')}.{it.get('name')}".lower()
        for node in _pous(root)
        for it in node.all("actions", "action")
    )
    for node in _pous(root):
        with report:
            pous.append(_pou(PouContext(node, report, names, actions), reader, globals_))
    for node in root.all("instances", "configurations", "configuration"):
        for owner in (node, *node.all("resource")):
            globals_ += reader.variables(owner)
        configuration = read_configuration(node, report)
        # CODESYS wraps an export in its device's configuration, even if no task was chosen for it.
        if node.all("resource", "task") or node.all("resource", "pouInstance") or not from_codesys(node.span):
            configurations.append(configuration)
    externals = [it for pou in pous for it in pou.declarations if it.section == "VAR_EXTERNAL"]
    presumed = externals if dialect_of(root.span.source) is Dialect.OPENPLC else ()
    return syntax.File(tuple(types), tuple(globals_), tuple(pous), tuple(configurations), tuple(presumed))


def _pou(context: PouContext, reader: DeclarationReader, globals_: list[Declaration]) -> syntax.Pou:
    node, report = context.node, context.report
    name, given = name_in(node.attribute("name"), report), node.attribute("pouType")
    if not (kind := _KINDS.get(given.text.strip())):
        raise Mistake(given.span, f"a POU cannot be a `{given.text[:40]}`", f"Write {', '.join(_KINDS)}.")
    context.check_parts()
    own = _interface(context, reader, name if kind == "FUNCTION" else None)
    context.declared = {it.name.key: it for it in own}
    statements: syntax.Statements = ()
    for sheet, body in enumerate(node.all("body")):
        with report:
            statements += any_statements(node, body, context, f"sheet{sheet + 1}" if sheet else "")
    for action in context.parts("action").values() if context.dialect is Dialect.CODESYS else ():
        with report:
            title, code = name_in(action.attribute("name"), report), tuple[syntax.Statement, ...]()
            with report:
                code = any_statements(action, action.need("body"), context, title.text)
            context.actions.append(syntax.Subroutine(title, code))
    own += (*context.written, *context.added.values())
    globals_ += (it for it in own if it.section == "VAR_GLOBAL")
    declarations = tuple(it for it in own if it.section != "VAR_GLOBAL")
    charts, actions = tuple(context.charts), tuple(context.actions)
    enos = syntax.enos_in(statements + tuple(statement for it in actions for statement in it.body))
    return syntax.Pou(kind, name, declarations, statements, node.last_line, enos, charts, actions)


def _interface(
    context: PouContext, reader: DeclarationReader, function: syntax.Name | None
) -> list[Declaration]:
    node, report = context.node, context.report
    if (plain := plain_declaration(node, report)) and plain.pous:
        return [*plain.pous[0].declarations, *plain.globals]
    own = []
    if function and (returned := node.first("interface", "returnType")):
        result = None
        with report:
            result = reader.type(returned)
        own.append(Declaration(function, result, section="RESULT"))
    return own + [declaration for it in node.all("interface") for declaration in reader.variables(it)]

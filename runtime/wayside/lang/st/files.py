"""What stands at the top of a file: POUs, types, globals and the configuration."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.report import Mistake, Report, unsupported
from wayside.lang.sfc.lowering import lowered
from wayside.lang.st.charts import at_chart, chart
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.declarations import SECTIONS, declarations, section, type_spec
from wayside.lang.st.expressions import arguments
from wayside.lang.st.lexer import tokenize
from wayside.lang.st.statements import BOUNDARIES, POU_KINDS, body, foreign
from wayside.lang.syntax import Declaration
from wayside.text.diagnostics import Source, nearest

_STARTS = (*POU_KINDS, "TYPE", "VAR_GLOBAL", "CONFIGURATION")


def parse_file(source: Source, report: Report) -> syntax.File:
    """As much of the file as can be read. Its mistakes go to `report`."""
    return read_file(Cursor(tokenize(source.text, source.span(), report), report))


def read_file(cursor: Cursor) -> syntax.File:
    types: list[Declaration] = []
    globals_: list[Declaration] = []
    pous, configurations = [], []
    while cursor.token.kind != "end":
        try:
            if cursor.token.kind in POU_KINDS:
                pous.append(_pou(cursor, globals_))
            elif cursor.accept("TYPE"):
                types += declarations(cursor, "END_TYPE")
            elif cursor.token.kind in ("VAR_GLOBAL", "VAR_CONFIG"):
                globals_ += section(cursor)
            elif cursor.accept("CONFIGURATION"):
                configurations.append(_configuration(cursor, globals_))
            elif not cursor.accept(";"):
                hint = nearest(cursor.token.text, _STARTS, "Statements go between PROGRAM and END_PROGRAM.")
                raise foreign(cursor) or cursor.unexpected(
                    ", ".join(_STARTS[:-1]) + " or CONFIGURATION", hint
                )
        except Mistake as mistake:
            cursor.report.add(mistake)
            cursor.skip_to(_STARTS)
    return syntax.File(tuple(types), tuple(globals_), tuple(pous), tuple(configurations))


def _pou(cursor: Cursor, globals_: list[Declaration]) -> syntax.Pou:
    opener = cursor.take()
    while cursor.word in ("PUBLIC", "INTERNAL", "FINAL", "ABSTRACT") and cursor.peek().kind == "name":
        cursor.take()
    name = cursor.name(f"the {opener.kind}'s name")
    found: list[Declaration] = []
    if cursor.word in ("EXTENDS", "IMPLEMENTS") and (refusal := foreign(cursor)):
        cursor.report.add(refusal)
        cursor.skip_to(SECTIONS | BOUNDARIES)
    if opener.kind == "FUNCTION" and cursor.accept(":"):
        result = None
        with cursor.report:
            result = type_spec(cursor)
        if result is None:
            cursor.skip_to(SECTIONS | BOUNDARIES)
        found.append(Declaration(name, result, section="RESULT"))
    while cursor.token.kind in SECTIONS or cursor.token.kind == ";":
        if not cursor.accept(";"):
            (globals_ if cursor.token.kind == "VAR_GLOBAL" else found).extend(section(cursor))
    start = cursor.position
    sequence = chart(cursor) if at_chart(cursor) else None
    statements = body(cursor)
    enos = {
        token.text.lower(): syntax.Name(token.text, token.span)
        for n, token in enumerate(cursor.tokens[start : max(start, cursor.position - 2)], start)
        if cursor.tokens[n + 1].kind == "." and cursor.tokens[n + 2].text.upper() == "ENO"
    }
    last_line = cursor.token.span.line
    closer = f"END_{opener.kind}"
    if not cursor.accept(closer):
        cursor.report.error(opener.span, f"this {opener.kind} has no {closer}", f"End it with `{closer}`.")
        if cursor.token.kind.startswith("END_"):
            cursor.take()
    pou = syntax.Pou(opener.kind, name, tuple(found), statements, last_line, tuple(enos.values()))
    with cursor.report:
        if sequence:
            made = lowered(sequence, pou.kind == "FUNCTION", {it.name.key for it in found}, cursor.report)
            pou = replace(
                pou,
                declarations=(*found, *made.declarations),
                body=made.body,
                charts=(made.outline,),
                actions=made.actions,
            )
    return pou


def _configuration(cursor: Cursor, globals_: list[Declaration]) -> syntax.Configuration:
    name = cursor.name("the configuration's name")
    resources: list[tuple[list[syntax.Task], list[syntax.ProgramInstance]]] = [([], [])]
    while not cursor.accept("END_CONFIGURATION"):
        if cursor.token.kind == "end":
            cursor.report.error(name.span, "this CONFIGURATION has no END_CONFIGURATION", "Add it.")
            break
        start = cursor.position
        try:
            if cursor.token.kind in SECTIONS:
                globals_ += section(cursor)
            elif cursor.accept_word("RESOURCE"):
                cursor.name("the resource's name")
                if cursor.accept_word("ON"):
                    cursor.name("the resource's type")
                resources.append(([], []))
            elif cursor.accept_word("TASK"):
                resources[-1][0].append(_task(cursor))
            elif cursor.accept("PROGRAM"):
                resources[-1][1].append(_instance(cursor))
            elif not cursor.accept("END_RESOURCE") and not cursor.accept(";"):
                raise cursor.unexpected("RESOURCE, TASK, PROGRAM or END_CONFIGURATION", "Check the spelling.")
        except Mistake as mistake:
            cursor.report.add(mistake)
            if cursor.position == start:
                cursor.take()
            cursor.skip_to((";", "END_CONFIGURATION"))
    return syntax.Configuration(name, tuple((tuple(tasks), tuple(programs)) for tasks, programs in resources))


def _task(cursor: Cursor) -> syntax.Task:
    name = cursor.name("the task's name")
    settings = {}
    for argument in arguments(cursor):
        key = argument.name.key if argument.name else ""
        span = (argument.name or argument.value).span
        if key == "single":
            cursor.report.add(
                unsupported(span, "event tasks (SINGLE)", "Use INTERVAL, and R_TRIG in the program.")
            )
        elif key not in ("interval", "priority"):
            cursor.report.error(
                span, "a task has no such setting", "Write `(INTERVAL := T#20ms, PRIORITY := 0)`."
            )
        settings[key] = argument.value
    return syntax.Task(name, settings.get("interval"), settings.get("priority"))


def _instance(cursor: Cursor) -> syntax.ProgramInstance:
    qualified = cursor.word in ("RETAIN", "NON_RETAIN") and cursor.peek().kind == "name"
    retain = qualified and cursor.take().text.upper() == "RETAIN"
    name = cursor.name("the instance's name")
    task = cursor.name("a task") if cursor.accept_word("WITH") else None
    cursor.expect(":", "Write it like `PROGRAM instance0 WITH task0 : main;`.")
    program = cursor.name("a program")
    return syntax.ProgramInstance(
        name, program, task, arguments(cursor) if cursor.token.kind == "(" else (), retain
    )

"""Statements. After a mistake, parsing picks up at the next statement."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from wayside.lang import syntax
from wayside.lang.report import Mistake, unsupported
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.expressions import expression, primary
from wayside.lang.st.lexer import KEYWORDS, Token
from wayside.lang.syntax import Statement, Statements
from wayside.text.diagnostics import nearest

_T = TypeVar("_T")

POU_KINDS = ("PROGRAM", "FUNCTION_BLOCK", "FUNCTION")
#: Tokens that no statement can run past.
BOUNDARIES = frozenset({*POU_KINDS, *(f"END_{kind}" for kind in POU_KINDS), "TYPE", "CONFIGURATION", "end"})

_CLOSERS = BOUNDARIES | {"ELSIF", "ELSE", "END_IF", "END_CASE", "END_FOR", "END_WHILE", "UNTIL", "END_REPEAT"}
_STOPS = _CLOSERS | {"IF", "CASE", "FOR", "WHILE", "REPEAT", ";"}
_SPELLINGS = {"ELSEIF": "ELSIF", "ELIF": "ELSIF", "ENDIF": "END_IF", "ENDCASE": "END_CASE"}
_SPELLINGS |= {"ENDFOR": "END_FOR", "ENDWHILE": "END_WHILE"}
_FOREIGN = {
    word: what
    for what, words in (
        ("Instruction List (IL)", "LD LDN ST STN CAL CALC CALCN JMPC JMPCN"),
        ("steps (SFC) among statements", "INITIAL_STEP STEP TRANSITION"),
        ("actions (ACTION) outside a chart", "ACTION"),
        ("methods (METHOD)", "METHOD"),
        ("properties (PROPERTY)", "PROPERTY"),
        ("interfaces (INTERFACE)", "INTERFACE IMPLEMENTS"),
        ("inheritance (EXTENDS)", "EXTENDS"),
        ("classes (CLASS)", "CLASS"),
        ("namespaces (NAMESPACE)", "NAMESPACE USING"),
        ("jumps (JMP)", "JMP"),
    )
    for word in words.split()
}


def foreign(cursor: Cursor) -> Mistake | None:
    """The refusal, if another language or an object-oriented part begins here."""
    if cursor.word == "__TRY":
        return unsupported(cursor.token.span, "exceptions (__TRY)", "Test for the mistake with IF.")
    after = cursor.peek()
    starts = after.kind in ("name", "literal", "location") and after.span.line == cursor.token.span.line
    return (
        unsupported(cursor.token.span, _FOREIGN[cursor.word]) if starts and cursor.word in _FOREIGN else None
    )


def body(cursor: Cursor) -> Statements:
    """A POU's statements, up to its end."""
    found = statements(cursor)
    while cursor.token.kind not in BOUNDARIES:
        stray = cursor.take()
        cursor.report.error(stray.span, f"`{stray.text}` has no statement to belong to", "Remove it.")
        if stray.kind in ("ELSIF", "UNTIL"):
            cursor.skip_to(_STOPS)
        found += statements(cursor)
    return found


def statements(cursor: Cursor, in_case: bool = False) -> Statements:
    found: list[Statement] = []
    while True:
        _correct_spelling(cursor)
        if cursor.token.kind in _CLOSERS or (in_case and _at_label(cursor)):
            return tuple(found)
        if cursor.accept(";"):
            continue
        if refusal := foreign(cursor):
            cursor.report.add(refusal)
            cursor.skip_to(BOUNDARIES)
            continue
        try:
            found.append(cursor.nested(_statement))
        except Mistake as mistake:
            cursor.report.add(mistake)
            cursor.skip_to(_STOPS)


def _correct_spelling(cursor: Cursor) -> None:
    if cursor.word in _SPELLINGS and cursor.peek().kind not in (":=", ".", "["):
        token, right = cursor.token, _SPELLINGS[cursor.word]
        cursor.report.error(token.span, f"`{token.text}` is not an ST keyword", f"Write `{right}`.")
        cursor.token = token._replace(kind=right)


def _at_label(cursor: Cursor) -> bool:
    ahead = 0
    while cursor.peek(ahead).kind in ("name", "literal", "member", ".", "..", ",", "-", "+", "*", "(", ")"):
        ahead += 1
    return ahead > 0 and cursor.peek(ahead).kind == ":"


def _statement(cursor: Cursor) -> Statement:
    token = cursor.token
    if token.kind in _COMPOUND:
        return _COMPOUND[token.kind](cursor, cursor.take())
    ends = cursor.peek().kind == ";" or cursor.peek().kind in KEYWORDS
    if token.kind in ("EXIT", "RETURN") or (cursor.word == "CONTINUE" and ends):
        cursor.take()
        cursor.semicolon()
        return syntax.Jump(token.text.upper(), token.span)
    if token.kind.startswith("VAR"):
        cursor.skip_to(BOUNDARIES | {"END_VAR"})
        cursor.accept("END_VAR")
        raise Mistake(token.span, f"{token.kind} comes after a statement", "Declare variables first.")
    if token.kind not in ("name", "location"):
        raise cursor.unexpected("a statement", "A statement is an assignment, a call, IF, CASE or a loop.")
    target = primary(cursor)
    if isinstance(target, syntax.Call):
        cursor.semicolon()
        return target
    if cursor.word in ("S", "R", "REF") and cursor.peek().kind == "=":
        raise unsupported(cursor.token.span, f"`{cursor.word}=` assignments", "Use IF and `:=`.")
    keyword = nearest(token.text, [*_COMPOUND, *_CLOSERS]) if cursor.token.kind not in (":=", "=") else ""
    cursor.expect(":=", keyword or "Assign with `:=`, or call a block with `name(...)`.")
    value = expression(cursor)
    if cursor.token.kind == ":=" and cursor.token.span.line == target.span.line:
        raise unsupported(cursor.token.span, "chained assignments", "Write one assignment for each variable.")
    cursor.semicolon()
    return syntax.Assignment(target, value, target.span)


def _header(cursor: Cursor, parse: Callable[[Cursor], _T], keyword: str) -> _T | None:
    """What stands before THEN, OF or DO. A mistake there does not cost the statements after it."""
    try:
        parsed = parse(cursor)
        if cursor.token.kind != keyword and cursor.token.span.line > (last := cursor.peek(-1).span).line:
            cursor.report.error(last, f"`{keyword}` is missing after this", f"Add `{keyword}`.")
        else:
            cursor.expect(keyword, "Compare with `=`." if cursor.token.kind == ":=" else "")
    except Mistake as mistake:
        cursor.report.add(mistake)
        cursor.skip_to(_STOPS | {keyword})
        cursor.accept(keyword)
        return None
    return parsed


def _close(cursor: Cursor, opener: Token) -> None:
    closer = f"END_{opener.kind}"
    if not cursor.accept(closer):
        hint = f"Add `{closer}` before line {cursor.token.span.line}."
        cursor.report.error(opener.span, f"this {opener.kind} has no {closer}", hint)


def _if(cursor: Cursor, opener: Token) -> Statement:
    arms = [(_header(cursor, expression, "THEN"), statements(cursor))]
    while cursor.accept("ELSIF"):
        arms.append((_header(cursor, expression, "THEN"), statements(cursor)))
    otherwise = statements(cursor) if cursor.accept("ELSE") else ()
    _close(cursor, opener)
    return syntax.IfStatement(tuple(arms), otherwise)


def _label(cursor: Cursor) -> syntax.Range:
    low = expression(cursor)
    return low, expression(cursor) if cursor.accept("..") else low


def _case(cursor: Cursor, opener: Token) -> Statement:
    selector = _header(cursor, expression, "OF")
    arms = []
    while cursor.token.kind not in _CLOSERS:
        before = cursor.position
        labels = _header(cursor, lambda inner: inner.separated(_label), ":")
        arms.append((labels or (), statements(cursor, in_case=True)))
        if cursor.position == before:
            cursor.take()
    otherwise: Statements = ()
    if cursor.accept("ELSE"):
        cursor.accept(":")
        otherwise = statements(cursor)
    _close(cursor, opener)
    return syntax.CaseStatement(selector, tuple(arms), otherwise)


def _for_header(cursor: Cursor) -> syntax.ForHeader:
    variable = cursor.name("the loop's variable")
    cursor.expect(":=", "Write it like `FOR i := 1 TO 10 DO`.")
    start = expression(cursor)
    cursor.expect("TO")
    end = expression(cursor)
    return syntax.ForHeader(variable, start, end, expression(cursor) if cursor.accept("BY") else None)


def _for(cursor: Cursor, opener: Token) -> Statement:
    loop = syntax.For(_header(cursor, _for_header, "DO"), statements(cursor), opener.span)
    _close(cursor, opener)
    return loop


def _while(cursor: Cursor, opener: Token) -> Statement:
    loop = syntax.Loop(_header(cursor, expression, "DO"), statements(cursor), False, opener.span)
    _close(cursor, opener)
    return loop


def _until(cursor: Cursor) -> syntax.Expression:
    cursor.expect("UNTIL", "End the loop with `UNTIL condition END_REPEAT`.")
    condition = expression(cursor)
    cursor.accept(";")
    return condition


def _repeat(cursor: Cursor, opener: Token) -> Statement:
    repeated = statements(cursor)
    return syntax.Loop(_header(cursor, _until, "END_REPEAT"), repeated, True, opener.span)


_COMPOUND = {"IF": _if, "CASE": _case, "FOR": _for, "WHILE": _while, "REPEAT": _repeat}

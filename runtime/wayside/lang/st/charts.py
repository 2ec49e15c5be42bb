"""A sequential function chart in its textual form. Its words are keywords only in their place."""

from __future__ import annotations

from wayside.lang import syntax
from wayside.lang.report import Mistake, unsupported
from wayside.lang.sfc.chart import (
    TIMED,
    Association,
    ChartAction,
    ChartStep,
    ChartTransition,
    SequenceChart,
    associate,
)
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.expressions import expression
from wayside.lang.st.lexer import Token
from wayside.lang.st.statements import BOUNDARIES, body

_CLOSERS = {"INITIAL_STEP": "END_STEP", "STEP": "END_STEP"}
_CLOSERS |= {"TRANSITION": "END_TRANSITION", "ACTION": "END_ACTION"}


def at_chart(cursor: Cursor) -> bool:
    """Whether a step, a transition or an action begins here. No statement can begin in the same way."""
    if cursor.word != "TRANSITION":
        return cursor.word in _CLOSERS and cursor.peek().kind == "name" and cursor.peek(2).kind == ":"
    ahead = 1 + 5 * (cursor.peek().kind == "(")
    return cursor.peek(ahead).kind == "name" and (ahead == 1 or cursor.peek(ahead).text.upper() == "FROM")


def chart(cursor: Cursor) -> SequenceChart:
    """A POU's chart, up to the POU's end. After a mistake, parsing picks up at the next part."""
    span, steps, transitions, actions = cursor.token.span, [], [], []
    while cursor.token.kind not in BOUNDARIES:
        if cursor.accept(";"):
            continue
        with cursor.report:
            if cursor.word not in _CLOSERS:
                hint = "In a chart, statements go between ACTION and END_ACTION."
                mistake = cursor.unexpected("STEP, TRANSITION or ACTION", hint)
                _take_part(cursor, "")
                raise mistake
            word = cursor.word
            opener, inner = _take_part(cursor, _CLOSERS[word])
            if word == "ACTION":
                actions.append(ChartAction(_heading(inner, "the action's name"), body(inner)))
            elif word == "TRANSITION":
                transitions.append(_transition(inner, opener))
            else:
                steps.append(
                    ChartStep(_heading(inner, "the step's name"), word != "STEP", _associations(inner))
                )
    return SequenceChart(tuple(steps), tuple(transitions), tuple(actions), span)


def _take_part(cursor: Cursor, closer: str) -> tuple[Token, Cursor]:
    """The first token, and a cursor over those between it and `closer`."""
    opener, start = cursor.take(), cursor.position
    while cursor.token.kind not in BOUNDARIES and not at_chart(cursor) and cursor.word != (closer or None):
        cursor.take()
    inner = Cursor(
        [*cursor.tokens[start : cursor.position], cursor.token._replace(kind="end")], cursor.report
    )
    if closer and not cursor.accept_word(closer):
        hint = f"Add `{closer}` before line {cursor.token.span.line}."
        cursor.report.error(opener.span, f"this {opener.text.upper()} has no {closer}", hint)
    return opener, inner


def _heading(cursor: Cursor, what: str) -> syntax.Name:
    name = cursor.name(what)
    cursor.expect(":")
    return name


def _associations(cursor: Cursor) -> tuple[Association, ...]:
    found = []
    while cursor.token.kind != "end":
        try:
            if not cursor.accept(";"):
                found.append(_association(cursor))
        except Mistake as mistake:
            cursor.report.add(mistake)
            cursor.skip_to((";",))
    return tuple(found)


def _association(cursor: Cursor) -> Association:
    action = cursor.name("an action or a BOOL variable")
    cursor.expect("(", "A step lists its actions, like `pump(N);`. Statements go in an ACTION.")
    qualifier = syntax.Name("N", action.span)
    if cursor.token.kind not in (")", ","):
        qualifier = cursor.name("a qualifier")
    duration = expression(cursor) if qualifier.text.upper() in TIMED and cursor.accept(",") else None
    while cursor.accept(","):
        if cursor.token.kind != "name":
            hint = f"Only {', '.join(TIMED)} take a duration."
            raise cursor.unexpected("the name of an indicator variable", hint)
        expression(cursor)  # An indicator only tells the reader which variable shows the action's progress.
    cursor.expect(")")
    cursor.semicolon()
    return associate(action, qualifier, duration)


def _transition(cursor: Cursor, opener: Token) -> ChartTransition:
    if cursor.token.kind == "name" and cursor.word != "FROM":
        cursor.take()  # Nothing can refer to its name.
    priority = _priority(cursor) if cursor.accept("(") else None
    if not cursor.accept_word("FROM"):
        raise cursor.unexpected("FROM", "Write it like `TRANSITION FROM idle TO filling := start;`.")
    sources = _steps(cursor)
    cursor.expect("TO")
    targets = _steps(cursor)
    if cursor.token.kind == ":":
        raise unsupported(
            cursor.token.span, "Instruction List (IL)", "Write the condition after `:=`, in ST."
        )
    cursor.expect(":=", "Write the condition after `:=`.")
    condition = expression(cursor)
    cursor.accept(";")
    if cursor.token.kind != "end":
        raise cursor.unexpected("END_TRANSITION", "A transition has one condition.")
    return ChartTransition(sources, targets, condition, opener.span, priority)


def _priority(cursor: Cursor) -> int:
    is_named = cursor.accept_word("PRIORITY") and cursor.accept(":=")
    if not is_named or not (number := cursor.token.value) or type(number.value) is not int:
        raise cursor.unexpected("a priority", "Write it like `(PRIORITY := 1)`.")
    cursor.take()
    cursor.expect(")")
    return number.value


def _steps(cursor: Cursor) -> tuple[syntax.Name, ...]:
    if not cursor.accept("("):
        return (cursor.name("a step"),)
    names = cursor.separated(lambda inner: inner.name("a step"))
    cursor.expect(")")
    return names

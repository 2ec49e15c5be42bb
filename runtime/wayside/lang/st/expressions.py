"""Expressions, with the precedence of IEC 61131-3."""

from __future__ import annotations

from wayside.lang import syntax
from wayside.lang.report import Mistake, Report, unsupported
from wayside.lang.st.cursor import MAX_NESTING, Cursor
from wayside.lang.st.lexer import tokenize
from wayside.lang.syntax import Expression, Name
from wayside.text.diagnostics import Snippet

# AND and OR take any number of operands side by side. Every other operator makes the tree one deeper.
MAX_CHAIN = 1000

_LEVELS = ("OR OR_ELSE", "XOR", "AND AND_THEN", "= <>", "< > <= >=", "+ -", "* / MOD", "", "**")
_PRECEDENCE = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}
_UNARY = _LEVELS.index("")
_FUNCTIONS = ("AND", "OR", "XOR", "MOD", "NOT")
_SYNONYMS = {"AND_THEN": "AND", "OR_ELSE": "OR"}


def parse_snippet(snippet: Snippet, report: Report) -> Expression:
    cursor = Cursor(tokenize(snippet.text, snippet.span, report), report)
    parsed = expression(cursor)
    if cursor.token.kind != "end":
        raise cursor.unexpected("the end of the expression", "Write one expression. Compare with `=`.")
    return parsed


def expression(cursor: Cursor) -> Expression:
    return cursor.nested(_binary)


def range_(cursor: Cursor) -> syntax.Range:
    low = expression(cursor)
    cursor.expect("..", "Write a range like `1..10`.")
    return low, expression(cursor)


def _binary(cursor: Cursor, lowest: int = 0) -> Expression:
    start = cursor.token.span
    left = _unary(cursor)
    while (level := _PRECEDENCE.get(cursor.token.kind, -1)) >= lowest:
        operands, operators, lazy = [left], [], False
        while _PRECEDENCE.get(cursor.token.kind) == level:
            token = cursor.take()
            operators.append(Name(_SYNONYMS.get(token.kind, token.kind), token.span))
            lazy |= token.kind in _SYNONYMS
            operands.append(_binary(cursor, level + 1))
        if len(operators) > MAX_CHAIN and operators[0].text not in ("AND", "OR"):
            raise Mistake(
                start, f"this expression has more than {MAX_CHAIN} terms", "Use a loop, or split it."
            )
        left = syntax.Chain(tuple(operands), tuple(operators), cursor.since(start), lazy)
    return left


def _unary(cursor: Cursor) -> Expression:
    named_inputs = cursor.token.kind == "NOT" and cursor.peek().kind == "(" and cursor.peek(3).kind == ":="
    if cursor.token.kind not in ("-", "+", "NOT") or named_inputs:
        return primary(cursor)
    token = cursor.take()
    operand = cursor.nested(lambda inner: _binary(inner, _UNARY))
    return syntax.Unary(Name(token.kind, token.span), operand, cursor.since(token.span))


def primary(cursor: Cursor) -> Expression:
    token = cursor.token
    if token.value is not None:
        return syntax.Literal(token.value, cursor.take().span)
    if cursor.accept("("):
        inner = expression(cursor)
        cursor.expect(")")
        return inner
    if cursor.accept("member"):
        type_name, _, member = token.text.partition("#")
        return syntax.Member(Name(type_name, token.span), Name(member, token.span), token.span, of_type=True)
    if cursor.accept("location"):
        return syntax.Location(token.text, token.span)
    if token.kind == "name" or (token.kind in _FUNCTIONS and cursor.peek().kind == "("):
        return _suffixes(cursor, Name(cursor.take().text, token.span))
    raise cursor.unexpected("a value", "Write a name, a literal, or an expression in brackets.")


def _suffixes(cursor: Cursor, base: Expression) -> Expression:
    start = base.span
    for _ in range(MAX_NESTING):
        if cursor.accept("."):
            number = cursor.token.value
            if number is not None and cursor.token.text.isdigit():
                cursor.take()
                base = syntax.Bit(base, int(number.value), cursor.since(start))
            else:
                base = syntax.Member(
                    base, cursor.name("a member's name or a bit's number"), cursor.since(start)
                )
        elif cursor.accept("["):
            indexes = cursor.separated(expression)
            cursor.expect("]")
            base = syntax.Subscript(base, indexes, cursor.since(start))
        elif cursor.token.kind == "(":
            base = syntax.Call(base, arguments(cursor), cursor.since(start))
        elif cursor.token.kind == "^":
            raise unsupported(cursor.token.span, "pointers (`^`)", "Pass the variable as VAR_IN_OUT.")
        else:
            return base
    raise Mistake(start, f"this path has more than {MAX_NESTING} parts", "Shorten it.")


def arguments(cursor: Cursor) -> tuple[syntax.Argument, ...]:
    cursor.expect("(")
    found = cursor.separated(_argument)
    cursor.expect(
        ")", "Separate arguments with `,`, name them with `:=` or `=>`, and close the call with `)`."
    )
    return tuple(argument for argument in found if argument)


def _argument(cursor: Cursor) -> syntax.Argument | None:
    if cursor.token.kind == ")":
        return None
    negated = cursor.token.kind == "NOT" and cursor.peek(2).kind == "=>" and bool(cursor.take())
    if cursor.token.kind != "name" or cursor.peek().kind not in (":=", "=>"):
        return syntax.Argument(None, expression(cursor))
    name = cursor.name()
    output = cursor.take().kind == "=>"
    if cursor.token.kind in (",", ")"):
        return None  # CODESYS's input assistant leaves `ET => ,` for a parameter that is not used
    return syntax.Argument(name, expression(cursor), output, negated)

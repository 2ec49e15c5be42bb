"""Declarations of variables and types, with their initial values."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.report import Mistake, unsupported
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.expressions import expression, range_
from wayside.lang.st.statements import BOUNDARIES
from wayside.lang.syntax import Declaration, Initial, Name, TypeSpec
from wayside.lang.types import ELEMENTARY

_REFUSED_SECTIONS = ("VAR_STAT", "VAR_INST", "VAR_ACCESS", "VAR_CONFIG")
SECTIONS = frozenset(
    (
        "VAR",
        "VAR_INPUT",
        "VAR_OUTPUT",
        "VAR_IN_OUT",
        "VAR_TEMP",
        "VAR_GLOBAL",
        "VAR_EXTERNAL",
        *_REFUSED_SECTIONS,
    )
)
_ENDS = BOUNDARIES | SECTIONS | {"END_VAR", "END_STRUCT", "END_TYPE"}
_QUALIFIERS = ("CONSTANT", "RETAIN", "PERSISTENT", "NON_RETAIN")
_STANDARD_LIBRARIES = ("STANDARD", "STANDARD64", "TC2_STANDARD", "UTIL")
_POINTERS = {"POINTER": "pointers", "REFERENCE": "references", "REF_TO": "references"}


def section(cursor: Cursor) -> list[Declaration]:
    opener = cursor.take()
    if opener.kind in _REFUSED_SECTIONS:
        cursor.report.add(unsupported(opener.span, opener.kind, "Use VAR or VAR_GLOBAL."))
        if opener.kind in ("VAR_ACCESS", "VAR_CONFIG"):
            cursor.skip_to(_ENDS)
    words = set()
    while cursor.word in _QUALIFIERS and cursor.peek().kind not in (":", ","):
        words.add(cursor.take().text.upper())
    constant, retain = "CONSTANT" in words, bool(words & {"RETAIN", "PERSISTENT"})
    found = declarations(cursor, "END_VAR")
    return [replace(each, section=opener.kind, constant=constant, retain=retain) for each in found]


def declarations(cursor: Cursor, closer: str) -> list[Declaration]:
    """Declarations up to `closer`. The names in a broken one are kept, so that their uses raise no errors."""
    found: list[Declaration] = []
    while True:
        start = cursor.position
        if cursor.accept(closer):
            return found
        if cursor.accept(";"):
            continue
        if (cursor.token.kind in _ENDS and cursor.peek().kind != ":") or _at_statement(cursor):
            cursor.report.add(cursor.unexpected(f"`{closer}`", f"Add `{closer}` before this."))
            return found
        try:
            found += _declaration(cursor)
        except Mistake as mistake:
            cursor.report.add(mistake)
            if cursor.position == start:
                cursor.take()
            cursor.skip_to(_ENDS | {";"})
            skipped = cursor.tokens[start : cursor.position + 1]
            found += [
                Declaration(Name(token.text, token.span), None)
                for n, token in enumerate(skipped[:-1])
                if token.kind == "name" and (n == 0 or skipped[n + 1].kind in (":", ","))
            ]


def _at_statement(cursor: Cursor) -> bool:
    if cursor.token.kind in ("IF", "CASE", "FOR", "WHILE", "REPEAT"):
        return cursor.peek().kind not in (":", ",")
    if cursor.token.kind != "name" or cursor.peek().kind not in (":=", "("):
        return False
    following = (token.kind for token in cursor.tokens[cursor.position :] if token.kind in _ENDS)
    return next(following) in BOUNDARIES


def _declaration(cursor: Cursor) -> list[Declaration]:
    names = cursor.separated(Cursor.name)
    location = None
    if cursor.word == "EXTENDS":
        raise unsupported(cursor.token.span, "inheritance (EXTENDS)")
    if cursor.accept_word("AT"):
        token = cursor.expect("location", "Write an address like %IX0.0 or %QW3.")
        location = syntax.Location(token.text, token.span)
    cursor.expect(":", "Declare it like `name : BOOL;`.")
    type = type_spec(cursor)
    if cursor.word in ("R_EDGE", "F_EDGE"):
        raise unsupported(cursor.token.span, f"{cursor.word} inputs", "Use R_TRIG or F_TRIG.")
    value = None
    if cursor.accept(":="):
        # CODESYS 2 and TwinCAT 2 write an array's values with no brackets round them.
        bare = isinstance(type, syntax.ArrayType) and cursor.token.kind in ("literal", "-", "(")
        start = cursor.token.span
        value = syntax.ArrayInitial(cursor.separated(_item), start) if bare else initial_value(cursor)
    if not isinstance(type, syntax.StructType):
        cursor.semicolon()
    return [Declaration(name, type, value, location) for name in names]


def type_spec(cursor: Cursor) -> TypeSpec:
    return cursor.nested(_type_spec)


def _type_spec(cursor: Cursor) -> TypeSpec:
    start = cursor.token.span
    if cursor.accept("ARRAY"):
        cursor.expect("[", "Declare it like `ARRAY[1..10] OF INT`.")
        if cursor.token.kind == "*":
            raise unsupported(cursor.token.span, "arrays of variable length", "Give the array's bounds.")
        dimensions = cursor.separated(range_)
        cursor.expect("]")
        cursor.expect("OF")
        return syntax.ArrayType(dimensions, type_spec(cursor), start)
    if cursor.accept("STRUCT"):
        return syntax.StructType(tuple(declarations(cursor, "END_STRUCT")))
    if cursor.token.kind == "(":
        return _enumeration(cursor)
    if cursor.word == "UNION":
        while cursor.token.kind not in _ENDS:
            cursor.take()
        raise unsupported(start, "unions (UNION)", "Use a STRUCT and conversion functions.")
    if cursor.word in _POINTERS and cursor.peek().kind not in (";", ":="):
        raise unsupported(
            start, f"{_POINTERS[cursor.word]} ({cursor.word})", "Pass the variable as VAR_IN_OUT."
        )
    if cursor.word in _STANDARD_LIBRARIES and cursor.peek().kind == ".":
        cursor.take()
        cursor.take()
    name = cursor.name("a type")
    if cursor.token.kind == ".":
        raise unsupported(name.span, f"namespaces (`{name.text}.`)", "Give the type's name alone.")
    if name.key in ("string", "wstring") and cursor.token.kind in ("[", "("):
        closer = "]" if cursor.take().kind == "[" else ")"
        length = expression(cursor)
        cursor.expect(closer)
        return syntax.NamedType(name, length=length)
    if cursor.token.kind != "(":
        return syntax.NamedType(name)
    if (
        cursor.peek().kind == "name"
        and cursor.peek(2).kind in (":=", ",")
        and name.text.upper() in ELEMENTARY
    ):
        return _enumeration(cursor)
    if cursor.peek().kind == ")" or cursor.peek(2).kind in (":=", ",", ")"):
        raise unsupported(cursor.token.span, "arguments after a type", "Write it like `TON := (PT := T#1s)`.")
    cursor.take()
    subrange = range_(cursor)
    cursor.expect(")")
    return syntax.NamedType(name, subrange=subrange)


def _enumeration(cursor: Cursor) -> TypeSpec:
    cursor.expect("(")
    members = cursor.separated(lambda c: (c.name("a member"), expression(c) if c.accept(":=") else None))
    cursor.expect(")")
    if cursor.word in ELEMENTARY:
        cursor.take()  # the base type changes nothing: a member is its number
    return syntax.EnumType(members)


def initial_value(cursor: Cursor) -> Initial:
    start = cursor.token.span
    if cursor.accept("["):
        items = cursor.separated(lambda inner: inner.nested(_item))
        cursor.expect("]")
        return syntax.ArrayInitial(items, start)
    if cursor.token.kind == "(" and cursor.peek(2).kind == ":=":
        cursor.take()
        fields = cursor.separated(lambda inner: inner.nested(_field))
        cursor.expect(")")
        return syntax.StructInitial(fields, start)
    return expression(cursor)


def _item(cursor: Cursor) -> tuple[syntax.Expression | None, Initial | None]:
    token = cursor.token
    is_count = token.value is not None or (token.kind == "name" and "_TO_" not in token.text.upper())
    if not is_count or cursor.peek().kind != "(":
        return None, initial_value(cursor)
    count = syntax.Literal(token.value, token.span) if token.value else Name(token.text, token.span)
    cursor.take()
    if cursor.peek(2).kind == ":=":
        return count, initial_value(cursor)  # 3(x := 1), with one pair of brackets for both jobs
    cursor.take()
    value = None if cursor.token.kind == ")" else initial_value(cursor)
    cursor.expect(")")
    return count, value


def _field(cursor: Cursor) -> tuple[Name, Initial]:
    name = cursor.name("a field")
    cursor.expect(":=")
    return name, initial_value(cursor)

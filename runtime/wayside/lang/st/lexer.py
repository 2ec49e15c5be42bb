"""ST text to tokens. Comments and pragmas end here, and literals get their values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from wayside.lang import types
from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.ir import Const
from wayside.lang.report import Mistake, Report, unsupported
from wayside.lang.st.pragmas import holds_c
from wayside.lang.typerules import ANY_INT, ANY_REAL
from wayside.lang.values import parse_integer, parse_value
from wayside.text.diagnostics import Source, Span

# Words such as STEP, TASK, WITH and CONTINUE mean something only in their place, so they can be names too.
KEYWORDS = frozenset(
    """IF THEN ELSIF ELSE END_IF CASE OF END_CASE FOR TO BY DO END_FOR WHILE END_WHILE REPEAT UNTIL END_REPEAT
    EXIT RETURN AND OR XOR NOT MOD AND_THEN OR_ELSE PROGRAM END_PROGRAM FUNCTION END_FUNCTION FUNCTION_BLOCK
    END_FUNCTION_BLOCK TYPE END_TYPE STRUCT END_STRUCT ARRAY VAR VAR_INPUT VAR_OUTPUT VAR_IN_OUT VAR_TEMP
    VAR_GLOBAL VAR_EXTERNAL VAR_STAT VAR_INST VAR_ACCESS VAR_CONFIG END_VAR CONFIGURATION END_CONFIGURATION
    END_RESOURCE""".split()  # noqa: SIM905
)

_TOKEN = re.compile(
    r"""[ \t\f\v]*(?:
      (?P<newline>\n)
    | (?P<comment>\(\*|/\*|\{)
    | (?P<remark>//[^\n]*)
    | (?P<duration>(?:L?TIME|L?T)[ ]?\#[ ]*[-+]?[\w.]*(?:(?<=\d)[ ](?:ms|us|ns|min|[dhms])\b)?
                 | \d[\d_]*(?:\.\d+)?[ ]?(?:ms|min|s)\b)
    | (?P<calendar>L?(?:DATE_AND_TIME|DT|TIME_OF_DAY|TOD|DATE|D)\#[ ]*\d[-\d:.]*)
    | (?P<typed>[A-Z_]\w*\#[ ]*(?:[-+]?\d+\.\d+(?:E[-+]?\d+)?|[-+]?\d+E[-+]\d+|[-+]?(?:\d+\#)?\w+|(?=['"])))
    | (?P<name>[A-Z_]\w*)
    | (?P<real>\d[\d_]*(?:\.\d[\d_]*(?:E[-+]?\d+)?|E[-+]?\d+))
    | (?P<integer>\d\w*(?:\#\w*)?)
    | (?P<string>'(?:\$.|[^'$\n])*'|"(?:\$.|[^"$\n])*")
    | (?P<location>%[IQM](?:\*|[XBWDL]?\d+(?:\.\d+)*))
    | (?P<symbol>:=|=>|<=|>=|<>|\*\*|\.\.|\.%X|==|!=|&&|\|\||[-+*/=<>()\[\],;:.&^])
    | (?P<end>\Z)
    | (?P<other>[^\x00-\x7f]+|.))""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_COMMENT_MARKS = {"(*": re.compile(r"\(\*|\*\)"), "/*": re.compile(r"/\*|\*/"), "{": re.compile(r"\}")}
# OpenPLC puts C that has braces of its own between double ones.
_DOUBLE_BRACES = re.compile(r"\{\{((?:(?!\{\{|\}\}).)*)\}\}", re.DOTALL)
_CLOSERS = {"(*": "*)", "/*": "*/", "{": "}"}
_CONDITIONAL = re.compile(r"\{\s*IF\s+(?:NOT\s*\(?\s*)?(?:defined|has\w+|project_defined)", re.IGNORECASE)
_COMMENTS_NEST = (
    " Comments nest, so each opening inside it needs its own. With `dialect: openplc` they do not."
)
_ESCAPES = {"$": "$", "'": "'", '"': '"', "l": "\n", "n": "\n", "p": "\f", "r": "\r", "t": "\t"}
_FOREIGN = {"==": "=", "!=": "<>", "&&": "AND", "||": "OR", "!": "NOT", "|": "OR", "%": "MOD"}
_SHOWN_AS = {
    **dict.fromkeys(("duration", "calendar", "typed", "real", "string"), "literal"),
    "newline": "space",
    "remark": "comment",
    "other": "symbol",
}
_CALENDAR_PREFIXES = {"D": types.DATE, "LD": types.DATE}


class Token(NamedTuple):
    """`kind` is a keyword or symbol itself, or `name`, `literal`, `member`, `location`, `bad` or `end`."""

    kind: str
    text: str
    span: Span
    value: Const | None = None


def canonical_location(text: str) -> str:
    """`%IX0.0` however it was typed: lower case, with its size letter and without leading zeros."""
    lowered = re.sub(r"^(%[iqm])(?=\d)", r"\1x", text.strip().lower())
    return re.sub(r"(?<!\d)0+(?=\d)", "", lowered)


def tokenize(
    text: str, start: Span, report: Report, place: Callable[[int, int], Span] | None = None
) -> list[Token]:
    """The tokens of `text`, which begins at `start` in its file. The last is always `end`.

    Where the file holds the text in another form, `place` gives the span of an offset and a length.
    """
    tokens: list[Token] = []
    source, line, line_start, position = start.source, start.line, 1 - start.column, 0
    while found := _TOKEN.match(text, position):
        group = found.lastgroup or "end"
        begin, position = found.span(group)
        if group == "newline":
            line, line_start = line + 1, position
            continue
        word = found[group]
        span = place(begin, len(word)) if place else Span(source, line, begin - line_start + 1, len(word))
        if group == "end":
            break
        if group == "comment":
            position = _comment_end(text, begin, word, span, report)
            if word == "{" and holds_c(text[begin:position].strip("{}")):
                hint = "wayside skips it as a pragma, so it has no effect. Write it in Structured Text."
                report.warn(span, "these braces hold C, which OpenPLC would run", hint)
            if breaks := text.count("\n", begin, position):
                line, line_start = line + breaks, text.rindex("\n", begin, position) + 1
        elif group != "remark":
            try:
                if token := _token(group, word, span, report):
                    tokens.append(token)
            except Mistake as mistake:
                report.add(mistake)
                tokens.append(Token("bad", word, span))
                if word in "'\"":
                    position = (text + "\n").index("\n", position)
    last = tokens[-1].span if tokens else replace(start, length=0)
    return [*tokens, Token("end", "", replace(last, column=last.column + last.length, length=1))]


def pieces(text: str, dialect: Dialect = Dialect.WAYSIDE) -> Iterator[tuple[str, str]]:
    """Every character of any text once, for display, each piece with its kind.

    The kinds are `space`, `comment`, `keyword`, `name`, `location`, `integer`, `literal` and `symbol`.
    """
    position, nowhere = 0, Source("", "", dialect).span()
    while position < len(text) and (found := _TOKEN.match(text, position)):
        group = found.lastgroup or "end"
        begin, end = found.span(group)
        if group == "comment":
            end = _comment_end(text, begin, found[group], nowhere, Report())
        if begin > position:
            yield "space", text[position:begin]
        if word := text[begin:end]:
            yield "keyword" if word.upper() in KEYWORDS else _SHOWN_AS.get(group, group), word
        position = end


def _comment_end(text: str, begin: int, opener: str, span: Span, report: Report) -> int:
    if _CONDITIONAL.match(text, begin):
        report.add(unsupported(span, "conditional compilation", "Use IF with a constant."))
    is_openplc = dialect_of(span.source) is Dialect.OPENPLC
    doubled = _DOUBLE_BRACES.match(text, begin)
    if doubled and (is_openplc or (holds_c(doubled[1]) and doubled[1].count("{") == doubled[1].count("}"))):
        return doubled.end()
    depth, first_close = 1, 0
    for mark in _COMMENT_MARKS[opener].finditer(text, begin + len(opener)):
        depth += -1 if mark[0] != opener else 0 if is_openplc else 1
        if depth == 0:
            return mark.end()
        first_close = first_close or (mark.end() if mark[0] != opener else 0)
    nested = _COMMENTS_NEST if first_close else ""
    what = "pragma" if opener == "{" else "comment"
    report.error(span, f"this {what} is never closed", f"Close it with `{_CLOSERS[opener]}`.{nested}")
    return first_close or len(text)


def _token(group: str, word: str, span: Span, report: Report) -> Token | None:
    if group in ("duration", "calendar", "typed"):
        word = re.sub(" ?# *", "#", word)
    upper = word.upper()
    if group == "name":
        if upper in ("TRUE", "FALSE"):
            return Token("literal", word, span, Const(upper == "TRUE", types.BOOL))
        return Token(upper if upper in KEYWORDS else "name", word, span)
    if word in _FOREIGN:
        report.error(span, f"`{word}` is not an ST operator", f"Write `{_FOREIGN[word]}`.")
        return Token(_FOREIGN[word], word, span)
    if group == "symbol":
        return Token({"&": "AND", ".%X": "."}.get(upper, word), word, span)
    if group == "location":
        return Token("location", word, span)
    if group == "other":
        if word in "'\"":
            raise Mistake(span, "this string is never closed", f"Close it with {word} on the same line.")
        hint = "Names use A to Z, digits and `_`. Strings use straight quotes, and minus is `-`."
        raise Mistake(
            span, f"`{word[:20]}` (U+{ord(word[0]):04X}) cannot stand outside a comment or string", hint
        )
    prefix, _, rest = upper.partition("#")
    if group == "typed" and prefix not in types.ELEMENTARY:
        return Token("member", word, span)
    if group == "typed" and not rest:
        return None  # the prefix of STRING#'text' adds nothing
    try:
        return Token("literal", word, span, _literal(group, word, prefix, rest))
    except ValueError as error:
        message, _, hint = str(error).partition(": ")
        raise Mistake(
            span, message, f"{hint[:1].upper()}{hint[1:]}." if hint else "Correct the value."
        ) from None


def _literal(group: str, word: str, prefix: str, rest: str) -> Const:
    if group == "integer":
        number = parse_integer(word)
        if number > types.ULINT.high:
            raise ValueError(f"{word} is too large for any integer type: write it as a real, like 1.0E20")
        return Const(number, ANY_INT)
    if group == "real":
        return Const(parse_value(types.LREAL, word), ANY_REAL)
    if group == "string":
        return Const(_unescape(word), types.STRING)
    if group == "duration":
        return Const(parse_value(types.TIME, word), types.LTIME if prefix.startswith("L") else types.TIME)
    type = _CALENDAR_PREFIXES.get(prefix) or types.ELEMENTARY[prefix]
    if type.kind is types.Kind.INT and "#" in rest and type.high < parse_integer(rest) < 1 << type.bits:
        return Const(parse_integer(rest) - (1 << type.bits), type)  # INT#16#FFFF is a bit pattern
    return Const(parse_value(type, word.partition("#")[2]), type)


def _unescape(literal: str) -> str:
    def character(escape: re.Match[str]) -> str:
        if len(escape[1]) > 1 and not 0xD800 <= int(escape[1], 16) < 0xE000:
            return chr(int(escape[1], 16))
        if escape[1].lower() not in _ESCAPES:
            raise ValueError(f"`{escape[0]}` is not an escape: write `$$` for a dollar sign")
        return _ESCAPES[escape[1].lower()]

    digits = 2 if literal[0] == "'" else 4
    return re.sub(rf"\$([0-9A-Fa-f]{{{digits}}}|.)", character, literal[1:-1])

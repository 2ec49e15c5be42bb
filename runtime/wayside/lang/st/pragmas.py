"""Tells C in braces, which OpenPLC and Beremiz compile and run, from a pragma or a remark."""

from __future__ import annotations

import re

_PRAGMA = re.compile(
    r"\s*(?:attribute|(?:end)?region|warning|error|info|text|message|flag|library|analysis|(?:un)?define)\b"
    r"(?!\s*(?:[-+*/%|&^<>]{0,2}=|[(\[.]|\+\+|--|->))|\s*S7[._]",
    re.IGNORECASE,
)
_DIRECTIVE = re.compile(
    r"^[ \t]*#[ \t]*(?:include|define|undef|if|ifdef|ifndef|else|endif|pragma)\b", re.MULTILINE
)
_TYPES = r"void|char|short|int|long|float|double|bool|unsigned|signed|u?int\d+_t"
_LVALUE = r"[A-Z_](?:[\w.\[\]]|->)*+"
#: Each is looked for in what stands before a `;`.
_STATEMENT = re.compile(
    rf"""(?<![:=<>!])=(?!=) | (?:<<|>>)= | (?:\+\+|--)\s*\w*\s*\Z | \w[ ]?\(
       | \A\s*(?:return|break|continue|goto|extern|static|typedef|struct|{_TYPES})\b""",
    re.VERBOSE,
)
#: OpenPLC adds the last `;` itself. With none to go by, it must be wholly a call or an assignment.
_LAST_STATEMENT = re.compile(
    rf"""(?:if[ ]?\([^;]{{1,200}}\)[ ]?|(?:(?:{_TYPES})[ ])+)?\*?
         {_LVALUE}(?:\(.*\)|\+\+|--|[ ]?(?:[-+*/%|&^]|<<|>>)?=(?!.*\w[ ]\w)(?:[=<>!]=|[^=])++)
       | (?:\+\+|--){_LVALUE}""",
    re.IGNORECASE | re.VERBOSE,
)


def holds_c(text: str) -> bool:
    """`text` is what stands between the braces."""
    if _PRAGMA.match(text):
        return False
    *ended, last = (" ".join(it.split()) for it in text.split(";"))
    return bool(_DIRECTIVE.search(text) or _LAST_STATEMENT.fullmatch(last)) or any(
        map(_STATEMENT.search, ended)
    )

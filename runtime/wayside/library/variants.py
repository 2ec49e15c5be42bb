"""The counters and timers of other types, such as CTU_DINT and LTON, made from the plain ones' text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from wayside.lang.types import ELEMENTARY, INT
from wayside.text.diagnostics import Source

_NAMES = re.compile(r"\b(?:(CTUD?|CTD)_(U?[DL]?INT)|(TON|TOF|TP)_(L?TIME)|L(TON|TOF|TP))\b", re.ASCII)


def variants_named_in(logic: Iterable[Source], library: Sequence[Source]) -> list[Source]:
    """A source for each such block that `logic` mentions. Its lines keep their numbers in standard.st."""
    found = {match[0]: match for source in logic for match in _NAMES.finditer(source.text.upper())}
    return [
        _variant(library, name, match[1] or match[3] or match[5], match[2] or match[4] or "LTIME")
        for name, match in found.items()
    ]


def _variant(library: Sequence[Source], name: str, plain: str, type: str) -> Source:
    standard = next(source for source in library if source.name.endswith("/standard.st"))
    before, _, rest = standard.text.partition(f"FUNCTION_BLOCK {plain}\n")
    body = rest.partition("END_FUNCTION_BLOCK")[0]
    body = re.sub(r": (?:INT|TIME);", f": {type};", body).replace(str(INT.high), str(ELEMENTARY[type].high))
    lines_before = "\n" * before.count("\n")
    return replace(standard, text=f"{lines_before}FUNCTION_BLOCK {name}\n{body}END_FUNCTION_BLOCK\n")

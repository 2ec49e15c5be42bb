"""The blocks that only some logic needs: those of a dialect, and counters and timers of other types.

The latter, such as CTU_DINT and LTON, are made from the plain ones' text.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from wayside.lang.dialects import dialect_of, dialect_served_by
from wayside.lang.types import ELEMENTARY, INT
from wayside.text.diagnostics import Source

_NAMES = re.compile(r"\b(?:(CTUD?|CTD)_(U?[DL]?INT)|(TON|TOF|TP)_(L?TIME)|L(TON|TOF|TP))\b", re.ASCII)
_PLAIN_TYPE = re.compile(r": (?:INT|TIME);")


def library_for(logic: Sequence[Source], library: Iterable[Source]) -> list[Source]:
    """Without the files of the dialects that `logic` does not follow, and with the variants that it names."""
    followed = {None, *map(dialect_of, logic)}
    needed = [source for source in library if dialect_served_by(source) in followed]
    named = {match[0]: match for source in logic for match in _NAMES.finditer(source.text.upper())}
    return [*needed, *(variant for match in named.values() for variant in _variants(needed, match))]


def _variants(library: Sequence[Source], name: re.Match[str]) -> Iterator[Source]:
    """One for each file that has the plain block. Its lines keep their numbers in that file."""
    plain, type = name[1] or name[3] or name[5], name[2] or name[4] or "LTIME"
    for source in library:
        before, _, rest = source.text.partition(f"FUNCTION_BLOCK {plain}\n")
        body, is_typed = _PLAIN_TYPE.subn(f": {type};", rest.partition("END_FUNCTION_BLOCK")[0])
        if is_typed:
            body, lines_before = body.replace(str(INT.high), str(ELEMENTARY[type].high)), before.count("\n")
            yield replace(
                source, text="\n" * lines_before + f"FUNCTION_BLOCK {name[0]}\n{body}END_FUNCTION_BLOCK\n"
            )

"""The flags of `wayside map import`, checked."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from wayside.site.map.lists import keys, words
from wayside.site.map.lists.headings import MEANINGS, all_meanings
from wayside.site.map.lists.listing import ListChoices
from wayside.site.yaml.reader import describe
from wayside.text.diagnostics import InputError, nearest

_COUNTS = ("from-0", "from-1", "wire")


def read_flags(
    column: Sequence[str] = (),
    word: Sequence[str] = (),
    fill: Sequence[str] = (),
    addresses: Sequence[str] = (),
    sheet: Sequence[str] = (),
) -> ListChoices:
    """Raises InputError."""
    counts = (each.lower().rpartition("=") for each in addresses)
    fillable = [meaning for meaning in (*keys.point_keys(), *MEANINGS) if meaning not in ("name", "access")]
    choices = ListChoices(
        {name: _one_of("--column", it, ("none", *all_meanings())) for name, it in _pairs("--column", column)},
        {name.lower(): value for name, value in _pairs("--word", word)},
        {_one_of("--fill", name, fillable): value for name, value in _pairs("--fill", fill) if value},
        {device: _one_of("--addresses", how, _COUNTS) for device, _, how in counts},
        tuple(sheet),
    )
    if not words.row_kind(section := choices.fill.get("section", "input")):
        raise InputError.at(None, f"--fill: {describe(section)} is no I/O type", "Write DI, DO, AI or AO.")
    return choices


def _pairs(flag: str, given: Sequence[str]) -> Iterator[tuple[str, str]]:
    for each in given:
        name, _, value = each.rpartition("=")
        if not name.strip():
            raise InputError.at(None, f"{flag}: {describe(each)} has no `=` after a name", "See --help.")
        yield name.strip(), value.strip()


def _one_of(flag: str, text: str, known: Collection[str]) -> str:
    if (plain := text.lower()) in known or (plain := keys.key_of(text)) in known:
        return plain
    listed = known if len(known) < 10 else dict.fromkeys((*keys.ALWAYS, "invert", *MEANINGS))
    hint = f"{nearest(text, known)} The choices include {', '.join(listed)}.".lstrip()
    raise InputError.at(None, f"{flag}: {describe(text)} is not one of the choices", hint)

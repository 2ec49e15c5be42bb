"""The usual headings of engineers' lists, and what each can mean."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from wayside.site.map.lists import keys, words
from wayside.site.map.lists.listing import UsualHeading, list_readers

#: The meanings that are no key of the map, or are more than that key.
MEANINGS = {
    "section": "input or output",
    "name": "the tag's name",
    "address": "the address",
    "type": "the data type",
    "safe": "the safe value",
    "unit": "the unit",
    "scale": "what the raw value is multiplied by",
    "offset": "what is added to the scaled value",
    "divisor": "what the raw value is divided by",
    "access": "whether it is read or written",
    "function": "the function code, which gives the table",
    "word_order": "which register of a value comes first",
    "size": "the size of the value, to check its data type",
    "unit_id": "the device's unit number",
    "range": "the range in engineering units",
    "raw_range": "the range of the raw value",
    "raw_min": "the raw value at `min`",
    "raw_max": "the raw value at `max`",
}


def _is_kind(text: str) -> bool:
    return words.row_kind(text) is not None


def _is_type(text: str) -> bool:
    return words.data_type(text) is not None


def _is_level(text: str) -> bool:
    """A 1 under `Fail` may only be a mark."""
    return bool(re.fullmatch("on|off|(de)?energi[sz]ed?", words.squeezed(text)))


def _is_range(text: str) -> bool:
    return bool(words.RANGE.fullmatch(text))


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(words.NUMBER, text))


_NO = "(no|nr|num|number|id)"
_EU = "(eu|egu|eng|engineering|scaled?|range|engrange|eurange)"
_LOW, _HIGH = "(min|minimum|lo|low|zero)", "(max|maximum|hi|high|full)"
_STATE = "(state|value|val|position|pos|action|mode|output|condition|status)"
_COMMS = "(comms?|communications?)"
_FAILURE = f"({_COMMS}|signal|power)?(fail|failure|fault|loss|error)"

#: Where two columns could have one meaning, the earlier line wins.
_GENERAL = (
    UsualHeading("name", "(plc|software|sw)(tag|symbol|variable)(name)?"),
    UsualHeading("name", f"(io|signal|point|instrument)?tag(name|{_NO})?"),
    UsualHeading("name", "symbol(ic)?(name)?|var(iable)?(name)?|mnemonic|identifier"),
    UsualHeading("name", "(io|signal|point|register|parameter)?name"),
    UsualHeading("section", "(io|inout|inputoutput)(type|kind|class)?|section|direction|dir|kind", _is_kind),
    UsualHeading("section", "(signal|point|channel|card|tag)?(type|class|direction)|signal", _is_kind, False),
    UsualHeading("name", "signal|point|parameter|label|instrument", lambda text: not text.isdigit(), False),
    UsualHeading(
        "access", "rw|access(type|mode)?|readwrite|direction", lambda t: bool(words.access(t)), False
    ),
    UsualHeading("type", "(plc|iec|modbus)?(data|var|variable|value)type|dataformat", _is_type),
    UsualHeading("type", "(tag|point|register)?type|(modbus)?format|encoding", _is_type, False),
    UsualHeading("safe", f"(output)?(fail|failure|failsafe|safe|fallback|fault|substitute){_STATE}+"),
    UsualHeading("safe", f"safe|failsafe|fallback|{_STATE}?on{_FAILURE}|{_FAILURE}{_STATE}|fcfo|fofc"),
    UsualHeading(
        "safe",
        f"fail(ure|s?to)?|fs|{_COMMS}(fail|failure|loss)|(on)?lossof{_COMMS}|(watchdog|timeout){_STATE}",
        _is_level,
        False,
    ),
    UsualHeading("invert", "invert(ed)?(logic|signal|input)?|inverse|inversion|inv|negated?|activelow"),
    UsualHeading("invert", "polarity|logic|sense", lambda text: words.polarity(text) is not None, False),
    UsualHeading(
        "range", f"{_EU}(range)?|(instrument|calibrated|measuring)range|span|scaling", _is_range, False
    ),
    UsualHeading("raw_range", "raw(range|counts)?|counts", _is_range, False),
    UsualHeading("divisor", "(scale|scaling)?(divisor|divider|divided?(by)?)"),
    UsualHeading(
        "scale", "(scale|scaling)(factor)?|multiplier|mult|multiplyby|factor", lambda t: not _is_range(t)
    ),
    UsualHeading("offset", "(scale|scaling|value|eu)?offset|bias"),
    UsualHeading("raw_min", f"raw{_LOW}|{_LOW}raw"),
    UsualHeading("raw_max", f"raw{_HIGH}|{_HIGH}raw"),
    UsualHeading("min", f"{_EU}{_LOW}|{_LOW}{_EU}|min(imum)?(value)?|lrv", _is_number, False),
    UsualHeading("max", f"{_EU}{_HIGH}|{_HIGH}{_EU}|max(imum)?(value)?|urv", _is_number, False),
    UsualHeading(
        "at", "at|(plc|iec|io)?(address|addr)|location", lambda t: bool(re.match("%[IQ]", t)), False
    ),
    UsualHeading("host", "host(name)?|(device)?ip(address|addr)?", lambda text: "." in text, False),
    UsualHeading(
        "unit", "(eng|engineering)?units?|eu|egu|uom|unitsofmeasure", lambda text: not text.isdigit()
    ),
    UsualHeading("description", "(tag|signal|point|service|io)?(description|descr?)|service"),
    UsualHeading("description", "(signal|point)?name|function|comments?", lambda t: not t.isdigit(), False),
)
#: These count if their cells name devices. The first is sure.
DEVICE_HEADINGS = (
    "(io|modbus)?device(name)?",
    f"(remote)?(io)?(plc|rtu|rack|module|slave|node|station|controller|drop|rio|server|unit|panel)(name|{_NO})?",
)

#: What a column that is left out may hold: its meaning, its heading's words, and whether to stop for it.
_LOOKALIKES = (
    ("safe", r"fail|(?<!intrinsically )\bsafe\b|de ?energi|fall ?back|\bloss\b|ersatzwert|repli", True),
    (
        "safe",
        r"(?<!intrinsically )safe|fault|energi[sz]|\b(hold|last|trip|esd|shutdown|initial|f[oc])\b"
        r"|watchdog|power (up|on)"
        r"|sicher|emergency|time ?out (val|act)|^f ?s$|(?<!normal )\b(state|position)$|\bstop",
        False,
    ),
    ("invert", r"inver[st](?!er\b)|negat|polarity|active (low|high)", True),
    ("invert", r"\bn ?[oc] n ?[oc]\b|\bnc\b|\bcontacts?\b|\bnormal|sense|\blogic\b|\bactive\b|revers", False),
    ("address", r"\b(modbus|register|reg|address|addr) offset", False),
    ("scale", r"\bscal(e|ing)\b|\bgain\b|multipl|divi[sd]|decimals|decimal p|exponent", True),
    (
        "scale",
        r"resolution|\bratio\b|factor|\braw\b|\b(lsb|slope|offset|conversion|precision)\b|faktor",
        False,
    ),
    ("order", "swap|endian|(byte|word) order", True),
    ("address", r"\baddr|\bregister\b", False),
)


def usual_headings() -> Iterator[UsualHeading]:
    yield from _GENERAL
    for reader in list_readers().values():
        yield from reader.headings


@cache
def all_meanings() -> tuple[str, ...]:
    return tuple(dict.fromkeys((*keys.all_keys(), *MEANINGS)))


def spelt_as(heading: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, spelling) for spelling in _squeezed_forms(heading))


@lru_cache(maxsize=4096)
def _squeezed_forms(heading: str) -> tuple[str, ...]:
    """With and without a remark in brackets, unless that could turn a scale upside down."""
    if is_private(heading):
        return ()
    bare = re.sub(r"[(\[](?![^)\]]*(?:div|\u00f7|1/|/ ?1|\^|exp))[^)\]]*[)\]]", "", heading[:200].lower())
    return words.squeezed(heading.replace("\u00f7", "divisor")), words.squeezed(
        bare.replace("\u00f7", "divisor")
    )


@lru_cache(maxsize=4096)
def possible_meanings(heading: str) -> frozenset[str]:
    """By the heading alone."""
    usual = {each.meaning for each in usual_headings() if spelt_as(heading, each.pattern)}
    device = {"device"} if spelt_as(heading, DEVICE_HEADINGS[0]) else set()
    return frozenset(usual | device | {keys.key_of(heading)} - {""})


def is_private(heading: str) -> bool:
    return keys.plain_heading(heading).startswith("x_")


def lookalike(heading: str) -> tuple[str, bool] | None:
    """The meaning that it would be unsafe to lose, and whether the heading is very likely to have it."""
    spaced = " ".join(re.findall("[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:200]).lower()))
    for meaning in ("safe", "invert", "scale", "divisor"):
        if any(it.meaning == meaning and it.sure and spelt_as(heading, it.pattern) for it in _GENERAL):
            return meaning, True
    return next(((meaning, stop) for meaning, said, stop in _LOOKALIKES if re.search(said, spaced)), None)

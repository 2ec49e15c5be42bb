"""The words that engineers write in the cells of a list."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import TypeVar

from wayside.lang.types import ELEMENTARY
from wayside.site.map.lists.keys import ROW_KINDS

T = TypeVar("T")

NUMBER = r"[+-]?(?:[0-9]{1,20}(?:[.,][0-9]{0,20})?|[.,][0-9]{1,20})(?:[eE][+-]?[0-9]{1,2})?"
RANGE = re.compile(rf"({NUMBER})\s*(?:-|\u2013|~|\u2026|\.\.\.?|to)\s*({NUMBER})\s*([^0-9\s.,].*)?")

_DIGITAL, _ANALOGUE = "(digital|discrete|binary|relay|dig)", "(analog|analogue|ana)"
_KINDS = {
    rf"s?di|bi|din|{_DIGITAL}in(puts?)?": ("inputs", "digital"),
    rf"s?d[oq]|bo|dout|{_DIGITAL}out(puts?)?": ("outputs", "digital"),
    rf"ai|ain|rtd|tc|{_ANALOGUE}in(puts?)?": ("inputs", "analogue"),
    rf"a[oq]|aout|{_ANALOGUE}out(puts?)?": ("outputs", "analogue"),
    "i": ("inputs", ""),
    "[oq]": ("outputs", ""),
    **{word: (section, "") for word, section in ROW_KINDS.items() if word.islower()},
}
_ACCESS = {"r|ro|read(only)?": "read", "w|wo|write(only)?": "write", "rw|wr|read(and)?write": "both"}
_TYPES = {
    f"bool(ean)?|bit|1bit|coil|{_DIGITAL}": "BOOL",
    "(s|i|s?int|signed|signedint(eger)?)16|16bit(s?int(eger)?|signed(int(eger)?)?)"
    "|short|integer|signed(int(eger)?|short|16bit)?": "INT",
    "(u|uint|unsigned|unsignedint(eger)?)16|16bit(uint|unsigned(int(eger)?)?)"
    "|ushort|unsigned(int(eger)?|short|16bit)?": "UINT",
    "(s|i|s?int|signed|signedint(eger)?)32|32bit(s?int(eger)?|signed(int(eger)?)?)"
    "|(signed)?long|signed32bit": "DINT",
    "(u|uint|unsigned|unsignedint(eger)?)32|32bit(uint|unsigned(int(eger)?)?)"
    "|u(nsigned)?long|unsigned32bit": "UDINT",
    "(s|i|s?int|signed)64": "LINT",
    "(u|uint|unsigned)64": "ULINT",
    "(32bit|ieee(754)?)?float(ingpoint)?(32(bit)?)?|ieee754|f32|fp32|real32|single": "REAL",
    "double|float64|64bitfloat|f64|real64": "LREAL",
    "bitmap(16)?|bitfield(16)?": "WORD",
}
_FLAGS = {"y|yes|true|on|1|x": True, "n|no|false|off|0": False}
_POLARITIES = {
    "inver(t|ted|se)|reversed?|negat(ed|ive)|activelow": True,
    "normal|direct|positive|activehigh": False,
}
_FAIL = "(fails?(safe)?(to)?)?"
_STATES = {
    f"{_FAIL}(on|true|1|high)": "on",
    f"{_FAIL}(off|false|0|low)": "off",
    f"{_FAIL}energi[sz]ed?": "energised",
    f"{_FAIL}deenergi[sz]ed?": "de-energised",
    f"{_FAIL}((hold|keep)(last)?|last|freeze)(good)?(state|value|position)?|fl|fip|failinplace": "hold",
    f"{_FAIL}(open(ed)?|closed?|shut)|f[oc]|stop(ped)?|run(ning)?|trip(ped)?": "position",
    "y|yes|n|no|x": "answer",
}
_BLANK = re.compile(r"[-\u2013\u2014/]+|n[/.]?a\.?|none", re.IGNORECASE)
_SPARE = re.compile(
    r"([da][io])?(spare|reserved?|unused|notused|future)([da][io]|input|output|channel)?[0-9]*"
)


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@lru_cache(maxsize=1024)
def squeezed(text: str) -> str:
    """Only its letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", unaccented(text[:200]).lower())


def look_up(text: str, patterns: dict[str, T]) -> T | None:
    word = squeezed(text)
    return next((meaning for pattern, meaning in patterns.items() if re.fullmatch(pattern, word)), None)


@lru_cache(maxsize=1024)
def row_kind(text: str) -> tuple[str, str] | None:
    """The section of the map and the kind of signal, for `DI`, `Analog Output` or `AI (4-20 mA)`."""
    if whole := look_up(text, _KINDS):
        return whole
    parts = re.findall("[a-z]+", text[:200].lower())
    pairs = map("".join, zip(parts, [*parts[1:], ""], strict=False))
    named = {kind for part in (*parts, *pairs) if (kind := look_up(part, _KINDS)) and kind[1]}
    return named.pop() if len(named) == 1 and not {"and", "or"} & {*parts} else None


def access(text: str) -> str | None:
    return look_up(text, _ACCESS)


def data_type(text: str) -> str | None:
    """The ST type for `UINT16`, `float` and their like."""
    return text.upper() if text.upper() in ELEMENTARY else look_up(re.sub("_t$", "", text), _TYPES)


def flag(text: str) -> bool | None:
    return True if text in ("\u2713", "\u2714") else look_up(text, _FLAGS) if text.isalnum() else None


def polarity(text: str) -> bool | None:
    """Whether it says that the signal is inverted."""
    return look_up(text, _POLARITIES)


def state(text: str) -> str | None:
    """The kind of safe state. `OFF (0)` and `1 = open` name one. `OFF (1)`, `ON?` and `-1` do not."""
    word = r"([A-Za-z][A-Za-z _-]*|[01])"
    if not (parts := re.fullmatch(rf"{word} *(?:\( *{word}\)|= *{word})?", text[:200])):
        return None
    said = {look_up(part, _STATES) for part in parts.groups() if part}
    if len(said) == 1:
        return said.pop()
    # The other word may say what the level does in the field, as long as it does not deny it.
    said -= {"position"}
    if said in ({"on", "energised"}, {"off", "de-energised"}):
        said &= {"on", "off"}
    return said.pop() if len(said) == 1 and said <= {"on", "off", "energised", "de-energised"} else None


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text))


def is_spare(text: str) -> bool:
    return bool(_SPARE.fullmatch(squeezed(text)))


def identifier(text: str) -> str:
    """`LSL-101` as `LSL_101`, and `101-PT` as `_101_PT`."""
    joined = re.sub(r"[\W_]+", "_", unaccented(text)).strip("_")
    return f"_{joined}" if joined[:1].isdigit() else joined

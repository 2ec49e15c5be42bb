"""Field types for YAML models. Each reads the text as a person would, and describes itself to an editor."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, GetCoreSchemaHandler, WithJsonSchema
from pydantic_core import CoreSchema, core_schema

from wayside.lang.types import BOOL, ELEMENTARY, Scalar
from wayside.lang.values import parse_integer, parse_value
from wayside.site.yaml.reader import Problem, describe
from wayside.site.yaml.tree import Text
from wayside.text.diagnostics import Snippet, Span, nearest
from wayside.text.durations import parse_duration

T = TypeVar("T")

FOOT = 0.3048
MPH = 0.44704

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,127}")
_NUMBER = r"[+-]?(?:[0-9][0-9_]{0,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:e[+-]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*(.*)")
_LENGTHS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "'"), FOOT),
    **dict.fromkeys(("mi", "mile", "miles"), 5280 * FOOT),
    "km": 1000.0,
    "cm": 0.01,
    "mm": 0.001,
    "yd": 3 * FOOT,
    "in": FOOT / 12,
}
_SPEEDS = {
    **dict.fromkeys(("km/h", "kmh", "kph", "km/hr"), 1 / 3.6),
    **dict.fromkeys(("kn", "kt", "knot", "knots"), 1852 / 3600),
    "mph": MPH,
    "mi/h": MPH,
    "m/s": 1.0,
    "ft/s": FOOT,
    "fps": FOOT,
}
_ACCELERATIONS = {
    **{f"{unit}/s": size for unit, size in _SPEEDS.items()},
    **{
        f"{unit}/s{square}": size
        for unit, size in (("m", 1.0), ("ft", FOOT))
        for square in ("2", "^2", "\u00b2")
    },
    "mphps": MPH,
}
_SIZES = {
    "b": 1.0,
    **{f"{prefix}b": 1000.0**power for power, prefix in enumerate("kmgt", 1)},
    **{f"{prefix}ib": 1024.0**power for power, prefix in enumerate("kmgt", 1)},
}


@dataclass(frozen=True)
class Parsed:
    """Makes a field type of a function from text to a value, which raises ValueError or Problem.

    `what` completes "expected ...", and `json_types` are the YAML types that an editor should accept.
    """

    parse: Callable[[Text], Any]
    what: str
    json_types: tuple[str, ...] = ("string",)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> dict[str, Any]:
        return {"type": list(self.json_types) if len(self.json_types) > 1 else self.json_types[0]}

    def _validate(self, value: Any) -> Any:
        if isinstance(value, list | dict) or (isinstance(value, Text) and not value and not value.style):
            raise Problem(f"expected {self.what}, not {describe(value)}")
        # What is not text comes from Python, and is already in the field's own units.
        return self.parse(value) if isinstance(value, Text) else value


class _AnyCase:
    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        choices = get_args(source) or tuple(source)
        return core_schema.no_info_before_validator_function(
            lambda value: choose(value, {str(choice): choice for choice in choices}), handler(source)
        )


#: For a `Literal` of strings or a `StrEnum`: any letter case, with `-`, `_` and spaces ignored.
AnyCase = _AnyCase()


def choose(value: object, choices: dict[str, T]) -> T:
    """The choice that `value` names, whatever its letter case and separators."""
    word = _squeezed(str(value))
    for name, choice in choices.items():
        if word == _squeezed(name):
            return choice
    hint = f"{nearest(str(value), choices)} The choices are {', '.join(choices)}."
    raise Problem(f"{describe(value)} is not one of the choices here", hint.lstrip())


def between(low: float, high: float, show: Callable[[Any], str] = str) -> AfterValidator:
    """Bounds for a numeric field, both included. `show` writes a bound as a user would."""

    def check(value: Any) -> Any:
        if not low <= value <= high:
            raise Problem(f"{show(value)} is out of range", f"It must be from {show(low)} to {show(high)}.")
        return value

    return AfterValidator(check)


def _squeezed(word: str) -> str:
    return re.sub(r"[-_ ]", "", word.lower())


def _positive(value: float) -> float:
    if value <= 0:
        raise Problem("this must be more than zero")
    return value


def _duration(text: str) -> int:
    if (nanoseconds := parse_duration(text)) < 0:
        raise Problem(f"{describe(text)} is negative", "Write a length of time from 0s up.")
    return nanoseconds


def parse_number(text: str) -> float:
    word = text.strip().lower().replace("\u2212", "-")
    if re.fullmatch(_NUMBER, word) and math.isfinite(number := float(word.replace("_", ""))):
        return number
    try:
        return float(parse_integer(word))
    except ValueError:
        hint = "Write it like 2.5, with a decimal point and no separators."
        raise Problem(f"{describe(text)} is not a number", hint) from None


def _quantity(what: str, units: dict[str, float], examples: str) -> Parsed:
    def parse(text: str) -> float:
        found = _QUANTITY.fullmatch(text.strip().lower().replace("\u2212", "-"))
        if found and (unit := found[2].replace(" ", "")) in units:
            if abs(value := parse_number(found[1]) * units[unit]) < 1e15:
                return value
            raise Problem(f"{describe(text)} is too large", f"Write it like {examples}.")
        if found and not found[2]:
            if parse_number(found[1]) == 0:
                return 0.0
            raise Problem(f"{describe(text)} has no unit", f"Write it like {examples}, with no comma.")
        comma = ", with no comma" * ("," in text)
        raise Problem(f"{describe(text)} is not {what}", f"Write it like {examples}{comma}.")

    return Parsed(parse, what, ("string", "number"))


def _name(text: str) -> str:
    if not NAME.fullmatch(text):
        hint = "A name is up to 128 letters, digits and `_`, and does not start with a digit."
        raise Problem(f"{describe(text)} is not a name", hint)
    return text.lower()


def _scalar_type(text: str) -> Scalar:
    if found := ELEMENTARY.get(text.strip().upper()):
        return found
    hint = nearest(text, ELEMENTARY, "Use an elementary ST type, such as BOOL, INT, DINT, WORD or REAL.")
    raise Problem(f"unknown type {describe(text)}", hint)


def _snippet(text: Text) -> Snippet:
    start, lines = text.span, text.span.source.lines
    # Text that runs over several lines is taken as it stands in the file, so that positions in it hold.
    if text.style in ("|", ">") and text.strip():
        block = "\n".join(lines[start.line : text.last_line])
        skipped = block[: len(block) - len(block.lstrip())].split("\n")
        return Snippet(block.strip(), Span(start.source, start.line + len(skipped), len(skipped[-1]) + 1))
    if text.style:
        return Snippet(str(text), Span(start.source, start.line, start.column + 1, len(text)))
    return Snippet(str(text), start)


def _path(text: Text) -> Path:
    if "\0" in text or not text.strip():
        raise Problem(f"{describe(text)} is not a path", "Name a file, relative to this one.")
    return Path(text.span.source.name).absolute().parent / text.replace("\\", "/")


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


_SCALARS = ("string", "number", "boolean")

Positive = AfterValidator(_positive)
Boolean = Annotated[
    bool, Parsed(lambda text: parse_value(BOOL, text), "true or false", ("boolean", "string"))
]
Integer = Annotated[int, Parsed(parse_integer, "a whole number", ("integer", "string"))]
Number = Annotated[float, Parsed(parse_number, "a number", ("number", "string"))]
String = Annotated[str, Parsed(str, "text", _SCALARS)]
#: An ST identifier, in lower case.
Name = Annotated[str, Parsed(_name, "a name")]
#: Any text that identifies something, in lower case: a tag's path, or a name such as `1`.
Label = Annotated[str, Parsed(lambda text: text.strip().lower(), "a name", ("string", "integer"))]
#: Nanoseconds, never negative.
Duration = Annotated[int, Parsed(_duration, "a length of time", ("string", "integer"))]
#: Metres.
Length = Annotated[float, _quantity("a length", _LENGTHS, "`2600ft` or `800m`")]
#: Metres a second.
Speed = Annotated[float, _quantity("a speed", _SPEEDS, "`60mph` or `100km/h`")]
#: Metres a second, each second.
Acceleration = Annotated[float, _quantity("an acceleration", _ACCELERATIONS, "`1.5mph/s` or `0.7m/s2`")]
#: Bytes.
Size = Annotated[int, _quantity("a size", _SIZES, "`500MB` or `2GiB`"), AfterValidator(lambda n: round(n))]
ScalarType = Annotated[
    Scalar,
    Parsed(_scalar_type, "a type"),
    WithJsonSchema({"anyOf": [{"enum": list(ELEMENTARY)}, {"type": "string"}]}),
]
#: An ST expression, or a value whose type is known only later, with its place.
Expression = Annotated[Snippet, Parsed(_snippet, "a value or an ST expression", _SCALARS)]
#: An absolute path, written relative to the YAML file.
FilePath = Annotated[Path, Parsed(_path, "a path")]


class _OneOrMore:
    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(_as_list, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> dict[str, Any]:
        many = handler(schema)
        return {"anyOf": [many, many["items"]]}


#: A list, in which a lone item needs no brackets.
Several = Annotated[tuple[T, ...], _OneOrMore()]

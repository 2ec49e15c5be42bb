"""What wayside declares: its command line, file keys, library and Python interface."""

import inspect
import json
import re
import warnings
from contextlib import suppress
from enum import EnumType
from typing import Literal, get_args, get_origin

import typer

import wayside
from tests import support
from tests.released.stored import MILL_ROAD
from tests.released.surface.shapes import schema_keys
from wayside.cli.main import build_app
from wayside.library import library_sources

_PINS = {"VAR_INPUT": "input", "VAR_IN_OUT": "in-out", "VAR_OUTPUT": "output"}
_VARIANTS = {
    **{
        f"{b}_{t}": b
        for b in ("CTU", "CTD", "CTUD")
        for t in ("INT", "DINT", "LINT", "UINT", "UDINT", "ULINT")
    },
    **{form.format(b): b for b in ("TON", "TOF", "TP") for form in ("L{}", "{}_TIME", "{}_LTIME")},
}


async def collect(facts, folder):
    facts["commands"].update(commands())
    facts["library"].update(library(), variants(folder))
    facts["python"].update(python(folder))
    support.wayside("schema", folder / "schemas", check=True)
    for path in (folder / "schemas").glob("*.schema.json"):
        facts["files"].update(schema_keys(path.name.partition(".")[0], json.loads(path.read_text())))


def commands(command=None, name="wayside"):
    command = command or typer.main.get_command(build_app())
    yield name
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for parameter in command.params:
        if parameter in arguments:
            spellings = [f"argument {arguments.index(parameter) + 1}"]
        else:
            spellings = [*parameter.opts, *parameter.secondary_opts]
        for spelling in spellings:
            label = f"{name} {spelling}"
            yield f"{label} is a flag" if getattr(parameter, "is_flag", False) else f"{label} takes a value"
            if not parameter.required:
                yield f"{label} is optional"
            if parameter.multiple or parameter.nargs == -1:
                yield f"{label} repeats"
            if parameter.default is not None and parameter.default is not False:
                yield f"{label} defaults to {parameter.default}"
            yield from (f"{label} = {choice}" for choice in _choices(parameter.type_descriptor.annotation))
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{name} {word}")


def _choices(annotation):
    if isinstance(annotation, EnumType):
        return [member.value for member in annotation]
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _library_text():
    text = "\n".join(source.text for source in library_sources())
    return re.sub(r"\(\*.*?\*\)|//[^\n]*", " ", text, flags=re.DOTALL).upper()


def _declarations(text):
    """Each name, with its type and initial value."""
    for names, rest in re.findall(r"([\w\s,]+):([^;]+);", text):
        for name in names.split(","):
            yield name.strip(), " ".join(rest.split())


def _units():
    """The kind, name, result type and body of each block and function."""
    unit = r"\b(FUNCTION_BLOCK|FUNCTION)\s+(\w+)(\s*:\s*\w+)?(.*?)\bEND_\1\b"
    return re.findall(unit, _library_text(), re.DOTALL)


def pins():
    """For each block and function, the direction, name and type of its pins, in order."""
    return {
        name: [
            (_PINS[section], *declared)
            for section, text in re.findall(rf"\b({'|'.join(_PINS)})\b(.*?)\bEND_VAR", body, re.DOTALL)
            for declared in _declarations(text)
        ]
        for _, name, _, body in _units()
    }


def library():
    for kind, name, result, _ in _units():
        yield " ".join(f"{name} is a {kind}{result}".split())
    for name, declared in pins().items():
        # A call without names gives inputs and in-outs by their place, and outputs are counted apart.
        for outputs in (False, True):
            side = [pin for pin in declared if (pin[0] == "output") == outputs]
            for place, (direction, pin, type) in enumerate(side, 1):
                yield f"{name} {direction} {place}: {pin} : {type}"
    struct = re.compile(r"(\w+)\s*:\s*STRUCT\b(.*?)\bEND_STRUCT\s*;?", re.DOTALL)
    for types in re.findall(r"\bTYPE\b(.*?)\bEND_TYPE", _library_text(), re.DOTALL):
        for name, fields in struct.findall(types):
            for place, (field, type) in enumerate(_declarations(fields), 1):
                yield f"{name} field {place}: {field} : {type}"
        for name, type in _declarations(struct.sub("", types)):
            if type.startswith("("):
                members = type.strip("()").split(",")
                yield from (f"{name} member {place}: {m.strip()}" for place, m in enumerate(members))
            else:
                yield f"{name} is an {type}" if type.startswith("ARRAY") else f"{name} is a {type}"


def variants(folder):
    """A variant such as CTU_DINT has no source of its own, so it is compiled and its pins are tried."""
    path = folder / "variants.st"
    path.write_text(f"PROGRAM main VAR {''.join(f'a_{v} : {v}; ' for v in _VARIANTS)} END_VAR END_PROGRAM")
    plc, plain_pins = wayside.Controller.load(path), pins()
    for variant, plain in _VARIANTS.items():
        for direction, pin, _ in plain_pins[plain]:
            if (name := f"main.a_{variant}.{pin}") in plc:
                yield f"{variant} {direction}: {pin} starts as {plc[name]!r}"
                for bits in (15, 16, 31, 32, 63, 64) if type(plc[name]) is int else ():
                    with suppress(ValueError):
                        plc[name] = 2**bits - 1
                        yield f"{variant} {direction}: {pin} holds 2**{bits} - 1"


def python(folder):
    yield from (f"wayside.{name}" for name in wayside.__all__ if hasattr(wayside, name))
    plc = wayside.Controller.load(MILL_ROAD / "site")
    for name in dir(plc):
        if name.startswith("_") and name not in ("__getitem__", "__setitem__", "__contains__"):
            continue
        if not callable(member := getattr(plc, name)):
            yield f"Controller.{name}: {type(member).__name__}"
            continue
        yield f"Controller.{name}()"
        for place, parameter in enumerate(inspect.signature(member).parameters.values(), 1):
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            yield f"Controller.{name}() {parameter.kind.description} {place}: {parameter.name}{default}"
    for name in (
        "inspected",
        "serial",
        "flags",
        "ratio",
        "interval",
        "due",
        "opens",
        "signed_at",
        "inspector",
        "found",
    ):
        yield f'plc["{name}"] starts as {plc[name]!r}'
    mistakes = {
        "reading a wrong name": lambda: plc["nothing"],
        "setting a wrong name": lambda: plc.__setitem__("nothing", 1),
        "setting a wrong type": lambda: plc.__setitem__("cells", "six"),
        "setting a value out of range": lambda: plc.__setitem__("cells", 40000),
        "loading a missing site": lambda: wayside.Controller.load(folder / "missing"),
    }
    for mistake, make in mistakes.items():
        for error in (KeyError, TypeError, ValueError, wayside.InputError):
            if _raises(make, error):
                yield f"{mistake} raises {error.__name__}"
    yield f"plc.state starts as {plc.state!r}"
    plc["cells"] = 0
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plc.scan()
    if any(issubclass(each.category, RuntimeWarning) for each in caught):
        yield "a fault gives a RuntimeWarning"
    yield f"plc.state after a fault is {plc.state!r}"
    for name in ("message", "file", "line"):
        yield f"plc.fault.{name}: {type(getattr(plc.fault, name, None)).__name__}"


def _raises(call, kind):
    try:
        call()
    except (LookupError, TypeError, ValueError, wayside.InputError) as error:
        return isinstance(error, kind)
    return False

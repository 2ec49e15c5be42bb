"""Writes the two reference pages that come from the code. `make docs` runs it."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Iterator
from enum import EnumType
from pathlib import Path
from typing import Any

import typer

from wayside.cli.main import build_app
from wayside.lang import syntax
from wayside.lang.dialects import dialect_served_by
from wayside.lang.report import Report
from wayside.lang.st.files import parse_file
from wayside.library import library_sources, whole_library
from wayside.text.diagnostics import Source

REFERENCE = Path(__file__).parent / "reference"

_BLANK_LINE = "\n\n"
_SECTIONS = {"VAR_INPUT": "in", "VAR_IN_OUT": "in and out", "VAR_OUTPUT": "out", "RESULT": "result"}
_DECLARED = re.compile(
    r":\s*(?P<type>[^:;(]+?)\s*(?::=\s*(?P<default>[^;]+))?(?:;|$)\s*(?:\(\*(?P<note>.*?)\*\))?"
)

_BLOCKS_INTRODUCTION = """\
# Library blocks

Every [site](../glossary.md#site) can use these function blocks, functions and types without importing them.
`make docs` generates this page from the comments in their source files. If your site declares one of these
names itself, your logic gets your own, and the library's blocks still use the library's.

To use a block, declare an instance and call it in every [scan](../glossary.md#scan). An input that you never
set has the default from the block's table. If the table gives none, the default is FALSE or 0.

```iecst
PROGRAM main
VAR
  start_delay : TON;
END_VAR
  start_delay(IN := level_high, PT := T#2s);
  pump := start_delay.Q;
END_PROGRAM
```

The glossary explains the railway terms: [track circuit](../glossary.md#track-circuit),
[shunt](../glossary.md#shunt), [loss of shunt](../glossary.md#loss-of-shunt), [joint](../glossary.md#joint),
[approach](../glossary.md#approach), [island](../glossary.md#island), [stick](../glossary.md#stick),
[cut-out](../glossary.md#cut-out), [crossing relay](../glossary.md#crossing-relay),
[warning time](../glossary.md#warning-time), [speed selection](../glossary.md#speed-selection),
[interlocking](../glossary.md#interlocking), [lever](../glossary.md#lever), [derail](../glossary.md#derail),
[approach locking](../glossary.md#approach-locking), [time locking](../glossary.md#time-locking) and
[span](../glossary.md#span). An "outage" is a time during which wayside cannot read a
[device](../glossary.md#device).
"""
_DIALECTS_INTRODUCTION = """
## Other dialects

An instance that is declared in a file of another [dialect](files.md#dialect) behaves as it does in that
system. These are the blocks that differ. Under `openplc`, their typed forms such as `CTU_DINT` differ in the
same way.
"""
_COMMANDS_INTRODUCTION = """\
# Commands

This page lists every `wayside` command with its arguments and options. `make docs` generates it from the text
that `--help` prints. An argument in `[brackets]` is optional, and `...` means that you can give several.

The glossary explains [site](../glossary.md#site), [scan](../glossary.md#scan), [tag](../glossary.md#tag),
[I/O map](../glossary.md#io-map), [force](../glossary.md#force), [rule](../glossary.md#rule),
[scenario](../glossary.md#scenario), [state folder](../glossary.md#state-folder), and the
[commands](../glossary.md#command) that an operator sends to a running site.

| Exit code | Meaning |
|---|---|
| 0 | Success. |
| 1 | The command found a problem, such as a failed scenario, a broken rule, a replay that differs, \
or a device that did not confirm its safe values. |
| 2 | Bad input, or a refused request. For a mistake in a file, the error gives the file, line and column. |
| 3 | Undecided: `prove` could not decide a rule, or `replay` could not test an edit. |
| 70 | `run` stopped because of an internal error in wayside. |
"""


def blocks_page() -> Iterator[str]:
    yield _BLOCKS_INTRODUCTION
    sources = sorted(library_sources(), key=lambda source: source.name != "library/standard.st")
    files = [(source, parse_file(source, Report())) for source in sources]
    yield "| File | Contents |\n|---|---|"
    for source, file in files:
        links = (f"[{pou.name.text}](#{pou.name.key})" for pou in file.pous)
        yield f"| [{Path(source.name).name}](../../runtime/wayside/{source.name}) | {', '.join(links)} |"
    for source, file in files:
        opening, _, rest = source.text.removeprefix("(*").partition("*)")
        yield f"\n## {Path(source.name).name}\n\n{_prose(opening) if rest.startswith(_BLANK_LINE) else ''}"
        for declared in file.types:
            fields = declared.type.fields if isinstance(declared.type, syntax.StructType) else ()
            yield from _entry(source, declared.name, fields, "The type ")
        for pou in file.pous:
            yield from _entry(source, pou.name, [d for d in pou.declarations if d.section in _SECTIONS])
    yield _DIALECTS_INTRODUCTION
    yield "| Dialect | Block | How it differs |\n|---|---|---|"
    for source in whole_library():
        if dialect := dialect_served_by(source):
            for name in (pou.name for pou in parse_file(source, Report()).pous):
                yield _row(f"`{dialect}`", f"[{name.text}](#{name.key})", _comment_above(source, name))


def _comment_above(source: Source, name: syntax.Name) -> str:
    before = "\n".join(source.lines[: name.span.line - 1]).rstrip().removesuffix("TYPE").rstrip()
    return _prose(before.rpartition("(*")[2].removesuffix("*)")) if before.endswith("*)") else ""


def _entry(source: Source, name: syntax.Name, declarations: Any, kind: str = "") -> Iterator[str]:
    yield f"\n### {kind}{name.text}\n\n{_comment_above(source, name)}\n"
    if not declarations:
        yield f"`{name.span.line_text.strip()}`"
        return
    yield "| Name | Kind | Type | Default | Meaning |\n|---|---|---|---|---|"
    for declaration in declarations:
        span = declaration.name.span
        found = _DECLARED.search(span.line_text, span.column)
        parts = found.groupdict("") if found else {}
        cells = (
            _SECTIONS.get(declaration.section, "field"),
            *(parts.get(key, "") for key in ("type", "default", "note")),
        )
        yield _row(f"`{declaration.name.text}`", *cells)


def commands_page() -> Iterator[str]:
    yield _COMMANDS_INTRODUCTION
    yield from _commands("wayside", typer.main.get_command(build_app()))


def _commands(name: str, command: Any) -> Iterator[str]:
    children = getattr(command, "commands", {})
    if command.params or not children:
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        usage = [_argument(p) if p.required else _optional(_argument(p)) for p in arguments]
        line = " ".join([name, *usage, *(["COMMAND"] if children else [])])
        yield f"\n## {name}\n\n`{line}`\n\n{inspect.cleandoc(command.help)}\n"
        yield "| Argument or option | Meaning |\n|---|---|"
        yield from (_row(f"`{_label(p)}`", _meaning(p)) for p in command.params if not p.hidden)
    for child in sorted(children):
        yield from _commands(f"{name} {child}", children[child])


def _label(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return _argument(parameter)
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return f"{flags} {parameter.metavar or '|'.join(_choices(parameter))}".strip()


def _meaning(parameter: Any) -> str:
    sentences, default = [parameter.help or ""], parameter.default
    if parameter.metavar and (choices := _choices(parameter)):
        sentences.append(f"One of {', '.join(f'`{choice}`' for choice in choices)}.")
    if parameter.secondary_opts:
        sentences.append(f"Default: `{(parameter.opts if default else parameter.secondary_opts)[0]}`.")
    elif isinstance(default, str | int) and default is not False:
        sentences.append(f"Default: `{default}`.")
    return " ".join(sentences)


def _choices(parameter: Any) -> list[str]:
    kind = parameter.type_descriptor.annotation
    return [member.value for member in kind] if isinstance(kind, EnumType) else []


def _argument(parameter: Any) -> str:
    return str(parameter.metavar or parameter.name.upper())


def _optional(name: str) -> str:
    return name if name.startswith("[") else f"[{name}]"


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.strip().replace("|", r"\|") for cell in cells) + " |"


def _prose(comment: str) -> str:
    paragraphs = (" ".join(text.split()) for text in comment.split(_BLANK_LINE))
    return _BLANK_LINE.join(textwrap.fill(text, 120, break_on_hyphens=False) for text in paragraphs)


def pages() -> dict[Path, str]:
    made = {"blocks.md": blocks_page(), "commands.md": commands_page()}
    return {
        REFERENCE / name: re.sub(r"\n{3,}", "\n\n", "\n".join(lines)) + "\n" for name, lines in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")

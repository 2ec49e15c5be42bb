"""Writes the two reference pages that come from the code. `make docs` runs it."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from wayside.cli.main import build_app
from wayside.lang import syntax
from wayside.lang.report import Report
from wayside.lang.st.files import parse_file
from wayside.library import library_sources
from wayside.text.diagnostics import Source

REFERENCE = Path(__file__).parent / "reference"

_BLANK_LINE = "\n\n"
_SECTIONS = {"VAR_INPUT": "in", "VAR_IN_OUT": "in and out", "VAR_OUTPUT": "out", "RESULT": "result"}
_DECLARED = re.compile(
    r":\s*(?P<type>[^:;(]+?)\s*(?::=\s*(?P<default>[^;]+))?(?:;|$)\s*(?:\(\*(?P<note>.*?)\*\))?"
)


def blocks_page() -> Iterator[str]:
    yield "# Library blocks\n"
    yield "Every site can use these. This page is made from their ST source by `make docs`.\n"
    sources = sorted(library_sources(), key=lambda source: source.name != "library/standard.st")
    files = [(source, parse_file(source, Report())) for source in sources]
    yield "| File | Holds |\n|---|---|"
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


def _entry(source: Source, name: syntax.Name, declarations: Any, kind: str = "") -> Iterator[str]:
    before = "\n".join(source.lines[: name.span.line - 1]).rstrip().removesuffix("TYPE").rstrip()
    comment = before.rpartition("(*")[2].removesuffix("*)") if before.endswith("*)") else ""
    yield f"\n### {kind}{name.text}\n\n{_prose(comment)}\n"
    if not declarations:
        yield f"`{name.span.line_text.strip()}`"
        return
    yield "| Name | | Type | Default | Meaning |\n|---|---|---|---|---|"
    for declaration in declarations:
        span = declaration.name.span
        found = _DECLARED.search(span.line_text, span.column)
        parts = found.groupdict("") if found else {}
        cells = (
            _SECTIONS.get(declaration.section, ""),
            *(parts.get(key, "") for key in ("type", "default", "note")),
        )
        yield f"| `{declaration.name.text}` | {' | '.join(cell.strip() for cell in cells)} |"


def commands_page() -> Iterator[str]:
    yield "# Commands\n\nThis page is made from `wayside --help` by `make docs`.\n"
    yield "`SITE` is a site folder, a site.yaml or the name of a shipped site.\n"
    yield "| Exit | Means |\n|---|---|\n| 0 | Success. |"
    yield "| 1 | A finding: a failed expectation, a broken rule, a replay that differs, a lost device. |"
    yield "| 2 | Bad input. The error gives the file, line and column. |\n| 3 | Undecided. |"
    yield from _commands("wayside", typer.main.get_command(build_app()))


def _commands(name: str, command: Any) -> Iterator[str]:
    if hasattr(command, "commands"):
        for child in sorted(command.commands):
            yield from _commands(f"{name} {child}", command.commands[child])
        return
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    usage = (_argument(p) if p.required else _optional(_argument(p)) for p in arguments)
    yield f"\n## {name}\n\n`{' '.join([name, *usage])}`\n\n{inspect.cleandoc(command.help)}\n"
    rows = [p for p in command.params if p.help and _argument(p) != "SITE" and not p.hidden]
    if rows:
        yield "| | Meaning |\n|---|---|"
    for p in rows:
        flags = " ".join([", ".join([*p.opts, *p.secondary_opts]), p.metavar or ""]).strip()
        default = (
            f" Default: `{p.default}`." if isinstance(p.default, str | int) and p.default is not False else ""
        )
        label = _argument(p) if p in arguments else flags
        yield "| " + " | ".join(cell.replace("|", r"\|") for cell in (f"`{label}`", p.help + default)) + " |"


def _argument(parameter: Any) -> str:
    return str(parameter.metavar or parameter.name.upper())


def _optional(name: str) -> str:
    return name if name.startswith("[") else f"[{name}]"


def _prose(comment: str) -> str:
    return textwrap.fill(" ".join(comment.split()), 120, break_on_hyphens=False)


def pages() -> dict[Path, str]:
    made = {"blocks.md": blocks_page(), "commands.md": commands_page()}
    return {
        REFERENCE / name: re.sub(r"\n{3,}", "\n\n", "\n".join(lines)) + "\n" for name, lines in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")

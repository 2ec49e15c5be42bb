"""Addresses that share memory in another system and not here, or the other way round."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.dialects import Dialect, dialect_of, from_codesys, is_plcopen
from wayside.lang.report import Report
from wayside.lang.st.lexer import canonical_location

_ADDRESS = re.compile(r"%([iqm])([xbwdl])(\d{1,9})(?:\.\d+)?")
_BYTES = {"x": 1, "b": 1, "w": 2, "d": 4, "l": 8}


def with_idle_programs_apart(files: list[syntax.File]) -> list[syntax.File]:
    """In OpenPLC, a program that no task runs sets no address, and shares none with other programs."""
    resources = [it for file in files for found in file.configurations for it in found.resources]
    running = {it.program.key for _, instances in resources for it in instances}

    def is_idle(pou: syntax.Pou) -> bool:
        unused = bool(resources) and pou.kind == "PROGRAM" and pou.name.key not in running and not pou.called
        return unused and dialect_of(pou.name.span.source) is Dialect.OPENPLC

    live = [it for file in files for pou in file.pous if not is_idle(pou) for it in pou.declarations]
    live += (it for file in files for it in file.globals)
    taken = {canonical_location(it.location.text) for it in live if it.location}

    def apart(it: syntax.Declaration) -> syntax.Declaration:
        if not it.location or it.location.text.endswith("*"):
            return it
        address = canonical_location(it.location.text)
        location = None if address in taken or it.constant else it.location
        taken.add(address)
        return replace(it, location=location, initial=it.initial if it.constant else None)

    def adapted(pou: syntax.Pou) -> syntax.Pou:
        return replace(pou, declarations=tuple(map(apart, pou.declarations))) if is_idle(pou) else pou

    return [replace(file, pous=tuple(map(adapted, file.pous))) for file in files]


def warn_of_addresses(files: Sequence[syntax.File], report: Report) -> None:
    for declarations in (it for file in files for it in (file.globals, *(p.declarations for p in file.pous))):
        _warn_of_twins(declarations, report)
    from_there = [file for file in files if _is_from_codesys(file)]
    _warn_of_overlaps([it for it in syntax.walk(*from_there) if isinstance(it, syntax.Location)], report)


def _is_from_codesys(file: syntax.File) -> bool:
    names = [*(it.name for it in file.globals), *(it.name for it in file.pous)]
    return any(from_codesys(name.span) for name in names)


def _warn_of_twins(declarations: Iterable[syntax.Declaration], report: Report) -> None:
    first: dict[str, syntax.Name] = {}
    for it in declarations:
        given = it.location
        if (
            not given
            or given.text.endswith("*")
            or not is_plcopen(given.span.source)
            or from_codesys(given.span)
        ):
            continue
        if (other := first.setdefault(canonical_location(given.text), it.name)) is not it.name:
            message = (
                f"`{it.name.text}` and `{other.text}` are both at {given.text}, so they are one variable"
            )
            report.warn(
                given.span, message, "The editor's simulator keeps them apart. Give each its own address."
            )


def _warn_of_overlaps(addresses: Iterable[syntax.Location], report: Report) -> None:
    """TwinCAT numbers every size in bytes, and CODESYS as a rule in units of that size. Both are tried."""
    taken: dict[tuple[str, bool, int], tuple[str, syntax.Location]] = {}
    for given in addresses:
        if not (found := _ADDRESS.fullmatch(canonical_location(given.text))):
            continue
        area, size, number = found[1], _BYTES[found[2]], int(found[3])
        starts = {True: number, False: number * size}
        cells = [(area, in_bytes, start + n) for in_bytes, start in starts.items() for n in range(size)]
        owners = [taken.setdefault(cell, (found[2], given)) for cell in cells]
        if other := next((owner for letter, owner in owners if letter != found[2]), None):
            message = f"{given.text} and {other.text} may share memory in CODESYS, but here they are separate"
            report.warn(
                given.span,
                message,
                "If they are meant to, use one variable, and pick its bits like `word.3`.",
            )

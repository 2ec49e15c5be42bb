"""Joins ELF object files into one run of bytes, which works at the start of any page.

The code names nothing outside itself: it finds Python's functions in its memory. So all that is left to do is
to point it at its own functions and constants.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from wayside.engine.native.loader import CannotRunNatively

_SECTION, _SYMBOL, _RELOCATION = (struct.Struct(it) for it in ("<4xIQ8xQQIIQ8x", "<IBxHQ8x", "<QIIq"))
_SYMBOLS, _RELOCATIONS, _IS_LOADED, _GLOBAL_FUNCTION = 2, 4, 0x2, 0x12
_X86_RELATIVE = (2, 4)  # R_X86_64_PC32 and PLT32
_ARM_BRANCH = (282, 283)  # R_AARCH64_JUMP26 and CALL26
_ARM_PAGE = 275  # R_AARCH64_ADR_PREL_PG_HI21
#: R_AARCH64_ADD_ABS_LO12_NC and the LDST*_ABS_LO12_NC, each with the bits that its instruction leaves out.
_ARM_IN_PAGE = {277: 0, 278: 0, 284: 1, 285: 2, 286: 3, 299: 4}


class _ElfSection(NamedTuple):
    kind: int
    flags: int
    start: int
    size: int
    link: int
    info: int
    alignment: int


def linked(objects: Iterable[bytes]) -> tuple[bytes, dict[str, int]]:
    """The bytes, and the place of each global function in them. Raises CannotRunNatively."""
    code, functions = bytearray(), dict[str, int]()
    for place, kind, target, addend in [it for elf in objects for it in _append(elf, code, functions)]:
        if isinstance(target, str) and target not in functions:
            raise CannotRunNatively(f"the code for this processor would need `{target}`")
        _point(code, place, kind, (functions[target] if isinstance(target, str) else target) + addend)
    return bytes(code), functions


def _append(
    elf: bytes, code: bytearray, functions: dict[str, int]
) -> Iterator[tuple[int, int, int | str, int]]:
    """Gives each relocation's place, kind, target and addend. A target in another file is given by name."""
    (table,), (size, count) = struct.unpack_from("<Q", elf, 0x28), struct.unpack_from("<2H", elf, 0x3A)
    sections = [_ElfSection(*_SECTION.unpack_from(elf, table + n * size)) for n in range(count)]
    contents, starts = [elf[it.start : it.start + it.size] for it in sections], {}
    for n, section in enumerate(sections):
        if section.flags & _IS_LOADED:
            code += bytes(-len(code) % max(section.alignment, 1))
            starts[n] = len(code)
            code += contents[n]
    listing = next(n for n, it in enumerate(sections) if it.kind == _SYMBOLS)
    names, targets = contents[sections[listing].link], list[int | str]()
    for at, kind, home, value in _SYMBOL.iter_unpack(contents[listing]):
        name = names[at : names.index(0, at)].decode()
        targets.append(starts[home] + value if home in starts else name)
        if kind == _GLOBAL_FUNCTION and home in starts:
            functions[name] = starts[home] + value
    for section, content in zip(sections, contents, strict=True):
        if section.kind == _RELOCATIONS:
            for place, kind, symbol, addend in _RELOCATION.iter_unpack(content):
                yield starts[section.info] + place, kind, targets[symbol], addend


def _point(code: bytearray, place: int, kind: int, target: int) -> None:
    (word,) = struct.unpack_from("<I", code, place)
    if kind in _X86_RELATIVE:
        word = (target - place) % 2**32
    elif kind in _ARM_BRANCH and abs(target - place) < 2**27:
        word |= (target - place >> 2) % 2**26
    elif kind == _ARM_PAGE:
        pages = (target >> 12) - (place >> 12)
        word |= (pages & 3) << 29 | (pages >> 2 & 0x7FFFF) << 5
    elif kind in _ARM_IN_PAGE:
        word |= (target & 0xFFF) >> _ARM_IN_PAGE[kind] << 10
    else:
        raise CannotRunNatively(f"the code for this processor has a relocation of type {kind}")
    struct.pack_into("<I", code, place, word)

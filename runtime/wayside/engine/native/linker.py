"""Joins the sections of an ELF object file into one run of bytes, which works at the start of any page.

The code names nothing outside itself: it finds Python's functions in its memory. So all that is left to do is
to point it at the constants that LLVM has put in sections of their own.
"""

from __future__ import annotations

import struct
from typing import NamedTuple

from wayside.engine.native.loader import CannotRunNatively

_SECTION, _SYMBOL, _RELOCATION = (struct.Struct(it) for it in ("<4xIQ8xQQIIQ8x", "<IBxHQ8x", "<QIIq"))
_SYMBOLS, _RELOCATIONS, _IS_LOADED, _GLOBAL_FUNCTION = 2, 4, 0x2, 0x12
_X86_RELATIVE = (2, 4)  # R_X86_64_PC32 and PLT32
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


def linked(elf: bytes) -> tuple[bytes, dict[str, int]]:
    """The bytes, and the place of each global function in them. Raises CannotRunNatively."""
    (table,), (size, count) = struct.unpack_from("<Q", elf, 0x28), struct.unpack_from("<2H", elf, 0x3A)
    sections = [_ElfSection(*_SECTION.unpack_from(elf, table + n * size)) for n in range(count)]
    contents = [elf[it.start : it.start + it.size] for it in sections]
    code, starts = bytearray(), {}
    for n, section in enumerate(sections):
        if section.flags & _IS_LOADED:
            code += bytes(-len(code) % max(section.alignment, 1))
            starts[n] = len(code)
            code += contents[n]
    listing = next(n for n, it in enumerate(sections) if it.kind == _SYMBOLS)
    symbols, names = list(_SYMBOL.iter_unpack(contents[listing])), contents[sections[listing].link]

    def name(at: int) -> str:
        return names[at : names.index(0, at)].decode()

    for section, content in zip(sections, contents, strict=True):
        relocations = _RELOCATION.iter_unpack(content) if section.kind == _RELOCATIONS else ()
        for place, kind, symbol, addend in relocations:
            called, _, home, value = symbols[symbol]
            if home not in starts:
                raise CannotRunNatively(f"the code for this processor would need `{name(called)}`")
            _point(code, starts[section.info] + place, kind, starts[home] + value + addend)
    entries = {
        name(at): starts[home] + value for at, kind, home, value in symbols if kind == _GLOBAL_FUNCTION
    }
    return bytes(code), entries


def _point(code: bytearray, place: int, kind: int, target: int) -> None:
    (word,) = struct.unpack_from("<I", code, place)
    if kind in _X86_RELATIVE:
        word = (target - place) % 2**32
    elif kind == _ARM_PAGE:
        pages = (target >> 12) - (place >> 12)
        word |= (pages & 3) << 29 | (pages >> 2 & 0x7FFFF) << 5
    elif kind in _ARM_IN_PAGE:
        word |= (target & 0xFFF) >> _ARM_IN_PAGE[kind] << 10
    else:
        raise CannotRunNatively(f"the code for this processor has a relocation of type {kind}")
    struct.pack_into("<I", code, place, word)

"""LLVM text to the bytes of its machine code. They are cached, so that unchanged logic needs no LLVM."""

from __future__ import annotations

import json
import struct
import sys
import threading
from functools import cache
from typing import Any

from wayside.engine.native.loader import CannotRunNatively
from wayside.host.cache import Cache, cache_folder, digest, processor, source_version

_MOST_CACHED = 200_000_000
_SYMBOL, _GLOBAL_FUNCTION = struct.Struct("<IBBHQQ"), 0x12
_one_at_a_time = threading.Lock()


def assemble(text: str) -> tuple[bytes, dict[str, int]]:
    """The code, which can run at any address, and the place of each entry. Raises CannotRunNatively."""
    if (sys.platform, sys.byteorder) != ("linux", "little") or sys.maxsize < 2**32:
        raise CannotRunNatively("this is not 64-bit Linux on a little-endian processor")
    try:
        from llvmlite import __version__
    except ImportError:
        raise CannotRunNatively("llvmlite is not installed") from None
    kept = Cache(cache_folder("code"), _MOST_CACHED)
    key = digest([text, source_version(), __version__, processor()])
    if (entry := kept.get(key)) is None:
        with _one_at_a_time:
            code, entries = extract(object_file(text))
        kept.put(key, entry := json.dumps(entries).encode() + b"\n" + code)
        kept.prune()
    head, _, code = entry.partition(b"\n")
    return code, json.loads(head)


def object_file(text: str, triple: str = "") -> bytes:
    """For this kind of computer, unless `triple` names another."""
    llvm = _llvm()
    try:
        target = llvm.Target.from_triple(triple or llvm.get_process_triple())
        machine = target.create_target_machine(opt=2, reloc="pic", codemodel="small")
        # A context of its own is freed with the module. The global one would grow with every program.
        with machine, llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
            module.verify()
            return bytes(machine.emit_object(module))
    except RuntimeError as error:
        raise CannotRunNatively(f"LLVM failed: {str(error).strip()[:300]}") from None


def extract(elf: bytes) -> tuple[bytes, dict[str, int]]:
    (table,), (size, count, names_at) = (
        struct.unpack_from("<Q", elf, 0x28),
        struct.unpack_from("<3H", elf, 0x3A),
    )
    headers = [struct.unpack_from("<I20xQQ", elf, table + n * size) for n in range(count)]
    names = elf[headers[names_at][1] :]
    sections = {_name(names, name): elf[start : start + length] for name, start, length in headers}
    if any(name.startswith(".rel") for name in sections):
        raise CannotRunNatively("LLVM made code for this processor that would have to be linked")
    symbols = _SYMBOL.iter_unpack(sections[".symtab"])
    entries = {_name(sections[".strtab"], it[0]): it[4] for it in symbols if it[1] == _GLOBAL_FUNCTION}
    return sections[".text"], entries


def _name(names: bytes, start: int) -> str:
    return names[start : names.index(0, start)].decode()


@cache
def _llvm() -> Any:
    try:
        from llvmlite import binding
    except (ImportError, OSError) as error:
        raise CannotRunNatively(f"llvmlite does not load: {str(error).splitlines()[0]}") from None
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding

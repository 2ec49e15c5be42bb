"""LLVM text to the bytes of its machine code. They are cached, so that unchanged logic needs no LLVM."""

from __future__ import annotations

import platform
import sys
import threading
from functools import cache
from pathlib import Path
from typing import Any

from wayside.engine.native.linker import linked
from wayside.engine.native.loader import CannotRunNatively
from wayside.host.cache import Cache, cache_folder, digest, processor, source_version

_MOST_CACHED = 200_000_000
_one_at_a_time = threading.Lock()


def assemble(*texts: str) -> tuple[bytes, dict[str, int]]:
    """The code, and the place of each entry. Raises CannotRunNatively."""
    if sys.platform != "linux" or platform.machine() not in ("x86_64", "aarch64") or sys.maxsize < 2**32:
        raise CannotRunNatively("this is not 64-bit Linux on x86 or ARM")
    try:
        from llvmlite import __version__
    except ImportError:
        raise CannotRunNatively("llvmlite is not installed") from None
    kept, objects = Cache(folder := cache_folder("code"), _MOST_CACHED), []
    for text in texts:
        key = digest([text, source_version(), __version__, processor()])
        if (entry := kept.get(key)) is None:
            with _one_at_a_time:
                kept.put(key, entry := object_file(text))
            _prune_once(folder)
        objects.append(entry)
    return linked(objects)


@cache
def _prune_once(folder: Path | None) -> None:
    Cache(folder, _MOST_CACHED).prune()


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


@cache
def _llvm() -> Any:
    try:
        from llvmlite import binding
    except (ImportError, OSError) as error:
        raise CannotRunNatively(f"llvmlite does not load: {str(error).splitlines()[0]}") from None
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding

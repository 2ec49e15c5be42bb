"""Compiles a site in a process of its own, so that the scan shares neither its time nor its memory."""

from __future__ import annotations

import asyncio
import pickle
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

import structlog

from wayside.engine.image import Image
from wayside.host.children import Child, describe_exit
from wayside.service.messages import PackedLogic
from wayside.site import Site
from wayside.text.diagnostics import Diagnostic, InputError

log = structlog.get_logger()

TIME_LIMIT = 300.0


@dataclass(frozen=True, slots=True)
class Compiled:
    site: Site
    image: Image
    warnings: tuple[Diagnostic, ...]

    def pack(self) -> Packed:
        site, image = self.site, self.image
        bare_site = replace(site, logic=(), files={}, library=(), rules=(), layout=None)
        bare_image = replace(image, instances=(), code=replace(image.code, python=""))
        return Packed(
            _pack(Compiled(bare_site, bare_image, self.warnings)), _pack(replace(self, warnings=()))
        )

    def log_warnings(self) -> None:
        for warning in self.warnings:
            log.warning(warning.message, at=str(warning.span or self.site.path))


@dataclass(frozen=True, slots=True)
class Packed:
    """`bare` lacks what only people read. The scan process keeps `full` packed, for the server process."""

    bare: PackedLogic
    full: PackedLogic


def _pack(compiled: Compiled) -> PackedLogic:
    return PackedLogic(zlib.compress(pickle.dumps(compiled, pickle.HIGHEST_PROTOCOL), 1))


def unpack(logic: PackedLogic) -> Compiled:
    compiled: Compiled = pickle.loads(zlib.decompress(logic.packed))
    return compiled


async def compile_apart(site_file: Path) -> Packed:
    """Raises InputError, also if the compiler cannot run."""
    replies: list[Packed | InputError] = []
    try:
        child = await Child.start("wayside.service.compiler_process", replies.append)
    except OSError as error:
        raise InputError.at(None, f"cannot start the compiler: {error.strerror}") from None
    try:
        child.channel.send(site_file)
        await asyncio.wait_for(child.channel.closed.wait(), TIME_LIMIT)
    except TimeoutError:
        raise InputError.at(None, f"compiling took more than {TIME_LIMIT:.0f} s") from None
    finally:
        status = await child.end()
    if not replies:
        raise InputError.at(None, f"the compiler ended with {describe_exit(status)}", "Try `wayside check`.")
    if isinstance(reply := replies.pop(), InputError):
        raise reply
    return reply

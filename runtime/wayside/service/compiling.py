"""Compiles a site in a process of its own, so that the scan shares neither its time nor its memory."""

from __future__ import annotations

import asyncio
import pickle
import zlib
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import structlog

from wayside.engine.image import Image
from wayside.host.children import Child, describe_exit
from wayside.lang.provided import NOTHING
from wayside.service.history import stored_form
from wayside.service.messages import PackedLogic, Sample
from wayside.site import Site
from wayside.site.files import Files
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
        bare_site = replace(
            site,
            logic=(),
            files={},
            library=(),
            rules=(),
            field_rules=(),
            layout=None,
            plant=(),
            provided=NOTHING,
        )
        bare_image = replace(image, instances=(), schematic=b"")
        bare = Compiled(bare_site, bare_image, self.warnings)
        blank = tuple(role for role, it in site.files.items() if it in site.logic and not it.text.strip())
        return Packed(_pack(bare), _pack(replace(self, warnings=())), stored_form(site), blank)

    def log_warnings(self) -> None:
        for warning in self.warnings:
            log.warning(warning.message, at=str(warning.span or self.site.path))
        if self.image.why_python:
            log.warning("the logic runs in Python, which is slower", reason=self.image.why_python)


@dataclass(frozen=True, slots=True)
class Packed:
    """`bare` lacks what only people read. The scan process keeps `full` packed, for the server process.

    `blank` has the roles of the files of logic that hold no text.
    """

    bare: PackedLogic
    full: PackedLogic
    stored: bytes
    blank: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class CompileJob:
    """For the files on disk, or for `stored` ones."""

    site_file: Path
    stored: Files | None = None


@dataclass(frozen=True, slots=True)
class TrialJob:
    running: PackedLogic
    live: Sample
    in_detail: bool


@dataclass(frozen=True, slots=True)
class ImageJob:
    """For logic that ran earlier, and that someone wants to look at."""

    site: Site


@dataclass(frozen=True, slots=True)
class Rehearsal:
    """What a change would do, as JSON. An `objection` refuses it, and a `remark` goes with the answer."""

    facts: dict[str, object]
    objection: Diagnostic | None = None
    remark: str = ""


#: Gives a job's answer. Raises InputError, also if the compiler cannot run.
Asking = Callable[[CompileJob | TrialJob | ImageJob], Awaitable[Any]]
Compiler = Callable[[], AbstractAsyncContextManager[Asking]]


def _pack(compiled: Compiled) -> PackedLogic:
    return PackedLogic(zlib.compress(pickle.dumps(compiled, pickle.HIGHEST_PROTOCOL), 1))


def unpack(logic: PackedLogic) -> Compiled:
    compiled: Compiled = pickle.loads(zlib.decompress(logic.packed))
    return compiled


@asynccontextmanager
async def compiler_apart() -> AsyncIterator[Asking]:
    replies: asyncio.Queue[object] = asyncio.Queue(1)
    try:
        child = await Child.start("wayside.service.compiler_process", replies.put_nowait)
    except OSError as error:
        raise InputError.at(None, f"cannot start the compiler: {error.strerror}") from None

    async def ask(job: CompileJob | TrialJob | ImageJob) -> object:
        child.channel.send(job)
        reply, gone = asyncio.create_task(replies.get()), asyncio.create_task(child.channel.closed.wait())
        try:
            await asyncio.wait([reply, gone], timeout=TIME_LIMIT, return_when=asyncio.FIRST_COMPLETED)
            if not (reply.done() or gone.done()):
                raise InputError.at(None, f"compiling took more than {TIME_LIMIT:.0f} s")
            if not reply.done():
                ending = describe_exit(await child.end(1))
                raise InputError.at(None, f"the compiler ended with {ending}", "Try `wayside check`.")
        finally:
            reply.cancel()
            gone.cancel()
        if isinstance(answer := reply.result(), InputError):
            raise answer
        return answer

    try:
        yield ask
    finally:
        await child.end()


async def compile_apart(site_file: Path, stored: Files | None = None) -> Packed:
    """Raises InputError, also if the compiler cannot run."""
    async with compiler_apart() as ask:
        packed: Packed = await ask(CompileJob(site_file, stored))
        return packed


def explainable(site: Site) -> Image:
    """Compiles it in this process, with its schematic. Raises InputError."""
    # Imported here, because the scan and the server process have no use for the compiler.
    from wayside.engine.build import compile_site
    from wayside.recorder.why.schematic import with_schematic

    logic = compile_site(site)
    return with_schematic(logic.image, logic.program)


def image_apart(site: Site) -> Image:
    """Call it in a thread that has no event loop. Raises InputError, also if the compiler cannot run."""

    async def compiled() -> Image:
        async with compiler_apart() as ask:
            image: Image = await ask(ImageJob(site))
            return image

    return asyncio.run(compiled())

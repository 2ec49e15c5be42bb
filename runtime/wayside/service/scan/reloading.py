"""Online change: new logic is compiled elsewhere, checked against what is running, and swapped in."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import structlog

from wayside.model.requests import Refused, Why
from wayside.service.compiling import Packed, compile_apart, unpack
from wayside.service.scan import memory
from wayside.service.scan.cycle import LoadedLogic, ScanCycle
from wayside.service.scan.systemd import Systemd
from wayside.site import Site
from wayside.site.map.io_map import Point
from wayside.site.yaml.reader import Model
from wayside.text.diagnostics import Diagnostic, InputError

log = structlog.get_logger()


def needs_restart(old: Site, new: Site) -> Iterator[Diagnostic]:
    """The differences that the drivers, the servers or the grid of scans cannot take while they run."""
    hint = "Restart the service to take this change, or undo it."
    was, now = ({"scan": site.period, **site.servers, "recorder": site.recorder} for site in (old, new))
    for key in was | now:
        if _meaning(was.get(key)) != _meaning(now.get(key)):
            yield Diagnostic(None, f"`{key}` has changed in {new.path.name}, which needs a restart", hint)
    for section in ("devices", "inputs", "outputs", "serve"):
        before: Mapping[str, object] = getattr(old.io_map, section)
        after: Mapping[str, object] = getattr(new.io_map, section)
        for name in {**before, **after}:
            if _meaning(before.get(name)) != _meaning(after.get(name)):
                what = (
                    "is new in" if name not in before else "has changed in" if name in after else "has left"
                )
                message = f"`{name}` {what} the map's `{section}`, which needs a restart"
                yield Diagnostic(new.io_map.spans.get((section, name)), message, hint)


def _meaning(item: object) -> object:
    """What is left without all that is only for people, the binding to logic and the place in the file."""
    if isinstance(item, Point):
        return replace(item, description="", unit="", at=None, alarm=False)
    if isinstance(item, Model):
        return {key: _meaning(value) for key, value in item if key != "description"}
    return item


class Reloader:
    def __init__(
        self,
        site_file: Path,
        cycle: ScanCycle,
        outputs: Sequence[str],
        systemd: Systemd,
        compiler: Callable[[Path], Awaitable[Packed]] = compile_apart,
    ) -> None:
        self._site_file, self._cycle, self._outputs, self._systemd = site_file, cycle, outputs, systemd
        self._compiler = compiler
        self._turn = asyncio.Lock()
        self._next: asyncio.Task[str | Refused] | None = None

    def reload(self, user: str) -> asyncio.Task[str | Refused]:
        """All who ask during one reload share the next, which reads the files afresh."""
        if self._next is None:
            self._next = asyncio.create_task(self._in_turn(user))
        return self._next

    async def _in_turn(self, user: str) -> str | Refused:
        async with self._turn:
            self._next = None
            self._systemd.reloading()
            try:
                return await self._change(user)
            except InputError as error:
                log.error("reload refused, and the old logic keeps running", user=user, errors=str(error))
                return Refused(
                    Why.LOGIC, f"the reload was refused, and the old logic keeps running\n\n{error}"
                )
            finally:
                self._systemd.ready(self._cycle.summary)

    async def _change(self, user: str) -> str:
        loaded = await asyncio.to_thread(self._prepare, await self._compiler(self._site_file))
        # Held, so that it is not freed in the middle of the scan that swaps it out.
        old, swapped = [self._cycle.loaded], asyncio.Event()
        self._cycle.swap_in(loaded, swapped.set)
        await swapped.wait()
        checksum = loaded.site.checksum
        log.info("logic reloaded", checksum=checksum, previous=old[0].site.checksum, user=user)
        await asyncio.to_thread(lambda: old.pop().discard())
        await asyncio.to_thread(memory.give_back)
        still = "; the logic is still in FAULT until it is reset" if self._cycle.fault else ""
        return f"reloaded, checksum {checksum}{still}"

    def _prepare(self, packed: Packed) -> LoadedLogic:
        compiled = unpack(packed.bare)
        if problems := list(needs_restart(self._cycle.loaded.site, compiled.site)):
            raise InputError(problems)
        compiled.log_warnings()
        return LoadedLogic(
            compiled.site, compiled.image, packed.full, self._outputs, after=self._cycle.loaded.image
        )

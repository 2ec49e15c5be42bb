"""Online change: new logic is compiled elsewhere, tried on the live state, stored, and swapped in."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import structlog

from wayside.engine.changeover import Changeover, Settlement
from wayside.model.alarms import AlarmKind
from wayside.model.records import Change
from wayside.model.requests import Preview, Refused, Reload, Why
from wayside.service.compiling import (
    Compiled,
    CompileJob,
    Compiler,
    Packed,
    Rehearsal,
    TrialJob,
    compiler_apart,
    unpack,
)
from wayside.service.history import SiteHistory
from wayside.service.scan import memory
from wayside.service.scan.cycle import LoadedLogic, ScanCycle, Swap
from wayside.service.scan.retaining import log_settlement
from wayside.service.scan.systemd import Systemd
from wayside.site import Site
from wayside.site.map.io_map import Point
from wayside.site.yaml.reader import Model
from wayside.text.diagnostics import Diagnostic, InputError, first_few

log = structlog.get_logger()

_MOST_WAITING = 8


def needs_restart(old: Site, new: Site, hint: str) -> Iterator[Diagnostic]:
    """The differences that the drivers, the servers or the grid of scans cannot take while they run."""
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
        return replace(item, description="", unit="", at=None, alarm=False, priority=None)
    if isinstance(item, Model):
        return {key: _meaning(value) for key, value in item if key != "description"}
    return os.path.normpath(item) if isinstance(item, Path) else item


class Reloader:
    def __init__(
        self,
        site_file: Path,
        cycle: ScanCycle,
        outputs: Sequence[str],
        systemd: Systemd,
        history: SiteHistory,
        compiler: Compiler = compiler_apart,
    ) -> None:
        self._site_file, self._cycle, self._outputs, self._systemd = site_file, cycle, outputs, systemd
        self._history, self._compiler = history, compiler
        self._turn = asyncio.Lock()
        self._waiting: list[tuple[list[Reload], asyncio.Task[str | Refused]]] = []

    def reload(self, request: Reload) -> asyncio.Future[str | Refused]:
        """Changes take turns. Plain reloads that wait together are one, which reads the files afresh."""
        if self._waiting and all(it == Reload(it.user) for it in (request, self._waiting[-1][0][0])):
            together, task = self._waiting[-1]
            together += [] if request in together else [request]
            return task
        if len(self._waiting) >= _MOST_WAITING:
            refused: asyncio.Future[str | Refused] = asyncio.Future()
            refused.set_result(Refused(Why.STATE, "too many changes are waiting"))
            return refused
        self._waiting.append(([request], task := asyncio.create_task(self._in_turn())))
        return task

    async def _in_turn(self) -> str | Refused:
        async with self._turn:
            together, _ = self._waiting.pop(0)
            request = replace(together[0], user=", ".join(it.user for it in together))
            if not request.dry_run:
                self._systemd.reloading()
            try:
                return await self._change(request)
            except InputError as error:
                if not request.dry_run:
                    event = f"{_called(request)} refused, and the old logic keeps running"
                    log.error(event, user=request.user, errors=str(error))
                return Refused(Why.LOGIC, _refusal(request, error))
            finally:
                if not request.dry_run:
                    self._systemd.ready(self._cycle.summary)

    async def _change(self, request: Reload) -> str:
        job = await self._job(request)
        async with self._compiler() as ask:
            packed: Packed = await ask(job)
            new = await asyncio.to_thread(unpack, packed.bare)
            problems = await asyncio.to_thread(self._obstacles, request, new.site)
            if problems and not request.dry_run:
                raise InputError(problems)
            trial: Rehearsal = await ask(
                TrialJob(self._cycle.loaded.logic, self._cycle.sample(), request.dry_run)
            )
        problems += [trial.objection] if trial.objection else []
        if request.dry_run:
            return self._preview(request, new, trial, problems)
        if problems:
            if not request.back:
                await self._reject(new.site.fingerprint, "they faulted when a reload tried them")
            raise InputError(problems)
        new.log_warnings()
        old, previous = self._cycle.loaded.image, self._cycle.loaded.site.checksum
        loaded = await asyncio.to_thread(LoadedLogic, new.site, new.image, packed.full, self._outputs)
        changeover = await asyncio.to_thread(Changeover, new.site, new.image, old)
        await self._store(request, new.site, packed)
        done = await self._swap(loaded, changeover, Change(request.user, request.back))
        what, checksum = "rolled back" if request.back else "reloaded", new.site.checksum
        log.info(f"logic {what}", checksum=checksum, previous=previous, user=request.user)
        log_settlement(done)
        if not request.back:
            self._cycle.alarms.clear(
                AlarmKind.SITE, "fall_back", f"the files on disk were loaded by {request.user}"
            )
        del old, changeover
        await asyncio.to_thread(memory.give_back)
        return "; ".join([f"{what}, checksum {checksum}", *self._remarks(done, trial)])

    async def _job(self, request: Reload) -> CompileJob:
        history = self._history
        if request.objection:
            await self._reject(request.checked, f"`reload --check` refused them ({request.objection})")
            raise InputError.at(None, request.objection)
        if not request.back:
            return CompileJob(self._site_file)
        if len(history.index.ran) < 2:
            raise InputError.at(None, "there is no earlier logic to go back to")
        return CompileJob(
            self._site_file, await asyncio.to_thread(history.files, history.index.ran[-2].fingerprint)
        )

    async def _reject(self, fingerprint: str, why: str) -> None:
        if fingerprint != self._history.index.current:
            await self._history.update(lambda index: index.rejecting(fingerprint, why))

    def _obstacles(self, request: Reload, new: Site) -> list[Diagnostic]:
        if request.checked not in ("", new.fingerprint):
            return [Diagnostic(None, "the files changed while they were being checked", "Try again.")]
        forward, back = (
            "Restart the service to take this change, or undo it.",
            "Put the earlier files back, and restart. `wayside versions SITE --back 1 --out DIR` gives them.",
        )
        return list(needs_restart(self._cycle.loaded.site, new, back if request.back else forward))

    def _preview(
        self, request: Reload, new: Compiled, trial: Rehearsal, problems: list[Diagnostic]
    ) -> Preview:
        accepted = f"the {_called(request)} would be accepted, and nothing has been changed"
        remark = f"; {trial.remark}" if trial.remark else ""
        preview = Preview(_refusal(request, InputError(problems)) if problems else accepted + remark)
        preview.facts = {
            "ok": not problems,
            "faults": trial.objection is not None,
            "checksum": new.site.checksum,
            "previous": self._cycle.loaded.site.checksum,
            **trial.facts,
            "errors": [problem.as_json() for problem in problems],
            "warnings": [warning.as_json() for warning in new.warnings],
        }
        return preview

    async def _store(self, request: Reload, site: Site, packed: Packed) -> None:
        """A way back must not depend on the disk. A way forward does, since a crash would undo it unseen."""
        if request.back:
            await self._history.update(lambda index: index.rolled_back(request.user))
        elif problem := await self._history.update(
            lambda index: index.running(site, request.user),
            {site.fingerprint: packed.stored},
            regardless=False,
        ):
            raise InputError.at(None, problem, "Make room there, and try again.")

    async def _swap(self, loaded: LoadedLogic, changeover: Changeover, change: Change) -> Settlement:
        # Held, so that it is not freed in the middle of the scan that swaps it out.
        old, swapped = [self._cycle.loaded], asyncio.Queue[Settlement](1)
        self._cycle.swap_in(Swap(loaded, changeover, change, swapped.put_nowait))
        done = await swapped.get()
        await asyncio.to_thread(lambda: old.pop().discard())
        return done

    def _remarks(self, done: Settlement, trial: Rehearsal) -> Iterator[str]:
        for what, names in (
            ("kept aside", [name for name in done.shelved if name not in done.returned]),
            ("brought back", done.returned),
            ("changed to obey new settings", done.limited),
        ):
            if names:
                yield f"{what}: {first_few(names, 5)}"
        if trial.remark:
            yield trial.remark
        if self._cycle.fault:
            yield "the logic is still in FAULT until it is reset"


def _called(request: Reload) -> str:
    return "rollback" if request.back else "reload"


def _refusal(request: Reload, error: InputError) -> str:
    fate = "would be refused" if request.dry_run else "was refused, and the old logic keeps running"
    return f"the {_called(request)} {fate}\n\n{error}"

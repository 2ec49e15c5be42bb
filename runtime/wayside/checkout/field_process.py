"""The process that talks to the devices in a checkout. It never touches the terminal."""

from __future__ import annotations

import asyncio
import signal
import socket
import time
import traceback
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from wayside.checkout.messages import BreakOff, CheckoutEnd, Reply
from wayside.checkout.outputs import FieldNews
from wayside.checkout.plan import CheckoutPlan
from wayside.checkout.procedure import CheckoutProcedure, KeepDriven, KeepResult
from wayside.checkout.record import PointTest, mapping_of, write_record
from wayside.checkout.rules import RuleWarnings
from wayside.checkout.terminal import ENDING_SIGNALS
from wayside.host.channel import Channel
from wayside.lang.types import Raw
from wayside.protocols.field import STOP_SECONDS, FieldIO
from wayside.protocols.readings import Changes
from wayside.protocols.safe import SAFE_SECONDS
from wayside.service.control.sockets import signposts
from wayside.service.history import SiteHistory, SiteIndex, stored_form
from wayside.service.scan import stop_mark
from wayside.service.scan.leftovers import Leftovers
from wayside.site import Site
from wayside.site.files import fingerprint
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import first_few
from wayside.text.durations import MILLISECOND, SECOND

PERIOD = 25 * MILLISECOND
_LOOK_FOR_SITE = 250 * MILLISECOND
# A terminal that leaves this many bytes unread has nobody at it.
_MOST_BACKLOG = 1 << 20
_EARLIER = "outputs of an earlier map"


@dataclass(frozen=True)
class CheckoutWork:
    """`points` are still to be tested, `rivals` are sites that must not run, and `tests` is the record."""

    plan: CheckoutPlan
    points: Sequence[Point]
    rivals: Sequence[Path]
    folder: Path
    by: str
    tests: Sequence[PointTest]
    history: SiteHistory
    rules: RuleWarnings


class FieldProcess:
    _channel: Channel

    def __init__(self, work: CheckoutWork) -> None:
        self._work, self._tests = work, list(work.tests)
        self._procedure = CheckoutProcedure(work.plan, work.points, self._warnings)
        self._files = {"io_map": work.plan.source}
        self._not_safe: dict[str, str] = {}
        self._key = fingerprint(self._files)
        # What a checkout that was killed may have left driven.
        self._owed = list(work.history.index.left_over.get(self._key, ()))
        self._chore: asyncio.Task[None] | None = None
        self._is_ending = False
        self._problem = ""

    async def run(self, terminal: socket.socket, sign: socket.socket) -> None:
        """Call with the `ENDING_SIGNALS` blocked."""
        loop = asyncio.get_running_loop()
        self._channel = Channel(terminal, self._receive)
        loop.add_reader(sign, _hang_up, sign)
        for number in ENDING_SIGNALS:
            loop.add_signal_handler(number, self._receive, BreakOff())
        signal.pthread_sigmask(signal.SIG_UNBLOCK, ENDING_SIGNALS)
        field, mistake = await self._open(), ""
        try:
            await self._test(field)
        except Exception:  # noqa: BLE001
            mistake = traceback.format_exc()
        await self._leave_safe(field)
        self._channel.send(CheckoutEnd(self._not_safe, mistake or self._problem, bool(mistake)))
        with suppress(TimeoutError):
            await asyncio.wait_for(self._channel.drain(), 1)

    async def _open(self) -> FieldIO:
        """First makes safe what an earlier map drove and this one lacks, as a start of the site does."""
        work, io_map = self._work, self._work.plan.contacted
        leftovers = Leftovers(work.history, work.plan.io_map, work.folder)
        await leftovers.find(work.plan.site_file, "")
        retired = [point for point in leftovers.retired if point.device in io_map.devices]
        if names := [name for own in leftovers.pending.values() for name in own]:
            self._channel.send(f"Making safe the {_EARLIER}: {first_few(names, 8)}.")
        if problem := await leftovers.write_once() or leftovers.damage:
            self._not_safe[_EARLIER] = problem
            self._channel.send(f"WARNING: {_EARLIER} are not known to be safe: {problem}")
        return FieldIO(io_map, PERIOD, work.folder, retired)

    async def _test(self, field: FieldIO) -> None:
        procedure, channel, look_at = self._procedure, self._channel, 0
        field.start()
        while not (self._is_ending or channel.closed.is_set() or channel.backlog > _MOST_BACKLOG):
            now = time.monotonic_ns()
            if now >= look_at:
                look_at = now + _LOOK_FOR_SITE
                if any(map(signposts, self._work.rivals)):
                    self._problem = "the site has been started, so the checkout ends"
                    return
            changes, unconfirmed = field.take(now) or Changes(), field.unconfirmed()
            errors = {name: it.error for name, it in field.health().items()} if unconfirmed else {}
            procedure.tick(now, FieldNews(changes, unconfirmed, errors))
            guard = procedure.guard
            field.put([guard.value(name) for name in field.outputs], now + PERIOD, guard.beating)
            while procedure.to_show:
                channel.send(procedure.to_show.pop(0))
            if procedure.is_finished:
                return
            self._tend_chore()
            await asyncio.sleep(PERIOD / SECOND)

    def _tend_chore(self) -> None:
        """A chore runs as a task of its own, so that a slow disk holds up no heartbeat."""
        if self._chore and self._chore.done():
            chore, self._chore, self._procedure.chore = self._chore, None, None
            chore.result()
        elif self._procedure.chore and not self._chore:
            self._chore = asyncio.create_task(self._keep(self._procedure.chore))

    async def _leave_safe(self, field: FieldIO) -> None:
        half_done, drive = self._procedure.break_off(time.monotonic_ns()), self._procedure.guard.drive
        self._channel.send("")
        self._channel.send("Writing the safe values.")
        failed = await field.stop(SAFE_SECONDS if drive else STOP_SECONDS)
        if drive and drive.point.device in failed:
            failed[drive.point.device] += f". {drive.point.name} MAY STILL BE DRIVEN"
        self._not_safe |= failed
        if self._chore:
            await asyncio.wait([self._chore])
        if half_done:
            await self._keep(half_done)
        await self._keep(KeepDriven(drive.point if drive and drive.point.device in failed else None))

    async def _keep(self, chore: KeepResult | KeepDriven) -> None:
        """If the disk does not take it, the checkout ends."""
        problem = await (self._record(chore) if isinstance(chore, KeepResult) else self._note(chore.point))
        if problem:
            self._problem, self._is_ending = self._problem or problem, True

    async def _record(self, it: KeepResult) -> str:
        work, when = self._work, f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        mapping = mapping_of(work.plan.io_map, it.point)
        self._tests.append(PointTest(it.point.name, it.result, it.note, when, work.by, mapping))
        try:
            await asyncio.to_thread(write_record, work.folder, self._tests)
        except OSError as error:
            return f"the record cannot be written in {work.folder}: {error.strerror}"
        return ""

    async def _note(self, driven: Point | None) -> str:
        """Lists `driven` as a left-over output, so that it is made safe after a kill, even with a new map."""
        work, key, unsure = self._work, self._key, {*self._not_safe, *self._work.plan.without}
        names = [name for name in self._owed if work.plan.io_map.outputs[name].device in unsure]
        names += [driven.name] if driven and driven.name not in names else []
        if names == work.history.index.left_over.get(key, []):
            return ""

        def change(index: SiteIndex) -> SiteIndex:
            others = {other: names for other, names in index.left_over.items() if other != key}
            return replace(index, left_over=others | ({key: names} if names else {}))

        await asyncio.to_thread(stop_mark.remove, work.folder)
        site = Site(work.plan.name, work.plan.site_file.absolute(), (), "", self._files)
        return await work.history.update(change, {key: stored_form(site)})

    def _warnings(self, name: str, value: Raw, inputs: Mapping[str, Raw]) -> list[str]:
        unknown = [*self._not_safe, *(f"outputs of {device}" for device in self._work.plan.without)]
        doubts = [f"The {what} are not known to be safe." for what in unknown]
        return [*doubts, *self._work.rules.of_driving(name, value, inputs)]

    def _receive(self, message: Reply | BreakOff) -> None:
        if isinstance(message, Reply):
            self._procedure.answer(message)
        else:
            self._is_ending = True


def _hang_up(sign: socket.socket) -> None:
    with suppress(OSError):
        sign.accept()[0].close()

"""`wayside probe`."""

from __future__ import annotations

import json
import math
import os
import shutil
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from wayside.cli._running import UserOption, client
from wayside.cli._shared import FINDING, JsonOption, SiteArgument, StateOption, duration_of
from wayside.text.diagnostics import InputError, printable
from wayside.text.durations import MILLISECOND, MINUTE, SECOND

if TYPE_CHECKING:
    from wayside.protocols.probing import Asker, Prober
    from wayside.service.control.probing import ProbeRoute

_INTERRUPTED = 130
_MOST_SUGGESTIONS = 8

Places = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PLACE]...",
        help="A tag. For Modbus, a table and wire addresses (holding 100-110, coil 0x10) or a data sheet's "
        "numbers (40101). For OPC UA, a node id or a path (Tank/Level). With --units, a range (1-32).",
        show_default=False,
    ),
]


def command(
    site: SiteArgument,
    device: Annotated[str, typer.Argument(metavar="DEVICE", help="A device of the I/O map.")],
    places: Places = None,
    count: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="How many addresses to read, or the most nodes or elements."),
    ] = None,
    expect: Annotated[
        float | None,
        typer.Option(metavar="VALUE", help="Find the encoding, order and scale that give about this value."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show only this encoding, such as float32.")
    ] = None,
    order: Annotated[
        str | None, typer.Option(metavar="ABCD", help="Show only this byte order: ABCD, CDAB, BADC or DCBA.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Then show each change, until Ctrl-C.")] = False,
    length: Annotated[
        str | None, typer.Option("--for", metavar="TIME", help="Watch for this long, such as 30s.")
    ] = None,
    every: Annotated[str, typer.Option(metavar="TIME", help="The time between a watch's reads.")] = "100ms",
    units: Annotated[
        bool, typer.Option("--units", help="List the unit numbers that answer on this device's bus.")
    ] = False,
    unit: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=255, help="Read this unit of the same bus instead.")
    ] = None,
    timeout: Annotated[
        str | None, typer.Option(metavar="TIME", help="How long to wait for each Modbus reply.")
    ] = None,
    depth: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=32, help="How many levels of OPC UA nodes to list.")
    ] = None,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read a device's raw tables, or browse its OPC UA nodes. It never writes.

    It shows registers in every encoding and byte order, and prints a line to paste into the map. With no
    PLACE it shows what is mapped, or else the start of each table or the top of the node tree. It needs only
    the I/O map. If the site is running, it goes through the running driver. It exits 1 if something could not
    be read or found.
    """
    import asyncio

    from wayside.protocols.probing import ProbeOptions
    from wayside.service.control.probing import ProbeRoute

    if expect is not None and not math.isfinite(expect):
        raise InputError.at(None, f"--expect: {expect} is not a number that a device could hold")
    if units and (watch or length):
        raise InputError.at(None, "--units cannot be watched", "Leave out --watch and --for.")
    waits = None if timeout is None else duration_of("--timeout", timeout, MILLISECOND, MINUTE)
    seconds = math.inf if watch else 0
    if length is not None:
        seconds = duration_of("--for", length, MILLISECOND) / SECOND
    pause = duration_of("--every", every, MILLISECOND) / SECOND
    route = ProbeRoute(client(site, state, user))
    options = ProbeOptions(places or (), count, expect, encoding, order, unit, units, waits, depth)
    report = _ProbeReport(route, route.prober(device, options), as_json, bool(seconds))
    try:
        asyncio.run(report.run(seconds, pause))
    except KeyboardInterrupt:
        if not report.is_shown:
            report.show(interrupted=True)
            raise typer.Exit(_INTERRUPTED) from None
    if not report.ok:
        raise typer.Exit(FINDING)


class _ProbeReport:
    def __init__(self, route: ProbeRoute, prober: Prober, as_json: bool, watching: bool) -> None:
        self._route, self._prober, self._as_json, self._watching = route, prober, as_json, watching
        self.ok = self.is_shown = False

    async def run(self, seconds: float, pause: float) -> None:
        import asyncio

        from wayside.sim.progress import showing_progress

        async with self._route.open(self._prober) as ask:
            with showing_progress("asked") as told:
                await self._prober.read(ask, told)
            self.show()
            if seconds:
                with suppress(TimeoutError):
                    async with asyncio.timeout(None if math.isinf(seconds) else seconds):
                        await self._watch(ask, pause)

    def show(self, interrupted: bool = False) -> None:
        from wayside.protocols.probing import Screen

        prober, is_terminal = self._prober, sys.stdout.isatty()
        has_styles = is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        view = prober.view(Screen(shutil.get_terminal_size((120, 24)).columns, has_styles))
        device, notes = prober.io_map.devices[prober.name], [*self._route.notes, *view.notes]
        problems = [*view.problems, *["the probe was interrupted"] * interrupted]
        self.ok, self.is_shown = not problems, True
        if self._as_json:
            report = {
                "ok": self.ok,
                "device": prober.name,
                "protocol": device.protocol,
                "address": device.url,
                "unit": prober.unit,
                "running": self._route.is_running,
                **view.facts,
                "paste": [suggestion.as_json() for suggestion in view.suggestions],
                "notes": notes,
                "problems": problems,
            }
            print(json.dumps(report, indent=None if self._watching else 2), flush=True)
            return
        unit = "" if prober.unit is None or prober.options.units else f" unit {prober.unit}"
        through = ", through the running site" * self._route.is_running
        print(printable(f"{prober.name}: {device.protocol} at {device.url}{unit}{through}"))
        for line in view.lines:
            print(line)
        if view.suggestions:
            print("\nTo paste under `inputs:` in the map:")
            for it in view.suggestions[:_MOST_SUGGESTIONS]:
                print(printable(f"  {it.line}  # {it.value}"))
        sys.stdout.flush()
        for kind, messages in (("note", notes), ("error", problems)):
            for message in messages:
                print(printable(f"{kind}: {message}"), file=sys.stderr)
        if self._watching and not interrupted:
            print("\nWatching for changes. Ctrl-C ends it.", flush=True)

    async def _watch(self, ask: Asker, pause: float) -> None:
        import asyncio

        from wayside.protocols.probing import Screen

        prober, began = self._prober, time.monotonic()
        before = prober.states()
        while True:
            await asyncio.sleep(max(0, began + pause - time.monotonic()))
            began = time.monotonic()
            await prober.read(ask, lambda *_: None)
            moment = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
            for place, now in prober.states().items():
                if (was := before.get(place)) and was.text == now.text:
                    continue
                before[place] = now
                change = f"{was.text} -> {now.text}" if was else now.text
                line = printable(f"{moment}  {place}  {change}  {now.remark}").rstrip()
                print(json.dumps({"time": moment, **now.facts}) if self._as_json else line, flush=True)
            self.ok = self.ok or not prober.view(Screen()).problems

"""What the demo shows: a live picture on a terminal, and a line for each change anywhere else."""

from __future__ import annotations

import asyncio
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.text import Text

from wayside.demo.picture import Item, Picture, Read, View, plant_items
from wayside.host.logs import LineWriter
from wayside.model.demo import Demo
from wayside.site import Site
from wayside.site.addresses import LOOPBACK, Address
from wayside.site.layout import for_layout
from wayside.site.settings import WebSettings
from wayside.text.diagnostics import printable

_FRAME_SECONDS = 0.12


class Display:
    """A reader who is slow, or a terminal that is paused, does not hold up the simulated devices."""

    def __init__(self, site: Site, read: Read) -> None:
        self._site, self._field = site, for_layout(Picture, site.layout)(site, read)
        self._console = Console(highlight=False)
        self.is_live = self._console.is_interactive and self._console.encoding.startswith("utf")
        self._live = Live(Text(), console=self._console, auto_refresh=False) if self.is_live else None
        self._lines = LineWriter(1)
        self._above: list[Text] = []
        self._header: list[str] = []
        self._said: dict[str, str] = {}
        self._began: float | None = None
        self._frame: RenderableType = Text()
        self._painting: asyncio.Task[None] | None = None
        self._dirty = asyncio.Event()
        self._closing = False

    async def __aenter__(self) -> Self:
        if self._live:
            self._live.start()
            self._painting = asyncio.create_task(self._keep_painting(self._live))
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._live and self._painting:
            self._closing = True
            self._dirty.set()
            await self._painting
            with suppress(OSError):
                self._live.stop()
        self._lines.close()

    def ready(self, user: str, password: str, folder: Path) -> None:
        site, self._began = self._site, time.monotonic()
        header = [f"{site.name} is ready. Ctrl-C stops it."]
        for server in sorted(site.servers.values(), key=lambda server: not isinstance(server, WebSettings)):
            header.append(f"{server.title:7} {server.url(_reachable(server.listen))}")
        header += [
            f"Login   {user}, password {password} (an operator, for this run only)",
            f"State   {folder}",
        ]
        if not (self._field.moves or site.has_plant):
            how = "from the panel" if WebSettings.key in site.servers else "with `wayside force`"
            header.append(f"Nothing here moves by itself. Work the inputs {how}.")
        self._header = [printable(line) for line in header]
        if not self._live:
            self._lines.write("\n".join(self._header))

    def say(self, sentence: str) -> None:
        line = printable(sentence)
        if self._began is not None:
            minutes, seconds = divmod(int((time.monotonic() - self._began) * 10), 600)
            line = f"{minutes:3}:{seconds / 10:04.1f}  {line}"
        self._show(Text(line))

    def log(self, line: str) -> None:
        self._show(Text(line, "dim"))

    async def run(self, field: Demo) -> None:
        while True:
            self.draw(field.view)
            await asyncio.sleep(_FRAME_SECONDS)

    def draw(self, view: View) -> None:
        if self._began is None:
            return
        equipment = [*self._field.items(view), *plant_items(view)]
        if self._live:
            self._frame = self._picture(equipment, view)
            self._dirty.set()
            return
        for item in equipment:
            if self._said.get(item.name) != item.words:
                self._said[item.name] = item.words
                self.say(f"{item.name}: {item.words}")

    def _show(self, line: Text) -> None:
        if self._live:
            self._above = [*self._above[-200:], line]
            self._dirty.set()
        else:
            self._lines.write(line.plain)

    async def _keep_painting(self, live: Live) -> None:
        while self._dirty.is_set() or not self._closing:
            await self._dirty.wait()
            self._dirty.clear()
            above, self._above = self._above, []
            await asyncio.to_thread(self._paint, live, above, self._frame)

    def _paint(self, live: Live, above: list[Text], frame: RenderableType) -> None:
        with suppress(OSError):  # The terminal has been closed, and SIGHUP is on its way.
            live.update(frame, refresh=not above)
            if above:
                self._console.print(*above, sep="\n")

    def _picture(self, equipment: list[Item], view: View) -> RenderableType:
        width, height = self._console.size
        top = [Text(), Text(self._header[0], "bold"), *map(Text, self._header[1:]), Text()]
        top += self._field.lines(view, width)
        top += [Text(f"fault: {printable(fault)}", "bold red") for fault in view.get("faults", ())]
        room = max(3, height - len(top) - 1)
        return Group(*top, *fitted(equipment, width, room))


def fitted(equipment: list[Item], width: int, room: int) -> list[Text]:
    """At most `room` lines. If that is tight, items are terse and side by side, and busy ones win."""
    crowded = len(equipment) > room
    names = max((len(item.name) for item in equipment), default=0)
    pictures = max((len(item.picture) for item in equipment), default=0)
    cells = []
    for item in equipment:
        words = printable(item.words.split(",")[0] if crowded else item.words)
        gap = " " * (pictures - len(item.picture) + 1)
        cells.append(
            Text.assemble(
                printable(item.name).ljust(names + 2), item.picture, gap, (words, "bold" * item.busy)
            )
        )
    across = max(1, (width + 3) // (max(map(len, cells)) + 3)) if crowded else 1
    rest = []
    if len(cells) > room * across:
        shown = sorted(range(len(cells)), key=lambda n: not equipment[n].busy)[: (room - 1) * across]
        rest = [Text(f"{len(cells) - len(shown)} more would fit in a larger window", "dim")]
        cells = [cells[n] for n in sorted(shown)]
    for cell in cells:
        cell.truncate(width // across - 1, overflow="ellipsis", pad=across > 1)
    down = -(-len(cells) // across)
    return [*(Text(" ").join(cells[row::down]) for row in range(down)), *rest]


def _reachable(listen: Address) -> Address:
    return Address(LOOPBACK, listen.port) if listen.host in ("0.0.0.0", "::") else listen

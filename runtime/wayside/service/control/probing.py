"""How `wayside probe` reaches a device: through the site if that runs, and otherwise by itself."""

from __future__ import annotations

import asyncio
import os
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

from wayside.host.state_folder import is_locked, state_folder
from wayside.lang.front_ends import is_logic_file
from wayside.protocols.probing import Asker, ProbeOptions, Prober
from wayside.service.control.client import Client
from wayside.service.control.sockets import signposts
from wayside.site.files import beside
from wayside.site.loader import map_source
from wayside.site.map.io_map import IoMap
from wayside.site.map.protocol import protocol_of
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import InputError, Source, unknown
from wayside.text.durations import format_duration

_SECONDS_BETWEEN_LOOKS = 0.2


class ProbeRoute:
    """Raises InputError if the map does not load, or if the site may be running and cannot be asked."""

    def __init__(self, client: Client) -> None:
        self._client = client = replace(client, site_file=_site_of(client.site_file))
        if is_logic_file(client.site_file):
            hint = "Name a site, or an I/O map's YAML file."
            raise InputError.at(None, f"{client.site_file} is logic alone, and has no devices", hint)
        self._folder = state_folder(client.site_file, client.state)
        self.notes: list[str] = []
        self.is_running = self._may_be_running()
        self.io_map = self._running_map() if self.is_running else read_io_map(map_source(client.site_file))

    def prober(self, name: str, options: ProbeOptions) -> Prober:
        name, devices = name.lower(), self.io_map.devices
        if self.is_running and name not in devices and name in self._devices_on_disk():
            hint = "Stop or restart the site. Or, if it shares a bus with a device that runs, use --unit."
            raise InputError.at(None, f"`{name}` is in the map on disk, but not in the one that runs", hint)
        if mistakes := list(unknown("device", name, devices, None)):
            raise InputError(mistakes)
        protocol = protocol_of(devices[name])
        if not protocol.prober:
            raise InputError.at(None, f"`{name}` is {protocol.a_title} device, which cannot be probed")
        if self.is_running and (options.timeout or 0) > (longest := devices[name].timeout):
            options = replace(options, timeout=longest)
            self.notes.append(
                f"a running site waits only for the device's `timeout`, {format_duration(longest)}"
            )
        prober: Prober = resolve_name(protocol.prober)(name, self.io_map, options)
        return prober

    @asynccontextmanager
    async def open(self, prober: Prober) -> AsyncIterator[Asker]:
        looked = time.monotonic()

        async def through_the_site(query: str) -> str:
            reply = await asyncio.to_thread(self._client.ask, "probe", name=prober.name, query=query)
            return str(reply["answer"])

        async def until_the_site_starts(query: str) -> str:
            nonlocal looked
            if time.monotonic() - looked > _SECONDS_BETWEEN_LOOKS:
                looked = time.monotonic()
                # Not by the folder's lock: to try that can make the start fail.
                if signposts(self._client.site_file):
                    hint = "Run the probe again. It will go through the site."
                    raise InputError.at(None, "the site has started, and needs the device", hint)
            return await directly(query)

        if self.is_running:
            yield through_the_site
        else:
            async with prober.connect(self._folder) as directly:
                yield until_the_site_starts

    def _may_be_running(self) -> bool:
        if signposts(self._client.site_file):
            return True
        try:
            self._folder.stat()
        except (FileNotFoundError, NotADirectoryError):
            return False
        except OSError:
            return True
        return is_locked(self._folder)

    def _running_map(self) -> IoMap:
        if self._client.state and not (self._folder.is_dir() and is_locked(self._folder)):
            hint = "Leave out --state, or name the folder that it runs in."
            raise InputError.at(None, f"the site is running, but not in {self._folder}", hint)
        if not self._client.is_answering():
            raise InputError.at(
                None,
                f"the site may be running in {self._folder}, but cannot be asked, so nothing was read",
                "Use sudo if that folder is not yours. Otherwise wait for the site to start or for a "
                "checkout to end, or stop it.",
            )
        reply = self._client.ask("probe")
        if not reply["map"]:
            return IoMap()
        running = Source(**reply["map"])
        on_disk = None
        with suppress(InputError):
            on_disk = map_source(self._client.site_file).text
        if on_disk != running.text:
            self.notes.append("the map on disk is not the one that runs. This shows the one that runs")
        if reply["simulated"]:
            self.notes.append("the site is a demo, so this is a simulated device")
        return read_io_map(running)

    def _devices_on_disk(self) -> list[str]:
        try:
            return list(read_io_map(map_source(self._client.site_file)).devices)
        except InputError:
            return []


def _site_of(file: Path) -> Path:
    """A map's own file stands for the site beside it that names it, since that may be running."""
    with suppress(InputError, OSError):
        if (site := beside(file.parent, "site")) and os.path.samefile(map_source(site).name, file):  # noqa: PTH121
            return site
    return file

"""Runs over real loopback sockets and pseudo-terminals, in real time, several at once in one event loop."""

import asyncio
import contextlib
import time
from pathlib import Path

from tests.protocols.campaign.devices.real_opcua import RealServer
from tests.protocols.campaign.devices.terminal import Terminal
from tests.protocols.campaign.play import crash_text, model_of, perform
from tests.protocols.campaign.scanning import ScannedSite
from tests.protocols.campaign.seams import opcua_in_this_process
from tests.protocols.campaign.trace import Trace
from tests.support import free_port

# The loop has stood still if a sleep of `_WATCH` seconds takes `_STALL` longer.
_WATCH, _STALL = 0.005, 0.025


async def play_all(plans, at_once, real_servers=0, folder=None):
    """Gives their traces. An OPC UA device is a real server if one is free, and otherwise the model.

    The links to serial ports are made in `folder`.
    """
    servers = [await RealServer.start() for _ in range(real_servers)]
    stage = _Stage(list(servers), asyncio.Semaphore(at_once), folder)
    watch = asyncio.create_task(stage.watch())
    try:
        with opcua_in_this_process(stage.models):
            return await asyncio.gather(*map(stage.play, plans))
    finally:
        watch.cancel()
        for server in servers:
            await server.stop()


class _Stage:
    def __init__(self, free_servers, places, folder):
        self.models = {}
        self._free_servers, self._places, self._folder = free_servers, places, folder
        self._running = set()

    async def watch(self):
        while True:
            before = time.monotonic()
            await asyncio.sleep(_WATCH)
            if (took := time.monotonic() - before) > _WATCH + _STALL:
                for trace in self._running:
                    trace.stalls.append((trace.now() - 1000 * took, trace.now()))

    async def play(self, plan):
        async with self._places, contextlib.AsyncExitStack() as stack:
            ports = {
                it.name: str(self._folder / f"{plan.seed}-{it.name}") if it.on_a_port else free_port()
                for it in plan.stations
            }
            site, trace = ScannedSite(plan, ports), Trace(plan, real=True)
            self._running.add(trace)
            stack.callback(self._running.remove, trace)
            devices = [model_of(station, trace) for station in plan.stations]
            for device in devices:
                await self._serve(device, ports[device.station.name], stack)
                stack.callback(device.end)
            try:
                await perform(site, devices, trace)
            except Exception as error:  # noqa: BLE001
                trace.crashes.append(crash_text({"exception": error}))
            await asyncio.sleep(2 * _WATCH)  # A stall at the very end must be seen too.
            return trace

    async def _serve(self, device, port, stack):
        if device.station.on_a_port:
            stack.callback(Terminal(device, Path(port)).close)
        elif device.station.protocol == "modbus":
            listener = await asyncio.get_running_loop().create_server(device.accept, "127.0.0.1", port)
            stack.callback(listener.close)
        elif self._free_servers:
            server = self._free_servers.pop()
            stack.callback(self._free_servers.append, server)
            await stack.enter_async_context(server.serving(device, port))
        else:
            self.models[port] = device

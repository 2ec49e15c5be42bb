"""`wayside demo`: simulated devices and traffic in this process, and the real service run against them."""

from __future__ import annotations

import asyncio
import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import AsyncExitStack, ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

import uvloop

from wayside.demo.display import Display
from wayside.demo.live import LiveField
from wayside.demo.panel_link import DemoHost
from wayside.engine.plant import CompiledPlant, compile_with_field, plant_of
from wayside.host.children import Child, describe_exit
from wayside.host.clock import PRIORITY, claim_realtime, ready_threads
from wayside.host.logs import readable
from wayside.host.signals import admit_signals, ignore_signals
from wayside.host.state_folder import lock_state
from wayside.lang.types import Raw
from wayside.protocols.simulated import SimulatedDevices
from wayside.service.control.sockets import listen_at
from wayside.service.messages import DemoSetup
from wayside.service.server.demo_link import ATTENDANT, DEMO_USER, SOCKET
from wayside.site import IoMap, Site, load_site
from wayside.site.addresses import LOOPBACK, Address, SerialPort
from wayside.site.map.devices import Device
from wayside.site.map.io_map import Point
from wayside.site.shipped import shipped_sites
from wayside.text.diagnostics import InputError

#: The shipped site whose folder holds a file of this name is the one shown by default.
DEFAULT_MARK = "DEMO"

_FIRST_UNPRIVILEGED_PORT = 1024
# Real devices answer on time however busy this computer is, so their stand-ins should too.
_PRIORITY = PRIORITY // 2
_STOP_SECONDS = 15.0


def run_demo(spec: str | None, state: Path | None) -> int:
    """Run until Ctrl-C, and return the exit status. Without `state`, nothing is kept."""
    spec = spec or str(default_site())
    site = load_site(spec)
    plant = plant_of(compile_with_field(site).image) if site.has_plant else None
    with ExitStack() as stack:
        folder = state or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="wayside-demo-")))
        try:
            return uvloop.run(_demo(spec, site, plant, folder.expanduser().absolute()))
        finally:
            ignore_signals()


def default_site() -> Path:
    folders = sorted(shipped_sites().values(), key=lambda folder: not (folder / DEFAULT_MARK).exists())
    if not folders:
        raise InputError.at(None, "no sites are installed with this copy of wayside", "Name a site.")
    return folders[0]


def stand_ins(io_map: IoMap) -> IoMap:
    """The map with every device at an address on this computer, so that a demo never reaches real equipment.

    A device that is on loopback already stays where it is. A serial port never does.
    """
    moved: dict[Address | SerialPort, Address | SerialPort] = {}
    devices: dict[str, Device] = {}
    with ExitStack() as reserved:
        for name, device in io_map.devices.items():
            at = device.address
            if isinstance(at, SerialPort):
                # The simulated bus makes its link there, and removes it.
                link = Path(tempfile.gettempdir(), f"wayside-demo-{secrets.token_hex(4)}-serial")
                moved.setdefault(at := at.canonical, SerialPort(str(link)))
            elif at not in moved and not (at.is_loopback and at.port >= _FIRST_UNPRIVILEGED_PORT):
                free = reserved.enter_context(socket.create_server((LOOPBACK, 0)))
                moved[at] = Address(LOOPBACK, free.getsockname()[1])
            devices[name] = device.stand_in(moved.get(at, at))
    return replace(io_map, devices=devices)


async def _demo(spec: str, site: Site, plant: CompiledPlant | None, folder: Path) -> int:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    admit_signals()
    ready_threads(_PRIORITY)
    setup = DemoSetup(stand_ins(site.io_map), secrets.token_hex(6))
    async with AsyncExitStack() as stack:
        # The service takes the lock for good. This is so that a running site's folder is left untouched.
        lock = lock_state(folder)
        try:
            listener = stack.enter_context(listen_at(folder / SOCKET))
        except OSError as error:
            raise InputError.at(None, f"cannot make a socket in {folder}: {error.strerror}") from None
        finally:
            os.close(lock)
        devices = await stack.enter_async_context(SimulatedDevices(setup.io_map))
        host = DemoHost()
        field = LiveField(site, devices, lambda line: display.say(line), host.press, compiled=plant)
        display: Display = await stack.enter_async_context(Display(site, field.read))
        replies: asyncio.Queue[object] = asyncio.Queue()
        display.say(f"Starting {site.name} against simulated devices")
        logs = subprocess.PIPE if display.is_live and sys.stderr.isatty() else None
        service = await Child.start("wayside.demo.service_process", replies.put_nowait, stderr=logs)
        service.channel.send((spec, folder, setup))
        claim_realtime(_PRIORITY)
        helpers = [asyncio.create_task(job) for job in (field.run(), host.serve(listener, field))]
        relay = asyncio.create_task(_relay(service.process.stderr, display))
        enders = [asyncio.create_task(event.wait()) for event in (stop, service.channel.closed)]
        reply = asyncio.create_task(replies.get())
        try:
            await asyncio.wait([reply, *enders, *helpers], return_when=asyncio.FIRST_COMPLETED)
            if reply.done():
                if isinstance(problem := reply.result(), InputError):
                    raise problem
                field.start_traffic()
                display.ready(DEMO_USER, setup.password, folder)
                helpers.append(asyncio.create_task(display.run(field)))
                await asyncio.wait([*enders, *helpers], return_when=asyncio.FIRST_COMPLETED)
        finally:
            service.process.terminate()
            status = await service.end(_STOP_SECONDS)
            await asyncio.wait([relay], timeout=1)
            for task in (reply, relay, *enders, *helpers):
                task.cancel()
        for helper in helpers:
            if helper.done() and not helper.cancelled():
                helper.result()
        field.tick()
        display.draw(field.view)
        if status != 0 and (reply.done() or not stop.is_set()):
            display.say(f"The service ended with {describe_exit(status)}")
            return 1
        unsafe = [
            name for name, point in site.io_map.outputs.items() if not _is_safe(point, devices.get(name))
        ]
        display.say(
            f"Stopped. Not at their safe values: {', '.join(unsafe)}"
            if unsafe
            else "Stopped. The outputs are safe."
        )
        return 0


def _is_safe(point: Point, value: Raw) -> bool:
    if isinstance(value, float) and isinstance(point.safe, float):
        return abs(value - point.safe) <= abs(point.scale) / 2  # The wire holds it only to the nearest step.
    return value == point.safe or point.heartbeat is not None


async def _relay(pipe: IO[bytes] | None, display: Display) -> None:
    """Show the service's log above the live picture, which it would otherwise tear."""
    if pipe is None:
        return
    reader = asyncio.StreamReader(limit=2**24)
    await asyncio.get_running_loop().connect_read_pipe(lambda: asyncio.StreamReaderProtocol(reader), pipe)
    async for data in reader:
        line = data.decode("utf-8", "replace").rstrip()
        with suppress(ValueError, TypeError, KeyError):
            record = json.loads(line)
            # The picture tells these already.
            if record["event"] in ("running", "web panel", "stopped") or record.get("user") == ATTENDANT.name:
                continue
            line = readable(record)
        display.log(line)

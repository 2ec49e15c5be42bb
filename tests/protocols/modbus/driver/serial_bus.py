"""A serial bus made of pseudo-terminals, with a libmodbus process for each unit."""

import asyncio
import contextlib
import os
import subprocess
import time
import tty
from functools import partial

from tests.support import free_port


class Terminal:
    """Others open `path`. What they write is given to `received`."""

    def __init__(self, received):
        self.far, self.near = os.openpty()
        tty.setraw(self.near)
        self.path = os.ttyname(self.near)
        asyncio.get_running_loop().add_reader(self.far, lambda: received(os.read(self.far, 4096)))

    def write(self, data):
        os.write(self.far, data)

    def close(self):
        asyncio.get_running_loop().remove_reader(self.far)
        os.close(self.far)
        os.close(self.near)


class SerialBus:
    """The master reaches it at the link `path`, or through a converter on the loopback `port`.

    A unit hears only its own requests. After another's, libmodbus would take the next frame for the reply.
    `traffic` has the time, "request" or "reply", and the bytes. A request is timed after it came and a reply
    before it goes, so a silence between them is never underestimated.
    """

    def __init__(self, program, path, units=(1,), echoes=False):
        self.path, self.port, self.echoes = path, free_port(), echoes
        self.dead, self.traffic, self.adapter = set(), [], None
        self._program, self._numbers, self._units = program, units, {}
        self._send = lambda data: None

    async def __aenter__(self):
        self._stack = stack = contextlib.ExitStack()
        for number in self._numbers:
            unit = self._units[number] = stack.enter_context(contextlib.closing(Terminal(self._reply)))
            command = [self._program, unit.path, str(number)]
            process = stack.enter_context(subprocess.Popen(command, stdin=-1, stdout=-1))
            assert process.stdout.readline() == b"ready\n"
        converter = partial(_Converter, self._request, stack)
        server = await asyncio.get_running_loop().create_server(converter, "127.0.0.1", self.port)
        stack.callback(server.close)
        stack.callback(self.unplug)
        self.plug_in()
        return self

    async def __aexit__(self, *_):
        self._stack.close()

    def entry(self, unit=1, more="", converter=False):
        where = f"protocol: modbus-rtu-over-tcp, host: 127.0.0.1, port: {self.port}"
        where = where if converter else f"protocol: modbus-rtu, serial: {self.path}"
        return f"{{{where}, unit: {unit}, {more or 'timeout: 5s, stale_after: 20s'}}}"

    def plug_in(self):
        self.adapter = adapter = Terminal(lambda data: self._request(data, adapter.write))
        self.path.symlink_to(adapter.path)

    def unplug(self):
        if self.adapter:
            self.path.unlink()
            self.adapter.close()
            self.adapter, self._send = None, lambda data: None

    def frames(self, kind, unit=None):
        return [data for _, its, data in self.traffic if its == kind and unit in (None, data[0])]

    def _request(self, data, send):
        self.traffic.append((time.monotonic(), "request", data))
        self._send = send
        if self.echoes:
            send(data)
        if data[0] in self._units.keys() - self.dead:
            self._units[data[0]].write(data)

    def _reply(self, data):
        self.traffic.append((time.monotonic(), "reply", data))
        self._send(data)


class _Converter(asyncio.Protocol):
    def __init__(self, request, stack):
        self._request, self._stack = request, stack

    def connection_made(self, transport):
        self._transport = transport
        self._stack.callback(transport.close)

    def data_received(self, data):
        self._request(data, lambda reply: self._transport.is_closing() or self._transport.write(reply))

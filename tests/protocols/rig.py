"""A scan loop with no logic, and a Modbus device that can be made to misbehave."""

import asyncio
import contextlib
import struct
import textwrap
import time

from tests.support import free_port, until
from wayside.protocols.field import FieldIO
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.simulator import ModbusUnit
from wayside.protocols.readings import InputQuality
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import Source

PERIOD = 0.01
#: For the stop of a test whose device cannot confirm it. A stop tries for all its time.
BRIEFLY = 0.05
HANG_UP = object()


def io_map(text):
    return read_io_map(Source("map.yaml", "format: 1\n" + textwrap.dedent(text)))


class Scanner:
    """`seen` is what logic would see, and `outputs` is what it would set."""

    def __init__(self, text, state=None, period=PERIOD, stop_seconds=20):
        self.map = io_map(text)
        self.period = period
        self.field = FieldIO(self.map, int(period * 1e9), state)
        self.seen = {name: point.safe for name, point in self.map.inputs.items()}
        self.seen |= {f"{name}_ok": False for name in self.map.devices}
        self.quality = dict.fromkeys(self.map.inputs, InputQuality.STALE)
        self.outputs = {name: point.safe for name, point in self.map.outputs.items()}
        self.history, self.conditions, self.notices = [], [], []
        self.running = True
        self.scans = 0
        self.stop_seconds, self.unconfirmed = stop_seconds, None

    async def __aenter__(self):
        self.field.start()
        self._task = asyncio.create_task(self._scan())
        return self

    async def __aexit__(self, *_):
        self._task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await self._task
        self.unconfirmed = await self.field.stop(self.stop_seconds)

    @property
    def ended(self):
        return self._task.done()

    async def _scan(self):
        catching_up = 0
        while True:
            now = time.monotonic_ns()
            if not catching_up and (changes := self.field.take(now)):
                self.seen |= changes.values
                self.history += changes.values.items()
                self.quality |= changes.quality
                self.conditions += changes.conditions
                self.notices += changes.notices
            self.scans += not catching_up
            values = tuple(self.outputs[name] for name in self.field.outputs)
            self.field.put(values, now + int(self.period * 1e9), self.running)
            await asyncio.sleep(self.period)
            # When the whole test stood still, so did its devices. That is no fault of theirs.
            stood_still = time.monotonic_ns() - now > (self.period + 0.05) * 1e9
            catching_up = 5 if stood_still else max(0, catching_up - 1)

    async def until(self, condition=None, **values):
        """Seconds of scanning until it held. A slow machine scans less, so that is never an overestimate."""
        start = self.scans
        await until(condition or (lambda: values.items() <= self.seen.items()))
        return (self.scans - start) * self.period

    async def scan_for(self, seconds):
        end = self.scans + seconds / self.period
        await until(lambda: self.scans >= end)

    def edges(self, key):
        return [condition.active for condition in self.conditions if condition.key == key]

    def message(self, key):
        return next(condition.message for condition in self.conditions if condition.key == key)


def frame(number, unit, message):
    return struct.pack(">HHHB", number, 0, len(message) + 1, unit) + message


class Device:
    """`tamper(number, unit, request, reply)` gives what to send in place of the reply's frame.

    That is bytes, HANG_UP, a number of seconds to wait, or a list of those.
    """

    def __init__(self, units=(1,), most_connections=None, newest_wins=False):
        self.port = free_port()
        self.units = {unit: ModbusUnit() for unit in units}
        self.tamper = None
        self.refuse = lambda unit, request: None
        self.requests = []
        self._most, self._newest_wins = most_connections, newest_wins
        self._clients = {}

    def entry(self, unit=1, more="", stale_after="300ms"):
        return (
            f"{{protocol: modbus-tcp, host: 127.0.0.1, port: {self.port}, unit: {unit}, "
            f"timeout: 100ms, stale_after: {stale_after}, {more}}}"
        )

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._accept, "127.0.0.1", self.port)
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for task, writer in list(self._clients.items()):
            writer.close()
            task.cancel()

    def set_input(self, address, value, unit=1):
        self.units[unit].store_bits(Table.DISCRETE_INPUT, address, 1, value)

    def coil(self, address, unit=1):
        return bool(self.units[unit].bits[Table.COIL] >> address & 1)

    def set_holding(self, address, layout, *values):
        struct.pack_into(layout, self.units[1].registers[Table.HOLDING_REGISTER], 2 * address, *values)

    def holding(self, address):
        return struct.unpack_from(">H", self.units[1].registers[Table.HOLDING_REGISTER], 2 * address)[0]

    def _accept(self, reader, writer):
        if len(self._clients) == self._most:
            if not self._newest_wins:
                writer.close()
                return
            self._clients.popitem()[1].close()
        self.accepted_at = time.monotonic()
        task = asyncio.create_task(self._serve(reader, writer))
        self._clients[task] = writer
        task.add_done_callback(lambda _: self._clients.pop(task, None))

    async def _serve(self, reader, writer):
        with contextlib.closing(writer), contextlib.suppress(asyncio.IncompleteReadError, OSError):
            while not writer.is_closing():
                number, _, length, unit = struct.unpack(">HHHB", await reader.readexactly(7))
                request = await reader.readexactly(length - 1)
                self.requests.append(request)
                await self.deliver(writer, number, unit, request, await self.reply_to(unit, request))

    async def reply_to(self, unit, request):
        code = self.refuse(unit, request)
        return bytes([request[0] | 0x80, code]) if code else self.units[unit].answer(request)

    async def deliver(self, writer, number, unit, request, reply):
        steps = self.tamper(number, unit, request, reply) if self.tamper else None
        steps = frame(number, unit, reply) if steps is None else steps
        for step in steps if isinstance(steps, list) else [steps]:
            if step is HANG_UP:
                writer.close()
            elif isinstance(step, float):
                await asyncio.sleep(step)
            else:
                writer.write(step)

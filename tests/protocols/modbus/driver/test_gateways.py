"""A gateway with one serial bus, whose dead units are slower to fail than the timeout. In virtual time."""

import asyncio
import struct
import time

import pytest

from tests.protocols.campaign.seams import virtual_time
from tests.protocols.campaign.virtual import VirtualLoop
from tests.protocols.rig import frame, io_map
from tests.support import slow
from wayside.protocols.field import STOP_SECONDS, FieldIO
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.simulator import ModbusUnit
from wayside.text.durations import MILLISECOND

PERIOD = 50 * MILLISECOND


class Link(asyncio.Protocol):
    def __init__(self, serve):
        self._serve = serve

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        self._serve(self, data)


class Gateway:
    """While its bus is taken, it `queues` a request, `forgets` it if the client leaves, or says `busy`."""

    def __init__(self, kind, count, fails_in):
        self.kind, self.fails_in, self.dead = kind, fails_in, set()
        self.units, self.asked = {n: ModbusUnit() for n in range(1, count + 1)}, []
        self._bus, self._tasks = asyncio.Lock(), set()

    def text(self, coils):
        entries = ", ".join(f"u{n}: {{host: 127.0.0.1, unit: {n}}}" for n in self.units)
        inputs = ", ".join(f"i{n}: {{device: u{n}, discrete_input: 0}}" for n in self.units)
        outputs = ", ".join(f"q{n}_{c}: {{device: u{n}, coil: {c}}}" for n in self.units for c in coils)
        return f"devices: {{{entries}}}\ninputs: {{{inputs}}}\noutputs: {{{outputs}}}"

    def left_on(self):
        return [n for n, unit in self.units.items() if n not in self.dead and unit.bits[Table.COIL]]

    def connect(self):
        return Link(lambda link, data: self._tasks.add(asyncio.create_task(self._serve(link, data))))

    async def _serve(self, link, data):
        (number, _, _, unit), request = struct.unpack(">HHHB", data[:7]), data[7:]
        self.asked.append((unit, request))
        if self._bus.locked() and self.kind == "busy":
            return link.transport.write(frame(number, unit, bytes([request[0] | 0x80, 6])))
        async with self._bus:
            if not (self.kind == "forgets" and link.transport.is_closing()):
                dead = unit in self.dead
                await asyncio.sleep(self.fails_in if dead else 0.02)
                reply = bytes([request[0] | 0x80, 11]) if dead else self.units[unit].answer(request)
                link.transport.write(frame(number, unit, reply))
        return None


async def scan(field, seconds, values, running=True):
    for _ in range(round(seconds * 1e9 / PERIOD)):
        field.take(now := time.monotonic_ns())
        field.put(values, now + PERIOD, running)
        await asyncio.sleep(PERIOD / 1e9)


def play(gateway, story, coils=(0, 10)):
    async def run():
        field = FieldIO(io_map(gateway.text(coils)), PERIOD)
        field.start()
        await scan(field, 2, [True] * len(field.outputs))
        assert gateway.left_on() == list(gateway.units)
        await story(field)

    loop = VirtualLoop()
    loop.listeners[502] = gateway.connect
    with virtual_time(loop):
        try:
            loop.run_until_complete(run())
        finally:
            loop.abandon()


def healthy_left_on(kind, fails_in, dead, healthy, dead_for):
    gateway = Gateway(kind, dead + healthy, fails_in)

    async def story(field):
        gateway.dead = set(range(1, dead + 1))
        await scan(field, dead_for, [True] * len(field.outputs))
        await field.stop(STOP_SECONDS)

    play(gateway, story)
    return gateway.left_on()


KINDS = ["queues", "forgets", "busy"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("fails_in", "dead", "healthy"), [slow(1, 2, 2), (1, 5, 2), slow(2, 3, 1), slow(2, 3, 3)]
)
def test_a_stop_reaches_the_healthy_units_beside_some_that_have_long_been_dead(kind, fails_in, dead, healthy):
    for dead_for in (30, 30.7, 31.4, 32.1, 41):
        assert healthy_left_on(kind, fails_in, dead, healthy, dead_for) == []


@pytest.mark.parametrize("kind", KINDS)
def test_a_stop_reaches_the_healthy_units_whenever_others_have_died(kind):
    for dead_for in (0, 0.3, 0.8, 1.5, 2.2, 3):
        assert healthy_left_on(kind, 0.4, 3, 3, dead_for) == []
        assert healthy_left_on(kind, 1, 1, 2, dead_for) == []


def test_a_change_does_not_wait_behind_the_refresh_of_another_unit():
    gateway = Gateway("queues", 2, 1)

    async def story(field):
        await scan(field, 0.3, [True] * 20)
        gateway.asked.clear()
        await scan(field, 1, [False] * 10 + [True] * 10)
        writes = "".join(str(unit) for unit, request in gateway.asked if request[0] == 5)
        assert writes[writes.index("1") :][:11].count("2") <= 1
        assert gateway.left_on() == [2]

    play(gateway, story, coils=range(0, 100, 10))

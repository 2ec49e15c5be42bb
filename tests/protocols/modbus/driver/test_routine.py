"""The routine must put the same bytes on the wire as the long way, at the same moments.

The campaign's sites are seldom at rest for long enough to leap, so these are quieter.
"""

import asyncio
import random
import time
from collections import Counter

from tests.protocols.campaign.seams import virtual_time
from tests.protocols.campaign.virtual import VirtualLoop
from tests.protocols.rig import io_map
from wayside.protocols.field import FieldIO
from wayside.protocols.modbus.driver.routine import ModbusRoutine
from wayside.protocols.modbus.header import framed
from wayside.protocols.modbus.simulator import ModbusUnit
from wayside.text.durations import MILLISECOND

PERIOD = 10 * MILLISECOND
MAP = io_map("""
    devices: {d: {host: 127.0.0.1, port: 5020, timeout: 50ms, stale_after: 200ms}}
    inputs:
      shows_up: {device: d, coil: 0}
      shows_speed: {device: d, holding_register: 0, type: INT}
    outputs:
      up: {device: d, coil: 0}
      down: {device: d, coil: 1}
      lamp: {device: d, coil: 2, safe: true}
      alive: {device: d, coil: 3, heartbeat: 300ms}
      alone: {device: d, coil: 20}
      speed: {device: d, holding_register: 0, type: INT}
      flow: {device: d, holding_register: 1, type: REAL, encoding: int16, scale: 2}
""")


class Unsteady(asyncio.Protocol):
    """It is sometimes slow, and now and then silent, busy, wrong or gone."""

    def __init__(self, unit, dice, log):
        self._unit, self._dice, self._log = unit, dice, log

    def connection_made(self, transport):
        self._transport = transport

    def data_received(self, data):
        self._log.append((time.monotonic_ns(), data))
        reply = self._unit.answer(data[7:])
        mishap = self._dice.randrange(300)
        if mishap == 0:
            self._transport.close()
        elif mishap > 1:
            error = bytes([data[7] | 0x80])
            reply = {2: error + b"\6", 3: error + b"\4", 4: reply[:-1]}.get(mishap, reply)
            delay = 0.025 if mishap % 20 == 5 else 0.0003
            frame = framed(int.from_bytes(data[:2]), data[6], reply)
            asyncio.get_running_loop().call_later(delay, self._transport.write, frame)


async def scan(dice, log):
    field = FieldIO(MAP, PERIOD)
    values = {name: MAP.outputs[name].safe for name in field.outputs}
    field.start()
    for number in range(dice.randrange(300, 350)):
        log.append(field.take(now := time.monotonic_ns()))
        for name in dice.sample(field.outputs, dice.choice((0, 0, 1, 1, 2)) * (number < 200)):
            values[name] = not values[name] if isinstance(values[name], bool) else dice.randrange(4)
        field.put(tuple(values.values()), now + PERIOD, running=number not in range(150, 155))
        if dice.random() < 0.05:
            field.rewrite([MAP.outputs["lamp"]])
        await asyncio.sleep(0.01)
    log += [await field.stop(), field.drain(), field.health()]


def play(seed):
    loop, unit, dice, log = VirtualLoop(), ModbusUnit(), random.Random(seed), []
    loop.listeners[5020] = lambda: Unsteady(unit, dice, log)
    with virtual_time(loop):
        loop.run_until_complete(scan(random.Random(-seed), log))
        loop.abandon()
    return log


def test_leaps_and_the_ends_of_routines_change_nothing_on_the_wire(monkeypatch):
    catch_up, leap, met = ModbusRoutine.catch_up, ModbusRoutine.leap, Counter()

    def counted_leap(routine, values):
        met["leaps"] += (leapt := leap(routine, values))
        return leapt

    def counted_catch_up(routine):
        met["caught up"] += bool(routine._leap)
        catch_up(routine)

    monkeypatch.setattr(ModbusRoutine, "leap", counted_leap)
    monkeypatch.setattr(ModbusRoutine, "catch_up", counted_catch_up)
    short = [play(seed) for seed in range(12)]
    assert met["leaps"] > 300 and met["caught up"] > 20
    monkeypatch.setattr(ModbusRoutine, "begin", lambda *_: None)
    for seed, log in enumerate(short):
        assert log == play(seed), f"seed {seed}"

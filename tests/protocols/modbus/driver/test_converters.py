"""Units behind a gateway or a serial converter, over real sockets."""

import asyncio

from tests.protocols.modbus.driver.meters import READINGS, meter, more_requests, span
from tests.protocols.rig import Device, Scanner, frame, io_map
from wayside.protocols.field import FieldIO
from wayside.protocols.modbus.address import Table
from wayside.text.durations import SECOND


class SerialGateway(Device):
    """It queues every request for one bus, which a dead unit holds for `hold` seconds."""

    def __init__(self, units, hold):
        super().__init__(units)
        self.dead, self.hold, self.most_waiting = set(), hold, 0
        self._bus, self._waiting = asyncio.Lock(), 0

    async def reply_to(self, unit, request):
        self._waiting += 1
        self.most_waiting = max(self.most_waiting, self._waiting)
        async with self._bus:
            await asyncio.sleep(self.hold if unit in self.dead else 0.002)
            self._waiting -= 1
            return (
                bytes([request[0] | 0x80, 11]) if unit in self.dead else await super().reply_to(unit, request)
            )

    def site(self, keys):
        text = "devices:\n"
        text += "".join(
            f"  u{n}: {{host: 127.0.0.1, port: {self.port}, unit: {n}, {keys}}}\n" for n in self.units
        )
        text += "inputs:\n" + "".join(f"  in{n}: {{device: u{n}, discrete_input: 0}}\n" for n in self.units)
        return text + "outputs:\n" + "".join(f"  q{n}: {{device: u{n}, coil: 0}}\n" for n in self.units)


async def test_units_behind_a_gateway_take_turns_and_a_stop_reaches_the_healthy_first():
    async with SerialGateway(range(1, 7), hold=0.25) as bus:
        async with Scanner(bus.site("timeout: 2s, stale_after: 9s"), stop_seconds=1) as plc:
            plc.outputs = dict.fromkeys(plc.outputs, True)
            await plc.until(lambda: all(bus.coil(0, unit) for unit in bus.units))
            bus.dead = {1, 2, 3, 4}
            await plc.until(lambda: all(plc.field.health()[f"u{n}"].failures for n in bus.dead))
            assert bus.most_waiting == 1
        assert [bus.coil(0, unit) for unit in (5, 6)] == [False, False]
    assert list(plc.unconfirmed) == ["u1", "u2", "u3", "u4"]


async def test_safe_values_reach_a_unit_behind_dead_ones_that_outlast_the_timeout():
    async with SerialGateway(range(1, 5), hold=0.15) as bus:
        bus.dead = {1, 2, 3}
        bus.units[4].store_bits(Table.COIL, 0, 1, 1)
        unconfirmed = await FieldIO(io_map(bus.site("timeout: 100ms")), SECOND).stop(2.5)
        assert (bus.coil(0, 4), list(unconfirmed)) == (False, ["u1", "u2", "u3"])


async def test_a_unit_on_a_bus_of_its_own_does_not_wait_for_a_dead_one():
    async with Device(units=(1, 2)) as gateway:
        gateway.tamper = lambda _n, unit, *_: b"" if unit == 1 else None
        at = f"host: 127.0.0.1, port: {gateway.port}, timeout: 1h, stale_after: 1h"
        text = f"devices: {{dead: {{{at}, unit: 1, bus: A}}, live: {{{at}, unit: 2, bus: B}}}}"
        async with Scanner(text) as plc:
            await plc.until(live_ok=True, dead_ok=False)


class Converter(Device):
    """It holds back the reply that `late` picks, and gives it to the next request, under its number."""

    late = _held = None

    async def deliver(self, writer, number, unit, request, reply):
        if self.late and self.late(request):
            self.late, self._held = None, reply
        else:
            writer.write(frame(number, unit, self._held or reply))
            self._held = None


async def test_a_late_reply_with_the_newest_number_is_no_reading():
    async with Converter() as rack, Scanner(meter(rack, "read_gap: 0", "{}")) as plc:
        await plc.until(rack_ok=True)
        for address in (0, 3, 100):
            rack.late = lambda request, address=address: address in span(request)
            await plc.until(lambda: rack.late is None)
            await more_requests(plc, rack, 10)
    assert set(plc.history) == {*READINGS.items(), ("rack_ok", True)}


class QueueingConverter(Device):
    """Replies leave in order, under the newest number. It answers the echo test itself, and at once."""

    late = False

    def __init__(self):
        super().__init__()
        self._bus, self._tasks = asyncio.Lock(), set()

    async def deliver(self, writer, number, unit, request, reply):
        self._newest = writer, number
        if request[0] == 8:
            writer.write(frame(number, unit, b"\x88\1"))
        else:
            self._tasks.add(asyncio.create_task(self._forward(unit, reply)))

    async def _forward(self, unit, reply):
        async with self._bus:
            late, self.late = self.late, False
            await asyncio.sleep(0.14 if late else 0.02)
            writer, number = self._newest
            writer.write(frame(number, unit, reply))


async def test_a_refusal_from_the_converter_itself_does_not_end_the_doubt():
    async with QueueingConverter() as rack:
        async with Scanner(meter(rack, "read_gap: 0", "{}"), period=0.002) as plc:
            await plc.until(rack_ok=True)
            rack.late = True
            await more_requests(plc, rack, 15)
        await asyncio.gather(*rack._tasks)
    assert {it for it in plc.history if it[0] in READINGS and it[1]} == set(READINGS.items())


async def test_the_late_echo_of_an_earlier_write_does_not_confirm_a_stop():
    async with Converter() as rack:
        outputs = "{p: {device: rack, coil: 0}, q: {device: rack, coil: 1}}"
        async with Scanner(meter(rack, outputs=outputs), stop_seconds=0.6) as plc:
            await plc.until(rack_ok=True)
            plc.outputs["p"] = True
            rack.late = lambda request: request[0] == 15 and request[-1]
            await plc.until(lambda: rack.late is None)
            rack.refuse = lambda *_: 6
    assert (rack.coil(0), list(plc.unconfirmed)) == (True, ["rack"])

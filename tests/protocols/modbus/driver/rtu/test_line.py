import asyncio

import pytest

from tests.protocols.modbus.driver.rtu.bus import ScriptedBus
from tests.protocols.rig import BRIEFLY, Scanner, io_map
from tests.support import until
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.errands import Unanswered
from wayside.protocols.modbus.driver.guests import idle_line
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.rtu import rtu_frame
from wayside.protocols.safe import write_safe_outputs


def holding(address, count=1):
    return messages.read(Run(Table.HOLDING_REGISTER, address, count, ()))


def two_registers(bus, more=""):
    """Their replies look alike."""
    bus.set_holding(1, 0, 11)
    bus.set_holding(1, 100, 22)
    return f"""
        devices:
          meter: {bus.entry(more=more)}
        inputs:
          a: {{device: meter, type: INT, holding_register: 0}}
          b: {{device: meter, type: INT, holding_register: 100}}
        """


def values_of(plc, name):
    return {value for tag, value in plc.history if tag == name}


POISON = bytes([3, 2, 2, 154])
FAULTS = {
    "bad CRC": lambda frame: rtu_frame(1, POISON)[:-2] + frame[-2:],
    "wrong unit": lambda frame: rtu_frame(2, POISON),
    "stray byte before": lambda frame: b"\0" + rtu_frame(1, POISON),
    "stray byte after": lambda frame: rtu_frame(1, POISON) + b"\0",
    "cut short": lambda frame: rtu_frame(1, POISON)[:-1],
    "two replies": lambda frame: rtu_frame(1, POISON) * 2,
}


@pytest.mark.parametrize("fault", FAULTS)
async def test_a_faulty_reply_is_no_reading_and_the_next_good_one_is(fault):
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        faults = [FAULTS[fault]]
        bus.tamper = lambda unit, request, frame: faults.pop()(frame) if faults else frame
        await until(lambda: not faults)
        bus.set_holding(1, 0, 12)
        await plc.until(a=12, b=22)
    assert 666 not in values_of(plc, "a") | values_of(plc, "b")


async def test_replies_that_each_come_one_request_late_are_not_taken_for_each_other():
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        held = [b""]
        bus.tamper = lambda unit, request, frame: held.append(frame) or held.pop(0)
        await plc.until(meter_ok=False)
        bus.tamper = lambda unit, request, frame: frame
        await plc.until(a=11, b=22)
    assert (values_of(plc, "a"), values_of(plc, "b")) == ({11, 0}, {22, 0})


async def test_a_repeated_reply_that_comes_after_the_next_request_is_not_taken_for_its_reply():
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        repeats = [rtu_frame(1, bytes([3, 2, 0, 11]))]
        bus.tamper = lambda unit, request, frame: (
            [repeats.pop(), frame] if repeats and request == holding(100).data else frame
        )
        await until(lambda: not repeats)
        bus.set_holding(1, 100, 23)
        await plc.until(a=11, b=23)
    assert values_of(plc, "a") <= {0, 11}
    assert values_of(plc, "b") <= {0, 22, 23}


async def test_a_late_reply_that_later_replies_have_overtaken_is_no_reading():
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        script = [lambda frame: [rtu_frame(1, POISON), frame], *[bytes] * 6, lambda frame: b""]
        bus.tamper = lambda unit, request, frame: script.pop()(frame) if script else frame
        await until(lambda: not script)
        bus.set_holding(1, 0, 12)
        await plc.until(a=12, b=22)
    assert 666 not in values_of(plc, "a") | values_of(plc, "b")


async def test_two_reads_may_well_give_the_same_value():
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        bus.set_holding(1, 100, 11)
        await plc.until(a=11, b=11)
    assert {request[0] for _, request in bus.requests} == {3}


async def test_a_bad_crc_needs_no_echo_test_which_a_simple_unit_would_ignore():
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        faults = [FAULTS["bad CRC"]]
        bus.tamper = lambda unit, request, frame: faults.pop()(frame) if faults else frame
        await until(lambda: not faults)
        bus.set_holding(1, 0, 12)
        await plc.until(a=12, b=22)
    assert {request[0] for _, request in bus.requests} == {3}


async def test_noise_that_hits_every_second_reply_starves_no_read():
    async with ScriptedBus(1) as bus:
        bus.tamper = lambda unit, request, frame: frame if len(bus.requests) % 2 else FAULTS["bad CRC"](frame)
        async with Scanner(two_registers(bus)) as plc:
            await plc.until(a=11, b=22)


async def test_a_unit_that_is_dead_at_the_start_costs_the_next_one_timeout():
    async with ScriptedBus(2) as bus:
        text = f"""
            devices:
              dead: {bus.entry(1)}
              live: {bus.entry(2)}
            inputs:
              x: {{device: dead, discrete_input: 0}}
              y: {{device: live, discrete_input: 0}}
            outputs:
              p: {{device: dead, coil: 0}}
              q: {{device: live, coil: 0}}
            """
        async with Scanner(text, stop_seconds=BRIEFLY) as plc:
            await plc.until(live_ok=True)
    assert [(unit, request[0]) for unit, request in bus.requests[:2]] == [(1, 1), (2, 1)]


async def test_a_reply_that_nobody_awaits_puts_the_next_of_its_kind_in_doubt():
    async with ScriptedBus(1) as bus:
        bus.set_holding(1, 9, 77)
        async with idle_line("d", io_map(f"devices:\n  d: {bus.entry()}").devices["d"]) as ask:
            await ask(holding(0))
            await bus.say(rtu_frame(1, POISON))
            faults = [rtu_frame(1, POISON)]
            bus.tamper = lambda unit, request, frame: faults.pop() if faults else frame
            assert await ask(holding(9)) == bytes([3, 2, 0, 77])


async def test_glitches_round_every_reply_are_named_and_lenient_accepts_them():
    async with ScriptedBus(1) as bus:
        bus.tamper = lambda unit, request, frame: b"\0" + frame + b"\xff"
        async with Scanner(two_registers(bus)) as plc:
            await plc.until(lambda: any("lenient: true" in line for line in plc.notices))
            assert not plc.history
        async with Scanner(two_registers(bus, "lenient: true")) as plc:
            await plc.until(a=11, b=22)


async def test_a_unit_that_ignores_every_read_has_its_single_write_confirmed(tmp_path):
    async with ScriptedBus(1) as bus:
        bus.tamper = lambda unit, request, frame: frame if request[0] == 5 else b""
        lamp = io_map(f"devices:\n  d: {bus.entry()}\noutputs:\n  lamp: {{device: d, coil: 3, safe: true}}")
        assert await write_safe_outputs(lamp, tmp_path) == {"d": ""}
        assert bus.coil(1, 3)


async def test_an_echo_that_begins_as_the_unit_dies_is_found_on_a_bus_with_no_inputs():
    async with ScriptedBus(1) as bus:
        text = f"devices:\n  d: {bus.entry()}\noutputs:\n  lamp: {{device: d, coil: 3}}"
        async with Scanner(text, stop_seconds=0.3) as plc:
            await plc.until(d_ok=True)
            bus.tamper = lambda unit, request, frame: rtu_frame(unit, request)
            await plc.until(d_ok=False)
    assert "no reply" in plc.unconfirmed["d"]


async def test_every_read_of_a_bus_has_one_turn_in_a_round_whichever_unit_it_is_of():
    async with ScriptedBus(1, 2) as bus:
        inputs = "".join(
            f"  v{n}: {{device: big, type: INT, holding_register: {n}00}}\n" for n in range(1, 7)
        )
        text = f"devices:\n  big: {bus.entry(1)}\n  small: {bus.entry(2)}\n"
        async with Scanner(f"{text}inputs:\n{inputs}  x: {{device: small, coil: 0}}", period=0.002):
            await until(lambda: len(bus.requests) >= 70)
    assert sum(unit == 2 for unit, _ in bus.requests[:70]) <= 11


async def test_a_second_writer_goes_through_the_line_that_has_the_port(tmp_path):
    async with ScriptedBus(1, 2) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(meter_ok=True)
        left = io_map(f"devices:\n  d: {bus.entry(2)}\noutputs:\n  lamp: {{device: d, coil: 3, safe: true}}")
        bus.dead.add(2)
        assert "no reply" in (await write_safe_outputs(left, tmp_path, 0.4))["d"]
        bus.dead.clear()
        assert await write_safe_outputs(left, tmp_path) == {"d": ""}
        assert bus.coil(2, 3)
    assert plc.edges("device.meter.lost") == []


async def test_a_late_reply_to_an_errand_is_no_reading_and_no_answer_to_the_next_errand():
    async with ScriptedBus(1) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        ask, held = plc.field._drivers["meter"].ask, []
        bus.set_holding(1, 50, 666)
        bus.set_holding(1, 60, 33)

        def late(unit, request, frame):
            if request == holding(50).data:
                held.append(frame)
                return b""
            return held.pop() if held else frame

        bus.tamper = late
        with pytest.raises(Unanswered, match="no reply within"):
            await ask(holding(50))
        assert await ask(holding(60)) == bytes([3, 2, 0, 33])
        await plc.until(a=11, b=22)
    assert 666 not in values_of(plc, "a") | values_of(plc, "b")


async def test_an_errands_doubtful_reply_is_no_error_of_the_sites_device():
    async with ScriptedBus(1, 5) as bus, Scanner(two_registers(bus)) as plc:
        await plc.until(a=11, b=22)
        driver = plc.field._drivers["meter"]
        bus.dead.add(5)
        with pytest.raises(Unanswered):
            await driver.ask(holding(0), 5)
        bus.dead.clear()
        assert await driver.ask(holding(0), 5) == bytes([3, 2, 0, 0])
    assert "doubtful_reply" not in driver.health.wire.errors


async def test_an_idle_line_sends_only_what_is_asked():
    async with ScriptedBus(1, 5) as bus:
        bus.set_holding(5, 9, 77)
        device = io_map(f"devices:\n  d: {bus.entry()}").devices["d"]
        async with idle_line("d", device) as ask:
            assert await ask(holding(9), unit=5) == bytes([3, 2, 0, 77])
            with pytest.raises(Unanswered, match="no reply within 100ms"):
                await ask(holding(9), unit=6)
    assert bus.requests == [(5, holding(9).data), (6, holding(9).data)]


async def test_a_stop_turns_away_the_errands_that_wait():
    async with ScriptedBus(1) as bus:
        async with Scanner(two_registers(bus), stop_seconds=BRIEFLY) as plc:
            await plc.until(meter_ok=True)
            ask = plc.field._drivers["meter"].ask
            asking = asyncio.gather(*(ask(holding(0), unit) for unit in range(2, 22)), return_exceptions=True)
            await until(lambda: any(unit == 2 for unit, _ in bus.requests))
        reasons = [str(error) for error in await asking]
    assert reasons[-5:] == ["the site is stopping"] + ["too many requests are waiting"] * 4

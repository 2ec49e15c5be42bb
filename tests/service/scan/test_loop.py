import asyncio
import itertools
import time
from unittest.mock import Mock

from tests.service.rig import Rig
from tests.service.tank import write_tank
from tests.support import free_port, until
from wayside.protocols.field import FieldIO
from wayside.protocols.simulated import SimulatedDevices
from wayside.service.scan.loop import ScanLoop
from wayside.service.scan.systemd import Systemd
from wayside.text.durations import HOUR, MILLISECOND


async def test_logic_that_keeps_outlasting_its_period_leaves_time_for_the_drivers(tmp_path, monkeypatch):
    def idle_times(durations):
        rig, now, idle = Rig(write_tank(tmp_path), tmp_path), [0], []
        scan, field = rig.cycle.scan, Mock(**{"take.return_value": None, "health.return_value": {}})

        def slow_scan(*arguments):
            scan(*arguments)
            now[0] += durations.pop(0) * MILLISECOND

        def sleep_until(deadline):
            idle.append(max(0, deadline - now[0]) // MILLISECOND)
            now[0] = max(now[0], deadline)

        timer = Mock(return_value=Mock(set=sleep_until))
        monkeypatch.setattr("wayside.service.scan.loop.monotonic_ns", lambda: now[0])
        monkeypatch.setattr("wayside.service.scan.loop.DeadlineTimer", timer)
        rig.cycle.scan = slow_scan
        ScanLoop(rig.cycle, field, Systemd()).start()
        while durations:
            timer.call_args.args[0]()
        return idle

    assert idle_times([1, 12, 1, 1, 29, 29, 29, 1]) == [9, 0, 7, 9, 0, 12, 11, 9]


async def test_setting_the_clock_back_has_no_effect_on_scans_or_timers(tmp_path, monkeypatch):
    rig = Rig(write_tank(tmp_path, free_port()), tmp_path)
    site = rig.hub.site
    # Every reading of the date is an hour before the one before.
    dates = itertools.count(time.time_ns(), -HOUR)
    monkeypatch.setattr(time, "time_ns", lambda: next(dates))
    monkeypatch.setattr(time, "time", lambda: next(dates) / 1e9)
    async with SimulatedDevices(site.io_map) as devices:
        field = FieldIO(site.io_map, site.period, tmp_path)
        loop = ScanLoop(rig.cycle, field, Systemd())
        loop.start()
        began = time.monotonic()
        devices.set("low", True)
        await until(lambda: devices.get("pump"))
        assert time.monotonic() - began >= 0.99
        loop.stop()
        await field.stop()
    rig.stop()
    assert rig.hub.values[rig.hub.slot("pump")] is True


async def test_internal_error_stops_the_scan_loudly(tmp_path):
    rig = Rig(write_tank(tmp_path, free_port()), tmp_path)
    field = FieldIO(rig.hub.site.io_map, rig.hub.site.period, tmp_path)
    loop = ScanLoop(rig.cycle, field, Systemd())
    loop.start()
    rig.cycle.observe = lambda: 1 / 0
    await asyncio.wait_for(loop.broken.wait(), 30)
    loop.stop()
    await field.stop()


async def test_internal_error_in_a_driver_stops_the_scan_and_still_leaves_safe_outputs(tmp_path, monkeypatch):
    rig = Rig(write_tank(tmp_path, free_port()), tmp_path)
    site = rig.hub.site
    async with SimulatedDevices(site.io_map) as devices:
        field = FieldIO(site.io_map, site.period, tmp_path)
        loop = ScanLoop(rig.cycle, field, Systemd())
        loop.start()
        await until(lambda: devices.get("running"))
        monkeypatch.setattr("wayside.protocols.modbus.driver.reads.Reads.enter", lambda *_: 1 / 0)
        devices.set("low", True)
        await asyncio.wait_for(loop.broken.wait(), 30)
        loop.stop()
        assert await field.stop(30) == {}
        assert not devices.get("running")

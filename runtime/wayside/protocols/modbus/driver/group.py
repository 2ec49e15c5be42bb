"""All of a site's Modbus devices. Those at one address share a line, and one timer starts every poll."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Sequence
from pathlib import Path
from weakref import WeakKeyDictionary

from wayside.lang.types import Raw
from wayside.protocols.driver import DriverGroup, Wiring
from wayside.protocols.ledger import Ledger
from wayside.protocols.modbus.driver.guests import Asking, asking, line_for, make_safe_as_guest
from wayside.protocols.modbus.driver.line import Line
from wayside.protocols.modbus.driver.pacing import Pace, Pacer
from wayside.protocols.modbus.driver.probes import answer_query
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.text.durations import SECOND

# The drivers that are polling a serial bus, each with its loop. A bus takes no second master.
_masters: WeakKeyDictionary[ModbusDriver, asyncio.AbstractEventLoop] = WeakKeyDictionary()


class ModbusDriver:
    """Joins one unit to the scan, and to its line. `company` holds the units that still use that line.

    `ask` sends one more request on that line, when the site can spare the time.
    """

    def __init__(self, unit: UnitClient, line: Line, company: set[UnitClient], period: int) -> None:
        self.health = unit.health
        self.ask = asking(line, unit)
        self.pace = Pace(unit.device, period, self._poll)
        self._unit, self._line, self._company = unit, line, company
        self._safe: asyncio.Event | None = None
        self._routine, self._agenda, self._was_urgent = line.routine, unit.agenda, False
        line.after[unit], line.routine.polled = self._exchanged, self.pace.finished

    def start(self) -> None:
        if self._line.is_direct:
            _masters[self] = asyncio.get_running_loop()
        self._line.start()

    def check(self, now: int) -> None:
        self._unit.freshness.check(now)

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        unit, routine = self._unit, self._routine
        is_usual = routine.active and not (urgent or self._was_urgent) and now < self._agenda.refresh_at
        if is_usual and not values:
            return
        wire, self._was_urgent = unit.writes.encoded(values), urgent
        if is_usual and routine.leap(wire):
            return
        routine.catch_up()
        if urgent:
            unit.agenda.make_safe(now)
        else:
            unit.outputs.add(wire, now)
        unit.agenda.tick(now)
        if not unit.outputs.is_idle():
            routine.write()

    def rewrite(self, names: list[str]) -> None:
        self._routine.catch_up()
        self._unit.outputs.forget(names)
        self._routine.write()

    def unconfirmed(self) -> set[str]:
        self._routine.catch_up()
        return self._unit.outputs.unconfirmed()

    async def stop(self, seconds: float) -> str:
        unit, now = self._unit, time.monotonic_ns()
        self.health.error = ""
        self._safe, deadline = asyncio.Event(), now + int(seconds * SECOND)
        _masters.pop(self, None)
        if not (master := self._other_master()):
            self._line.stop(unit, now, deadline)
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    if master:
                        await make_safe_as_guest(unit, master, deadline)
                    while not unit.outputs.finished:
                        await self._safe.wait()
                        self._safe.clear()
        finally:
            self._company.discard(unit)
            if not self._company:
                self._line.close()
        return "" if unit.outputs.settled else self.health.error or "no reply in time"

    def _other_master(self) -> Asking | None:
        loop, line = asyncio.get_running_loop(), self._unit.device.line
        others = (it for it, its_loop in _masters.items() if its_loop is loop and it._line is not self._line)
        return next((it.ask for it in others if it._unit.device.line == line), None)

    def _exchanged(self, now: int) -> None:
        if self._safe:
            self._safe.set()
        elif self._unit.is_polled():
            self.pace.finished(now)

    def _poll(self, now: int) -> None:
        self._unit.poll(now)
        self._routine.read()


class ModbusDrivers(DriverGroup[ModbusDevice]):
    def __init__(
        self, devices: Sequence[Wiring[ModbusDevice]], ledger: Ledger, period: int, state: Path | None
    ) -> None:
        lines: dict[object, dict[str, UnitClient]] = {}
        for each in devices:
            lines.setdefault(each.device.line, {})[each.name] = UnitClient(each, ledger)
        by_unit: dict[UnitClient, ModbusDriver] = {}
        for units in lines.values():
            line, company = line_for(list(units.values()), self._broke), set(units.values())
            by_unit |= {unit: ModbusDriver(unit, line, company, period) for unit in units.values()}
        self._devices = {each.name: each.device for each in devices}
        self.drivers = self._own = {
            name: by_unit[unit] for units in lines.values() for name, unit in units.items()
        }
        for index, unit in enumerate(by_unit):
            unit.agenda.stagger(index / len(by_unit))
        self._paces = [driver.pace for driver in by_unit.values()]
        self._pacer: Pacer | None = None
        self._freshness, self._good_until = [unit.freshness for unit in by_unit], 0
        self._broken: Exception | None = None

    def start(self) -> None:
        super().start()
        self._pacer = Pacer(self._paces)
        self._pacer.aim_at(time.monotonic_ns())

    def check(self, now: int) -> None:
        if self._broken:
            # Unnoticed, it would leave the device's outputs as they stand for good.
            raise self._broken
        if now > self._good_until:
            super().check(now)
            self._good_until = min(freshness.good_until for freshness in self._freshness)

    def aim_at(self, next_scan: int) -> None:
        if self._pacer is not None:
            self._pacer.aim_at(next_scan)

    async def probe(self, name: str, query: str) -> str:
        return await answer_query(self._own[name].ask, self._devices[name], query, is_running=True)

    def stop_polling(self) -> None:
        if self._pacer is not None:
            self._pacer.close()

    def _broke(self, error: Exception) -> None:
        self._broken = error

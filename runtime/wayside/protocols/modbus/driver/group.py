"""All of a site's Modbus devices. Those at one address share a gateway, and one timer starts every poll."""

from __future__ import annotations

import time
from collections.abc import Sequence
from pathlib import Path

from wayside.protocols.driver import DriverGroup, Wiring
from wayside.protocols.ledger import Ledger
from wayside.protocols.modbus.driver.device import ModbusDriver
from wayside.protocols.modbus.driver.gateway import Gateway
from wayside.protocols.modbus.driver.pacing import Pacer
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.addresses import Address


class ModbusDrivers(DriverGroup[ModbusDevice]):
    def __init__(
        self, devices: Sequence[Wiring[ModbusDevice]], ledger: Ledger, period: int, state: Path | None
    ) -> None:
        units: dict[Address, dict[str, ModbusDevice]] = {}
        for each in devices:
            units.setdefault(each.device.address.canonical, {})[each.name] = each.device
        gateways = {address: Gateway(behind) for address, behind in units.items()}
        self.drivers = drivers = {
            each.name: ModbusDriver(each, gateways[each.device.address.canonical], ledger, period)
            for each in devices
        }
        self._paces = [driver.pace for driver in drivers.values()]
        self._pacer: Pacer | None = None

    def start(self) -> None:
        super().start()
        self._pacer = Pacer(self._paces)
        self._pacer.aim_at(time.monotonic_ns())

    def aim_at(self, next_scan: int) -> None:
        if self._pacer is not None:
            self._pacer.aim_at(next_scan)

    def stop_polling(self) -> None:
        if self._pacer is not None:
            self._pacer.close()

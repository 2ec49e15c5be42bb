"""wayside's side of a run: the real map reader, engine and `FieldIO`, in a scan loop that keeps a trace."""

import asyncio
import struct
import time
from dataclasses import replace
from pathlib import Path

from tests.protocols.campaign.devices.tables import READS
from tests.protocols.campaign.observer.recovery import Recovery
from tests.protocols.campaign.texts import logic_text, map_text
from tests.protocols.campaign.trace import Ask, Scan, Stop
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.protocols.field import STOP_SECONDS, FieldIO
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.errands import Unanswered
from wayside.protocols.modbus.driver.plan import Run
from wayside.site import Site
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import Source
from wayside.text.durations import MILLISECOND


class ScannedSite:
    def __init__(self, plan, ports):
        self._plan = plan
        self._map = io_map = read_io_map(Source("io_map.yaml", map_text(plan, ports)))
        if plan.ending == "stop_without_start":
            self._field = FieldIO(replace(io_map, inputs={}), 1000 * MILLISECOND)
            return
        logic = (Source("main.st", logic_text(plan)),)
        site = Site("campaign", Path(), logic, "", library=(), io_map=io_map, map_path=Path("io_map.yaml"))
        image = compile_site(site.in_python()).image  # The run is too short to repay machine code.
        self._machine, self._slots = Machine(image), image.slots
        self._field = FieldIO(io_map, plan.period * MILLISECOND)
        self._read_outputs = self._machine.reader(image.slots[name] for name in self._field.outputs)
        self._seen = {name: point.safe for name, point in io_map.inputs.items()}
        self._seen |= {f"{name}_ok": False for name in io_map.devices}
        self._quality = dict.fromkeys(io_map.inputs, "stale")
        self._values, self._outputs = None, {}

    async def run(self, trace):
        trace.warnings = [warning.message for warning in self._map.warnings]
        probing = asyncio.create_task(self._probe(trace))
        if self._plan.ending != "stop_without_start":
            self._field.start()
            await self._scan_until_done(trace)
        trace.stop = Stop(trace.now(), STOP_SECONDS * 1000)
        trace.stop.unconfirmed = await self._field.stop(STOP_SECONDS)
        trace.stop.ended = trace.now()
        self._take(trace, time.monotonic_ns())
        if self._plan.probes:
            await asyncio.sleep(0.001)
        if not probing.cancel():
            probing.result()

    async def _probe(self, trace):
        """One after another, as `wayside probe` asks."""
        for probe in self._plan.probes:
            await asyncio.sleep((probe.at - trace.now()) / 1000)
            if trace.stop or trace.now() > self._plan.storm:
                return
            function, start, count = struct.unpack(">BHH", probe.request)
            request = messages.read(Run(Table(READS[function]), start, count, ()))
            trace.asks.append(ask := Ask(probe, trace.now()))
            try:
                ask.answer = await self._field._drivers[probe.device].ask(request, probe.number)
            except Unanswered as error:
                ask.reason = str(error)
            ask.ended = trace.now()

    async def _scan_until_done(self, trace):
        plan, period, due = self._plan, self._plan.period * MILLISECOND, time.monotonic_ns()
        recovery = Recovery(trace)
        while True:
            now = time.monotonic_ns()
            due += ((now - due) // period + 1) * period
            at = self._scan(trace, now, due)
            wait = (due - time.monotonic_ns()) / MILLISECOND
            if plan.ending == "stop_in_storm" and at + wait > plan.storm:
                return await asyncio.sleep((plan.storm - at) / 1000)
            if plan.ending == "stop_when_calm" and recovery.is_decided():
                return None
            await asyncio.sleep(wait / 1000)

    def _scan(self, trace, now, due):
        machine, plan, at = self._machine, self._plan, trace.now()
        if changes := self._take(trace, now):
            for name, value in changes.values.items():
                machine.set(self._slots[name], value)
            self._seen = self._seen | changes.values
            if changes.quality:
                self._quality = self._quality | {name: it.value for name, it in changes.quality.items()}
        tripped = bool(plan.logic_fault) and plan.logic_fault[0] <= at < plan.logic_fault[1]
        if machine.fault and not tripped:
            machine.reset_fault()
            trace.counts["fault_reset"] += 1
        trace.counts["logic_fault"] += tripped and not machine.fault
        machine.set(self._slots["main.trip"], tripped)
        machine.set(
            self._slots["main.calm"], at > plan.storm and bool(trace.scans) and trace.scans[-1].running
        )
        machine.scan(len(trace.scans) * plan.period * MILLISECOND)
        if (values := self._read_outputs()) != self._values:
            self._values, self._outputs = values, dict(zip(self._field.outputs, values, strict=True))
        trace.scans.append(Scan(at, machine.fault is None, self._outputs, self._seen, self._quality))
        self._field.put(values, due, machine.fault is None)
        return at

    def _take(self, trace, now):
        if changes := self._field.take(now):
            trace.alarms += [(trace.now(), it.key, it.active) for it in changes.conditions]
            trace.notices += changes.notices
        return changes

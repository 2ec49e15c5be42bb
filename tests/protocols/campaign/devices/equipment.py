"""What the models of both protocols share: a queue of requests, and the faults that strike it.

Requests on one bus are executed in order, and each is answered at most once.
"""

import asyncio
from collections import defaultdict, deque
from dataclasses import dataclass
from math import inf
from random import Random

from tests.protocols.campaign.plan import (
    FRAME_FAULTS,
    PATIENCE,
    REQUEST_FAULTS,
    SPOILT_REPLIES,
    SPOILT_REQUESTS,
    Fault,
)
from tests.protocols.campaign.trace import Exchange

_DEAF_AFTER_REPLY = 10
_AT_THE_UNIT = (*REQUEST_FAULTS, *FRAME_FAULTS, *SPOILT_REPLIES)


@dataclass(slots=True, eq=False)
class Request:
    exchange: Exchange
    link: object
    body: object
    number: int = 0
    fault: str = ""
    variant: int = 0
    reply: object = None


def input_value(point, now):
    """A number differs from that of every other point, and from its own earlier ones."""
    tick = int(now // point.pace)
    if point.type == "BOOL":
        return (tick * 7 + point.number * 13) ** 2 % 31 > 14
    number = point.number * 900 + tick % 900
    return {"INT": number, "DINT": number * 65537, "REAL": number * 0.5}[point.type]


class Equipment:
    """One station. A subclass gives `execute`, `deliver`, `power_on` and `hang_up`."""

    def __init__(self, station, trace):
        self.station, self.trace, self.habits = station, trace, station.habits
        self.units = {unit.name: unit for unit in (*station.units, *station.strangers)}
        self.random = Random(f"{trace.plan.seed} {station.name}")
        self.loop = asyncio.get_running_loop()
        #: By lane: the requests that wait, and the one in hand.
        self.queues, self.working = defaultdict(deque), {}
        #: By bus: the last request to arrive, and when a reply last left.
        self.newest, self.replied_at = {}, {}
        self._armed, self.spells, self.timers, self._made_late = [], [], [], set()

    def begin(self):
        for fault in self.trace.plan.faults:
            if fault.unit in self.units:
                if fault.at:
                    self.timers.append(self.after(fault.at - self.trace.now(), self._strike, fault))
                else:
                    self._strike(fault)

    def end(self):
        for timer in self.timers:
            timer.cancel()
        self.cut()
        self._forget_requests()

    def after(self, milliseconds, callback, *arguments):
        return self.loop.call_later(milliseconds / 1000, callback, *arguments)

    def note(self, what):
        """Count a habit or a fault that has just made a difference."""
        self.trace.counts[what] += 1

    def has(self, habit):
        """Whether it has that habit. Ask only when the habit would make a difference."""
        if habit in self.habits:
            self.note(habit)
            return True
        return False

    def spell(self, kinds, unit=None, points=None):
        """The fault of one of those kinds that lies on it now, if any."""
        for fault in self.spells:
            if (
                fault.kind in kinds
                and unit in (None, fault.unit)
                and (points is None or fault.point in points)
            ):
                self.note(fault.kind)
                return fault
        return None

    def admits(self):
        """For a new connection: True, False to refuse it, or None to say nothing."""
        self.trace.knocks[self.station.name].append(self.trace.now())
        fault = self.spell(("outage", "restart"))
        return True if fault is None else (False, None)[fault.variant % 2]

    def cut(self):
        for request in self.newest.values():
            self.release(request.exchange)
        self.hang_up()

    def release(self, exchange):
        exchange.released = min(exchange.released, self.trace.now())

    def hear(self, request):
        self.trace.exchanges.append(request.exchange)
        self.newest[request.exchange.bus] = request

    def submit(self, request):
        bus, sent = request.exchange.bus, request.exchange.sent
        if self.has("deaf_after_reply") and sent < self.replied_at.get(bus, -inf) + _DEAF_AFTER_REPLY:
            request.exchange.mishap += " unheard"
            return
        self.queues[lane := self.lane(request)].append(request)
        if lane not in self.working:
            self._take_next(lane)

    def lane(self, request):
        """Requests of one lane wait for each other."""
        return request.exchange.bus

    def times(self, request, before, after):
        """The waits before executing and before replying, as this device would have them."""
        return before, after

    def frees_bus_when_late(self, request):
        return False

    def worth_executing(self, request):
        return True

    def _strike(self, fault):
        if fault.kind in _AT_THE_UNIT or fault.kind in SPOILT_REQUESTS:
            self._armed.append(fault)
            return
        self.record(fault.kind, fault.length)
        if fault.length:
            self.spells.append(fault)
            self.timers.append(self.after(fault.length, self.lift, fault))
        self.suffer(fault)

    def suffer(self, fault):
        if fault.kind in ("cut", "outage", "restart"):
            self.note(fault.kind)
            self.cut()
        if fault.kind == "restart":
            self._forget_requests()
            for unit in self.station.units:
                self.power_on(unit, fault.kind)
        elif fault.kind == "quiet_restart":
            self.note(fault.kind)
            self.power_on(self.units[fault.unit], fault.kind)

    def lift(self, fault):
        self.spells.remove(fault)

    def _forget_requests(self):
        self.queues.clear()
        self.working.clear()

    def _take_next(self, lane):
        queue = self.queues[lane]
        while queue and not self.worth_executing(queue[0]):
            queue.popleft().exchange.mishap += " dropped"
        if not queue:
            self.working.pop(lane, None)
            return
        request = self.working[lane] = queue.popleft()
        latency = self.station.latency * (0.5 + self.random.random())
        before, after = (latency, 0) if self.random.random() < 0.5 else (0, latency)
        if fault := self._late_probe(request.exchange) or (
            self._armed and self.fault_for(request, _AT_THE_UNIT)
        ):
            request.fault, request.variant = fault.kind, fault.variant
            request.exchange.mishap += f" {fault.kind}"
            before += fault.length * (fault.kind == "delay")
            after += fault.length * (fault.kind == "late_reply")
        before, after = self.times(request, before, after)
        if before:
            self.after(before, self._execute, request, after)
        else:
            self._execute(request, after)

    def _late_probe(self, exchange):
        if not (late := exchange.ask and exchange.ask.probe.late) or exchange.ask in self._made_late:
            return None
        self._made_late.add(exchange.ask)
        self.note("late_probe")
        self.record("late_reply", late)
        return Fault("late_reply", 0, exchange.unit, late)

    def fault_for(self, request, kinds):
        exchange = request.exchange
        if self.trace.now() > self.trace.plan.storm + PATIENCE:
            self._armed.clear()
        for fault in self._armed:
            writes_only = fault.writes_only or fault.kind == "wrong_echo"
            suits = fault.kind in kinds and (exchange.kind == "write" or not writes_only)
            if suits and fault.unit == exchange.unit:
                self._armed.remove(fault)
                self.note(fault.kind)
                self.record(fault.kind, max(fault.length, self.station.timeout))
                return fault
        return None

    def record(self, kind, length):
        now = self.trace.now()
        self.trace.upsets[self.station.name].append((now, now + length, kind))

    def _execute(self, request, after):
        exchange = request.exchange
        if self.working.get(self.lane(request)) is not request:
            return
        if self.spell(("silence", "quiet_restart"), exchange.unit):
            exchange.mishap += " unheard"
        elif request.fault not in ("lost_request", "cut_before"):
            request.reply = exchange.reply = self.execute(request)
        if request.fault == "late_reply" and self.frees_bus_when_late(request):
            self.after(after, self._reply, request)
            self._take_next(self.lane(request))
        elif after:
            self.after(after, self._finish, request)
        else:
            self._finish(request)

    def _finish(self, request):
        if self.working.get(self.lane(request)) is request:
            self._reply(request)
            self._take_next(self.lane(request))

    def _reply(self, request):
        if request.fault in ("cut_before", "cut_after"):
            self.cut()
        elif request.reply is not None and request.fault != "lost_reply":
            self.deliver(request)

"""Requests that are not the site's own, such as a probe's, on a line that the site may be using.

An *errand* waits until no change is waiting and every live unit has been read since the last errand. It is
given no more time than the site's readings can spare. If it goes unanswered, its reply is owed like any
other, so that neither it nor the site can take the other's reply for its own.
"""

from __future__ import annotations

import asyncio
from collections.abc import Sequence

from wayside.protocols.core.bus import Bus
from wayside.protocols.core.doubts import Belief, Doubts
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import Exchange, ModbusRequest
from wayside.protocols.modbus.driver.mishaps import note_belief
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.header import DIRECT_UNITS
from wayside.protocols.modbus.rtu import OVERHEAD, USUAL_SPEED
from wayside.protocols.modbus.settings import RtuDevice
from wayside.text.durations import MILLISECOND, NEVER, SECOND

_MOST_WAITING = 16
_PATIENCE = 3 * SECOND
# Where changes never let up, an errand goes between two of them after this long.
_BEHIND_CHANGES = 500 * MILLISECOND
_LOOK_AGAIN = 20 * MILLISECOND
# What is kept in hand for the site's readings, and the least time that is worth asking for.
_MARGIN = _LEAST = 50 * MILLISECOND
_NO_ROOM = "the site's own requests leave no time for it: stop the site, or raise `stale_after`"
_STOPPING = "the site is stopping"


class Unanswered(Exception):
    """There is no reply that can be believed. The message says why."""


class NoTurn(Unanswered):
    """That says nothing about the unit: the line is down, or has no time for the request."""


class Errand:
    """It answers the line as a `UnitClient` does. `timeout` is what it was last given."""

    def __init__(
        self, errands: Errands, request: ModbusRequest, via: UnitClient, unit: int, wish: int
    ) -> None:
        self.device, self.health = via.device.model_copy(update={"unit": unit}), via.health
        self.doubts = errands.doubts.setdefault(unit, Doubts(quiet=2 * via.device.timeout))
        self.exchange = Exchange(request, None)
        self.reply: asyncio.Future[bytes] = asyncio.get_running_loop().create_future()
        self.wish = self.timeout = wish
        self.made_at = self.asked_at = 0
        self.obstacle = _NO_ROOM
        self._errands = errands

    def sent(self, exchange: Exchange, now: int) -> None:
        self.asked_at = now
        self.doubts.sent()

    def replied(self, exchange: Exchange, reply: bytes, code: int | None, now: int) -> bool:
        request = exchange.request
        proves = messages.is_from_the_unit(request, code, self.device)
        belief = self.doubts.judge(request.shapes, messages.shape_of(reply), now, proves)
        note_belief(self.health.wire, belief, code, counts=False)
        if belief is Belief.LATE:
            return False
        self._errands.ended(now)
        if belief is Belief.WRONG:
            self.fail(messages.describe_wrong(request, reply))
        elif belief is Belief.DOUBTFUL:
            self.obstacle = "its reply cannot be told from a late reply to an earlier request"
        elif exchange is self.exchange and not self.reply.done():
            self.reply.set_result(reply)
        return True

    def silent(self, exchange: Exchange, reason: str, now: int, kind: str = "") -> None:
        """It is no error of the site's, so its `kind` is not counted."""
        self.health.wire.failed("", reason)
        # A unit that is asked under one of these numbers takes a reply from any.
        for unit in {self.device.unit, *DIRECT_UNITS} & self._errands.doubts.keys():
            self._errands.doubts[unit].unanswered(exchange.request.shapes)
        self._errands.ended(now, rest=now - self.asked_at)
        if exchange is self.exchange:
            self.fail(reason)

    garbled = cut = silent

    def fail(self, reason: str, kind: type[Unanswered] = Unanswered) -> None:
        if not self.reply.done():
            self.reply.set_exception(kind(reason))


class Errands:
    """One line's. `doubts` has every unit that has been asked anything, by its number."""

    def __init__(self, units: Sequence[UnitClient], is_direct: bool) -> None:
        self._units, self._is_direct = units, is_direct
        self.doubts = {unit.device.unit: unit.doubts for unit in units}
        self.waiting: list[Errand] = []
        self._ended_at = self._rested_at = 0
        self._closed = False
        self._patience = _PATIENCE + 4 * max(it.device.timeout + it.device.connect_pause for it in units)

    def add(self, request: ModbusRequest, via: UnitClient, unit: int, timeout: int, now: int) -> Errand:
        if self._closed or len(self.waiting) >= _MOST_WAITING:
            raise NoTurn(_STOPPING if self._closed else "too many requests are waiting")
        errand = Errand(self, request, via, unit, timeout)
        errand.made_at = now
        self.waiting.append(errand)
        errand.reply.add_done_callback(lambda _: self.waiting.remove(errand))
        return errand

    def next(self, bus: Bus, now: int) -> Errand | None:
        """The one that may go now, with its `timeout` set."""
        for errand in self.waiting:
            if now - errand.made_at >= self._patience:
                errand.fail(errand.obstacle, NoTurn)
        is_patient = now - self.waiting[0].made_at < _BEHIND_CHANGES
        if any(unit.outputs.urgent and not unit.tried_safe for unit in self._units):
            return None
        live = [unit for unit in self._units if unit.freshness.ends_at != NEVER]
        if (live and now < self._rested_at) or not bus.has_served(self._ended_at, now, is_patient):
            return None
        for errand in self.waiting:
            errand.doubts.expire(now)
            if errand.reply.done() or (errand.doubts.owed and errand.doubts.caught_up_at):
                continue
            if timeout := self._time_for(errand, live, now):
                errand.timeout = timeout
                return errand
        return None

    def wake_at(self, now: int) -> int:
        return now + _LOOK_AGAIN if self.waiting else NEVER

    def ended(self, now: int, rest: int = 0) -> None:
        self._ended_at, self._rested_at = now, now + rest

    def is_owed(self, unit: int, shape: bytes) -> bool:
        return unit in self.doubts and shape in self.doubts[unit].owed

    def fail(self, reason: str) -> None:
        for errand in self.waiting:
            errand.fail(reason, NoTurn)

    def close(self) -> None:
        self._closed = True
        self.fail(_STOPPING)

    def _time_for(self, errand: Errand, live: Sequence[UnitClient], now: int) -> int:
        """0 if the site cannot spare enough now."""
        if not live:
            return errand.wish
        device, request = errand.device, errand.exchange.request
        room = min(unit.freshness.ends_at for unit in live) - now - _MARGIN
        room -= sum(unit.took * (len(unit.agenda.polls) + 1) for unit in live)
        if isinstance(device, RtuDevice):
            room -= (device.speed or USUAL_SPEED).time_of(
                len(request.data) + request.reply_size + 2 * OVERHEAD
            )
        if not self._is_direct and all(unit.device.unit != device.unit for unit in live):
            # A gateway waits its own time for a unit that is not there, however soon we give up.
            wish = least = max(errand.wish, device.timeout)
        else:
            wish, least = errand.wish, max(_LEAST, 2 * max(unit.took for unit in live))
        return min(wish, room) if room >= min(wish, least) else 0

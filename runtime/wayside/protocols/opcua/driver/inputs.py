"""An OPC UA device's inputs.

Every reading comes from a Read, whose age is known. A subscription can fall silent, lag, or go on watching a
node that has been replaced, all without a word. So it serves only to say which nodes are worth reading at
once. All nodes are read several times in each `stale_after` besides, and those that it does not watch well
are polled.

There are two exceptions. A BOOL's pulse may be over before the Read arrives, so the announced value is passed
on. And where a round of reads takes too long, the subscription has to vouch for the nodes that it watches.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from asyncua import ua

from wayside.lang.types import Kind
from wayside.protocols.core.sieve import Sieve
from wayside.protocols.opcua.address import NodeAddress, by_source
from wayside.protocols.opcua.driver.link import UNREADABLE, Limit, LimitLowered, ServerLink, value_of
from wayside.protocols.opcua.driver.messages import Job, Reading
from wayside.protocols.opcua.driver.variants import is_good, to_reading
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND, NEVER, SECOND, format_duration

_PUBLISH = 50 * MILLISECOND
# Many servers go no faster than 100 ms, and that is not worth polling for.
_FAST_ENOUGH = 125 * MILLISECOND
_ASK_AGAIN = 10 * SECOND


@dataclass(eq=False, slots=True)
class _Source:
    """A node, for the inputs that read it at one pace."""

    address: NodeAddress
    every: int | None
    points: list[Point] = field(default_factory=list)
    seen: dict[str, Reading] = field(default_factory=dict)
    #: What logic has been given since the last announcement.
    given: set[tuple[str, Reading]] = field(default_factory=set)
    read_at: int = 0
    is_good: bool = False
    item: int | None = None
    is_watched: bool = False
    was_announced: bool = False
    #: When a change that the subscription has not announced will count against it.
    overdue_at: int = NEVER
    ask_at: int = 0


class InputReader:
    def __init__(self, job: Job, link: ServerLink, advise: Callable[[str, str], None]) -> None:
        device, self._link, self._advise = job.device, link, advise
        self._sources = [_Source(*key, points) for key, points in by_source(job.inputs).items()]
        self._interval = device.poll or max(MILLISECOND, min(_PUBLISH, device.stale_after // 10))
        self._round = min(device.stale_after // 4, max(self._interval, SECOND))
        # A server may answer from a cache that is this young, and spare the equipment behind it.
        self._max_age = min(_PUBLISH, device.stale_after // 20)
        self._too_long = device.stale_after * 3 // 4
        self._tolerable = max(self._interval * 5 // 4, _FAST_ENOUGH)
        self._subscribed = self.wants_tending = False
        # A subscription's own requests would not keep the pause.
        self._first_ask = NEVER if device.request_pause else 0
        self.sieve: Sieve[_Source] = Sieve()
        self._overtaken: dict[str, Reading] = {}
        self.start_again()

    def start_again(self) -> None:
        """For a new connection, or when the nodes have new ids."""
        self._announced: dict[_Source, None] = {}
        self._late_reads = self._vouched_at = 0
        self._started_at = now = time.monotonic_ns()
        self._due = {source: None for source in self._sources if not self.sieve.is_resting(source, now)}
        self._next = {every: now + every for source in self._sources if (every := source.every)}
        self._next_poll, self._next_round = now + self._interval, now + self._round
        self._knows_limits = False
        self._lose_subscription(self._first_ask)

    @property
    def wants_read(self) -> bool:
        return bool(self._due)

    def tick(self, now: int) -> int:
        """Note which nodes are due, and give the time to call again."""
        if now >= self._next_round:
            self._next_round = now + self._round
            self._want((source for source in self._sources if not source.every), now)
            self._review(now)
        if now >= self._next_poll:
            self._next_poll = now + self._interval
            self._want((source for source in self._polled if source.is_good), now)
        for every, due in self._next.items():
            if now >= due:
                self._next[every] = now + every
                self._want((source for source in self._sources if source.every == every), now)
        return min(self._next_round, self._next_poll if self._polled else NEVER, *self._next.values())

    def announced(self, changes: dict[int, ua.DataValue], now: int) -> dict[str, Reading]:
        """Gives the values of BOOLs that no read has shown."""
        missed: dict[str, Reading] = {}
        for handle, data in changes.items():
            if handle < len(self._sources):
                source = self._sources[handle]
                source.was_announced, source.overdue_at = True, NEVER
                missed |= self._unseen(source, data)
                self._want([source], now)
                if source in self._due:
                    self._announced[source] = None
        self._overtaken |= missed
        return missed

    def vouch(self, now: int) -> tuple[int, dict[str, Reading]] | None:
        """Call after each publication. As `read`, for what it shows to be unchanged, if that is needed."""
        requests = -(-len(self._sources) // self._link.most[Limit.READ])
        if self._late_reads <= requests or now < self._vouched_at + self._round // 2:
            return None
        self._vouched_at = now
        self._advise("round", "takes long to read, so its subscription is trusted: see `stale_after`")
        # It was sent after the last reply, and holds what had been sampled a little before that.
        at = self._link.answered_ask - self._tolerable
        sure = (it for it in self._sources if it.is_watched and it.overdue_at == NEVER and it.read_at < at)
        return at, {name: value for it in sure if not it.was_announced for name, value in it.seen.items()}

    async def read(self) -> tuple[int, dict[str, Reading]]:
        """One request. Gives the readings, and a time that they are no older than."""
        link, most = self._link, self._link.most[Limit.READ]
        # What has changed goes first, but leaves room for the round.
        first = dict.fromkeys(list(self._announced)[: most // 2])
        sources = self.sieve.take(first | self._due if first else self._due, most)
        for source in sources:
            del self._due[source]
            self._announced.pop(source, None)
        self._overtaken = {}
        try:
            results = await link.read([value_of(link.node(it.address)) for it in sources], self._max_age)
        except Exception as error:
            if not isinstance(error, LimitLowered):
                self.sieve.failed(sources, time.monotonic_ns(), link.cost_of(error))
            self._want(sources, time.monotonic_ns())
            if sources[0] not in self._due:
                self._advise(name := sources[0].points[0].name, UNREADABLE.format(name))
            raise
        self.sieve.worked(sources)
        self._note_lateness(sources)
        readings: dict[str, Reading] = {}
        appeared = False
        for source, data in zip(sources, results, strict=True):
            appeared |= is_good(data.StatusCode) and not source.is_good
            own = {point.name: to_reading(point, data) for point in source.points}
            if source.is_watched and own != source.seen and not source.was_announced:
                source.overdue_at = min(source.overdue_at, link.asked_at + 3 * self._tolerable)
            # A reply may be older than an announcement that came before it.
            own |= {
                n: self._overtaken[n] for n in own if n in self._overtaken and not isinstance(own[n], str)
            }
            source.seen, source.is_good, source.read_at = own, is_good(data.StatusCode), link.asked_at
            source.was_announced = source in self._announced
            source.given.update((p.name, own[p.name]) for p in source.points if _is_bit(p, own[p.name]))
            readings |= own
        if appeared and not self._due:
            self._review(link.asked_at)
        return link.asked_at - self._max_age, readings

    async def tend(self) -> None:
        """One step towards a subscription that watches every node. Call it while `wants_tending`."""
        try:
            await self._tend(time.monotonic_ns())
        except ua.UaStatusCodeError:
            # A subscription that has just been lost is made again at once, but one that is refused is not.
            had_items = any(source.item is not None for source in self._sources)
            self._lose_subscription(ask_at=time.monotonic_ns() + _ASK_AGAIN * (not had_items))
        self._review(time.monotonic_ns())

    def _want(self, sources: Iterable[_Source], now: int) -> None:
        self._due.update((source, None) for source in sources if not self.sieve.is_resting(source, now))

    def _unseen(self, source: _Source, data: ua.DataValue) -> dict[str, Reading]:
        unseen: dict[str, Reading] = {}
        for point in source.points if source.is_watched and source.is_good else ():
            reading = to_reading(point, data)
            is_new = (point.name, reading) not in source.given and reading != source.seen[point.name]
            if is_new and _is_bit(point, reading) and _is_bit(point, source.seen[point.name]):
                unseen[point.name] = reading
        source.given.clear()
        source.seen = source.seen | unseen
        return unseen

    def _note_lateness(self, sources: list[_Source]) -> None:
        oldest = min((it.read_at for it in sources if not it.every), default=None)
        if oldest is not None:
            waited = time.monotonic_ns() - max(oldest, self._started_at)
            self._late_reads = self._late_reads + 1 if waited > self._too_long else 0
            if waited > self._too_long * 2 // 3 and len(sources) == self._link.most[Limit.READ]:
                self._link.widen()

    async def _tend(self, now: int) -> None:
        link, most = self._link, self._link.most[Limit.MONITOR]
        if not self._knows_limits:
            self._knows_limits = True
            await link.read_limits(Limit.MONITOR, Limit.ITEMS)
        elif not self._subscribed:
            granted = await link.ask(lambda: link.connection.subscribe(self._interval))
            self._subscribed = True
            if granted > self._tolerable:
                self._too_slow("publishes", granted, self._sources)
        elif failing := self._failing(now)[:most]:
            await link.ask(lambda: link.connection.unmonitor([it.item or 0 for it in failing]))
            for source in failing:
                source.item, source.is_watched, source.overdue_at = None, False, NEVER
        elif unwatched := self._unwatched(now)[:most]:
            handles = {source: handle for handle, source in enumerate(self._sources)}
            nodes = {handles[source]: link.node(source.address) for source in unwatched}
            results = await link.limited(Limit.MONITOR, len(nodes), lambda: link.connection.monitor(nodes))
            for source, result in zip(unwatched, results, strict=True):
                self._enrol(source, result, now)

    def _enrol(self, source: _Source, result: ua.MonitoredItemCreateResult, now: int) -> None:
        if not is_good(result.StatusCode):
            source.ask_at = now + _ASK_AGAIN
            return
        source.item, sampling = result.MonitoredItemId, result.RevisedSamplingInterval * MILLISECOND
        source.is_watched = sampling <= self._tolerable
        if not source.is_watched:
            self._too_slow("samples", int(min(sampling, NEVER)), [source])

    def _too_slow(self, verb: str, interval: int, sources: list[_Source]) -> None:
        for source in sources:
            source.ask_at = NEVER
        advice = f"{verb} only every {format_duration(interval)}, so its inputs are polled: see `poll`"
        self._advise("interval", advice)

    def _lose_subscription(self, ask_at: int) -> None:
        self._subscribed = False
        for source in self._sources:
            source.item, source.is_watched, source.overdue_at, source.ask_at = None, False, NEVER, ask_at
        self._review(time.monotonic_ns())

    def _review(self, now: int) -> None:
        self._polled = [source for source in self._sources if not (source.every or source.is_watched)]
        self.wants_tending = bool(self._failing(now) or self._unwatched(now))

    def _failing(self, now: int) -> list[_Source]:
        return [source for source in self._sources if now >= source.overdue_at]

    def _unwatched(self, now: int) -> list[_Source]:
        room = self._link.most[Limit.ITEMS] - sum(source.item is not None for source in self._sources)
        ready = [it for it in self._polled if it.item is None and it.is_good and now >= it.ask_at]
        return ready[: max(0, room)]


def _is_bit(point: Point, reading: Reading) -> bool:
    return point.type.kind is Kind.BOOL and not isinstance(reading, str)

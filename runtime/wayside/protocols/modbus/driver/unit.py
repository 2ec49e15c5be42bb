"""One Modbus unit: the request for each job of its agenda, and what each reply or failure means. No I/O."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from wayside.protocols.core.agenda import REFRESH, STALLS, Agenda, Poll
from wayside.protocols.core.doubts import Belief, Doubts
from wayside.protocols.core.freshness import Freshness
from wayside.protocols.core.outputs import Batch, OutputSteps
from wayside.protocols.driver import Wiring
from wayside.protocols.ledger import Health, Ledger
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ECHO_TEST, REPORT_ID, Exchange, ModbusRequest
from wayside.protocols.modbus.driver.mishaps import WRONG_REPLY, exception_kind, note_belief
from wayside.protocols.modbus.driver.plan import halves
from wayside.protocols.modbus.driver.reads import ReadBlock, Reads
from wayside.protocols.modbus.driver.writes import Writes
from wayside.protocols.modbus.settings import ModbusDevice, RtuDevice
from wayside.protocols.wire_log import CLOSED, NO_CONNECTION, TIMEOUT
from wayside.text.durations import MILLISECOND

# After this many reads in vain, a write that must not be repeated is tried all the same.
_MOST_KNOCKS = 20


class UnitClient:
    """An `offer` need not be taken. One that is `sent` ends with `replied`, `silent`, `garbled` or `cut`."""

    def __init__(self, wiring: Wiring[ModbusDevice], ledger: Ledger) -> None:
        device, inputs, outputs = wiring.device, wiring.inputs, wiring.outputs
        self.device, self.health = device, Health(wiring.name, device, ledger)
        self.writes = Writes(outputs, device, ledger)
        self.outputs = OutputSteps(
            outputs, self.writes.safe, self.writes, device.timeout, device.stale_after, ledger.pulse
        )
        # Something must show that the device is there: its reads, or else its refresh, or else a probe.
        refreshed, slowest = any(p.refresh for p in outputs), min((p.poll or 0 for p in inputs), default=0)
        alive_for = device.stale_after + (0 if refreshed else slowest)
        refresh = REFRESH if inputs and not slowest else min(REFRESH, device.stale_after // 3)
        self.agenda = Agenda(self.outputs, device.stale_after, alive_for, refresh)
        self.freshness = Freshness(device.stale_after, alive_for, ledger, self.health)
        self.doubts = Doubts(quiet=2 * device.timeout)
        self.reads = Reads(inputs, device, self.agenda, self.freshness, ledger, self.health)
        self._probe = None if inputs or refreshed else Poll()
        if self._probe:
            self.agenda.polls.append(self._probe)
        self._follow_up: Exchange | None = None
        self._doubted: set[bytes] = set()
        #: Its last request went while safe values were waiting.
        self.tried_safe = False
        self._mute: Counter[bytes] = Counter()
        self._turned_down: set[bytes] = set()
        #: When the last request went, and how long the unit's last reply took.
        self.asked_at = self.took = 0

    def is_polled(self) -> bool:
        for poll in self.agenda.polls:  # noqa: SIM110
            if poll.due:
                return False
        return True

    def is_untroubled(self, now: int) -> bool:
        """Whether no trace is left of any failure. Only a new failure or a stop can end that."""
        if self.doubts.owed or self._doubted or self.health.error or self._probe:
            return False
        return self.agenda.is_untroubled(now) and all(it.was_answered for it in self.reads.blocks)

    def has_writes(self) -> bool:
        return self._follow_up is not None or not self.outputs.is_idle()

    def poll(self, now: int) -> None:
        self.reads.poll(now)
        if self._probe and now - self._probe.asked_at >= self.device.stale_after // 4:
            self._probe.due = True

    def offer(self, now: int) -> Exchange | None:
        if follow_up := self._follow_up:
            assert isinstance(follow_up.job, Batch)
            if not self.outputs.is_overtaken(follow_up.job):
                return follow_up
            self._follow_up = None
            self._withdraw(follow_up.job)
        if (job := self.agenda.next(now)) is None:
            return None
        if isinstance(job, Poll):
            exchange = job.exchange if isinstance(job, ReadBlock) else Exchange(self._fences()[0], job)
        elif lookup := self.writes.lookup(job):
            exchange = Exchange(lookup, job)
        else:
            first, *then = self.writes.requests(job)
            exchange = Exchange(first, job, then)
        return self._past_doubts(exchange, now) if self.doubts.owed else exchange

    def sent(self, exchange: Exchange, now: int) -> None:
        self.health.requests += 1
        self.asked_at, self._follow_up = now, None
        self.doubts.sent()
        self.tried_safe = self.outputs.urgent
        if exchange.job and exchange.is_first:
            self.agenda.sent(exchange.job, now)

    def replied(self, exchange: Exchange, reply: bytes, code: int | None, now: int) -> bool:
        """`code` is its exception, if any. False for a late reply to another request: this one is awaited."""
        request, job = exchange.request, exchange.job
        proves = code is None or messages.is_from_the_unit(request, code, self.device)
        took = now - self.asked_at
        belief = self.doubts.judge(request.shapes, messages.shape_of(reply), now, proves)
        note_belief(self.health.wire, belief, code)
        match belief:
            case Belief.BELIEVED:
                self.health.latency.add(took)
                if proves:
                    self._doubted.clear()
                    self.took = took
                elif self.doubts.owed and code not in messages.TRY_LATER:
                    self._settle(request, took, now)
                if code in messages.TRY_LATER:
                    self._busy(request, job, code, now)
                elif job and (code is None or job is self._probe):
                    self.went_well(exchange, job, reply, now)
                elif job and code is not None:
                    self._refused(request, job, code, now)
            case Belief.LATE:
                return False
            case Belief.WRONG:
                self.garbled(exchange, messages.describe_wrong(request, reply), now)
                if isinstance(job, ReadBlock):
                    self.reads.wrong(job, reply)
            case Belief.DOUBTFUL if code in messages.TRY_LATER:
                self._busy(request, job, code, now)
            case Belief.DOUBTFUL:
                self._doubted.add(request.data)
                self._turned_down.clear()
                if code is not None:
                    self.health.failed(messages.describe_exception(request, code), exception_kind(code))
                if job:
                    self._withdraw(job)
        return True

    def silent(self, exchange: Exchange, reason: str, now: int, kind: str = TIMEOUT) -> None:
        alone = isinstance(exchange.job, ReadBlock) and exchange.job.strikes > 1 and ":" not in reason
        self._unanswered(exchange, f"{exchange.request}: {reason}" if alone else reason, kind)
        self.agenda.silent(exchange.job, now)
        if isinstance(exchange.job, ReadBlock):
            self.reads.silent(exchange.job, now)
        elif not isinstance(exchange.job, Batch):
            self._mute[exchange.request.data] += 1

    def garbled(self, exchange: Exchange, reason: str, now: int, kind: str = WRONG_REPLY) -> None:
        self._unanswered(exchange, reason, kind)
        self.agenda.failed(exchange.job, now, unanswered=False)

    def cut(self, exchange: Exchange, reason: str, now: int, kind: str = CLOSED) -> None:
        self._unanswered(exchange, reason, kind)
        if isinstance(exchange.job, Poll):
            self.agenda.withdrawn(exchange.job)
        if isinstance(exchange.job, ReadBlock):
            self.reads.cut(exchange.job)
        self.agenda.failed(exchange.job if isinstance(exchange.job, Batch) else None, now, unanswered=True)

    def unreachable(self, reason: str, now: int, kind: str = NO_CONNECTION) -> None:
        self.health.failed(reason, kind)
        self.agenda.unreachable(now)

    def _past_doubts(self, exchange: Exchange, now: int) -> Exchange | None:
        """The exchange itself, or else a fence, or nothing while the device is left to catch up."""
        doubts, request, job = self.doubts, exchange.request, exchange.job
        doubts.expire(now)
        if request.shapes[0] not in doubts.owed and request.data not in self._doubted:
            return exchange
        if not doubts.owed:
            self._doubted.clear()
            return exchange
        # A safe value is worth sending even unconfirmed. What must not be repeated is worth confirming at
        # once.
        knock = None
        if self.outputs.urgent:
            fence_first = self.tried_safe and request.data in self._doubted
        elif isinstance(job, Batch) and not self.outputs.once.isdisjoint(job.values):
            knock = next(
                (it.request for it in sorted(self.reads.blocks, key=lambda it: -it.was_answered)), None
            )
            patience, knock = _MOST_KNOCKS if knock else 2, knock or next(self.writes.fences())
            fence_first = bool(self._doubted) or self.agenda.silences % (patience + 1) < patience
        else:
            fence_first = bool(self._doubted)
        if not fence_first:
            return exchange
        fences = [it for it in self._fences() if it.shapes[0] not in doubts.owed]
        if self.agenda.stopping and not doubts.owed.isdisjoint(ECHO_TEST.shapes + REPORT_ID.shapes):
            # It has ignored one such function. To try the other could use up the stop's time.
            fences = [it for it in fences if it.run]
        if fences := [it for it in fences if it.data not in self._turned_down]:
            return Exchange(min(fences, key=lambda fence: fence.shapes[1] in doubts.owed), None)
        if doubts.caught_up_at is None:
            return Exchange(knock, None) if knock else exchange
        self.agenda.not_before = doubts.caught_up_at
        return None

    def _settle(self, request: ModbusRequest, took: int, now: int) -> None:
        """After a refusal that proves nothing. One much quicker than the unit is the converter's own."""
        timeout = self.device.timeout
        wait = 2 * timeout if took + MILLISECOND < self.took // 2 else max(timeout // 2, 2 * self.took)
        self._turned_down.add(request.data)
        self.doubts.refused_fence(now + wait)

    def _fences(self) -> list[ModbusRequest]:
        """Requests that change nothing and name no unmapped address, the likeliest to be answered first."""
        blocks = [block for block in self.reads.blocks if block.was_answered or not block.failures]
        shorter = (messages.read(run) for block in blocks for run in halves(block.run)[:1])
        fences = [*(block.request for block in blocks), *shorter, *self.writes.fences(), ECHO_TEST]
        if isinstance(self.device, RtuDevice):
            fences.append(REPORT_ID)
        return sorted(fences, key=lambda fence: self._mute[fence.data])

    def went_well(self, exchange: Exchange, job: Batch | Poll, reply: bytes, now: int) -> None:
        """The part of `replied` for a proper reply that is believed."""
        if isinstance(job, Batch):
            then = exchange.then
            if reply[0] <= messages.LAST_READ:
                then = self.writes.requests(job, reply[2:], now)
            if then:
                self._follow_up = replace(exchange, request=then[0], then=then[1:], is_first=False)
                return
            self.writes.read_back.confirmed(job.values, now)
            if self.writes.lacking:
                lacking = " or ".join(map(str, sorted(self.writes.lacking)))
                self.health.advise("writes", f"has no function {lacking}, so another is used: see `writes`")
        elif isinstance(job, ReadBlock):
            self.reads.answered(job, reply[2:])
        self.agenda.succeeded(job, now)
        if self.agenda.stalls_to_store:
            self.health.advise("stalls", STALLS)
        if self.outputs.obeying:
            self.freshness.renew(self.freshness.alive, self.asked_at)
            if self.health.error and not any(poll.failures for poll in self.agenda.polls):
                self.health.error = ""

    def _note_exception(self, request: ModbusRequest, job: Batch | Poll | None, code: int) -> None:
        self.health.failed(messages.describe_exception(request, code), exception_kind(code))
        if isinstance(job, Batch):
            self.writes.read_back.unconfirmed(job.values)

    def _busy(self, request: ModbusRequest, job: Batch | Poll | None, code: int, now: int) -> None:
        self._note_exception(request, job, code)
        self._doubted.clear()
        self.agenda.failed(job, now, unanswered=False)

    def _refused(self, request: ModbusRequest, job: Batch | Poll, code: int, now: int) -> None:
        self._note_exception(request, job, code)
        if (
            isinstance(job, Batch)
            and code == messages.ILLEGAL_FUNCTION
            and self.writes.try_other_function(request)
        ):
            self.agenda.withdrawn(job)
        else:
            self.agenda.refused(job, now, absent=code == messages.ILLEGAL_ADDRESS)
            if code == messages.ILLEGAL_FUNCTION and request.data[0] == messages.WRITE_REGISTERS:
                advice = "has no function 16: `writes: single` sends a value one register at a time"
                self.health.advise("single", advice)
            if isinstance(job, ReadBlock):
                self.reads.refused(job, code)

    def _withdraw(self, job: Batch | Poll) -> None:
        if isinstance(job, Batch):
            self.writes.read_back.unconfirmed(job.values)
        self.agenda.withdrawn(job)

    def _unanswered(self, exchange: Exchange, reason: str, kind: str) -> None:
        self.health.failed(reason, kind)
        self.doubts.unanswered(exchange.request.shapes)
        self._doubted.clear()
        if isinstance(exchange.job, Batch):
            self.writes.read_back.unconfirmed(exchange.job.values)

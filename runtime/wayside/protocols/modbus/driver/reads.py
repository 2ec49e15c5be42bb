"""One device's read requests: converting what changed, and splitting those that it will not answer."""

from __future__ import annotations

import math

from wayside.protocols.core.agenda import Agenda, Poll
from wayside.protocols.core.freshness import Freshness, Lease
from wayside.protocols.ledger import Health, Ledger
from wayside.protocols.modbus.address import BITS_IN_REGISTER, Encoding, place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import Exchange
from wayside.protocols.modbus.driver.plan import Run, halves, plan_reads
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.map.io_map import Point

# A read that has been answered is split only after this many silences, with other replies in between.
_STRIKES = 3
# A read that alone goes unanswered rests for up to this many timeouts, so that the others go on.
_LONGEST_REST = 10
_SIGNED = (Encoding.INT16, Encoding.INT32)


class ReadBlock(Poll):
    """`whole` is the planned run that it is, or is a part of."""

    def __init__(self, run: Run, lease: Lease, whole: Run) -> None:
        super().__init__(every=run.points[0].poll or 0)
        self.run, self.lease, self.whole = run, lease, whole
        self.request = messages.read(run)
        self.exchange = Exchange(self.request, self)
        self.strikes = self.cuts = self.silent_at = 0
        self.was_answered = False
        #: The data of the last reply, while the ledger holds what it said.
        self.data = b""
        self.width = 1 if run.table.holds_bits else BITS_IN_REGISTER
        #: For each address: its points, each with its offset in the data and its codec.
        self.at: list[list[tuple[Point, int, RegisterCodec | None]]] = [[] for _ in range(run.count)]
        for point in run.points:
            first = place(point).address - run.start
            codec = None if run.table.holds_bits else RegisterCodec(point)
            for index in range(first, first + place(point).count):
                self.at[index].append((point, 2 * first, codec))

    @property
    def has_gaps(self) -> bool:
        return not all(self.at)


class Reads:
    """It keeps the agenda's polls."""

    def __init__(
        self,
        inputs: list[Point],
        device: ModbusDevice,
        agenda: Agenda,
        freshness: Freshness,
        ledger: Ledger,
        health: Health,
    ) -> None:
        self._device, self._agenda, self._freshness = device, agenda, freshness
        self._ledger, self._health = ledger, health
        self.blocks: list[ReadBlock] = []
        self._replace(
            [], [ReadBlock(run, freshness.lease(run.points), run) for run in plan_reads(inputs, device)]
        )
        # Many devices give their encoding's lowest number for a sensor that has failed.
        self._suspect = {
            p.name: -(1 << 16 * place(p).count - 1)
            for p in inputs
            if place(p).encoding in _SIGNED and not p.no_value
        }

    def poll(self, now: int) -> None:
        for block in self.blocks:
            if not block.every or now - block.asked_at >= block.every:
                block.due = True

    def enter(self, block: ReadBlock, data: bytes) -> None:
        """Enter in the ledger the inputs that differ from the block's last data."""
        new, width = int.from_bytes(data, "little"), block.width
        changed = new ^ int.from_bytes(block.data, "little") if block.data else -1
        changed &= (1 << block.run.count * width) - 1
        block.data = data
        while changed:
            index = (changed.bit_length() - 1) // width
            changed &= (1 << index * width) - 1
            for point, offset, codec in block.at[index]:
                if codec is None:
                    self._ledger.reading(point, (new >> index & 1) != point.invert, True)
                    continue
                number = codec.number(data, offset)
                value, fits = codec.value(number)
                if value is None:
                    given = (
                        f"{number:g}, which means no value" if math.isfinite(number) else "NaN or infinity"
                    )
                    self._ledger.bad_reading(point, f"the device gives {given}")
                    continue
                self._ledger.reading(point, value, fits)
                if number < 0 and number == self._suspect.get(point.name):
                    advice = f"gives {number} for {point.name}: if that means no reading, set `no_value`"
                    self._health.advise(point.name, advice)

    def answered(self, block: ReadBlock, data: bytes) -> None:
        """Call it before the agenda forgets the block's failures."""
        if self._freshness.renew(block.lease, block.asked_at):
            block.data = b""
        if data != block.data:
            self.enter(block, data)
        if block.failures and not block.was_answered and block.run is not block.whole:
            # So it was not the addresses that were at fault.
            family = [other for other in self.blocks if other.whole is block.whole]
            self._divide(family, [block.whole])
        block.was_answered, block.strikes = True, 0

    def refused(self, block: ReadBlock, code: int) -> None:
        self._split(block, halve=code in (messages.ILLEGAL_ADDRESS, messages.ILLEGAL_VALUE))

    def cut(self, block: ReadBlock) -> None:
        """Some devices hang up at an address that they lack."""
        block.cuts += 1
        if not block.was_answered and block.cuts >= _STRIKES:
            self._split(block, halve=False)

    def wrong(self, block: ReadBlock, reply: bytes) -> None:
        shape, wanted = messages.shape_of(reply), block.request.shapes[0]
        if shape[:1] == wanted[:1] and 0 < shape[1] < wanted[1] and block.failures > 1:
            bits = block.run.table.holds_bits
            setting = f"max_bits: {8 * shape[1]}" if bits else f"max_registers: {max(1, shape[1] // 2)}"
            self._health.advise("short", f"gives less than it is asked for: try `{setting}`")

    def silent(self, block: ReadBlock, now: int) -> None:
        if self._agenda.heard_at > block.silent_at:
            block.strikes += 1
            block.retry_at = now + (now - block.asked_at) * min(block.strikes - 1, _LONGEST_REST)
        block.silent_at = now
        if not block.was_answered or block.strikes >= _STRIKES:
            self._split(block, halve=not block.was_answered and block.failures > 1)

    def _split(self, block: ReadBlock, halve: bool) -> None:
        if block.has_gaps:
            self._divide([block], plan_reads(block.run.points, self._device, gaps=False))
        elif halve and (runs := halves(block.run)):
            self._divide([block], runs)

    def _divide(self, old: list[ReadBlock], runs: list[Run]) -> None:
        leases = self._freshness.divide([block.lease for block in old], [run.points for run in runs])
        self._replace(old, [ReadBlock(*new, old[0].whole) for new in zip(runs, leases, strict=True)])

    def _replace(self, old: list[ReadBlock], new: list[ReadBlock]) -> None:
        self.blocks = new + [block for block in self.blocks if block not in old]
        self._agenda.polls = list(self.blocks)

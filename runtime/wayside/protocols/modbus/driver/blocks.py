"""The data of one request, kept from one poll to the next so that only what changed is converted."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang.types import Raw
from wayside.protocols.modbus.address import place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.plan import BITS_IN_REGISTER, Run
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.map.io_map import Point


class ReadBlock:
    """`data` is the last good reply, which came at `read_at`. It is None while the inputs are stale,
    and empty while they rest on the reply to a wider read.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.request = messages.read_request(run)
        self.data: bytes | None = None
        self.read_at = 0
        self._width = 1 if run.table.holds_bits else BITS_IN_REGISTER
        self._at: list[list[tuple[Point, int, RegisterCodec | None]]] = [[] for _ in range(run.count)]
        for point in run.points:
            first = place(point).address - run.start
            codec = None if run.table.holds_bits else RegisterCodec(point)
            for index in range(first, first + place(point).count):
                self._at[index].append((point, first, codec))

    @property
    def has_gaps(self) -> bool:
        return not all(self._at)

    def update(self, data: bytes) -> Iterator[tuple[Point, Raw | None, bool]]:
        """Keep `data`, and give each point whose addresses changed, with its value and whether that fits."""
        new, width = int.from_bytes(data, "little"), self._width
        changed = (1 << self.run.count * width) - 1
        if self.data:
            changed &= new ^ int.from_bytes(self.data, "little")
        self.data = data
        while changed:
            index = (changed.bit_length() - 1) // width
            changed &= (1 << index * width) - 1
            for point, first, codec in self._at[index]:
                if codec is None:
                    yield point, bool(new >> index & 1) != point.invert, True
                else:
                    yield point, *codec.decode(data, 2 * first)


class WriteBlock:
    """The values wanted at a run of coils or registers. They start safe.

    `lookup` is the read whose data `requests` needs, where unmapped bits are to be kept as they are.
    """

    def __init__(self, run: Run, device: ModbusDevice) -> None:
        self.run = run
        self.lookup = messages.read_request(run) if run.partial and device.bit_writes == "merge" else None
        self._masked = run.partial and device.bit_writes == "mask"
        self._single = device.writes == "single" or (device.writes == "auto" and run.count == 1)
        self._coils = [False] * run.count
        self._registers = bytearray(2 * run.count)
        self._codecs = {} if run.table.holds_bits else {p.name: RegisterCodec(p) for p in run.points}
        self._own_bits = 0
        for point in run.points:
            self.set(point, point.safe)
            if run.partial:
                registers_after = run.start + run.count - 1 - place(point).address
                self._own_bits |= self._codecs[point.name].mask << registers_after * BITS_IN_REGISTER

    def set(self, point: Point, value: Raw) -> bool:
        """False if the value had to be clamped."""
        index = place(point).address - self.run.start
        if self._codecs:
            return self._codecs[point.name].store(value, self._registers, 2 * index)
        self._coils[index] = bool(value) != point.invert
        return True

    def requests(self, present: bytes = b"") -> list[bytes]:
        start, data = self.run.start, bytes(self._registers)
        if not self._codecs:
            return [messages.write_coils(start, self._coils, self._single)]
        if self._masked:
            return [messages.write_masked(start, self._own_bits, int.from_bytes(data))]
        if present:
            data = (int.from_bytes(present) & ~self._own_bits | int.from_bytes(data)).to_bytes(len(data))
        if self._single:
            return [
                messages.write_registers(start + n, data[2 * n : 2 * n + 2], single=True)
                for n in range(self.run.count)
            ]
        return [messages.write_registers(start, data, single=False)]

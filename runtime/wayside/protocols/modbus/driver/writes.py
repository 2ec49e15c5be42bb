"""One device's outputs as write requests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from wayside.lang.types import Raw
from wayside.protocols.core.backlog import Values
from wayside.protocols.core.outputs import Batch
from wayside.protocols.ledger import Ledger
from wayside.protocols.modbus.address import Table, place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ModbusRequest
from wayside.protocols.modbus.driver.plan import Run, plan_writes
from wayside.protocols.modbus.driver.readback import ReadBack
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.map.io_map import Point

# For each table, the function that writes one address and the one that writes several.
_FUNCTIONS = {Table.COIL: (5, 15), Table.HOLDING_REGISTER: (6, 16)}


@dataclass(frozen=True, slots=True)
class _Part:
    """What cannot be written in pieces: a coil, a value, or a register's bits. `run` has it at `index`."""

    run: Run
    index: int
    start: int
    count: int
    names: tuple[str, ...]


class Writes:
    """It is the `Packing` of a Modbus device. A coil's value is a bool, and any other is bytes."""

    atomic = True

    def __init__(self, outputs: list[Point], device: ModbusDevice, ledger: Ledger) -> None:
        self._writes, self._bit_writes, self._ledger = device.writes, device.bit_writes, ledger
        self._points = {point.name: point for point in outputs}
        self._codecs = {p.name: RegisterCodec(p) for p in outputs if not place(p).table.holds_bits}
        self._part: dict[str, _Part] = {}
        self._row: dict[str, list[_Part]] = {}
        self._names: dict[str, list[str]] = {}  # of all the outputs in its row
        self._plain: dict[str, tuple[Run, list[str]]] = {}  # the rows that `whole_row` can write
        for run in plan_writes(outputs, device):
            row = list(_parts(run))
            names = [name for part in row for name in part.names]
            self._names |= dict.fromkeys(names, names)
            if len(names) == len(row) and run.count > 1 and not run.partial and device.writes != "single":
                self._plain |= dict.fromkeys([it.name for it in run.points if not it.heartbeat], (run, names))
            for part in row:
                self._part |= dict.fromkeys(part.names, part)
                self._row |= dict.fromkeys(part.names, row)
        self.safe = self.encoded({point.name: point.safe for point in outputs})
        self.read_back = ReadBack(self._codecs, self._points, ledger)
        #: The write functions that the device has called illegal.
        self.lacking: set[int] = set()

    def encoded(self, values: dict[str, Raw]) -> Values:
        wire: Values = {}
        for name, value in values.items():
            if codec := self._codecs.get(name):
                wire[name], fits = codec.encode(value)
                self._ledger.output(self._points[name], value, fits)
            else:
                wire[name] = bool(value) != self._points[name].invert
        return wire

    def fences(self) -> Iterator[ModbusRequest]:
        """Reads of an output in each table."""
        for part in {part.run.table: part for part in self._part.values()}.values():
            yield messages.read(Run(part.run.table, part.start, part.count, ()))

    def part_of(self, name: str) -> Sequence[str]:
        return self._part[name].names

    def pack(self, needed: Sequence[str], barred: Set[str], most: int) -> tuple[list[str], int]:
        lead, row = self._part[needed[0]], self._row[needed[0]]
        if self.lacking and _FUNCTIONS[lead.run.table][1] in self.lacking:
            most = 1
        if most >= len(row) and (not barred or barred <= set(needed)):
            return self._names[needed[0]], len(row)
        return self._pack_around(lead, row, set(needed), barred, most)

    def _pack_around(
        self, lead: _Part, row: list[_Part], wanted: set[str], barred: Set[str], most: int
    ) -> tuple[list[str], int]:
        def joins(part: _Part) -> bool:
            return not wanted.isdisjoint(part.names) or barred.isdisjoint(part.names)

        first, end = lead.index, lead.index + 1
        while end < len(row) and end - first < most and joins(row[end]):
            end += 1
        while first and end - first < most and joins(row[first - 1]):
            first -= 1
        names = [name for part in row[first:end] for name in part.names]
        if lead.run.partial and self._bit_writes != "overwrite":
            # A merge takes no bit of ours from its read if it can help it: the register may not read back.
            merges = self._bit_writes == "merge"
            names = [
                n for n in names if n in wanted or n not in barred or (merges and self._points[n].refresh)
            ]
        return names, end - first

    def whole_row(self, values: Values, shown: Values) -> ModbusRequest | None:
        """The one request for a change from rest, if all of it is news and lies in one ordinary row."""
        row = None
        for name, value in values.items():
            found = self._plain.get(name)
            if found is None or (row and found is not row) or value == shown[name]:
                return None
            row = found
        if row is None or self.lacking:
            return None
        run, names = row
        wire = map(values.get, names, map(shown.get, names))
        if run.table.holds_bits:
            return messages.write_coils(run, wire, False)
        return messages.write_registers(run, b"".join(wire), False)  # type: ignore[arg-type]

    def lookup(self, batch: Batch) -> ModbusRequest | None:
        """The read whose data `requests` needs, where unmapped bits are to be kept as they are."""
        if self._part[batch.needed[0]].run.partial and self._bit_writes == "merge":
            return messages.read(self._span(batch))
        return None

    def requests(self, batch: Batch, present: bytes = b"", now: int = 0) -> list[ModbusRequest]:
        span, planned = self._span(batch), self._part[batch.needed[0]].run
        single = self._writes == "single"
        if span.count == 1 and self._writes == "auto":
            one, several = _FUNCTIONS[span.table]
            single = several in self.lacking or (planned.count == 1 and one not in self.lacking)
        if span.table.holds_bits:
            return [messages.write_coils(span, batch.values.values(), single)]
        if len(batch.values) == batch.parts and not (planned.partial or single):
            data = b"".join(batch.values.values())  # type: ignore[arg-type]
            return [messages.write_registers(span, data, False)]
        bits = own = 0
        for name, value in batch.values.items():
            assert isinstance(value, bytes)
            part = self._part[name]
            shift = 16 * (span.start + span.count - part.start - part.count)
            bits |= int.from_bytes(value) << shift
            own |= self._codecs[name].mask << shift
        if planned.partial and self._bit_writes == "mask":
            return [messages.write_masked(span, own, bits)]
        if present:
            bits |= int.from_bytes(self.read_back.to_keep(span.start, present, now)) & ~own
        data = bits.to_bytes(2 * span.count)
        if single:
            return [
                messages.write_registers(span, data[2 * n : 2 * n + 2], True, n) for n in range(span.count)
            ]
        return [messages.write_registers(span, data, single=False)]

    def try_other_function(self, request: ModbusRequest) -> bool:
        """After "illegal function": whether there is another that has not been tried, and now will be."""
        assert request.run is not None
        pair = _FUNCTIONS[request.run.table]
        if self._writes != "auto" or request.data[0] not in pair or request.data[0] in self.lacking:
            return False
        self.lacking.add(request.data[0])
        if self.lacking.issuperset(pair):
            self.lacking.difference_update(pair)
            return False
        return True

    def _span(self, batch: Batch) -> Run:
        if batch.parts == len(row := self._row[batch.needed[0]]):
            return row[0].run
        first, last = self._part[next(iter(batch.values))], self._part[next(reversed(batch.values))]
        return Run(first.run.table, first.start, last.start + last.count - first.start, ())


def _parts(run: Run) -> Iterator[_Part]:
    at: dict[int, list[Point]] = {}
    for point in run.points:
        at.setdefault(place(point).address, []).append(point)
    for index, (start, points) in enumerate(at.items()):
        yield _Part(run, index, start, place(points[0]).count, tuple(point.name for point in points))

"""Reading a unit's tables, and narrowing a read that it refuses to the addresses that it lacks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver.messages import (
    FROM_GATEWAY,
    ILLEGAL_FUNCTION,
    TRY_LATER,
    name_exception,
)
from wayside.protocols.modbus.driver.probes import TableAnswer, TableQuery
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.protocols.probing import Asker, Told

#: In one read of all the places. Each holds up the bus for a timeout.
_MOST_SILENCES = 12
_TRIES_WHILE_BUSY = 3


@dataclass(frozen=True, slots=True)
class Slice:
    """The addresses of one request."""

    table: Table
    start: int
    count: int

    @property
    def cells(self) -> list[tuple[Table, int]]:
        return [(self.table, self.start + n) for n in range(self.count)]

    def halves(self) -> tuple[Slice, Slice]:
        """Many meters refuse half of a 32-bit value, so pairs stay together until the last step."""
        low = (self.count + 2) // 4 * 2 if self.count > 2 else 1
        return Slice(self.table, self.start, low), Slice(self.table, self.start + low, self.count - low)


class TableReader:
    """`values` has each address that was asked for: a number, or why there is none.

    `sure` is a read that the unit should answer. It tells a dead unit from one that ignores what it lacks.
    """

    def __init__(
        self,
        device: ModbusDevice,
        unit: int,
        timeout: int | None,
        wanted: Iterable[Slice],
        sure: Slice | None,
    ) -> None:
        self._unit, self._timeout, self._sure = unit, timeout, sure
        self._plan = [part for block in wanted for part in _within_limits(block, device)]
        self.values: dict[tuple[Table, int], int | str] = {}
        #: Why the unit gave no answer at all in the last read.
        self.silence = ""
        self._silences = 0
        self._answered: list[Slice] = []

    async def read(self, ask: Asker, told: Told) -> None:
        """The first read that is answered learns which blocks the unit takes. Later ones keep to those."""
        self._ask, self._told = ask, told
        self._silences, self.silence, self._answered = 0, "", []
        self._total, self._done = sum(block.count for block in self._plan), 0
        plan: list[Slice] = []
        for block in self._plan:
            plan += await self._narrow(block)
        self._plan = plan
        if self._answered:
            self.silence = ""

    async def _narrow(self, block: Slice) -> list[Slice]:
        """Gives the blocks to ask for next time."""
        if self.silence:
            return self._failed(block, self.silence)
        answer = await self._request(block)
        if answer.data is not None:
            self._take(block, answer.data)
            return [block]
        if is_silent(answer):
            self._silences += 1
            if answer.had_no_turn or not await self._is_there(block):
                self.silence = why_not(answer)
            if self.silence or self._silences > _MOST_SILENCES:
                return self._failed(block, why_not(answer))
        if block.count == 1 or answer.exception in (ILLEGAL_FUNCTION, *TRY_LATER):
            return self._failed(block, why_not(answer))
        low, high = block.halves()
        return await self._rejoin(await self._narrow(low), await self._narrow(high), block)

    async def _rejoin(self, low: list[Slice], high: list[Slice], whole: Slice) -> list[Slice]:
        """The cut may have gone through a value that the unit gives only whole."""
        pair = Slice(whole.table, low[-1].start, 2)
        is_cut = low[-1].count == high[0].count == 1 and whole.count > 2 and not whole.table.holds_bits
        refused = is_cut and not self._silences and all(isinstance(self.values[it], str) for it in pair.cells)
        if refused and (data := (await self._request(pair)).data) is not None:
            self._done -= 2
            self._take(pair, data)
            return [*low[:-1], pair, *high[1:]]
        return low + high

    async def _is_there(self, ignored: Slice) -> bool:
        if self._silences > _MOST_SILENCES:
            return True
        known = self._answered[-1] if self._answered else self._sure
        return not is_silent(await self._request(known or Slice(ignored.table, ignored.start, 1)))

    async def _request(self, block: Slice) -> TableAnswer:
        for _ in range(_TRIES_WHILE_BUSY):
            answer = await request(self._ask, block, self._unit, self._timeout)
            if answer.exception not in TRY_LATER:
                break
        if not is_silent(answer):
            self._answered[:] = [block]
        return answer

    def _take(self, block: Slice, data: str) -> None:
        raw = bytes.fromhex(data)
        for n, cell in enumerate(block.cells):
            is_bit = block.table.holds_bits
            self.values[cell] = raw[n // 8] >> n % 8 & 1 if is_bit else int.from_bytes(raw[2 * n : 2 * n + 2])
        self._advance(block)

    def _failed(self, block: Slice, why: str) -> list[Slice]:
        self.values.update(dict.fromkeys(block.cells, why))
        self._advance(block)
        return [block]

    def _advance(self, block: Slice) -> None:
        self._done += block.count
        self._told("addresses", self._done, self._total)


async def request(ask: Asker, block: Slice, unit: int, timeout: int | None) -> TableAnswer:
    query = TableQuery(table=block.table, start=block.start, count=block.count, unit=unit, timeout=timeout)
    return TableAnswer.model_validate_json(await ask(query.model_dump_json()))


def is_silent(answer: TableAnswer) -> bool:
    """A gateway's word that the unit is not there is no answer from the unit."""
    return bool(answer.silence) or answer.exception in FROM_GATEWAY


def why_not(answer: TableAnswer) -> str:
    return answer.silence if answer.exception is None else name_exception(answer.exception)


def _within_limits(block: Slice, device: ModbusDevice) -> Iterator[Slice]:
    most = device.max_bits if block.table.holds_bits else device.max_registers
    if block.count > most > 2 and not block.table.holds_bits:
        most -= most % (4 if most >= 4 else 2)  # So that no aligned value is torn between two requests.
    for start in range(block.start, block.start + block.count, most):
        yield Slice(block.table, start, min(most, block.start + block.count - start))

"""Which addresses a probe reads, and the lines for the map that go with them."""

from __future__ import annotations

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from enum import StrEnum
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from wayside.protocols.modbus.address import Encoding, Order, Table, place
from wayside.protocols.modbus.driver.guests import idle_line
from wayside.protocols.modbus.driver.plan import plan_reads
from wayside.protocols.modbus.driver.probes import LAST_SERIAL_UNIT, answer_query, highest_unit
from wayside.protocols.modbus.probe.display import TableDisplay
from wayside.protocols.modbus.probe.meanings import Meaning, likeliest, matches
from wayside.protocols.modbus.probe.places import (
    MOST_ADDRESSES,
    AddressRun,
    PlaceReader,
    both_ways,
    first_few_of,
)
from wayside.protocols.modbus.probe.tables import Slice, TableReader
from wayside.protocols.modbus.probe.units import UnitSearch, unit_numbers
from wayside.protocols.modbus.settings import ModbusDevice, TcpDevice
from wayside.protocols.probing import (
    TOLERANCE,
    Asker,
    PlaceState,
    ProbeOptions,
    Prober,
    ProbeView,
    Screen,
    Suggestion,
    Told,
)
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import InputError, first_few
from wayside.text.durations import MILLISECOND

E = TypeVar("E", bound=StrEnum)

_MOST_MATCHES = 5
#: For a search of a serial bus, where most numbers are silent. A gateway needs its whole timeout.
_SEARCH_TIMEOUT = 200 * MILLISECOND
_TABLES = (Table.HOLDING_REGISTER, Table.INPUT_REGISTER, Table.COIL, Table.DISCRETE_INPUT)


class TableProber(Prober):
    unit: int

    def __init__(self, name: str, io_map: IoMap, options: ProbeOptions) -> None:
        options.refuse("is for an OPC UA device", "depth")
        devices = {n: it for n, it in io_map.devices.items() if isinstance(it, ModbusDevice)}
        self._bus = {it.unit: n for n, it in devices.items() if it.line == devices[name].line}
        super().__init__(self._bus.get(options.unit or -1, name), io_map, options)
        self._device = device = devices[self.name]
        self._is_stranger = options.unit not in (None, device.unit)
        if options.unit and self._is_stranger:
            self.unit, self.points = unit_numbers([str(options.unit)], highest_unit(device))[0], []
        self._search = self._unit_search() if options.units else None
        self._notes: list[str] = []
        self._stretches = [] if options.units else self._choose()
        blocks = [Slice(it.table, it.start, it.count) for it in self._stretches]
        sure = None if self._is_stranger else self._sure_read(self.name)
        self._reader = TableReader(device, self.unit, options.timeout, blocks, sure)
        encoding, order = (
            _choice("encoding", options.encoding, Encoding),
            _choice("order", options.order, Order),
        )
        self._display = TableDisplay(self._reader.values, self.points, encoding, order)
        self._lists_tags = bool(self.points) and not (options.places or encoding or order)
        self._followed: list[Meaning] | None = None

    @asynccontextmanager
    async def connect(self, state_folder: Path) -> AsyncIterator[Asker]:
        async with idle_line(self.name, self._device) as ask:
            yield lambda query: answer_query(ask, self._device, query, is_running=False)

    async def read(self, ask: Asker, told: Told) -> None:
        await (self._search.run(ask, told) if self._search else self._reader.read(ask, told))

    def view(self, screen: Screen) -> ProbeView:
        if self._search:
            return self._search.view(screen)
        display, chosen = self._display, self._chosen()
        view = ProbeView(notes=list(self._notes), problems=list(self._problems()))
        view.facts["values"] = [display.facts(stretch, address) for stretch, address in self._cells()]
        view.facts["tags"] = [
            {"name": it.name, "text": display.reading(it)} for it in self.points if self._lists_tags
        ]
        if self._reader.silence:
            return view
        if self._lists_tags:
            view.lines += display.tag_lines(self.points, screen)
            view.lines += ["", "Name a tag or an address to see it in every encoding and byte order."]
            view.notes += [
                f"`{it.name}` does not look like a measurement: its address, encoding or order may be wrong"
                for it in self.points
                if display.is_implausible(it)
            ]
        else:
            for stretch in self._stretches:
                view.lines += display.lines(stretch, screen, {it.at for it in chosen})
        view.suggestions += self._suggestions(chosen)
        if (expect := self.options.expect) is not None and not chosen:
            view.problems.append(
                f"nothing here is within {TOLERANCE:.0%} of {expect:g}, in any encoding or scale"
            )
            view.notes.append("data sheets often count from 1, so try a range that starts one address lower")
        elif chosen and expect is None and not self.options.encoding:
            view.notes.append(
                "the encoding marked * is a guess. If you know the value, give it with --expect"
            )
        if self._is_stranger and view.suggestions:
            view.notes.append(
                f"unit {self.unit} is not in the map: add it under `devices` as `unit_{self.unit}`"
            )
        return view

    def states(self) -> dict[str, PlaceState]:
        silence = self._reader.silence
        found = {self.name: PlaceState(silence or "answers", {"error": silence or None})}
        if not silence:
            if self._followed is None:
                self._followed = self._chosen()[: 1 if self.options.expect is not None else None]
            for stretch, address in self._cells():
                where = both_ways(stretch.table, address, address)
                found[where] = self._display.state(stretch, address, self._followed)
        return found

    def _choose(self) -> list[AddressRun]:
        options = self.options
        if options.places:
            # With `read_gap: 0`, a register that nobody named may change when it is read.
            spare = min(3, self._device.read_gap)
            tag = (lambda _: None) if self._is_stranger else self.tag
            places = PlaceReader(tag, [it.name for it in self.points], options.count, spare)
            self._notes = places.notes
            return places.read(options.places)
        if self.points:
            options.refuse("needs a place to count from, such as `holding 0`", "count")
            runs = plan_reads(self.points, self._device, gaps=False)
            return [AddressRun(run.table, run.start, run.count, run.count) for run in runs]
        count = options.count and min(options.count, MOST_ADDRESSES // len(_TABLES))
        return [first_few_of(table, count, asked=False) for table in _TABLES]

    def _unit_search(self) -> UnitSearch:
        options, device = self.options, self._device
        options.refuse("does not go with --units", "count", "expect", "encoding", "order", "unit")
        numbers = unit_numbers(options.places, highest_unit(device))
        timeout = device.timeout if isinstance(device, TcpDevice) else min(device.timeout, _SEARCH_TIMEOUT)
        return UnitSearch(
            numbers or sorted({*range(1, LAST_SERIAL_UNIT + 1), *self._bus} - {0}),
            options.timeout or timeout,
            {unit: (name, self._sure_read(name)) for unit, name in self._bus.items()},
        )

    def _sure_read(self, name: str) -> Slice | None:
        points = (it for it in (self.io_map.inputs | self.io_map.outputs).values() if it.device == name)
        return next((Slice(at.table, at.address, at.count) for at in map(place, points)), None)

    def _cells(self) -> Iterator[tuple[AddressRun, int]]:
        read = self._reader.values
        return ((it, n) for it in self._stretches for n in it.addresses if (it.table, n) in read)

    def _problems(self) -> Iterator[str]:
        values = self._reader.values
        if self._reader.silence:
            who = f"unit {self.unit}" if self._is_stranger else f"`{self.name}`"
            yield f"{who} does not answer: {self._reader.silence}"
            return
        lacking: dict[str, list[str]] = {}
        for it in self._stretches:
            for why, alike in groupby(it.addresses[: it.asked], lambda n: values.get((it.table, n))):  # noqa: B023
                if isinstance(why, str):
                    addresses = list(alike)
                    lacking.setdefault(why, []).append(both_ways(it.table, addresses[0], addresses[-1]))
        yield from (f"{first_few(places, 6)}: {why}" for why, places in lacking.items())
        if values and not lacking and all(isinstance(it, str) for it in values.values()):
            yield "the unit answers, but has none of these addresses: name some from its data sheet"

    def _chosen(self) -> list[Meaning]:
        """The meanings that get a line for the map. A value that no one request could hold would not load."""

        def loadable(stretch: AddressRun, address: int) -> list[Meaning]:
            meanings = self._display.meanings(stretch, address)
            return [it for it in meanings if it.at.count <= self._device.max_registers]

        if (expect := self.options.expect) is not None:
            found = []
            for it in self._stretches:
                meanings = (each for n in it.addresses for each in loadable(it, n))
                found += matches(meanings, expect, it.start)
            return [it for _, it in sorted(found, key=lambda match: match[0])[:_MOST_MATCHES]]
        if self._lists_tags:
            return []
        guesses = (likeliest(loadable(it, self._first_read(it))) for it in self._stretches)
        return [guess for guess in guesses if guess]

    def _first_read(self, stretch: AddressRun) -> int:
        """The first address that was read, which is where a line for the map starts."""
        values = self._reader.values
        read = (
            n
            for n in stretch.addresses[: stretch.asked or None]
            if isinstance(values.get((stretch.table, n)), int)
        )
        return next(read, stretch.start)

    def _suggestions(self, chosen: list[Meaning]) -> Iterator[Suggestion]:
        taken: set[str] = set()
        device: dict[str, object] = {"device": f"unit_{self.unit}"} if self._is_stranger else {}
        for it in chosen:
            yield self.suggest(_name(it.at.table, it.at.address), device | it.keys(), it.value, taken)
        for stretch in self._stretches if self.options.expect is None and not self._lists_tags else ():
            table, address = stretch.table, self._first_read(stretch)
            if table.holds_bits and isinstance(bit := self._reader.values.get((table, address)), int):
                value = "TRUE" if bit else "FALSE"
                yield self.suggest(_name(table, address), device | {table.value: address}, value, taken)


def _name(table: Table, address: int) -> str:
    return f"{table.partition('_')[0]}_{address}"


def _choice(option: str, text: str | None, choices: type[E]) -> E | None:
    found = next((it for it in choices if it.lower() == (text or "").lower()), None)
    if text is not None and found is None:
        raise InputError.at(
            None, f"--{option}: there is no `{text[:80]}`", f"The choices are {', '.join(choices)}."
        )
    return found

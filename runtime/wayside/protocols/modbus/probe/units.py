"""`wayside probe --units`: which unit numbers answer on one device's bus."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver.probes import TableAnswer
from wayside.protocols.modbus.probe.tables import Slice, is_silent, request, why_not
from wayside.protocols.probing import Asker, ProbeView, Screen, Told
from wayside.text.diagnostics import InputError
from wayside.text.durations import format_duration
from wayside.text.tables import counted

_ANY_READ = Slice(Table.HOLDING_REGISTER, 0, 1)
_TOO_MANY_TO_LIST, _MOST_HINTS = 32, 5
_NOTHING_HEARD = re.compile(r"(no reply within [^ ;]+)?")


def unit_numbers(words: Sequence[str], highest: int) -> list[int]:
    """Raises InputError. Unit 0 is a broadcast, which every unit would take and none would answer."""
    numbers: set[int] = set()
    for word in " ".join(words).replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,3})(?:(?:-|\.\.)([0-9]{1,3}))?", word)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= highest:
            hint = f"Write them like `1-32` or `5,7`. They are from 1 to {highest}: unit 0 is a broadcast."
            raise InputError.at(None, f"`{word[:80]}` is not a range of unit numbers", hint)
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return sorted(numbers)


class UnitSearch:
    """`mapped` has the bus's devices by unit number, each with a read that it should answer."""

    def __init__(
        self, numbers: list[int], timeout: int, mapped: Mapping[int, tuple[str, Slice | None]]
    ) -> None:
        self._numbers, self._timeout, self._mapped = numbers, timeout, mapped
        self._answers: dict[int, TableAnswer] = {}
        self._unreachable = ""

    async def run(self, ask: Asker, told: Told) -> None:
        for number in self._numbers:
            told("units", len(self._answers), len(self._numbers))
            _, sure = self._mapped.get(number, ("", None))
            answer = await request(ask, sure or _ANY_READ, number, self._timeout)
            if answer.had_no_turn:
                self._unreachable = answer.silence
                return
            self._answers[number] = answer

    def view(self, screen: Screen) -> ProbeView:
        found, view = self._found(), ProbeView()
        names = {number: name for number, (name, _) in self._mapped.items()}
        view.facts = {
            "asked": len(self._answers),
            "units": [
                {"unit": number, "device": names.get(number), "exception": answer.exception}
                for number, answer in found.items()
            ],
        }
        rows = [
            [str(number), "data" if it.data is not None else why_not(it), names.get(number, "not in the map")]
            for number, it in found.items()
        ]
        takes_any = len(found) == len(self._answers) > _TOO_MANY_TO_LIST
        if takes_any:
            view.notes.append(
                "every number is answered, so this is likely one device that ignores the number"
            )
        elif rows:
            view.lines += ["", *screen.table([">unit", "answer", "device"], rows)]
        if self._answers:
            asked, waited = counted(len(self._answers), "unit"), format_duration(self._timeout)
            view.lines += ["", f"{len(found)} of {asked} answered within {waited}."]
        view.notes += [
            f"`{name}` is unit {number} in the map, and does not answer"
            for number, name in names.items()
            if number in self._answers and number not in found
        ]
        # A slow unit, a wrong speed and two units with one number all show here, and nowhere else.
        view.notes += [
            f"asking unit {number}: {answer.silence}"
            for number, answer in self._answers.items()
            if not _NOTHING_HEARD.fullmatch(answer.silence)
        ][:_MOST_HINTS]
        if self._unreachable:
            view.problems.append(
                f"unit {self._numbers[len(self._answers)]} could not be asked: {self._unreachable}"
            )
        elif self._answers and not found:
            view.problems.append(
                "no unit answers: check the wiring, baud rate and parity, or raise --timeout"
            )
        return view

    def _found(self) -> dict[int, TableAnswer]:
        return {number: answer for number, answer in self._answers.items() if not is_silent(answer)}

"""The record as it is filed: where each chosen point stands, and every other test that was made."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from wayside.checkout.plan import CheckoutPlan, place_of
from wayside.checkout.record import FORMAT, RECORD, PointResult, PointTest, standing
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import printable
from wayside.text.tables import columns, counted

_UNTESTED = "untested"


class CheckoutReport:
    def __init__(self, plan: CheckoutPlan, tests: Sequence[PointTest], folder: Path) -> None:
        self._plan, self._tests, self._path = plan, tests, folder / RECORD
        self._standing = standing(tests, plan.io_map)
        self._judged = {it.point for it in tests if it.result is not PointResult.SKIPPED}
        self._rows = [self._row(point) for point in plan.points]
        found = Counter(row["result"] for row in self._rows)
        self._counts = {word: found[word] for word in (PointResult.PASSED, PointResult.FAILED, _UNTESTED)}
        self.all_passed = found[PointResult.PASSED] == len(self._rows)

    @property
    def summary(self) -> str:
        io_map = self._plan.io_map
        whole = len(io_map.inputs) + sum(not it.heartbeat for it in io_map.outputs.values())
        chosen = "" if whole == len(self._rows) else f"{len(self._rows):,} of the map's "
        counts = ", ".join(f"{count} {word}" for word, count in self._counts.items())
        return f"{chosen}{counted(whole, 'point')}: {counts}. The record is {self._path}"

    def as_json(self) -> dict[str, object]:
        head = {"format": FORMAT, "ok": self.all_passed, "site": self._plan.name, "record": str(self._path)}
        return head | self._counts | {"points": self._rows, "tests": [asdict(it) for it in self._tests]}

    def lines(self) -> Iterator[str]:
        yield printable(f"Wiring checkout of {self._plan.name}")
        yield ""
        keys = ("name", "direction", "address", "result", "time", "by", "note")
        headings = ["Point", "I/O", "Address", "Result", "Time (UTC)", "By", "Note"]
        yield from columns(headings, [[row[key] for key in keys] for row in self._rows])
        io_map, chosen = self._plan.io_map, {point.name for point in self._plan.points}
        left_out = (io_map.inputs | io_map.outputs).keys() - chosen
        if others := [
            [it.point, it.result, it.time, it.by, it.note]
            for it in self._tests
            if it is not self._standing.get(it.point) and it.point not in left_out
        ]:
            yield from ("", "Other entries, oldest first")
            yield from columns(["Point", *headings[3:]], others)
        yield ""
        if beats := [name for name, it in io_map.outputs.items() if it.heartbeat]:
            yield f"A checkout does not test heartbeats: {', '.join(beats)}."
        yield printable(self.summary)

    def _row(self, point: Point) -> dict[str, str]:
        row = {
            "name": point.name,
            "direction": "input" if point.name in self._plan.io_map.inputs else "output",
            "address": place_of(point),
            "description": point.description,
        }
        if test := self._standing.get(point.name):
            return row | {"result": test.result, "time": test.time, "by": test.by, "note": test.note}
        note = "its mapping has changed since it was tested" if point.name in self._judged else ""
        return row | {"result": _UNTESTED, "time": "", "by": "", "note": note}

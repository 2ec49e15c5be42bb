"""What a site's equipment adds to the results of a run, beside its failures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Band:
    """A stretch of time that leads up to an event, for the timing chart's row of that name."""

    row: str
    start: int
    end: int
    text: str


class Findings:
    """With no equipment, there are none."""

    def lines(self) -> list[str]:
        return []

    def as_json(self) -> dict[str, Any]:
        # Every site's JSON has these keys.
        return {"passages": [], "closed_s": {}}

    def bands(self) -> list[Band]:
        return []

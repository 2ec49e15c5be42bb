"""The shortest scan period that holds under the load of `benchmarks.load`."""

import asyncio

from benchmarks.figures import Figure
from benchmarks.load import Outcome, loaded_plant

PERIODS_MS, SECONDS = (10, 5, 4, 3, 2, 1), 15


async def measure(period_ms: int) -> Outcome:
    async with loaded_plant(period_ms) as plant:
        return await plant.measure(plant.work / "state", {}, SECONDS)


def run() -> list[Figure]:
    found: dict[str, Outcome] = {}
    for period_ms in PERIODS_MS:
        outcome = asyncio.run(measure(period_ms))
        found["Shortest period that holds" if outcome.holds else "It fails at"] = outcome
        if not outcome.holds:
            break
    return [
        Figure(name, f"{it.period_ms} ms: {it}", f"an idle loop beside it: {it.idle_missed} missed")
        for name, it in found.items()
    ]

"""Keeps each chart in a state that it can go on from, when other logic takes over its variables."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping

from wayside.engine.machine import Machine
from wayside.lang.chart_outline import BLOCKS_ACTION, ChartOutline, since_of, stored_of


def settle_charts(
    machine: Machine, slots: Mapping[str, int], known: Container[str], old: Machine | None
) -> Iterator[str]:
    """Gives the instances whose charts must start again, which they do when they next run.

    `known` names the variables that had a value before. `old` is None at a restart.
    """
    before = {(name, chart.restart): chart for name, chart in old.image.charts} if old else {}
    for name, chart in machine.image.charts:
        earlier = before.get((name, chart.restart))
        blocks = f"{name}.{stored_of(BLOCKS_ACTION)}"
        if blocks in slots and blocks not in known and f"{name}.{chart.restart}" in known:
            machine.set(slots[blocks], True)  # The initial step, which would do so, may be long past.
        if chart == earlier or f"{name}.{chart.restart}" not in slots:  # A CONSTANT instance has no state.
            continue
        tokens = {step: slots[f"{name}.{step}.{chart.token}"] for step in chart.steps}
        active = {step for step, slot in tokens.items() if machine.unforced(slot)}
        new = {step for step in active if f"{name}.{step}.{chart.token}" not in known}
        for step in new:
            machine.set(slots[f"{name}.{since_of(step)}"], machine.time)
        is_lost = old and earlier and not _active(old, name, earlier) <= active
        if not is_lost and chart.allows(active):
            continue
        if not is_lost and chart.allows(active - new):  # The initial step has another name now.
            for step in new:
                machine.set(tokens[step], False)
        else:
            machine.set(slots[f"{name}.{chart.restart}"], True)
            yield name


def _active(machine: Machine, instance: str, chart: ChartOutline) -> set[str]:
    slots = machine.image.slots
    return {step for step in chart.steps if machine.unforced(slots[f"{instance}.{step}.{chart.token}"])}

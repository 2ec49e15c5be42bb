"""Compiled logic, ready to run. It holds no IR and can be pickled, so another process can compile it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from wayside.engine.executor import Code
from wayside.lang.chart_outline import ChartOutline
from wayside.lang.ir import Instance, ProbeFailure, SlowTask, Variable
from wayside.lang.types import Raw
from wayside.text.diagnostics import nearest


@dataclass(frozen=True, slots=True)
class Monitor:
    """A rule is broken when its `premise`, if it has one, is TRUE and its `claim` is not. All are slots.

    One that cannot be evaluated is broken in just that way, and one of its `failures` then says why.
    """

    name: str
    premise: int | None
    claim: int
    assumptions: tuple[int, ...]
    failures: tuple[ProbeFailure, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Image:
    """`slots` holds every name that a user may give. `moments` are the slots that seem to hold a logic
    time, which is only a guess.

    `tasks`, `presses`, `starts` and `weights` are those of the IR's `Program`. `why_python` is empty,
    unless machine code was wanted and cannot run. `from_layout` is the text of the constants that the logic
    takes from its layout. `unlisted` are the slots behind the wires and edges of diagrams.
    """

    variables: tuple[Variable, ...]
    slots: Mapping[str, int]
    safe: Mapping[int, Raw]
    probes: Mapping[str, int]
    instances: tuple[Instance, ...]
    monitors: tuple[Monitor, ...]
    any_broken: int
    moments: frozenset[int]
    tasks: frozenset[SlowTask]
    presses: Mapping[int, tuple[int, ...]]
    starts: frozenset[int]
    weights: Mapping[int, int]
    code: Code
    why_python: str
    from_layout: str
    #: Each chart, with the name of its instance. The scan process is not sent `instances`, but needs these.
    charts: tuple[tuple[str, ChartOutline], ...]
    unlisted: frozenset[int]
    #: The IR, packed for explanations. Only `recorder.why.schematic` fills it in and reads it.
    schematic: bytes = field(default=b"", kw_only=True, repr=False)

    @property
    def engine(self) -> str:
        return self.code.engine

    def listed(self, pattern: str = "") -> Mapping[str, int]:
        """The `slots` to list. What nobody declared is among them only for a `pattern` that asks for it."""
        if not self.unlisted or re.search(r"\._|_tmp_|_edge_", pattern, re.IGNORECASE):
            return self.slots
        return {name: slot for name, slot in self.slots.items() if slot not in self.unlisted}

    def slot(self, name: str) -> int:
        """The slot of a name in any letter case. Raises KeyError with a message that gives the nearest."""
        return find_slot(self.slots, name)


def slot_name(slots: Mapping[str, int], name: str) -> str:
    """`name` as `slots` would spell it, whether or not it is there."""
    key = name if name in slots else re.sub(r"\s+", "", name).lower()
    return key if key in slots else key.replace("][", ",")


def find_slot(slots: Mapping[str, int], name: str) -> int:
    if (key := slot_name(slots, name)) in slots:
        return slots[key]
    if inside := next((known for known in slots if known.startswith((f"{key}.", f"{key}["))), None):
        raise KeyError(f"`{name}` holds several values. Name one, such as `{inside}`.")
    raise KeyError(f"There is no variable `{name}`. {nearest(key, slots)}".strip())

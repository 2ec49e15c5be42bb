"""What became of one rule, as plain data that can be pickled."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Counterexample:
    """A run, as `lines` to read, as the `scans` of the JSON report, and as the text of a `scenario`.

    `writers` are the places that assign the rule's variables, for the JSON report.
    """

    lines: tuple[str, ...]
    scenario: str
    scans: list[dict[str, Any]] = field(default_factory=list)
    writers: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class RuleOutcome:
    """`covered` are the cases of a field rule that are proved, in words."""

    name: str
    result: str
    assumptions: tuple[str, ...] = ()
    reason: str = ""
    warnings: tuple[str, ...] = ()
    covered: tuple[str, ...] = ()
    example: Counterexample | None = None
    seconds: float = 0.0
    cached: bool = False

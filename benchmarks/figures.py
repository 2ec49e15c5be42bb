"""What a benchmark reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One measurement beside its baseline from the same run. `met` is None where there is no target."""

    name: str
    measured: str
    baseline: str = ""
    target: str = ""
    met: bool | None = None

"""How urgent an alarm is."""

from enum import StrEnum


class Priority(StrEnum):
    """How soon someone must act on an alarm."""

    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"

    @property
    def rank(self) -> int:
        """Higher is more urgent."""
        return _RANKS[self]


_RANKS = {priority: rank for rank, priority in enumerate(Priority)}

"""What `Machine` needs of a back end: a memory of slots, and one scan over it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn, Protocol

from wayside.engine.watcher import K, SlotWatcher
from wayside.lang.ir import Variable
from wayside.lang.operations import Fault
from wayside.lang.types import Raw

#: A file of logic, a line of it, and the `within` of the span there.
Origin = tuple[str, int, str]

#: Later than any logic time.
NO_DEADLINE = 2**80


class LogicExecutor(Protocol):
    """A forced slot has two values: the one that is shown, and the one under it, which stores go to."""

    def get(self, slot: int) -> Raw: ...

    def unforced(self, slot: int) -> Raw: ...

    def set(self, slot: int, value: Raw) -> bool:
        """Whether that changed it."""

    def load(self, values: Sequence[Raw]) -> None:
        """Set every slot. None may be forced."""

    def force(self, slot: int, value: Raw) -> None: ...

    def unforce(self, slot: int) -> None: ...

    def reader(self, slots: Iterable[int]) -> Callable[[], tuple[Raw, ...]]: ...

    def watcher(self, slots: Mapping[K, int]) -> SlotWatcher[K]: ...

    def snapshot(self, forced: bool) -> list[Raw]: ...

    def scan(self, now: int) -> None:
        """Raises what made the logic fault. Then call `recover`."""

    def run(self, now: int) -> int:
        """As `scan`. Gives the time before which a further scan could change only the elapsed times."""

    def pass_to(self, time: int) -> None:
        """Move those elapsed times on."""

    def recover(self, error: BaseException) -> Origin | None:
        """Get ready to scan again, and give where the scan raised this."""

    def bookmark(self) -> Callable[[], None]: ...

    def timers(self) -> tuple[int, ...]: ...

    def discard(self) -> None: ...


@dataclass(frozen=True, slots=True)
class Code:
    """A back end's name and its work. `start` gives a new memory of these variables, and can be pickled."""

    engine: str
    start: Callable[[Sequence[Variable]], LogicExecutor]


def unsigned_zero(value: Raw) -> Raw:
    """No variable holds -0.0. ST cannot tell it from 0.0, so a store that is skipped as needless would."""
    return value + 0.0 if isinstance(value, float) else value


def outside(value: int, low: int, high: int) -> NoReturn:
    raise Fault(f"index {value} is out of range {low}..{high}")


def overrun() -> NoReturn:
    raise Fault("a loop outlasted the watchdog")

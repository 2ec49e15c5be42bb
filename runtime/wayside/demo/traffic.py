"""What moves by itself in a demo."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar

from wayside.demo.forms import Action
from wayside.sim.links import OUTAGE
from wayside.sim.plant import Plant


class Traffic:
    """With no equipment, nothing does. `say` is given a line for each event."""

    #: The faults that people try most, first, with how many seconds each lasts unless they say otherwise.
    usual_faults: ClassVar[Mapping[str, int]] = {OUTAGE: 10}

    def __init__(self, plant: Plant, say: Callable[[str], None]) -> None:
        pass

    def start(self) -> None:
        pass

    def actions(self) -> Iterator[Action]:
        """What a person at the panel can do to it."""
        return iter(())

    def view(self) -> dict[str, Any]:
        # Every site's JSON has this key.
        return {"trains": []}

"""What a site's equipment adds to the page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wayside.recorder.recording import Recording
from wayside.site import Site
from wayside.site.panel import Lamp
from wayside.web.readings import Json


@dataclass(frozen=True, slots=True)
class Happening:
    """A row of a list that playback offers. Choosing it shows the moment `shown_from`. Times are UTC."""

    utc: int
    shown_from: int
    text: str
    flags: Sequence[str] = ()


class Drawing:
    """With no equipment there is no `diagram`, and the page shows the I/O itself."""

    def __init__(self, site: Site) -> None:
        io_map = site.io_map
        #: What the page gives to /static/diagram/diagram.js.
        self.diagram: Json | None = None
        #: Lamps to go before those of the layout's `panel`.
        self.lamps: list[Lamp] = []
        #: The tags that the Trends view opens with, the most telling first.
        self.charted = [*io_map.inputs, *io_map.outputs, *io_map.commands]
        #: The least range of a tag's axis in a trend. Any other axis just fits the values shown.
        self.scales: dict[str, tuple[float, float]] = {}
        #: What `happenings` lists, as one plural word. Empty if there is no such list.
        self.logged = ""

    def happenings(self, recording: Recording, before: int) -> Iterator[tuple[list[Happening], int]]:
        """Searches back from a time. Each batch comes with the whole millisecond that it reaches back to."""
        return iter(())

"""What a site's equipment adds to the page."""

from __future__ import annotations

from wayside.site import Site
from wayside.site.panel import Lamp
from wayside.web.readings import Json


class Drawing:
    """With no equipment there is no `diagram`, and the page shows the I/O itself."""

    def __init__(self, site: Site) -> None:
        io_map = site.io_map
        #: What the page gives to /static/diagram/diagram.js.
        self.diagram: Json | None = None
        #: Lamps to go before those of the layout's `panel`.
        self.lamps: list[Lamp] = []
        #: The tags that a timing chart opens with, the most telling first.
        self.charted = [*io_map.inputs, *io_map.outputs, *io_map.commands]
        #: The least range of a tag's row in the chart. Any other row just fits the values shown.
        self.scales: dict[str, tuple[float, float]] = {}

"""What the charts share. They are built as elements, so that users' text stays text."""

from __future__ import annotations

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

from wayside.text.diagnostics import printable

INK, FAINT, GRID, RED = "#1d2630", "#5d6975", "#dfe3e8", "#c1272d"
#: Told apart with any common kind of colour blindness.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#777777")
#: The width of a character of text at the ordinary size, generously.
CHARACTER = 6.8


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, most: int) -> list[float]:
        """Round values in the range."""
        least = (self.high - self.low) / most
        power = 10.0 ** math.floor(math.log10(least))
        step = next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= least)
        return [n * step for n in range(math.ceil(self.low / step), math.floor(self.high / step + 1e-9) + 1)]


def canvas(width: float, height: float, title: str) -> Element:
    size = {"width": f"{width:.0f}", "height": f"{height:.0f}", "viewBox": f"0 0 {width:.0f} {height:.0f}"}
    root = Element("svg", size, xmlns="http://www.w3.org/2000/svg", fill=INK)
    root.attrib |= {"font-family": "system-ui, sans-serif", "font-size": "12"}
    SubElement(root, "title").text = printable(title)
    shape(root, "rect", width=width, height=height, fill="white")
    label(root, 16, 26, title, font_size=16, font_weight="bold")
    return root


def shape(parent: Element, tag: str, **attributes: str | float) -> Element:
    """An element. `_` in an attribute's name stands for `-`."""
    return SubElement(
        parent,
        tag,
        {
            key.replace("_", "-"): v if isinstance(v, str) else f"{round(v, 2):g}"
            for key, v in attributes.items()
        },
    )


def label(parent: Element, x: float, y: float, text: str, **attributes: str | float) -> None:
    shape(parent, "text", x=x, y=y, **attributes).text = printable(text)


def polyline(parent: Element, points: list[tuple[float, float]], **attributes: str | float) -> None:
    shape(parent, "polyline", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points), **attributes)


def svg_text(root: Element) -> str:
    return tostring(root, encoding="unicode") + "\n"

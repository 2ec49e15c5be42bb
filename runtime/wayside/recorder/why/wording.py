"""An explanation as lines for a terminal."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from wayside.text.diagnostics import placed, printable

_DEEPEST = 12


def explanation_lines(document: Mapping[str, Any]) -> list[str]:
    """The summary, and then the chain. A line of source is shown once, under its first link."""
    lines, shown = [document["summary"]], ""
    for link in document["chain"]:
        indent = "  " * (min(link["depth"], _DEEPEST) + 1)
        place = link["file"] and placed(f"{PurePath(link['file']).name}:{link['line']}", link["within"])
        about = [link["description"], "" if link["code"] else place]
        lines.append(indent + link["says"] + (f"  [{', '.join(filter(None, about))}]" if any(about) else ""))
        if link["code"] and place != shown:
            lines.append(f"{indent}| {place}  {link['code']}")
            shown = place
    return [printable(line) for line in (*lines, *document["notes"])]

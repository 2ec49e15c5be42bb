"""An explanation as lines for a terminal."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from wayside.text.diagnostics import placed, printable

_DEEPEST = 12


def explanation_lines(document: Mapping[str, Any]) -> list[str]:
    """The summary, and then the chain with each link's place and source under it."""
    lines = [document["summary"]]
    for link in document["chain"]:
        indent = "  " * (min(link["depth"], _DEEPEST) + 1)
        lines.append(indent + link["says"] + (f" ({link['description']})" if link["description"] else ""))
        if link["file"]:
            place = placed(f"{PurePath(link['file']).name}:{link['line']}", link["within"])
            lines.append(f"{indent}  | {place}" + (f": {link['code']}" if link["code"] else ""))
    return [printable(line) for line in (*lines, *document["notes"])]

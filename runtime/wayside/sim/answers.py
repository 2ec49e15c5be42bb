"""The explanation of a failure, as text and as JSON data."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from wayside.recorder.why.wording import explanation_lines
from wayside.text.diagnostics import placed

_MOST_LINKS = 10


@dataclass(frozen=True)
class FailureAnswer:
    """`documents` are as `wayside why --json` gives them, each with its question's `occasion`.

    `notes` say what they do not cover. If the failure was not put to the explainer, `left_out` says why.
    """

    documents: tuple[dict[str, Any], ...] = ()
    notes: tuple[str, ...] = ()
    left_out: str = ""

    def as_json(self) -> dict[str, Any]:
        return {"why": list(self.documents), "why_notes": [*self.notes, *filter(None, [self.left_out])]}

    def lines(self, whole: bool = False) -> list[str]:
        """Unless it is to be `whole`, a chain is kept short. The lines may hold users' text as it is."""
        lines = list(self.notes)
        for document in self.documents:
            summary, *rest = explanation_lines(document if whole else _short(document))
            when = ", ".join(filter(None, (f"At {document['time']:.2f} s", document["occasion"])))
            lines += [f"{when}: {summary}", *rest]
        return lines


def _short(document: dict[str, Any]) -> dict[str, Any]:
    """With the links nearest the top, and each on one line."""
    chain, notes = document["chain"], document["notes"]
    kept = sorted(sorted(range(len(chain)), key=lambda n: chain[n]["depth"])[:_MOST_LINKS])
    if len(kept) < len(chain):
        notes = [f"  ({len(kept)} of {len(chain)} links shown. --json has them all.)", *notes]
    return document | {"chain": [_on_one_line(chain[n]) for n in kept], "notes": notes}


def _on_one_line(link: dict[str, Any]) -> dict[str, Any]:
    place = placed(f"{PurePath(link['file']).name}:{link['line']}", link["within"]) if link["file"] else ""
    return link | {"description": "; ".join(filter(None, (link["description"], place))), "file": ""}

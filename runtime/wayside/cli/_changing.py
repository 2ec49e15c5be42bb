"""What `reload` and `rollback` have in common: showing what a change would do."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from wayside.cli._running import print_columns
from wayside.cli._shared import BAD_INPUT
from wayside.text.diagnostics import first_few, printable

DryRunOption = Annotated[
    bool,
    typer.Option("--dry-run", help="Change nothing. Say what would change, and which values would be lost."),
]

_MOST_NAMES = 30


def print_preview(reply: Mapping[str, Any], as_json: bool) -> None:
    """Exits 2 if the change would be refused."""
    if as_json:
        print(json.dumps(reply, indent=2))
    else:
        _print_changes(reply)
    if not reply["ok"]:
        sys.stdout.flush()
        print("\n".join(map(printable, reply["message"].split("\n"))), file=sys.stderr)
        raise typer.Exit(BAD_INPUT)
    if not as_json:
        print(printable(reply["message"]))


def _print_changes(reply: Mapping[str, Any]) -> None:
    edits = [
        [f"{what.capitalize()} {how}", first_few(names, _MOST_NAMES)]
        for what in ("files", "variables", "commands", "rules")
        for how, names in reply[what].items()
        if names
    ]
    print_columns([["Checksum", f"{reply['previous']} -> {reply['checksum']}"], *edits])
    sections = {
        "Values that would be lost": [
            [it["name"], it["value"], it["why"] + "; it is kept aside for a rollback" * it["kept_aside"]]
            for it in reply["lost"]
        ],
        "Values that would change type": [
            [it["name"], it["becomes"], it["type"]] for it in reply["converted"]
        ],
        "Values that would come back": [[it["name"], it["becomes"]] for it in reply["returned"]],
        "Commands that would obey new settings": _moves(reply["limited"]),
        "Outputs that would differ at once": _moves(reply["outputs"]),
    }
    for title, rows in sections.items():
        if rows:
            print(f"\n{title}")
            print_columns(rows, "  ")
    print("" if reply["lost"] else "\nNo value would be lost.")


def _moves(items: list[Mapping[str, Any]]) -> list[list[str]]:
    return [[it["name"], f"{it['value']} -> {it['becomes']}"] for it in items]

"""`wayside trace`."""

from __future__ import annotations

import json
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Annotated, Any

import typer

from wayside.cli._running import UserOption, client
from wayside.cli._shared import JsonOption, SiteArgument, StateOption, duration_of
from wayside.text.diagnostics import printable
from wayside.text.durations import MILLISECOND, NEVER

Event = Mapping[str, Any]

_MARKS = {"request": "->", "reply": "<-", "discarded": "<x", "error": "!!"}
_INDENT = " " * len("12:00:00.000000 -> ")
_MOST_NAMES = 4


def command(
    site: SiteArgument,
    device: Annotated[str, typer.Argument(metavar="DEVICE", help="A device of the I/O map.")],
    count: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=10**9, help="Stop after N requests, replies and other events."),
    ] = None,
    duration: Annotated[
        str | None, typer.Option("--for", metavar="TIME", help="Stop after this time, such as 10s.")
    ] = None,
    errors: Annotated[bool, typer.Option("--errors", help="Show only errors, with their requests.")] = False,
    tags: Annotated[
        list[str] | None,
        typer.Option("--tag", metavar="NAME", help="Show only what carries this tag. It may be repeated."),
    ] = None,
    past: Annotated[
        bool,
        typer.Option("--past", help="Show the last errors of each kind, which are always kept, and exit."),
    ] = False,
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show one device's requests and replies on a running site, decoded and in hexadecimal, until Ctrl-C.

    Each comes with its time and the tags that it carries. Timeouts, discarded bytes and connections are shown
    too. The scan never waits for a trace. With --json, each event is one line.
    """
    limit = NEVER if duration is None else duration_of("--for", duration, MILLISECOND)
    replies = client(site, state, user).stream(
        "trace", name=device, names=tags or [], errors=errors, past=past
    )
    day = ""
    with suppress(KeyboardInterrupt):
        for event in islice(_events(replies, limit), count):
            if as_json:
                print(json.dumps(event))
                continue
            if day != event["time"][:10]:
                day = event["time"][:10]
                print(f"Device {event['device']} on {day}. Times are UTC.")
            print("\n".join(map(printable, _lines(event))))
        if not (day or as_json):
            print("No error has happened since the start." if past and not tags else "Nothing to show.")


def _events(replies: Iterable[Mapping[str, Any]], limit: int) -> Iterator[Event]:
    """The time counts from the first reply, which says that the trace has begun."""
    end = None
    for reply in replies:
        yield from reply["events"]
        sys.stdout.flush()
        end = end or time.monotonic_ns() + limit
        if reply.get("done") or time.monotonic_ns() >= end:
            return


def _lines(event: Event) -> Iterator[str]:
    kind = f" [{event['error']}]" if event["error"] else ""
    took = "" if event["reply_time"] is None else f", after {event['reply_time'] * 1000:.2f} ms"
    text = f"discarded: {event['text']}" if event["event"] == "discarded" else event["text"]
    yield f"{event['time'][11:-1]} {_MARKS.get(event['event'], '--')} {text}{took}{kind}"
    width = max(shutil.get_terminal_size((120, 24)).columns - len(_INDENT), 48)
    # In a file or a pipe, a frame stays on one line, where it can be searched for.
    parts = [_wrapped(event["hex"].split(), " ", width) if sys.stdout.isatty() else [event["hex"]]]
    parts += [_wrapped(detail.split(" "), " ", width) for detail in event["details"]]
    parts.append(_wrapped(_tags(event), "  ", width))
    yield from (_INDENT + line for lines in parts for line in lines if line)


def _tags(event: Event) -> list[str]:
    tags = event["tags"]
    if any(tag["text"] for tag in tags):
        return [f"{t['name']}={t['text']}" if t["value"] is not None else _lacking(t) for t in tags]
    if not tags or event["event"] != "request":
        return []
    more = f" and {len(tags) - _MOST_NAMES} more" if len(tags) > _MOST_NAMES else ""
    return [f"for {', '.join(tag['name'] for tag in tags[:_MOST_NAMES])}{more}"]


def _lacking(tag: Mapping[str, str]) -> str:
    return f"{tag['name']} ({tag['text']})" if tag["text"] else tag["name"]


def _wrapped(words: Sequence[str], gap: str, width: int) -> list[str]:
    lines = list(words[:1])
    for word in words[1:]:
        if len(lines[-1]) + len(gap) + len(word) <= width:
            lines[-1] += gap + word
        else:
            lines.append(word)
    return lines

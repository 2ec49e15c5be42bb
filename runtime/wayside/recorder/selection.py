"""How a user names a moment, or some tags, in a recording, and where in it that moment is."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import UTC, datetime, timedelta

from wayside.model.records import Checkpoint, Progress, Reason, Record, Scan
from wayside.recorder.recording import FOR_EVER, Recording, Segment
from wayside.text.diagnostics import Diagnostic, InputError, nearest
from wayside.text.durations import DAY, MICROSECOND, MILLISECOND, SECOND, parse_duration

# A recorder with nothing to record is up to this far behind the running scan.
RECORDER_LAG = 10 * SECOND
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_HINT = "Write it like `2026-03-01T14:05:30Z`, `14:05:30` or `10m ago`. With no zone, a time is UTC."


def format_utc(utc: int, timespec: str = "milliseconds") -> str:
    moment = _EPOCH + timedelta(microseconds=utc // MICROSECOND)
    return moment.isoformat(timespec=timespec).replace("+00:00", "Z")


def parse_utc(text: str, *, inclusive: bool = False, now: int | None = None) -> int:
    """Nanoseconds since 1970. Raises InputError.

    With `inclusive` it is the end of the millisecond or microsecond named, so that a time copied from the log
    takes in the event that it was copied from.
    """
    now = time.time_ns() if now is None else now
    word = text.strip().upper().removesuffix(" UTC")
    try:
        if word == "NOW":
            return now
        if re.fullmatch(r"\d{10}(\.\d+)?", word):
            utc = round(float(word) * 1e6) * MICROSECOND
        elif re.match(r"\d\d?:\d\d", word):
            utc = _iso(f"{format_utc(now)[:10]}T{word if word[2] == ':' else '0' + word}")
            utc -= DAY if utc > now + SECOND else 0
        elif re.match(r"\d{4}-?\d\d-?\d\d", word):
            utc = _iso(word)
        else:
            utc = now - abs(parse_duration(word.removesuffix("AGO")))
    except (ValueError, OverflowError):
        raise InputError.at(None, f"`{text}` is not a time", _HINT) from None
    if inclusive:
        utc += (MICROSECOND if utc % MILLISECOND else MILLISECOND) - 1
    return min(max(utc, 0), FOR_EVER)


def parse_window(since: str | None, until: str | None) -> tuple[int, int]:
    first = parse_utc(since) if since else 0
    last = parse_utc(until, inclusive=True) if until else FOR_EVER
    if first > last:
        raise InputError.at(None, f"--since {since} is later than --until {until}", "Swap them.")
    return first, last


def name_filter(patterns: Sequence[str], known: Collection[str] | None = None) -> Callable[[str], bool]:
    """Matches a name in any letter case, with `*` and `?` as wildcards, and everything inside what it names.

    Raises InputError for a pattern that matches none of `known`.
    """
    words = [word.strip().lower() for pattern in patterns for word in re.split(r",(?![^[]*\])", pattern)]
    expressions = {
        word: re.compile(
            re.escape(re.sub(r"\*+", "*", word)).replace(r"\*", ".*").replace(r"\?", ".") + r"($|[.\[])"
        )
        for word in words
    }
    if known is not None:
        unknown = [word for word, found in expressions.items() if not any(map(found.match, known))]
        if unknown:
            hint = "`*` stands for any part of a name."
            raise InputError(
                Diagnostic(None, f"nothing is called `{w}`", nearest(w, known, hint)) for w in unknown
            )
    return lambda name: not expressions or any(found.match(name) for found in expressions.values())


def leading_to(recording: Recording, utc: int, whole_run: bool = False) -> list[Segment]:
    """The segment that holds `utc`. Edited logic has a state of its own, so it needs those before as well."""
    segments = recording.segments()
    last = holding(segments, utc)
    if last is None:
        # A time that was copied from the log stands for its whole millisecond, in which a run may have ended.
        last = holding(segments, utc - utc % MILLISECOND)
    if last is None and 0 < utc - segments[-1].latest < RECORDER_LAG:
        last = len(segments) - 1
    if last is None:
        raise nothing_recorded(recording, f"at {format_utc(utc)}", _break_around(segments, utc))
    first = last
    while whole_run and first and segments[first].reason in (Reason.PERIODIC, Reason.RELOAD):
        first -= 1
    return segments[first : last + 1]


def holding(segments: Sequence[Segment], utc: int) -> int | None:
    """The place among them of the one that holds `utc`."""
    places = [n for n, segment in enumerate(segments) if segment.earliest <= utc <= segment.latest]
    # A segment in which the clock was set claims all the time that it jumped over.
    return min(reversed(places), key=lambda n: segments[n].latest - segments[n].earliest, default=None)


def scan_at(recording: Recording, segment: Segment, utc: int) -> tuple[int, int]:
    """The number and the UTC time of the last scan by then. Between records, the period gives them."""
    if (known := scan_among(recording.records([segment]), segment.period, utc)) is None:
        raise nothing_recorded(recording, f"at {format_utc(utc)}")
    return known


def scan_among(records: Iterable[Record], period: int, utc: int) -> tuple[int, int] | None:
    """As `scan_at`, from a segment's records. None if there are none."""
    known = None
    for record in records:
        if isinstance(record, Checkpoint):
            known = record.scan - 1, record.utc
        elif known and isinstance(record, Scan | Progress):
            if record.utc > utc:
                scan = max(known[0], min(known[0] + (utc - known[1]) // period, record.scan - 1))
                return scan, known[1] + (scan - known[0]) * period
            known = record.scan, record.utc
    return known


def nothing_recorded(recording: Recording, when: str, detail: str = "") -> InputError:
    segments = recording.segments()
    hint = (
        f"The recording runs from {format_utc(segments[0].earliest)} to {format_utc(segments[-1].latest)}."
        f"{detail} `wayside log --kind start,stop` shows its stops and gaps."
    )
    return InputError.at(None, f"nothing was recorded {when}", hint)


def _break_around(segments: Sequence[Segment], utc: int) -> str:
    """A sentence with the nearest moments that can be asked about, if there is one on each side."""
    before = [segment.latest for segment in segments if segment.latest < utc]
    after = [segment.earliest for segment in segments if segment.earliest > utc]
    if not (before and after):
        return ""
    return f" It breaks off at {format_utc(max(before))}, and goes on at {format_utc(min(after))}."


def _iso(text: str) -> int:
    moment = datetime.fromisoformat(text)
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) // timedelta(microseconds=1) * MICROSECOND

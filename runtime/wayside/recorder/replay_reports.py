"""What `wayside replay` prints, as lines of text or as a JSON document."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang.values import format_value
from wayside.recorder.player import Difference
from wayside.recorder.replay import Comparison, Moment
from wayside.recorder.reports import plain_value
from wayside.recorder.selection import format_utc
from wayside.text.durations import SECOND, format_duration
from wayside.text.tables import columns, counted


def comparison_lines(result: Comparison) -> Iterator[str]:
    events = (("start", result.starts), ("reload", result.reloads), ("gap", result.gaps))
    across = ", ".join(counted(number, noun) for noun, number in events if number)
    stretch = f"from {format_utc(result.since)} to {format_utc(result.until)}"
    yield f"Replayed {counted(result.scans, 'scan')} {stretch}" + (f" ({across})." if across else ".")
    yield _which_logic(result)
    yield from (f"note: {note}" for note in result.notes)
    yield from (f"not tried: {edit}" for edit in result.untried)
    if result.verdict == "same":
        yield "No difference: every recorded output is the same in every scan."
    elif result.verdict == "undecided":
        why = "a recording cannot show what those edits do. Try them with `wayside sim` or `wayside demo`"
        yield f"Undecided: {why if result.scans else 'no scan was recorded in that time'}."
    else:
        yield from _differences(result)


def _which_logic(result: Comparison) -> str:
    ran, files = ", ".join(checksum[:8] for checksum in result.ran), result.checksum[:8]
    if result.ran == [result.checksum]:
        return f"Logic: the site's present files ({files}), which are what ran."
    if result.logic == "recorded":
        return f"Logic: what ran at each time ({ran}). The site's present files are {files}."
    return f"Logic: the site's present files ({files}) throughout. What ran was {ran}."


def _differences(result: Comparison) -> Iterator[str]:
    head = "time (UTC)", "scan", "ran", "output", "recorded", "replayed", "for"
    yield ""
    yield from columns(head, [*map(_row, result.differences)])
    total = sum(result.counts.values())
    shown = f"; the first {len(result.differences)} are shown" if total > len(result.differences) else ""
    yield ""
    yield f"{counted(total, 'difference')} in {counted(len(result.counts), 'output')}{shown}."


def comparison_json(result: Comparison) -> dict[str, object]:
    return {
        "ok": result.verdict == "same",
        "verdict": result.verdict,
        "logic": result.logic,
        "checksum": result.checksum,
        "ran": result.ran,
        "since": format_utc(result.since, "microseconds"),
        "until": format_utc(result.until, "microseconds"),
        "scans": result.scans,
        "starts": result.starts,
        "reloads": result.reloads,
        "gaps": result.gaps,
        "notes": result.notes,
        "untried": result.untried,
        "differences_by_output": result.counts,
        "differences": [
            {
                "time": format_utc(d.utc, "microseconds"),
                "scan": d.scan,
                "ran": d.ran,
                "tag": d.tag,
                "recorded": plain_value(d.type, d.recorded),
                "replayed": None if d.replayed is None else plain_value(d.replayed_type, d.replayed),
                "duration_s": None if d.duration is None else d.duration / SECOND,
            }
            for d in result.differences
        ],
    }


def moment_lines(moment: Moment) -> Iterator[str]:
    when = f"after scan {moment.scan} (logic time {format_duration(moment.time)})"
    when = when if moment.scan >= 0 else "before the first scan"
    yield f"{format_utc(moment.utc)}, {when}, in the {moment.logic} logic ({moment.checksum[:8]})"
    if moment.fault:
        yield f"FAULT: {moment.fault}"
    width = max((len(variable.name) for variable, _ in moment.values), default=0)
    for variable, raw in moment.values:
        forced = "  (forced)" * (variable.name in moment.forced)
        yield f"{variable.name:{width}}  {format_value(variable.type, raw)}{forced}"


def moment_json(moment: Moment) -> dict[str, object]:
    return {
        "logic": moment.logic,
        "checksum": moment.checksum,
        "time": format_utc(moment.utc, "microseconds"),
        "scan": moment.scan,
        "fault": moment.fault or None,
        "forced": sorted(moment.forced),
        "values": {variable.name: plain_value(variable.type, raw) for variable, raw in moment.values},
    }


def _row(difference: Difference) -> tuple[str, ...]:
    replayed, duration = difference.replayed, difference.duration
    return (
        format_utc(difference.utc),
        str(difference.scan),
        difference.ran[:8],
        difference.tag,
        format_value(difference.type, difference.recorded),
        "no such output" if replayed is None else format_value(difference.replayed_type, replayed),
        "the rest of the run" if duration is None else format_duration(duration),
    )

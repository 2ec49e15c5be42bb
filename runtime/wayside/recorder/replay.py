"""Replaying a recording: to compare every output, or to look inside the logic at one moment."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wayside.engine.build import compile_site
from wayside.lang.ir import Variable
from wayside.lang.types import Raw
from wayside.library import code_only
from wayside.model.records import Checkpoint, Missed, Progress, Reason, Record, Scan
from wayside.recorder.logics import Logics
from wayside.recorder.player import Difference, Player
from wayside.recorder.recording import FOR_EVER, Recording, Segment, open_recording
from wayside.recorder.selection import format_utc, leading_to, name_filter, nothing_recorded, scan_at
from wayside.recorder.untried import map_edits, period_edits
from wayside.site import Site
from wayside.text.diagnostics import InputError

_LIBRARY_NOTES = {
    "recorded": "the library blocks have changed since, so those recorded ran; --logic present tries today's",
    "present": "the library blocks have changed since, and today's ran; --logic recorded uses the old ones",
}
_EDITION_NOTES = {
    "recorded": "an earlier wayside made this recording, so its rules ran; --logic present tries today's",
    "present": "an earlier wayside made this recording, and today's rules ran; --logic recorded uses its own",
}


@dataclass(frozen=True, slots=True)
class Comparison:
    """`logic` is `recorded` or `present`, and `checksum` is that of the site's files.

    `ran` names each logic that ran in that time. `counts` gives the number of differences of each output, and
    `untried` the edits whose effect a replay cannot show.
    """

    logic: str
    checksum: str
    ran: list[str]
    since: int
    until: int
    scans: int
    starts: int
    reloads: int
    gaps: int
    differences: list[Difference]
    counts: dict[str, int]
    notes: list[str]
    untried: list[str]

    @property
    def verdict(self) -> str:
        return "differs" if self.counts else "undecided" if self.untried or not self.scans else "same"


@dataclass(frozen=True, slots=True)
class Moment:
    """The variables after one scan. `time` is its logic time, and `checksum` names the logic replayed."""

    logic: str
    checksum: str
    utc: int
    scan: int
    time: int
    values: list[tuple[Variable, Raw]]
    forced: frozenset[str]
    fault: str


def compare(
    state: Path,
    site: Site,
    window: tuple[int, int] = (0, FOR_EVER),
    logic: str | None = None,
    keep: int = 20,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Replay from the last checkpoint before the window to its end. Raises InputError.

    `logic` is `present` for the site's files and today's library, or `recorded` for whatever ran at each
    time. By default it is `present`, unless the files are unchanged since they last ran and other logic,
    another library or an earlier edition of the engine ran in the window.
    """
    with open_recording(state) as recording:
        segments = recording.segments(*window)
        if not segments:
            raise nothing_recorded(recording, "in that time")
        logic = logic or _default_logic(recording, segments, site)
        player = _player(recording, site, logic, keep)
        for done, record in _numbered(recording, segments):
            if progress and isinstance(record, Checkpoint):
                progress(done, len(segments))
            if record.utc > window[1] and done == len(segments) and isinstance(record, Scan | Progress):
                player.run_to(record.scan + (window[1] - record.utc) // segments[-1].period + 1)
                break
            player.take(record)
        untried = list(_untried(recording, site)) if logic == "present" else []
        upgraded = [_LIBRARY_NOTES[logic]] if _other_library(recording, segments, site) else []
        upgraded += [_EDITION_NOTES[logic]] if _other_edition(recording, segments, site) else []
    reasons = [segment.reason for segment in segments]
    return Comparison(
        logic=logic,
        checksum=site.checksum,
        ran=list(dict.fromkeys(segment.checksum for segment in segments)),
        since=segments[0].earliest,
        until=min(segments[-1].latest, window[1]),
        scans=player.scans,
        starts=reasons.count(Reason.START),
        reloads=reasons.count(Reason.RELOAD),
        gaps=reasons[1:].count(Reason.GAP),
        differences=player.differences,
        counts=player.counts,
        notes=[*_notes(segments, site, logic), *upgraded, *player.notes],
        untried=untried,
    )


def inspect(state: Path, site: Site, utc: int, names: Sequence[str] = (), logic: str = "recorded") -> Moment:
    """The variables after the last scan at or before `utc`. Raises InputError."""
    with open_recording(state) as recording:
        segments = leading_to(recording, utc, whole_run=logic == "present")
        player, (last, label) = (
            _player(recording, site, logic),
            scan_at(recording, segments[-1], utc),
        )
        for done, record in _numbered(recording, segments):
            if done == len(segments) and record.scan > last and isinstance(record, Scan | Missed | Progress):
                break
            player.take(record)
        player.run_to(last + 1)
    machine = player.machine
    assert machine
    variables = machine.image.variables
    wanted = name_filter(names, machine.image.slots)
    listed = machine.image.listed(" ".join(names))
    slots = dict.fromkeys(slot for name, slot in listed.items() if wanted(name))
    return Moment(
        logic=logic,
        checksum=site.checksum if logic == "present" else segments[-1].checksum,
        utc=label,
        scan=last,
        time=last * segments[-1].period,
        values=[(variables[slot], machine.get(slot)) for slot in slots],
        forced=frozenset(variables[slot].name for slot in machine.forces),
        fault=str(machine.fault or ""),
    )


def _other_library(recording: Recording, segments: Sequence[Segment], site: Site) -> bool:
    """Whether any of these ran with library blocks that are not today's."""
    today = code_only(site.library)
    return any(recording.library(number) != today for number in {s.stored_as for s in segments})


def _other_edition(recording: Recording, segments: Sequence[Segment], site: Site) -> bool:
    return any(recording.edition(number) != site.edition for number in {s.stored_as for s in segments})


def _default_logic(recording: Recording, segments: Sequence[Segment], site: Site) -> str:
    # With no edit waiting to be tried, what earlier logic did differently is history and not a finding.
    unchanged = recording.segments()[-1].checksum == site.checksum
    upgraded = _other_library(recording, segments, site) or _other_edition(recording, segments, site)
    other = upgraded or any(s.checksum != site.checksum for s in segments)
    return "recorded" if unchanged and other else "present"


def _numbered(recording: Recording, segments: Sequence[Segment]) -> Iterator[tuple[int, Record]]:
    """Each record, with how many checkpoints have come so far."""
    done = 0
    for record in recording.records(segments):
        done += isinstance(record, Checkpoint)
        yield done, record


def _player(recording: Recording, site: Site, logic: str, keep: int = 0) -> Player:
    hint = "Choose a later time, or use the site's files with --logic present."
    logics = Logics(lambda it: compile_site(it).image, site, hint=hint)
    if logic == "recorded":
        return logics.player(recording, keep)
    return Player(
        lambda at: (logics.present().image, logics.is_present(recording, at)),
        lambda at: (logics.ran(recording, at).image, True),
        keep,
    )


def _untried(recording: Recording, site: Site) -> Iterator[str]:
    last = recording.segments()[-1]
    yield from period_edits(last.period, site.period)
    if last.checksum != site.checksum:
        try:
            yield from map_edits(recording.site(last.stored_as).io_map, site.io_map)
        except InputError:
            yield "the I/O map that ran last no longer loads, so edits to it cannot be found"


def _notes(segments: Sequence[Segment], site: Site, logic: str) -> Iterator[str]:
    others = [n for n, segment in enumerate(segments) if segment.checksum != site.checksum]
    if others and logic == "recorded":
        yield "the site's files were not tried where other logic ran; --logic present does that"
    elif others and others[-1] + 1 < len(segments):
        loaded = format_utc(segments[others[-1] + 1].earliest)
        yield f"the present logic has run since {loaded}; --logic recorded replays what ran before that"
    if others and logic == "present" and segments[0].reason is not Reason.START:
        yield "the replay began in the middle of a run, with the variables as they were recorded"

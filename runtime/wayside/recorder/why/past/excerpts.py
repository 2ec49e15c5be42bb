"""Scans in a row that can be run again, and the running of them before an onlooker."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.lang.ir import Role
from wayside.model.records import Checkpoint, MachineCall, Missed, Progress, Reason, Scan, Stopped
from wayside.recorder.player import Player
from wayside.recorder.recording import Recording, Segment, dropped
from wayside.recorder.why.stretch import Onlooker


@dataclass(frozen=True, slots=True)
class Excerpt:
    """A checkpoint and what followed it, up to the scan of `end`.

    `unwritten` follow the `recorded` records. They come straight from the running logic, and have its slots.
    `stopped` is the UTC time of the site's stop, if the segment ends with that.
    """

    checkpoint: Checkpoint
    recorded: Sequence[Scan | Missed]
    unwritten: Sequence[Scan | Missed]
    end: Progress
    stopped: int | None = None

    @classmethod
    def read(cls, recording: Recording, segment: Segment, timed: bool = False) -> Excerpt:
        """Only if `timed` does it have the exact time of each scan in which nothing but an output changed."""
        records = list(recording.records([segment], effects=timed))
        if not records:
            raise dropped()
        checkpoint, end = next(it for it in records if isinstance(it, Checkpoint)), records[-1]
        assert isinstance(end, Progress)
        scans = [it for it in records if isinstance(it, Scan | Missed) and it.scan <= end.scan]
        stopped = next((it.utc for it in records if isinstance(it, Stopped)), None)
        if stopped is not None:
            # A stop is recorded once the outputs are safe, which may be seconds after the last scan.
            known = next((it for it in reversed(scans) if isinstance(it, Scan)), checkpoint)
            since = end.scan - known.scan + (known is checkpoint and checkpoint.reason is not Reason.START)
            end = Progress(end.scan, min(stopped, known.utc + since * checkpoint.period))
        return cls(checkpoint, scans, (), end, stopped)

    @property
    def is_empty(self) -> bool:
        return self.end.scan < self.checkpoint.scan

    def records(self) -> Iterator[Checkpoint | Scan | Missed | Progress]:
        yield self.checkpoint
        yield from self.recorded
        yield from self.unwritten
        yield self.end

    def until(self, end: Progress) -> Excerpt:
        """Up to that scan, or the last before it that ran."""
        recorded, unwritten = (
            list(takewhile(lambda it: it.scan <= end.scan, part)) for part in (self.recorded, self.unwritten)
        )
        last = next(reversed(unwritten or recorded), None)
        if isinstance(last, Missed) and end.scan < last.scan + last.count:
            back = end.scan - last.scan + 1
            return self.until(Progress(end.scan - back, end.utc - back * self.checkpoint.period))
        return replace(self, recorded=recorded, unwritten=unwritten, end=end)

    def always_stale(self, image: Image) -> frozenset[str]:
        parts = (self.recorded, self.checkpoint.variables), (self.unwritten, image.variables)
        return self.checkpoint.stale - {
            variables[slot].name
            for records, variables in parts
            for record in records
            if isinstance(record, Scan)
            for slot, _ in record.quality
        }

    def show(self, image: Image, onlooker: Onlooker, senders: Mapping[str, str]) -> None:
        """`image` is that of the logic that ran. `senders` are told of before the first scan."""
        _Showing(image, onlooker).show(self, senders)


class _Showing(Player):
    """Compares no outputs, and shows each scan instead."""

    def __init__(self, image: Image, onlooker: Onlooker) -> None:
        super().__init__(lambda _: (image, True), lambda _: (image, True))
        self._image, self._onlooker = image, onlooker

    def show(self, excerpt: Excerpt, senders: Mapping[str, str]) -> None:
        checkpoint, end = excerpt.checkpoint, excerpt.end
        self.take(checkpoint)
        assert self.machine
        if checkpoint.reason is not Reason.START:
            self._label = checkpoint.scan - 1, checkpoint.utc
        self._onlooker.begin(self.machine, checkpoint.utc, checkpoint.stale)
        for name, user in senders.items():
            self._onlooker.sent(name, user)
        for record in excerpt.recorded:
            self.take(record)
        self._variables = self._image.variables
        for record in excerpt.unwritten:
            self.take(record)
        self.run_to(end.scan)
        if self._label[0] != end.scan:
            self._label = end.scan, end.utc
        self.run_to(end.scan + 1)

    def run_to(self, scan: int) -> None:
        machine, period, onlooker = self.machine, self._period, self._onlooker
        while machine and self._next < scan:
            now = self._next * period
            onlooker.before_scan(now, self._label[1] + now - self._label[0] * period)
            self._next = machine.run(now, period, scan * period) // period
            onlooker.after_scan()

    def _prepare(self, record: Scan) -> None:
        super()._prepare(record)
        for call in record.applied:
            if call.call is MachineCall.UNFORCE:
                # The value that comes back is not the engineer's.
                self._onlooker.sent(self._variables[call.slot].name, "")
            elif call.slot >= 0 and (call.user or self._variables[call.slot].role is Role.COMMAND):
                self._onlooker.sent(self._variables[call.slot].name, call.user)
        for slot, good in record.quality:
            self._onlooker.judged(self._variables[slot].name, good)

    def _watch_outputs(self, machine: Machine, checkpoint: Checkpoint) -> None:
        pass

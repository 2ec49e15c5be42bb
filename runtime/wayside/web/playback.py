"""The routes that show a moment of the recording, and that list moments worth choosing.

A frame gives every variable, so the page can change its view without asking again. To keep the frames small,
each has a name, and a page that sends the name of its last one gets only what differs from it.
"""

from __future__ import annotations

import asyncio
import json
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from aiohttp import web

from wayside.lang.values import format_value
from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.hub import Hub
from wayside.recorder.entries import Entry
from wayside.recorder.logics import RanLogic, logics_of
from wayside.recorder.playback.cursors import Cursors, Glimpse, SiteThen
from wayside.recorder.playback.steps import step
from wayside.recorder.recording import Recording, open_recording
from wayside.site.layout import for_layout
from wayside.text.diagnostics import InputError
from wayside.text.durations import MILLISECOND
from wayside.web.drawing import Drawing, Happening
from wayside.web.guard import Rejected, query_number
from wayside.web.listing import file_choices
from wayside.web.readings import PAST_STAMP, YEAR_2200_MS, Json, shown
from wayside.web.recorded import compressed_json, unreadable

T = TypeVar("T")

IDLE_SECONDS = 120
PAGE_OF_LOG = 50

_MOST_WAITING = 32
_FRAMES_KEPT = 8
_MOST_CHANGES_TOLD = 12
_SEARCH_SECONDS = 1.0


@dataclass(frozen=True, slots=True)
class Recalled:
    """A moment, with the logic to show for it. With no `site`, nothing is known of it."""

    logic: RanLogic
    site: SiteThen | None

    def devices(self) -> dict[str, bool]:
        """Whether each was ok."""
        site, slots = self.site, self.logic.image.slots
        names = self.logic.site.io_map.devices
        return {name: bool(site.values[slots[f"{name}_ok"]]) for name in names} if site else {}

    def reading(self, slot: int) -> tuple[bool | str | None, str]:
        """The value and its quality, as a live frame gave them."""
        if not self.site:
            return None, "unknown"
        image, values = self.logic.image, self.site.values
        variable = image.variables[slot]
        output = self.logic.site.io_map.outputs.get(variable.name)
        unsent = output and not values[image.slots[f"{output.device}_ok"]]
        return shown(variable.type, values[slot]), "unsent" if unsent else self.site.quality(variable).value

    def values(self, told: Recalled | None) -> list[tuple[str, bool | str | None, str]]:
        """Every variable that may read otherwise than in `told`, which has the same logic."""
        now, before, image = self.site, told and told.site, self.logic.image
        if not now:
            return []
        if told and before and (before.state, told.devices()) == (now.state, self.devices()):
            due = {
                slot
                for slot, (old, new) in enumerate(zip(before.values, now.values, strict=True))
                if old != new
            }
            doubts = (before.stale ^ now.stale) | (before.forces.keys() ^ now.forces.keys())
            due |= {image.slots[name] for name in doubts if name in image.slots}
            return [(name, *self.reading(slot)) for name, slot in image.slots.items() if slot in due]
        return [(name, *self.reading(slot)) for name, slot in image.slots.items()]


class Playback:
    """All its work is done in one thread of its own, so that neither logins nor charts wait for it."""

    def __init__(self, hub: Hub, state: Path) -> None:
        self._hub, self._state = hub, state
        self._thread = ThreadPoolExecutor(1, "playback")
        self._waiting = 0
        self._idle: asyncio.TimerHandle | None = None
        # Only that thread uses these.
        self._cursors = Cursors(logics_of(hub))
        self._frames: dict[str, Recalled] = {}

    def close(self) -> None:
        if self._idle:
            self._idle.cancel()
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def recall(self, request: web.Request) -> Recalled | None:
        """The moment that the request's `at` names. None if it has no `at`."""
        if "at" not in request.query:
            return None
        utc, present = _moment(request, "at"), RanLogic(self._hub.site, self._hub.image)

        def recalled() -> Recalled:
            glimpse = self._glimpse(utc)
            return Recalled(glimpse.logic or present, glimpse.site)

        return await self._work(recalled)

    async def frame(self, request: web.Request) -> web.Response:
        utc, direction, told = _moment(request, "at"), request.query.get("step"), request.query.get("since")
        if direction not in (None, "next", "previous"):
            raise Rejected(400, "`step` must be next or previous")
        every, hub = request.query.get("every") == "true", self._hub
        present, active = RanLogic(hub.site, hub.image), list(hub.alarms.values())

        def encoded() -> str:
            at, changes = utc, None
            if direction:
                with open_recording(self._state) as recording:
                    landing = step(recording, utc, direction == "next", every)
                at, changes = landing.utc, _changes_told(landing.changes)
            frame = self._frame(self._glimpse(at), present, active, self._frames.pop(told or "", None))
            return json.dumps({**frame, "changes": changes}, separators=(",", ":"))

        return compressed_json(await self._work(encoded))

    async def log(self, request: web.Request) -> web.Response:
        """A page of one list, newest first. `older` is the `before` of the next, or null after the last."""
        site = self._hub.site
        drawing, before = for_layout(Drawing, site.layout)(site), _moment(request, "before")
        lists = {"alarms": _alarms} | ({drawing.logged: drawing.happenings} if drawing.logged else {})
        if (search := lists.get(request.query.get("list", "alarms"))) is None:
            raise Rejected(400, f"`list` must be {' or '.join(lists)}")
        flagged = request.query.get("flagged") == "true"

        def page() -> Json:
            with open_recording(self._state) as recording:
                rows, older = _page(search(recording, before), flagged)
            return {
                "rows": [
                    {
                        "time": row.utc // MILLISECOND,
                        "at": row.shown_from // MILLISECOND,
                        "text": row.text,
                        "flags": row.flags,
                    }
                    for row in rows
                ],
                "older": older and older // MILLISECOND,
            }

        return web.json_response(await self._work(page))

    async def _work(self, job: Callable[[], T]) -> T:
        if self._waiting >= _MOST_WAITING:
            raise Rejected(503, "Too many requests are waiting for the recording.")
        loop = asyncio.get_running_loop()
        if self._idle:
            self._idle.cancel()
        self._idle = loop.call_later(IDLE_SECONDS, self._thread.submit, self._forget)
        self._waiting += 1
        try:
            return await loop.run_in_executor(self._thread, job)
        except InputError as error:
            raise Rejected(503, unreadable(error)) from None
        finally:
            self._waiting -= 1

    def _forget(self) -> None:
        self._cursors.forget()
        self._frames.clear()

    def _glimpse(self, utc: int) -> Glimpse:
        try:
            with open_recording(self._state) as recording:
                return self._cursors.glimpse(recording, utc)
        except InputError as error:
            return Glimpse(utc, utc, utc, None, unknown=unreadable(error))

    def _frame(self, glimpse: Glimpse, present: RanLogic, active: list[Alarm], told: Recalled | None) -> Json:
        moment, name = Recalled(glimpse.logic or present, glimpse.site), secrets.token_hex(8)
        logic, site = moment.logic, moment.site
        if told and not (site and told.site and told.logic.image is logic.image):
            told = None
        self._frames = dict([*self._frames.items(), (name, moment)][-_FRAMES_KEPT:])
        frame: Json = {
            "frame": name,
            "stamp": PAST_STAMP,
            "at": glimpse.utc // MILLISECOND,
            "first": glimpse.first // MILLISECOND,
            "last": glimpse.last // MILLISECOND,
            "unknown": glimpse.unknown or None,
            "resumes": glimpse.resumes and glimpse.resumes // MILLISECOND,
            "other_logic": None if logic.image is present.image else _described(logic),
            "whole": told is None,
            "values": moment.values(told),
        }
        if site:
            # The recorder may have dropped the raising of an alarm that has been active ever since.
            lasting = [alarm for alarm in active if alarm.utc < glimpse.first]
            frame |= _parts(moment, replace(site, alarms=[*lasting, *site.alarms]), frame["at"])
        return frame


def _described(logic: RanLogic) -> Json:
    return {"checksum": logic.site.checksum, **file_choices(logic.site.logic, logic.image.instances)}


def _parts(moment: Recalled, site: SiteThen, at: int) -> Json:
    """In the form of a live frame's, as far as the recording holds them."""
    image, alarms = moment.logic.image, {alarm.key: alarm for alarm in site.alarms}.values()
    forced = {name: image.slots[name] for name in site.forces if name in image.slots}
    return {
        "status": {
            "past": True,
            "time": at,
            "scan": site.scan,
            "state": site.state.value,
            "fault": site.fault and str(site.fault),
            "checksum": moment.logic.site.checksum,
            "devices": [{"name": name, "ok": ok} for name, ok in moment.devices().items()],
        },
        "alarms": [
            {"name": alarm.key, "message": alarm.message, "since": alarm.utc // MILLISECOND}
            for alarm in sorted(alarms, key=lambda it: (it.kind is not AlarmKind.LOGIC_FAULT, -it.utc))
        ],
        "forces": [
            {
                "name": name,
                "value": format_value(image.variables[slot].type, site.values[slot]),
                "user": site.forces[name],
                "until": None,
            }
            for name, slot in forced.items()
        ],
    }


def _changes_told(changes: Sequence[Entry]) -> list[str]:
    told = [_change_told(entry) for entry in changes[:_MOST_CHANGES_TOLD]]
    return told + [f"and {len(changes) - len(told)} more"] * (len(changes) > len(told))


def _change_told(entry: Entry) -> str:
    value = entry.value
    text = "" if value is None or entry.kind == "gap" else str(value)
    if entry.type and value is not None:
        text = format_value(entry.type, value)
    kind = "" if entry.is_value or entry.kind == "quality" else entry.kind
    words = (kind, entry.tag, text, entry.user and f"by {entry.user}", entry.note and f"({entry.note})")
    return " ".join(filter(None, words))


def _alarms(recording: Recording, before: int) -> Iterator[tuple[list[Happening], int]]:
    """As `Drawing.happenings`."""
    while raised := recording.alarms_raised(before, PAGE_OF_LOG):
        before = min(alarm.utc for alarm in raised) // MILLISECOND * MILLISECOND
        yield [Happening(alarm.utc, alarm.utc, alarm.message) for alarm in raised], before


def _page(
    batches: Iterator[tuple[list[Happening], int]], flagged: bool
) -> tuple[list[Happening], int | None]:
    """It ends between two milliseconds, so that the next page neither repeats a row nor skips one."""
    rows: list[Happening] = []
    deadline = time.monotonic() + _SEARCH_SECONDS
    for batch, reached in batches:
        rows += sorted((row for row in batch if row.flags or not flagged), key=lambda row: -row.utc)
        if len(rows) >= PAGE_OF_LOG:
            reached = rows[PAGE_OF_LOG - 1].utc // MILLISECOND * MILLISECOND
        if len(rows) >= PAGE_OF_LOG or time.monotonic() > deadline:
            return [row for row in rows if row.utc >= reached], reached
    return rows, None


def _moment(request: web.Request, key: str) -> int:
    return query_number(request, key, time.time_ns() // MILLISECOND + 1, 0, YEAR_2200_MS) * MILLISECOND

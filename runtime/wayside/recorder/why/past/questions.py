"""Where questions wait in the server process. Each is answered in a thread, and the scan hears of none."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import lru_cache
from pathlib import Path
from typing import Any

from wayside.host.collector import collector_paused
from wayside.model.hub import Hub
from wayside.model.requests import Refused, Why
from wayside.recorder.logics import logics_of
from wayside.text.diagnostics import InputError

MOST_WAITING = 16
LONGEST_NAME = 500

_Work = Callable[[], dict[str, Any]]


class _Line:
    """One question at a time, because threads would only take turns."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._waiting: set[asyncio.Task[dict[str, Any]]] = set()

    async def ask(self, prepare: Callable[[], _Work]) -> dict[str, Any]:
        if len(self._waiting) >= MOST_WAITING:
            raise Refused(Why.STATE, "too many questions are waiting: try again in a moment")
        self._waiting.add(task := asyncio.create_task(self._answer(prepare)))
        task.add_done_callback(self._waiting.discard)
        # A thread cannot be cancelled, so it keeps its turn even if the asker has left.
        return await asyncio.shield(task)

    async def _answer(self, prepare: Callable[[], _Work]) -> dict[str, Any]:
        async with self._turn:
            work, answer = prepare(), Future[dict[str, Any]]()

            def run() -> None:
                if answer.set_running_or_notify_cancel():
                    try:
                        answer.set_result(work())
                    except Exception as error:  # noqa: BLE001
                        answer.set_exception(error)

            # A daemon, so that a long search does not hold up a stop.
            threading.Thread(target=run, name="why", daemon=True).start()
            return await asyncio.wrap_future(answer)


@lru_cache(maxsize=1)
def _lines(_hub: Hub) -> tuple[_Line, _Line]:
    """Questions about the present have their own, so that they never wait behind a long search."""
    return _Line(), _Line()


async def ask_why(hub: Hub, state: Path, name: str, at: int | None = None) -> dict[str, Any]:
    """The explanation, now or at a UTC time. Raises Refused."""
    if not 0 < len(name.strip()) <= LONGEST_NAME:
        raise Refused(Why.TYPE, f"name a variable, a rule or an alarm, in at most {LONGEST_NAME} characters")
    await hub.first_report()

    def prepare() -> _Work:
        if at is None and not hub.live:
            raise Refused(Why.STATE, "the scan is not reporting, so nothing that is known of it is current")
        logics, live = logics_of(hub), hub.live_copy()

        def work() -> dict[str, Any]:
            # Imported here: an idle site does without it, and the event loop does not wait for it.
            from wayside.recorder.why.past.answers import answer_at, answer_now

            if at is None:
                with collector_paused():
                    return answer_now(state, logics, live, name)
            return answer_at(state, logics, name, at, live)

        return work

    try:
        return await _lines(hub)[at is not None].ask(prepare)
    except InputError as error:
        first = error.diagnostics[0]
        said = f"{first.message.rstrip('.')}. {first.hint}" if first.hint else first.message
        raise Refused(Why.UNKNOWN, said) from None

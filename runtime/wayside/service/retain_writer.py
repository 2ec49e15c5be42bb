"""Writes retained values to disk. The server process does that, and the scan process when it cannot."""

from __future__ import annotations

import asyncio
from pathlib import Path

from wayside.engine.image import Image
from wayside.engine.retain import FILE_NAME, Stamp, save_retained, stamp
from wayside.engine.state import State, state_of
from wayside.service.messages import Sample


def retained(image: Image, sample: Sample) -> State:
    """What to save. Neither a force nor a held button may outlast a restart, so neither is part of it."""
    values = dict(state_of(image, sample.snapshot, sample.time, retained_only=True).values)
    values.update({name: (values[name][0], False) for name in sample.held if name in values})
    return State(sample.time, values, sample.shelf)


class RetainWriter:
    """Each process has one. It looks at the file as well as the values, since the other may have written."""

    def __init__(self, folder: Path, draft_suffix: str) -> None:
        self._folder, self._draft_suffix = folder, draft_suffix
        self._saved: tuple[str, Stamp] | None = None

    async def save(self, image: Image, sample: Sample) -> str:
        """Gives what went wrong, or "" once the file has these values."""
        try:
            await asyncio.to_thread(self._save, image, sample)
        except OSError as error:
            return f"retained values cannot be saved: {error.strerror}"
        return ""

    def _save(self, image: Image, sample: Sample) -> None:
        state = retained(image, sample)
        text = repr((state.values, state.shelf))  # Compared as text, in which a NaN equals itself.
        wanted = state.values or (state.shelf and state.shelf.kept) or self._saved
        if wanted and self._saved != (text, stamp(self._folder / FILE_NAME)):
            self._saved = text, save_retained(self._folder, state, self._draft_suffix)

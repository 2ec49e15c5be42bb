"""Stores the site that is about to run, and keeps an alarm up for as long as the disk does not take it."""

from __future__ import annotations

import asyncio
from dataclasses import replace

from wayside.host.sealed import set_aside
from wayside.host.state_folder import HISTORY
from wayside.model.alarms import AlarmKind
from wayside.service.history import SiteHistory
from wayside.service.scan.alarms import AlarmBoard
from wayside.service.scan.leftovers import Leftovers
from wayside.site import Site
from wayside.text.diagnostics import InputError

_RETRY_SECONDS = 2.0


async def remember(
    history: SiteHistory, site: Site, stored: bytes, leftovers: Leftovers, alarms: AlarmBoard
) -> None:
    """Raises InputError for a full disk only if `wayside safe` would then write the wrong outputs."""
    folder = history.folder
    if folder and history.damage:
        message = f"{history.damage}. {set_aside(folder / HISTORY)}, and what ran before is not known"
        alarms.raise_(AlarmKind.SITE, "damaged", message)
    problem = await history.update(
        lambda index: replace(index.running(site), left_over=leftovers.pending),
        {site.fingerprint: stored},
        regardless=leftovers.same_outputs,
    )
    if problem and not leftovers.same_outputs:
        raise InputError.at(None, f"the outputs have changed, and {problem}", "Make room there.")


async def keep_stored(history: SiteHistory, alarms: AlarmBoard) -> None:
    while True:
        if history.problem:
            alarms.raise_(AlarmKind.SITE, "unsaved", history.problem)
            await history.update(lambda index: index)
        if not history.problem:
            alarms.clear(AlarmKind.SITE, "unsaved", "the site's files are stored")
        await asyncio.sleep(_RETRY_SECONDS)

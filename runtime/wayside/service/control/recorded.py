"""Explains a moment in a site's recording, with no help from the site."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from wayside.host.collector import collector_paused
from wayside.host.state_folder import state_folder
from wayside.recorder.logics import Logics
from wayside.recorder.why.past.answers import answer_at
from wayside.service.compiling import explainable, unpack
from wayside.service.site_cache import SiteCache
from wayside.site import load_site
from wayside.text.diagnostics import InputError


@collector_paused()
def explanation_at(site_file: Path, state: Path | None, name: str, utc: int) -> dict[str, Any]:
    """The site's files only spare some work, so they may be edited, faulty or gone. Raises InputError."""
    folder, logics = state_folder(site_file, state), Logics(explainable, with_rules=True)
    try:
        os.scandir(folder).close()
    except PermissionError:
        hint = "Use sudo. Or, while the site runs, leave out --state and log in with --user."
        raise InputError.at(None, f"you may not enter the state folder {folder}", hint) from None
    except OSError:
        pass  # Opening the recording says what is wrong.
    if packed := SiteCache().find(site_file):
        compiled = unpack(packed.full)
        logics.set_present(compiled.site, compiled.image)
    else:
        with suppress(InputError):
            logics.set_present(load_site(site_file), None)
    return answer_at(folder, logics, name, utc)

"""The file that a site's name means. It loads no parser, so that asking a running site is quick."""

from __future__ import annotations

import os
from pathlib import Path

from wayside.host.state_folder import HISTORY, state_folder
from wayside.lang.front_ends import is_logic_file
from wayside.site.files import beside
from wayside.site.shipped import shipped_sites
from wayside.text.diagnostics import InputError, nearest


def find_site(spec: str | Path) -> Path:
    """The site.yaml or lone file that `spec` means. What is on disk comes before a shipped site's name."""
    path, shipped = Path(spec), shipped_sites()
    if os.path.isfile(path):  # noqa: PTH113
        return path
    if found := beside(path, "site"):
        return found
    if folder := shipped.get(str(spec).lower()):
        return folder / "site.yaml"
    if os.path.isdir(path):  # noqa: PTH112
        hint = "`wayside new DIR` starts a site."
        if project := project_in(path):
            hint = f"Name {project} itself, or make a site of it: `wayside new DIR --from {project}`."
        raise InputError.at(None, f"there is no site.yaml in {path}", hint)
    hint = f"Name a site folder, a site.yaml, a .st or .xml file, or a shipped site ({', '.join(shipped)})."
    raise InputError.at(None, f"there is no site `{spec}`", nearest(str(spec), shipped, hint))


def project_in(folder: Path) -> Path | None:
    """The file of an OpenPLC Editor or Beremiz project, if this folder is one and is not a site."""
    path = folder / "plc.xml"
    return path if os.path.isfile(path) and not beside(folder, "site") else None  # noqa: PTH113


def find_site_that_ran(spec: str | Path, state: Path | None) -> Path:
    """As `find_site`. If the file has gone since the site ran in that state folder, it gives where it was."""
    try:
        return find_site(spec)
    except InputError:
        path = Path(spec)
        if not (is_logic_file(path) or path.suffix.lower() in (".yaml", ".yml")):
            path /= "site.yaml"
        if os.path.exists(state_folder(path, state) / HISTORY):  # noqa: PTH110
            return path
        raise

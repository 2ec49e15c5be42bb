"""Copies of the shipped sites, with other rules and perhaps with errors in their logic."""

import re
import shutil

from tests.support import ROOT
from wayside.site import load_site

WARNED = "warned: {train: {at: us127%s}, after: NOT us127_xr, for: 20s}"
SEATED = "seated: {train: {at: span%s}, then: span_seated AND NOT span_raise}"
CLOSED = "closed: {train: {at: switch_7%s}, then: switch_7_is_reverse AND NOT switch_7_to_normal}"

#: Each is a file, a pattern and its replacement.
NO_APPROACHES = ("main.st", r"\b[ew]b_(west|east)_tr\b", "TRUE")
NO_SIGNAL_LOCK = ("main.st", r" AND NOT signal_lock\.LOCKED AND NOT restarted", " AND NOT restarted")
NO_APPROACH_LOCKING = ("levers.st", r"LINED := REVERSED OR by_approach\.LOCKED", "LINED := REVERSED")
NO_TIME_LOCKING = ("levers.st", r" OR by_time\.LOCKED, ROUTE", ", ROUTE")


def copied(folder, name, rules, *edits):
    """The folder of the copy."""
    site = folder / "config" / name
    shutil.copytree(ROOT / "config" / name, site, ignore=shutil.ignore_patterns("scenarios", "hazards.yaml"))
    shutil.copytree(ROOT / "io_maps", folder / "io_maps")
    (site / "rules.yaml").write_text(f"rules:\n  {rules}\n")
    for file, pattern, replacement in edits:
        text, count = re.subn(pattern, replacement, (site / file).read_text())
        assert count, pattern
        (site / file).write_text(text)
    return site


def site_with(folder, name, rules, *edits):
    return load_site(copied(folder, name, rules, *edits))

"""Gathers a site's sheet."""

from __future__ import annotations

from dataclasses import replace
from importlib.metadata import version

from wayside.engine.build import check_logic
from wayside.engine.check import check_site
from wayside.sheet.field import FieldChoice, FieldSheet
from wayside.sheet.parts import DataSheet, SheetPart, SheetTable, line_json, line_of
from wayside.sheet.rules import rules_part
from wayside.sheet.timers.tables import timers_part
from wayside.sim.hazards.accepted import read_accepted
from wayside.site import Site
from wayside.site.io_list import io_tables, site_json
from wayside.site.layout import for_layout
from wayside.site.map.io_map import Point
from wayside.text.durations import SECOND, format_duration

_HAZARD_KEYS = ("event", "target", "effect", "where")
_HAZARDS = 'As hazards.yaml accepts them. To search for others, run "wayside hazards".'
_IO_LISTS = ("devices", "buses", "inputs", "outputs", "commands", "serve")


class SheetMaker:
    """It finds every mistake in the site and the choice at once, before the slow work. Raises InputError."""

    def __init__(self, site: Site, choice: FieldChoice) -> None:
        self._site = site
        checked = check_site(site)
        self.warnings = checked.warnings
        self._field = for_layout(FieldSheet, site.layout)(site, choice)
        # A rule has timers of its own, which are no part of the logic.
        program, _ = check_logic(replace(site, rules=()))
        self._timers, self._io = timers_part(site, program), _io_part(site, checked.served)
        self._hazards = _hazards_part(site)

    def measure(self, jobs: int) -> SheetPart:
        return self._field.measure(jobs)

    def finish(self, measured: SheetPart, prove: bool, timeout: float, jobs: int) -> DataSheet:
        site = self._site
        rules = rules_part(site, self._field.premise_of, prove, timeout, jobs)
        return DataSheet(site, (_site_part(site), measured, self._timers, self._io, rules, self._hazards))


def _site_part(site: Site) -> SheetPart:
    made_by = version("wayside")
    rows = [
        ("Site", site.name),
        ("Description", site.description),
        ("Checksum", site.checksum),
        ("Fingerprint of its files", site.fingerprint),
        ("Scan period", format_duration(site.period)),
        ("Version of wayside", made_by),
    ]
    data = {
        "site": site.name,
        "checksum": site.checksum,
        "fingerprint": site.fingerprint,
        "scan_s": site.period / SECOND,
        "version": made_by,
    }
    return SheetPart([SheetTable("site", "Site", ("Item", "Value"), [row for row in rows if row[1]])], data)


def _io_part(site: Site, served: dict[str, Point]) -> SheetPart:
    tables = [SheetTable(name, name.capitalize(), *table) for name, table in io_tables(site, served).items()]
    listed = site_json(site, served)
    return SheetPart(tables, {key: listed[key] for key in _IO_LISTS})


def _hazards_part(site: Site) -> SheetPart:
    rows, data = [], []
    for entry in read_accepted(site):
        keys, reason = {key: getattr(entry, key) for key in _HAZARD_KEYS}, " ".join(entry.reason.split())
        rows.append(
            (*(", ".join(it) or "any" for it in keys.values()), reason, line_of(site, entry.span_of()))
        )
        data.append({**keys, "reason": reason, **line_json(site, entry.span_of())})
    headings = (*map(str.capitalize, _HAZARD_KEYS), "Reason", "Line")
    return SheetPart([SheetTable("hazards", "Accepted hazards", headings, rows, _HAZARDS)], {"hazards": data})

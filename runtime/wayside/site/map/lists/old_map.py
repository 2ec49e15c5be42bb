"""What becomes of the map that an import replaces. An engineer's list says less than a map does."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from wayside.site.map.lists import keys
from wayside.site.map.lists.listing import ListRow
from wayside.site.map.reader import read_io_map
from wayside.site.yaml.reader import plain_key
from wayside.site.yaml.tree import Mapping, mapping_at
from wayside.text.diagnostics import Diagnostic, InputError, Source
from wayside.text.reader import read_source

#: The keys that an entry has, by its section and its name in lower case.
_Entries = dict[tuple[str, str], list[str]]


def map_in(path: Path) -> Source | None:
    """None unless the file is there, and holds a valid map."""
    try:
        read_io_map(source := read_source(path))
    except InputError:
        return None
    return source


def entries_to_keep(old: Source, rows: list[ListRow]) -> dict[str, Mapping]:
    """The old `commands` and `serve`, unless the list has its own. Entries that cannot stand are left."""
    written, old_map = keys.written_sections(old), read_io_map(old)
    points = {row.name.lower() for row in rows if row.section in ("inputs", "outputs")}
    gone = (old_map.inputs.keys() | old_map.outputs.keys()) - points
    kept = {}
    for section, unfit in (("commands", points), ("serve", gone)):
        if section in written and not any(row.section == section for row in rows):
            kept[section] = mapping_at(old.span())
            kept[section].update(
                {name: it for name, it in written[section].items() if name.lower() not in unfit}
            )
    return kept


def losses(old: Source, new: Source) -> Iterator[Diagnostic]:
    """Warnings that name every entry and setting of `old` that `new` lacks."""
    before, after = _entries(old), _entries(new)
    lost: dict[str, list[str]] = {}
    for (section, name), had in before.items():
        if (section, name) not in after:
            lost.setdefault(f"entries under `{section}`", []).append(
                name + " (a heartbeat)" * ("heartbeat" in had)
            )
        elif missing := [key for key in had if key not in (*after[section, name], *keys.address_keys())]:
            lost.setdefault(f"settings under `{section}`", []).append(f"{name} ({', '.join(missing)})")
    for what, names in lost.items():
        hint = "If the site needs them, add them to the list or to the new map."
        yield Diagnostic(None, f"{old.name} loses {what}: {', '.join(names)}", hint, "warning")


def not_taken(old: Source, new: Source) -> list[str]:
    """The entries of `old` that `new` lacks, of the kinds that lists seldom have."""
    after = _entries(new)
    return [
        f"{section}.{name}"
        for (section, name), had in _entries(old).items()
        if (section, name) not in after and (section in ("commands", "serve") or "heartbeat" in had)
    ]


def _entries(source: Source) -> _Entries:
    return {
        (section, name.lower()): list(map(plain_key, entry)) if isinstance(entry, Mapping) else []
        for section, entries in keys.written_sections(source).items()
        for name, entry in entries.items()
    }

"""Compiled sites, kept so that a restart needs neither the compiler nor a parser.

Old logic must never run in place of new, so nothing here goes by a file's date. The first of two entries is
named by the text of site.yaml, and lists the files that it leads to. A start reads them all again. The second
entry is the compiled site, named by all that the compiler read: so a start finds it only if it has just read
the same. Both names also cover the site's place, wayside's own source, the processor and whether machine code
may run.
"""

from __future__ import annotations

import json
import pickle
from pathlib import Path

from wayside.engine.native.loader import is_allowed
from wayside.host.cache import Cache, cache_folder, digest, processor, source_version
from wayside.service.compiling import Packed
from wayside.site.files import Files, SiteReader
from wayside.text.diagnostics import InputError

_MOST_BYTES = 64 << 20


class SiteCache:
    """Every method waits for the disk, and none fails because of it."""

    def __init__(self) -> None:
        self._entries = Cache(cache_folder("sites"), _MOST_BYTES)

    def find(self, site_file: Path, stored: Files | None = None) -> Packed | None:
        """What the compiler would give for the files on disk, or for `stored` ones."""
        reader = SiteReader(site_file, stored)
        try:
            reader.own()
        except InputError:
            return None
        if (asked := self._entries.get(_list_key(reader))) is None:
            return None
        reader.read_again(json.loads(asked))
        found = self._entries.get(_key(reader.findings()))
        return pickle.loads(found) if found else None

    def keep(self, reader: SiteReader, packed: Packed) -> None:
        """`reader` is the one that gave the compiler its files."""
        self._entries.put(_key(reader.findings()), pickle.dumps(packed, pickle.HIGHEST_PROTOCOL))
        self._entries.put(_list_key(reader), json.dumps(reader.asked).encode())
        self._entries.prune()


def _list_key(reader: SiteReader) -> str:
    own = reader.read["site"]
    return _key([str(reader.path.absolute()), own.name, own.text])


def _key(value: object) -> str:
    return digest([source_version(), processor(), is_allowed(), value])

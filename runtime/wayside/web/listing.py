"""The files that the Logic view offers. `logic/` reads them, and is loaded only once a page asks for one."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from wayside.lang.ir import Instance
from wayside.text.diagnostics import Source
from wayside.web.readings import Json


def source_files(logic: Sequence[Source], instances: Sequence[Instance]) -> list[Source]:
    """The site's own files, then those of the library blocks that it uses."""
    files: dict[str, Source] = {}
    for source in (*logic, *(i.span.source for i in instances)):
        # A variant such as CTU_DINT has its file's name and line numbers, but only a part of its text.
        files[source.name] = max(files.get(source.name, source), source, key=lambda it: len(it.text))
    return list(files.values())


def file_choices(logic: Sequence[Source], instances: Sequence[Instance]) -> Json:
    """The names of the `source_files`, and which of them the Logic view opens with."""
    files = source_files(logic, instances)
    names = [source.name for source in files]
    return {
        "files": [PurePath(source.name).name + ("" if source in logic else " (library)") for source in files],
        "main_file": next((names.index(i.span.source.name) for i in instances if "." not in i.name), 0),
    }

"""The standard and rail function blocks, written in ST."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from wayside.text.diagnostics import Source
from wayside.text.reader import decode_source

_FOLDER = Path(__file__).parent
_COMMENT = re.compile(r"\(\*.*?\*\)|//[^\n]*", re.DOTALL)


@cache
def library_sources() -> tuple[Source, ...]:
    """Every file of the library, under a name such as `library/standard.st`."""
    paths = sorted(_FOLDER.glob("*.st"))
    return tuple(decode_source(f"library/{path.name}", path.read_bytes()) for path in paths)


@cache
def first_release_sources() -> tuple[Source, ...]:
    """The library of wayside 0.1.0, whose recordings do not hold their own. The archive never changes."""
    import zipfile  # Only a replay needs it.

    with zipfile.ZipFile(_FOLDER / "release-0.1.0.zip") as archive:
        return tuple(decode_source(f"library/{n}", archive.read(n)) for n in sorted(archive.namelist()))


def code_only(library: Iterable[Source]) -> tuple[Source, ...]:
    """The library without comments and spacing: half the size, and equal to any other that does the same."""

    def lines(text: str) -> Iterable[str]:
        return filter(None, (" ".join(line.split()) for line in _COMMENT.sub(" ", text).split("\n")))

    return tuple(Source(source.name, "\n".join(lines(source.text)) + "\n") for source in library)

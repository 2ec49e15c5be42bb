"""The standard, control and rail function blocks, written in ST."""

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
    """The files whose blocks all logic can use, each under a name such as `library/standard.st`."""
    return _read("*.st")


@cache
def whole_library() -> tuple[Source, ...]:
    """Also the files of the blocks that differ in another dialect."""
    return (*library_sources(), *_read("dialects/*.st"))


def _read(pattern: str) -> tuple[Source, ...]:
    paths = sorted(_FOLDER.glob(pattern))
    return tuple(decode_source(f"library/{path.relative_to(_FOLDER)}", path.read_bytes()) for path in paths)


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

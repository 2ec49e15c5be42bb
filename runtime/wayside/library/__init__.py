"""The standard and rail function blocks, written in ST."""

from functools import cache
from pathlib import Path

from wayside.text.diagnostics import Source
from wayside.text.reader import decode_source


@cache
def library_sources() -> tuple[Source, ...]:
    """Every file of the library, under a name such as `library/standard.st`."""
    paths = sorted(Path(__file__).parent.glob("*.st"))
    return tuple(decode_source(f"library/{path.name}", path.read_bytes()) for path in paths)

"""Writing reports where the user asked for them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from wayside.text.diagnostics import InputError


def write_report(path: Path, text: str) -> None:
    """Write the file, and the folders above it. Raises InputError."""
    make_folder(path.parent)
    with _refusal_explained(path):
        path.write_text(text, encoding="utf-8")


def make_folder(path: Path) -> Path:
    """Raises InputError. Call it before a long run whose reports go there."""
    with _refusal_explained(path):
        path.mkdir(parents=True, exist_ok=True)
    return path


@contextmanager
def _refusal_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError.at(None, f"cannot write {path}: {reason}", "Name another place.") from None


def paths_for(path: Path, names: Sequence[str], suffix: str) -> list[Path]:
    """A file for each run: `path` for a lone run, else `path` with the run's name added, or one inside it."""
    is_folder = not path.suffix
    if len(names) == 1 and not is_folder:
        return [path]
    stems: dict[str, None] = {}
    for name in names:
        stem = plain = re.sub(r"[^\w.]+", "-", name).strip("-.")[:100]
        copies = 1
        while stem in stems:
            stem = f"{plain}-{(copies := copies + 1)}"
        stems[stem] = None
    return [
        path / f"{stem}{suffix}" if is_folder else path.with_stem(f"{path.stem}-{stem}") for stem in stems
    ]

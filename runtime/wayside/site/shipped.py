"""The sites that come with wayside: inside the package when it is installed, beside it in a checkout."""

from __future__ import annotations

from pathlib import Path


def shipped_sites() -> dict[str, Path]:
    """Each shipped site's folder, by name."""
    package = Path(__file__).resolve().parents[1]
    root = package / "_shipped"
    if not root.is_dir():
        root = package.parents[1]
    return {file.parent.name: file.parent for file in sorted(root.glob("config/*/site.yaml"))}

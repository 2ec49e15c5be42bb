"""A site's YAML files as validated, frozen models. `loader.load_site` reads them all."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wayside.site.loader import Site, load_site
    from wayside.site.map.io_map import IoMap
    from wayside.site.rules import Rule

__all__ = ["IoMap", "Rule", "Site", "load_site"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a command that only has to find a running site loads no models.
    if name in __all__:
        return getattr(import_module("wayside.site.loader"), name)
    raise AttributeError(f"module 'wayside.site' has no attribute {name!r}")

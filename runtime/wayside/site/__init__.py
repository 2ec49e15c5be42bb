"""A site's YAML files as validated, frozen models. `loader.load_site` reads them all."""

from wayside.site.loader import Site, load_site
from wayside.site.map.io_map import IoMap
from wayside.site.rules import Rule

__all__ = ["IoMap", "Rule", "Site", "load_site"]

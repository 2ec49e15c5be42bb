"""Judges a site's field rules, whose premises only the simulated field can see."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from wayside.engine.image import Image
from wayside.lang.types import Raw
from wayside.registry import for_railway
from wayside.sim.plant import Plant
from wayside.site import Site
from wayside.site.logic import judged_probes
from wayside.site.rules import FieldRule


class FieldJudge:
    """`claims` gives the slot of each rule's claim. A scan need be judged only while `watching` has items."""

    def __init__(self, site: Site, plant: Plant, image: Image, claims: Mapping[str, int]) -> None:
        self.watching: list[object] = []

    def broken(self, value: Callable[[int], Raw]) -> Iterator[tuple[FieldRule, str]]:
        """The rules that this scan breaks, each with its premise in words."""
        return iter(())


def field_judge(site: Site, plant: Plant, image: Image) -> FieldJudge | None:
    """None unless the image was compiled with some field rule."""
    probes = {rule.name: next(judged_probes(rule)).name for rule in site.field_rules}
    claims = {name: image.probes[probe] for name, probe in probes.items() if probe in image.probes}
    return for_railway(FieldJudge)(site, plant, image, claims) if claims else None

"""The logic with its lamps held steady. Most scans only turn a lamp on or off, so this is far quicker."""

from __future__ import annotations

import re
from dataclasses import replace

from wayside.engine.image import Image
from wayside.lang.ir import Role
from wayside.sim.hazards.reach import Dependencies
from wayside.site import Site

_BODY = re.compile(r"(FUNCTION_BLOCK FLASHER\n.*?END_VAR\n)(?!VAR).*?(END_FUNCTION_BLOCK)", re.DOTALL)


def with_steady_flashers(site: Site) -> Site:
    """Each FLASHER lights its lamp A, and only that, for as long as it runs."""
    steady = (replace(source, text=_BODY.sub(r"\1A := RUN;\n\2", source.text)) for source in site.library)
    return replace(site, library=tuple(steady))


def flashers_only_show(image: Image, wiring: Dependencies) -> bool:
    """False if there is no flasher, or if one is used as a clock: if the logic times or latches it."""
    lamps = [
        f"{it.name}.{lamp}" for it in image.instances if it.type_name.lower() == "flasher" for lamp in "ab"
    ]
    affected = wiring.affected(*(lamp for lamp in lamps if lamp in image.slots))
    return bool(affected) and not any(
        wiring.remembers(slot) for slot in affected if image.variables[slot].role is not Role.HIDDEN
    )

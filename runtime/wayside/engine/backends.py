"""Chooses the back end that site.yaml asks for, or else the one that can run."""

from __future__ import annotations

import logging
from functools import cache

from wayside.engine.executor import Code
from wayside.engine.python.generator import generate, may_nest_too_deeply
from wayside.engine.work import Tariff
from wayside.lang import ir
from wayside.site import Site
from wayside.text.diagnostics import InputError

_FIRST_EDITION = "in logic that wayside 0.1.0 ran, a variable can hold more than its type allows"


def code_for(site: Site, program: ir.Program) -> tuple[Code, str]:
    """The code, and why it is Python if machine code was wanted. Raises InputError."""
    arguments = program, Tariff.of(site.watchdog, site.edition), frozenset(it.name for it in site.library)
    if site.engine == "python":
        return generate(*arguments), ""
    if site.edition < 2:
        return generate(*arguments), _told(_FIRST_EDITION, logging.INFO)
    # Imported here, since most commands need neither this nor the time that it takes.
    from wayside.engine.native.generator import generate_native
    from wayside.engine.native.loader import CannotRunNatively

    if may_nest_too_deeply(program):
        generate(*arguments)  # What one back end refuses, both do.
    try:
        return generate_native(*arguments), ""
    except CannotRunNatively as error:
        if site.engine == "native":
            message = f"`engine: native` cannot run here: {error}"
            raise InputError.at(
                site.engine_span, message, "With `engine: auto`, Python runs the logic."
            ) from None
        return generate(*arguments), _told(str(error), logging.WARNING)


@cache
def _told(reason: str, level: int) -> str:
    """Once for each process."""
    logging.getLogger("wayside.engine").log(level, "the logic runs in Python, which is slower: %s", reason)
    return reason

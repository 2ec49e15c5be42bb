"""Which variables a run records, and their changes from time 0 on."""

from __future__ import annotations

import fnmatch
import io
from collections.abc import Sequence

from wayside.engine.image import Image
from wayside.lang.ir import Role
from wayside.lang.types import Raw
from wayside.recorder.vcd import write_vcd
from wayside.sim.runner import Result
from wayside.sim.simulation import Change
from wayside.text.diagnostics import Diagnostic, InputError, nearest

#: The kinds of variable that are recorded unless others are asked for, in the order in which they are drawn.
USUAL_ROLES = (Role.QUALITY, Role.COMMAND, Role.INPUT, Role.GLOBAL, Role.OUTPUT)


def choose_traced(image: Image, patterns: Sequence[str]) -> list[str]:
    """The variables that these patterns match. With none: the I/O, the commands and the globals."""
    variables = [v for v in image.variables if v.name in image.slots and not v.constant]
    if not patterns:
        return [v.name for role in USUAL_ROLES for v in variables if v.role is role]
    names, errors = list[str](), []
    for pattern in patterns:
        # A bracket is an array's index here, not a set of characters.
        listed = image.listed(pattern)
        known = [v.name for v in variables if v.name in listed]
        matched = fnmatch.filter(known, pattern.lower().replace("[", "[[]"))
        if not matched:
            hint = nearest(pattern, image.slots, "`*` stands for any run of characters.")
            errors.append(Diagnostic(None, f"no variable matches `{pattern}`", hint))
        names += matched
    if errors:
        raise InputError(errors)
    return list(dict.fromkeys(names))


def changes_from_zero(result: Result) -> list[Change]:
    """Each variable's value as time 0 begins, and then its changes."""
    initial: dict[str, Raw] = {name: value for time, name, value in result.trace if time < 0}
    return [(0, *entry) for entry in initial.items()] + [change for change in result.trace if change[0] >= 0]


def vcd_text(result: Result, image: Image, traced: Sequence[str]) -> str:
    file = io.StringIO()
    types = {name: image.variables[image.slots[name]].type for name in traced}
    write_vcd(file, types, changes_from_zero(result), end=result.duration)
    return file.getvalue()

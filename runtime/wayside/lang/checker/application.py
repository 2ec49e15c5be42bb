"""Files from CODESYS or TwinCAT, taken together as one application.

There a program is its own one instance, which any POU may call. Each list of globals has its own names, and
each declaration `AT %I*` is a signal of its own.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.checker.globals import Globals
from wayside.lang.checker.scope import Scope, Unit
from wayside.lang.dialects import from_codesys
from wayside.lang.syntax import Declaration, File, Name, Pou

#: Functions of these names are called by CODESYS itself, at each index, division or subrange.
_IMPLICIT_CHECKS = re.compile(r"check(bounds|div(d?int|lint|l?real)|l?range(un)?signed)")


def as_application(files: list[File], globals_: Globals) -> list[File]:
    """The same files, with their called programs marked and their clashing names set apart."""
    names = [it.name for file in files for it in file.globals] + [it.name for f in files for it in f.pous]
    if not any(from_codesys(name.span) for name in names):
        return files
    files = _qualified(files, globals_)
    pous = [pou for file in files for pou in file.pous]
    called = {key for pou in pous for key in _callees(pou)}
    rivals = _rivals(files, globals_)

    def adapted(pou: Pou) -> Pou:
        if not from_codesys(pou.name.span):
            return pou
        # With no I/O map there is nothing to link to, so a plain variable is all that it takes.
        declarations = tuple(
            replace(it, location=None)
            if _is_unlinked(it) and not globals_.mapped and (pou.kind != "PROGRAM" or it.name.key in rivals)
            else it
            for it in pou.declarations
        )
        return replace(
            pou, declarations=declarations, called=pou.kind == "PROGRAM" and pou.name.key in called
        )

    return [replace(file, pous=tuple(map(adapted, file.pous))) for file in files]


def check_application(scope: Scope) -> None:
    """What can be said only once every instance has its place."""
    instances = Counter(it.type_name for it in scope.memory.instances)
    units = (it for it in scope.definitions.values() if isinstance(it, Unit))
    for pou in (unit.pou for unit in units if from_codesys(unit.pou.name.span)):
        title, count = pou.name.text, instances[pou.name.text]
        if pou.kind == "FUNCTION" and _IMPLICIT_CHECKS.fullmatch(pou.name.key):
            hint = "An index out of range or a division by zero is a logic fault. Test for it with IF."
            scope.report.warn(pou.name.span, f"wayside does not call `{title}` by itself", hint)
        for it in filter(_is_unlinked, pou.declarations if count > 1 else ()):
            message = f"{title} has {count} instances, which would all share the point `{it.name.text}`"
            scope.report.error(
                it.name.span, message, "Make it an input or an output, and give it in each call."
            )


def _is_unlinked(declaration: Declaration) -> bool:
    return declaration.location is not None and declaration.location.text.endswith("*")


def _qualified(files: list[File], globals_: Globals) -> list[File]:
    """A name that stands in several lists becomes `list.name`. A point's name is still declared twice."""
    listed = {(it.name.key, it.group.lower()) for file in files for it in file.globals}
    lists = Counter(key for key, _ in listed)

    def named(it: Declaration) -> Declaration:
        if not it.group or lists[it.name.key] == 1 or it.name.key in globals_.points:
            return it
        return replace(it, name=replace(it.name, text=f"{it.group}.{it.name.text}"))

    return [replace(file, globals=tuple(map(named, file.globals))) for file in files]


def _callees(pou: Pou) -> Iterator[str]:
    """Each name that it calls, or calls an action of, and that is not its own."""
    own = {it.name.key for it in pou.declarations} | {it.name.key for it in pou.actions} | {pou.name.key}
    for part in syntax.walk(pou.body, pou.actions):
        if isinstance(part, syntax.Call):
            callee = part.callee.base if isinstance(part.callee, syntax.Member) else part.callee
            if isinstance(callee, Name) and callee.key not in own:
                yield callee.key


def _rivals(files: Sequence[File], globals_: Globals) -> set[str]:
    """The names that several declarations would take as one signal. For a point, that is an error."""
    first = {it.name.key: it.name for file in files for it in file.globals}
    listed, rivals = set(first), set()
    for pou in (pou for file in files for pou in file.pous if from_codesys(pou.name.span)):
        for it in pou.declarations:
            key = it.name.key
            plain = pou.kind == "PROGRAM" and not it.location and it.section != "VAR_EXTERNAL"
            claims = _is_unlinked(it) or (plain and key in globals_.points and key not in listed)
            if claims and (earlier := first.setdefault(key, it.name)) is not it.name:
                rivals.add(key)
                if key in globals_.points:
                    message = (
                        f"`{it.name.text}` is also declared at {earlier.span}, and both would be one point"
                    )
                    globals_.scope.report.error(it.name.span, message, "Rename one of them.")
    return rivals

"""Finds each VAR_IN_OUT that is read from outside its block, as in `tally.total`.

A VAR_IN_OUT is the caller's own variable, and takes no room in an instance. Only where it is read like this
does the instance keep a copy, so that must be known before any instance is laid out.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from wayside.lang import syntax
from wayside.lang.checker.scope import Scope, Unit

#: After a dot, or as the pin that a diagram's wire comes from.
_MEMBER = re.compile(r"""(?:\.\s*|formalparameter\s*=\s*["'])(\w+)""")


def in_outs_read(scope: Scope, files: Sequence[syntax.File]) -> Iterator[tuple[str, str]]:
    """The block's name and the variable's, in lower case. Instances are told by their names alone."""
    pous = [it.pou for outer in scope.outward() for it in outer.definitions.values() if isinstance(it, Unit)]
    names = {it.name.key for pou in pous for it in pou.declarations if it.section == "VAR_IN_OUT"}
    # Searching the text is much quicker than walking every body.
    sources = {pou.name.span.source for file in files for pou in file.pous}
    likely = {it for it in sources if not names.isdisjoint(_MEMBER.findall(it.text.lower()))}
    if not likely:
        return
    declared = [it for pou in pous for it in pou.declarations]
    declared += [
        it for it in syntax.walk(*((f.types, f.globals) for f in files)) if isinstance(it, syntax.Declaration)
    ]
    types = defaultdict(set)
    for declaration in declared:
        type = declaration.type
        while isinstance(type, syntax.ArrayType):
            type = type.element
        if isinstance(type, syntax.NamedType):
            types[declaration.name.key].add(type.name.key)
    for node in syntax.walk(
        *(pou.body for file in files for pou in file.pous if pou.name.span.source in likely)
    ):
        if isinstance(node, syntax.Member) and node.name.key in names:
            yield from ((block, node.name.key) for block in types[_last_name(node.base)])


def _last_name(path: syntax.Expression) -> str:
    while isinstance(path, syntax.Subscript):
        path = path.base
    return (
        path.name.key
        if isinstance(path, syntax.Member)
        else path.key
        if isinstance(path, syntax.Name)
        else ""
    )

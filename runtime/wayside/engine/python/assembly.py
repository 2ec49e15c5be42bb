"""Compiles generated lines into Python functions. Instances whose lines come out alike share one function."""

from __future__ import annotations

import marshal
from collections.abc import Mapping
from types import CodeType

from wayside.engine.executor import Origin
from wayside.engine.python.code import FILE_NAME, GeneratedFunction, Routine

#: A line of Python, and the ST behind it.
Line = tuple[str, Origin | None]


class TooDeep(Exception):
    """Python cannot compile this much nesting."""

    def __init__(self, origin: Origin | None) -> None:
        self.origin = origin


class Assembly:
    def __init__(self) -> None:
        self.functions: list[GeneratedFunction] = []
        self._known: dict[tuple[Line, ...], tuple[int, tuple[str, ...]]] = {}

    def routine(self, parameter: str, lines: list[Line], slots: Mapping[str, int]) -> Routine:
        """`slots` says which cell each name in the lines stands for."""
        key = tuple(lines)
        if key not in self._known:
            self._known[key] = len(self.functions), self._compile(parameter, lines, [*slots])
        number, free = self._known[key]
        return Routine(number, tuple([slots[name] for name in free]))

    def _compile(self, parameter: str, lines: list[Line], names: list[str]) -> tuple[str, ...]:
        head = [
            "def cells(never):",
            " if never: return",  # keeps the entry block short: CPython shifts it along once for every cell
            f" [{', '.join(names)}] = never",
            f" def function{len(self.functions)}({parameter}):",
            f"  nonlocal {', '.join(names)}" if names else "",
        ]
        origins = (None,) * (len(head) + 1) + tuple(origin for _, origin in lines)
        source = "\n".join([*head, *(text for text, _ in lines), ""])
        try:
            code = _inner(_inner(compile(source, FILE_NAME, "exec")))
        except (SyntaxError, RecursionError, MemoryError) as error:
            before = origins[: (getattr(error, "lineno", None) or len(origins)) + 1]
            raise TooDeep(next(filter(None, reversed(before)), None)) from None
        self.functions.append(GeneratedFunction(marshal.dumps(code), origins))
        return code.co_freevars


def _inner(code: CodeType) -> CodeType:
    return next(constant for constant in code.co_consts if isinstance(constant, CodeType))

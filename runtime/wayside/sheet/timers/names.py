"""Shortens a list of variables' paths, without leaving any out."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable

_STEP = re.compile(r"\[[^\]]*\]|[^.\[]+")
_MOST_IN_PLACE = 5
_Pattern = tuple[tuple[str, ...], ...]


def shortened(paths: Iterable[str], lists: dict[tuple[str, ...], str]) -> list[str]:
    """Such as `main.{north, south}.delay[1..4]`, which stands for exactly those eight.

    A long list of names is given a label, which is added to `lists`.
    """
    patterns: list[_Pattern] = [tuple((step,) for step in _STEP.findall(it)) for it in dict.fromkeys(paths)]
    for n in reversed(range(max(map(len, patterns), default=0))):
        alike: dict[tuple[_Pattern, bool, _Pattern], list[str]] = defaultdict(list)
        shorter = [it for it in patterns if len(it) <= n]
        for pattern in (it for it in patterns if len(it) > n):
            alike[pattern[:n], pattern[n][0].startswith("["), pattern[n + 1 :]] += pattern[n]
        patterns = shorter + [(*before, tuple(steps), *after) for (before, _, after), steps in alike.items()]
    return ["".join(_shown(steps, lists) for steps in pattern).removeprefix(".") for pattern in patterns]


def _shown(steps: tuple[str, ...], lists: dict[tuple[str, ...], str]) -> str:
    if not steps[0].startswith("["):
        if len(steps) > _MOST_IN_PLACE:
            return f".{lists.setdefault(steps, f'{{list {len(lists) + 1}}}')}"
        return f".{steps[0]}" if len(steps) == 1 else f".{{{', '.join(steps)}}}"
    subscripts = [step[1:-1] for step in steps]
    if any("," in it for it in subscripts):
        return f"[{'; '.join(subscripts)}]"
    runs = itertools.groupby(enumerate(sorted(map(int, subscripts))), lambda it: it[1] - it[0])
    ranges = ([number for _, number in run] for _, run in runs)
    return f"[{', '.join(f'{it[0]}..{it[-1]}' if it[1:] else str(it[0]) for it in ranges)}]"

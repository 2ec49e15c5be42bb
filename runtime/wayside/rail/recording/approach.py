"""How a train came up to a crossing, judged from the times at which it passed the joints on the way."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise

from wayside.text.durations import SECOND

# Below this mean speed between two joints, in m/s, a train that had been much faster is taken to have stood.
_CRAWL = 10 / 3.6
_NOTICEABLY = 1.1

#: A joint's metres from the island, and when the train passed it. A reading of its place serves as well.
Joint = tuple[float, int]


class Running(StrEnum):
    THROUGH = "through"
    GATHERING = "gathering"
    RESTART = "restart"


def running(joints: Sequence[Joint], reach: float) -> Running:
    """`joints` come the farthest first. With too few to tell, it is a through train."""
    if stood_until(joints, reach) is not None:
        return Running.RESTART
    return Running.GATHERING if gathered(joints) else Running.THROUGH


def stood_until(joints: Sequence[Joint], reach: float) -> int | None:
    """When the last leg ended in which the train stood within `reach` of the island, if it did."""
    fastest, until = 0.0, None
    for (near, then), speed in zip(joints[1:], _speeds(joints), strict=True):
        if near < reach and speed < min(_CRAWL, fastest / 2):
            until = then
        fastest = max(fastest, speed)
    return until


def gathered(joints: Sequence[Joint]) -> bool:
    speeds = _speeds(joints)
    return any(later > _NOTICEABLY * speed for n, speed in enumerate(speeds) for later in speeds[n + 1 :])


def _speeds(joints: Sequence[Joint]) -> list[float]:
    return [(far - near) * SECOND / (then - first) for (far, first), (near, then) in pairwise(joints)]

"""How a train came up to a crossing, judged from the times at which it passed the joints on the way."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise

from wayside.text.durations import SECOND

# Below this mean speed between two joints, in m/s, a train that had been much faster is taken to have stood.
_CRAWL = 10 / 3.6
_NOTICEABLY = 1.1


class Running(StrEnum):
    THROUGH = "through"
    GATHERING = "gathering"
    RESTART = "restart"


def running(joints: Sequence[tuple[float, int]], reach: float) -> Running:
    """`joints` are each one's metres from the island and when it was passed, the farthest first.

    A stop counts only within `reach` of the island. With too few joints to tell, it is a through train.
    """
    legs = [(near, (far - near) * SECOND / (then - first)) for (far, first), (near, then) in pairwise(joints)]
    speeds = [speed for _, speed in legs]
    for n, (near, speed) in enumerate(legs):
        if near < reach and speed < min(_CRAWL, max(speeds[:n], default=0.0) / 2):
            return Running.RESTART
    if any(later > _NOTICEABLY * speed for n, speed in enumerate(speeds) for later in speeds[n + 1 :]):
        return Running.GATHERING
    return Running.THROUGH

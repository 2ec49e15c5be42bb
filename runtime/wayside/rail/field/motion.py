"""The arithmetic of steady acceleration, in metres and seconds along the direction of travel."""

from __future__ import annotations

import math
from dataclasses import dataclass

#: A train that is this near to where it must stop is there.
NEAR = 1e-3


@dataclass(frozen=True, slots=True)
class Phase:
    """A stretch of one acceleration. After `duration` the speed stays as it then is."""

    speed: float
    acceleration: float = 0.0
    duration: float = math.inf

    def speed_after(self, time: float) -> float:
        return max(0.0, self.speed + self.acceleration * min(time, self.duration))

    def distance_after(self, time: float) -> float:
        within = min(time, self.duration)
        end_speed = self.speed_after(within)
        return (self.speed + end_speed) / 2 * within + end_speed * (time - within)

    def time_to(self, distance: float) -> float:
        """When it has run this far, or infinity if the acceleration would stop it first."""
        square = self.speed**2 + 2 * self.acceleration * distance
        if square < 0 or (total := self.speed + math.sqrt(square)) == 0:
            return math.inf
        return 2 * distance / total


def approach(speed: float, target: float, rate: float) -> Phase:
    """Change to the target speed at `rate`, or keep it."""
    if abs(target - speed) < 1e-6:
        return Phase(target)
    return Phase(speed, math.copysign(rate, target - speed), abs(target - speed) / rate)


def stopping_within(wanted: Phase, room: float, brake: float, hardest: float) -> Phase:
    """`wanted`, until the train must brake to stop within `room`. It brakes no harder than `hardest`."""
    speed, rate = wanted.speed, wanted.acceleration
    if room < NEAR and speed**2 < 2 * brake * NEAR:
        return Phase(0.0)
    needed = speed**2 / (2 * max(room, NEAR / 1000))
    if needed >= brake * (1 - 1e-6):
        needed = min(needed, hardest)
        return wanted if -rate > needed else Phase(speed, -needed, speed / needed)
    # Solve for the moment at which the speed meets the braking curve.
    spare, slope = 2 * brake * room - speed**2, 2 * speed * (rate + brake)
    square = slope**2 + 4 * rate * (rate + brake) * spare
    if square < 0 or (total := slope + math.sqrt(square)) <= 0:
        return wanted
    return Phase(speed, rate, min(wanted.duration, 2 * spare / total))

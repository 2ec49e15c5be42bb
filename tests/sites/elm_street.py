"""Elm street's trains, noise and gates, in feet and seconds. It shares no code with the simulator."""

import math
from dataclasses import dataclass, field
from random import Random

from wayside import Controller

MPH, STEP = 5280 / 3600, 0.1
ROAD, ISLAND, FAR = 30, 80, 5900
GATES = ("elm_north", "elm_south", "elm_north_exit", "elm_south_exit")


def noise(kind, random):
    """A function of the time, within 0.05 either way. A wave of 16 s is what the filter minds most."""
    phase = random.uniform(0, 16)
    return {
        "none": lambda now: 0.0,
        "even": lambda now: random.uniform(-0.05, 0.05),
        "extreme": lambda now: random.choice((-0.05, 0.05)),
        "wave": lambda now: 0.05 * math.sin((now + phase) * math.tau / 16),
    }[kind]


@dataclass
class Train:
    """It runs toward higher positions if `way` is 1. `head` counts in its own direction, from the road."""

    mph: float
    head: float = -FAR
    length: float = 600
    track: str = "t1"
    way: int = 1
    #: In mph/s, until it reaches `target`.
    rate: float = 0.0
    target: float = 0.0
    shunts: bool = True

    def move(self):
        before = self.mph
        self.mph += max(-self.rate * STEP, min(self.target - self.mph, self.rate * STEP))
        self.head += (before + self.mph) / 2 * MPH * STEP

    def covers(self):
        return sorted((self.head * self.way, (self.head - self.length) * self.way))


@dataclass
class Street:
    plc: Controller
    scatter: object
    trains: list = field(default_factory=list)
    #: Readings that replace the trains' own, noise included, and shunts that are no train.
    fixed: dict = field(default_factory=dict)
    shunts: dict = field(default_factory=dict)
    lowered: dict = field(default_factory=lambda: dict.fromkeys(GATES, 0.0))
    now: float = 0.0
    #: When each of these last dropped, or None while it is up.
    dropped: dict = field(default_factory=lambda: {"elm_xr": None, "elm_no_preempt": None})
    warnings: int = 0

    @classmethod
    def at_rest(cls, kind="even", seed=0):
        street = cls(Controller.load("modern"), noise(kind, Random(seed)))
        for name in ("elm_vehicle_clear", "elm_signal_healthy", "elm_lamps_ok"):
            street.plc[name] = True
        street.wait(20)
        assert street.open and not street.alarm
        street.warnings = 0
        return street

    @property
    def open(self):
        return self.plc["elm_xr"] and not any(self.lowered.values())

    @property
    def alarm(self):
        return self.plc["t1_alarm"] or self.plc["t2_alarm"]

    def add(self, *args, **keys):
        self.trains.append(Train(*args, **keys))
        return self.trains[-1]

    def step(self):
        plc = self.plc
        for train in self.trains:
            train.move()
        for track in ("t1", "t2"):
            spans = [train.covers() for train in self.trains if train.track == track and train.shunts]
            plc[f"{track}_island_tr"] = not any(low < ISLAND and high > -ISLAND for low, high in spans)
            for side, sign in (("west", -1), ("east", 1)):
                tag = f"{track}_{side}_ez"
                ends = [sorted((low * sign, high * sign)) for low, high in spans]
                nearest = min([self.shunts.get(tag, FAR), *(near for near, far in ends if far > ISLAND)])
                reading = 100 * (max(nearest, ISLAND) - ISLAND) / (FAR - ISLAND) + self.scatter(self.now)
                plc[tag] = self.fixed.get(tag, reading)
        for gate, was in self.lowered.items():
            self.lowered[gate] = low = min(
                max(was + (-STEP / 8 if plc[f"{gate}_gate_hold"] else STEP / 10), 0), 1
            )
            plc[f"{gate}_gate_up"], plc[f"{gate}_gate_down"] = low == 0, low == 1
        plc.advance(STEP)
        self.now += STEP
        self.warnings += not plc["elm_xr"] and self.dropped["elm_xr"] is None
        for name, since in self.dropped.items():
            self.dropped[name] = None if plc[name] else since or self.now
        assert plc.broken_rules == ()

    def until(self, condition, limit=3000):
        """The seconds that it took."""
        start = self.now
        while not condition():
            assert self.now - start < limit
            self.step()
        return self.now - start

    def wait(self, seconds):
        end = self.now + seconds - STEP / 2
        self.until(lambda: self.now > end)

    def arrival(self, train):
        """For how long the crossing had warned, and had called the signal, when `train` reached the road."""
        self.until(lambda: train.head >= -ROAD)
        return tuple(self.now - (since or self.now) for since in self.dropped.values())

    def stop(self, train, feet, rate=1.5):
        """Brake so as to stand `feet` from the road."""
        self.until(lambda: -ROAD - feet - train.head <= (train.mph * MPH) ** 2 / (2 * rate * MPH) + 12)
        train.rate, train.target = (train.mph * MPH) ** 2 / (2 * (-ROAD - feet - train.head)) / MPH, 0
        self.until(lambda: train.mph == 0)

    def lose_shunt(self, train, seconds):
        train.shunts = False
        self.wait(seconds)
        train.shunts = True

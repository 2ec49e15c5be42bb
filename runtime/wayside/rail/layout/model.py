"""A railway's layout.yaml: the field as the simulator, the sweep and the panel see it.

Positions are metres.
"""

from __future__ import annotations

import math
from collections.abc import Container
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from wayside.rail.layout.interlocking import Derail, LiftSpan, Signal, Switch, Towerman
from wayside.rail.layout.trains import Position, TrainPlan, TrainSpeed
from wayside.site.layout import Layout
from wayside.site.panel import Panel
from wayside.site.yaml.fields import (
    FOOT,
    MPH,
    Boolean,
    Duration,
    Integer,
    Label,
    Length,
    Name,
    Number,
    Positive,
    Several,
    String,
    between,
)
from wayside.site.yaml.reader import Model, Problem
from wayside.site.yaml.tree import Sequence
from wayside.text.durations import MILLISECOND, MINUTE, SECOND, format_duration


def _ascending(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise Problem("this stretch does not end after it begins", "Write the lower position first.")
    return ends


Stretch = Annotated[tuple[Position, Position], AfterValidator(_ascending)]
TravelTime = Annotated[Duration, Positive]
Height = Annotated[Length, Positive]


ShortTime = Annotated[Duration, between(0, 10 * MINUTE, format_duration)]

#: What an analogue approach reads with no train, and the most that it reads without a broken rail.
CLEAR_READING, MOST_READING = 100.0, 110


class AnalogueApproach(Model):
    """A stretch of track whose input says how far off the nearest wheel is."""

    far: Position = Field(description="It reads 100 with the nearest wheel here, or with no train.")
    near: Position = Field(description="It reads 0 with a wheel here.")
    noise: Annotated[Number, between(0, 10)] = Field(0.05, description="The most that a reading is off by.")
    every: Annotated[Duration, between(10 * MILLISECOND, 10 * SECOND, format_duration)] = Field(
        100 * MILLISECOND, description="How often the reading is renewed."
    )

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if abs(self.far - self.near) < 1:
            raise Problem("this approach has no length", "`near` is its end at the island.", "far")
        return self

    @property
    def stretch(self) -> tuple[float, float]:
        """Its lower and its higher end."""
        return min(self.far, self.near), max(self.far, self.near)

    @property
    def sign(self) -> int:
        """The way that a train runs from `far` to `near`: 1 toward higher positions, and -1 toward lower."""
        return 1 if self.near > self.far else -1

    def share(self, position: float) -> float:
        """0 at `near` and 1 at `far`."""
        return (position - self.near) / (self.far - self.near)

    def position(self, share: float) -> float:
        return self.near + share * (self.far - self.near)


def _has_named_ends(value: Any) -> Any:
    if isinstance(value, Sequence):
        hint = "Write `{far: ..., near: ...}`. `near` is its end at the island."
        raise Problem("an analogue approach names its ends", hint)
    return value


class Track(Model):
    """A line of rails, and its track circuits."""

    title: String = ""
    speed: dict[Label, Annotated[TrainSpeed, Positive]] = Field(description="The limit for each direction.")
    circuits: dict[Name, Stretch] = Field(default_factory=dict, description="Input tag: [from, to].")
    approaches: dict[Name, Annotated[AnalogueApproach, BeforeValidator(_has_named_ends)]] = Field(
        default_factory=dict, description="Numeric input tag: the analogue approach that it reads."
    )
    extent: Stretch | None = Field(None, description="Where trains enter and leave.")

    @property
    def stretches(self) -> dict[str, tuple[float, float]]:
        """Where each of its inputs sees trains: the track circuits, and the analogue approaches."""
        return self.circuits | {tag: approach.stretch for tag, approach in self.approaches.items()}


class WarningLimits(Model):
    """What a crossing must give trains and road users."""

    min: Duration = Field(20 * SECOND, description="The least warning for a through train.")
    floor: Duration = Field(20 * SECOND, description="The least when it gathers speed, or after a fault.")
    max: Duration | None = Field(None, description="The most warning for a lone, steady train.")
    max_from: TrainSpeed = Field(0.0, description="`max` holds from this speed up.")
    gates_down: Duration = Field(5 * SECOND, description="The gates are down this long before the train.")
    release: Duration = Field(8 * SECOND, description="The warning ends this soon after the island clears.")


class Gates(Model):
    """The time that a gate takes each way."""

    fall: TravelTime = 10 * SECOND
    rise: TravelTime = 8 * SECOND


class ExtraGate(Gates):
    """A gate with outputs of its own."""

    exit: Boolean | None = Field(
        None, description="Whether it is an exit gate. By default, whether `exit` is a word of its name."
    )


class Barrier(Model):
    """A barrier that one turn of a shaft lifts out of the road and lowers again."""

    to_warn: TravelTime = Field(description="Shaft travel from down to the warning height.")
    to_up: TravelTime = Field(description="Shaft travel from there to the top.")
    to_down: TravelTime = Field(description="Shaft travel from the top to down.")
    cam: TravelTime = Field(description="Each cam contact is closed for this much travel.")
    warn_height: Height
    entry_height: Height
    exit_height: Height
    lid_height: Height = Field(description="The lid contact is closed below this height.")

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.cam >= min(self.to_warn, self.to_up, self.to_down):
            raise Problem("one cam would reach to the next", "Make it shorter than each travel.", "cam")
        if not self.lid_height < self.warn_height <= min(self.entry_height, self.exit_height):
            hint = "It lies above `lid_height`, and no higher than either half rises."
            raise Problem("the heights are out of order", hint, "warn_height")
        return self


class TrafficSignal(Model):
    """A road traffic signal beside a crossing, whose queue reaches over the tracks."""

    call: tuple[ShortTime, ShortTime] | None = Field(
        None, description="[least, most]: how long before a lone, steady train it is called."
    )
    flashers_within: ShortTime | None = Field(None, description="The flashers start this soon after a call.")
    transfer: ShortTime = Field(10 * SECOND, description="From the call to the track-clearing green.")
    cars: Annotated[Integer, between(0, 100)] = Field(
        4, description="The cars that must move off the tracks."
    )
    start_up: ShortTime = Field(SECOND, description="From the green to the first car moving.")
    headway: ShortTime = Field(1800 * MILLISECOND, description="The time that each car then takes.")
    min_green: ShortTime | None = Field(
        None, description="The least length of the track-clearing green. By default, what the queue needs."
    )

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.call and self.call[0] > self.call[1]:
            raise Problem("this range ends before it begins", "Write the lesser time first.", "call")
        return self

    @property
    def clearing(self) -> int:
        """The green that the whole queue needs."""
        return self.start_up + self.cars * self.headway if self.cars else 0


class Crossing(Model):
    """A road across the tracks."""

    title: String = ""
    road: Stretch
    tracks: Several[Label] = Field((), description="The tracks that it crosses, if not all.")
    across: Annotated[Length, between(1, 300, lambda metres: f"{metres:g}m")] | None = Field(
        None, description="The distance across the tracks, from which the least warning follows."
    )
    warning: WarningLimits = Field(default_factory=WarningLimits)
    lamps: Several[Name] = Field((), description="The outputs that flash, if not `<name>_lamp_a` and `_b`.")
    gates: Gates = Field(default_factory=Gates)
    extra_gates: dict[Name, ExtraGate] = Field(default_factory=dict)
    barriers: dict[Name, Barrier] = Field(default_factory=dict)
    loops: Several[Name] = Field(
        (), description="Inputs that are FALSE while a vehicle is between the gates."
    )
    traffic_signal: TrafficSignal | None = None

    @property
    def least_warning(self) -> int | None:
        """What `across` calls for: 20 s, and 1 s for each 10 ft or part by which it exceeds 35 ft."""
        if self.across is None:
            return None
        # To the hundredth of a foot, so that 45 ft is 45 ft in whatever unit it is written.
        beyond = round(self.across / FOOT - 35, 2)
        return (20 + max(0, math.ceil(beyond / 10))) * SECOND

    @property
    def exit_gates(self) -> list[str]:
        return [gate for gate in self.extra_gates if self.is_exit(gate)]

    def is_exit(self, extra_gate: str) -> bool:
        stated = self.extra_gates[extra_gate].exit
        return "exit" in extra_gate.split("_") if stated is None else stated


class Platform(Model):
    """A station platform."""

    title: String = ""
    at: Stretch
    tracks: Several[Label] = ()


class TrafficPlan(Model):
    """The trains that the demo sends in turn."""

    first: Duration = Field(10 * SECOND, description="From the demo being ready to its first train.")
    every: TravelTime = Field(90 * SECOND, description="From one train to the next.")
    trains: tuple[TrainPlan, ...] = ()
    boat_every: TravelTime = Field(300 * SECOND, description="From one boat to the next, at each span.")


class Repeater(Model):
    """Shows on the diagram a signal that is worked from elsewhere. Simulated trains do not obey it."""

    label: String
    track: Label
    at: Position
    facing: Label = Field(description="The direction of the trains that it governs.")
    at_stop: Label = Field(description="The BOOL that is TRUE while it is at stop.")


class RailPanel(Panel):
    """What the web panel shows besides the layout's own tracks and equipment."""

    repeaters: tuple[Repeater, ...] = Field((), description="Signals that this site only hears of.")


class RailLayout(Layout):
    """A wayside site's tracks, crossings and equipment."""

    essential = ("directions",)

    directions: tuple[Label, Label] = Field(
        ("west", "east"), description="The ways toward lower and toward higher positions."
    )
    tracks: dict[Label, Track] = Field(default_factory=dict)
    crossings: dict[Name, Crossing] = Field(default_factory=dict)
    warning: WarningLimits = Field(default_factory=WarningLimits, description="Defaults for every crossing.")
    gates: Gates = Field(default_factory=Gates, description="Defaults for every crossing.")
    platforms: dict[Label, Platform] = Field(default_factory=dict)
    switches: dict[Name, Switch] = Field(default_factory=dict)
    derails: dict[Name, Derail] = Field(default_factory=dict)
    signals: dict[Name, Signal] = Field(default_factory=dict)
    spans: dict[Name, LiftSpan] = Field(default_factory=dict)
    towerman: Towerman | None = None
    traffic: TrafficPlan = Field(default_factory=TrafficPlan)
    panel: RailPanel = Field(default_factory=RailPanel)

    def sign(self, direction: str) -> int:
        """1 for the way toward higher positions, and -1 for the other."""
        return 1 if direction == self.directions[1] else -1

    def direction(self, sign: int) -> str:
        return self.directions[sign > 0]

    def speed_of(self, plan: TrainPlan) -> float:
        """The speed at which a train appears: its own, or else the limit."""
        return self.tracks[plan.track].speed[plan.direction] if plan.speed is None else plan.speed

    @property
    def signalled_crossings(self) -> list[str]:
        """Those that have a traffic signal."""
        return [name for name, spec in self.crossings.items() if spec.traffic_signal]

    @property
    def has_approaches(self) -> bool:
        """Whether any track has an analogue approach."""
        return any(track.approaches for track in self.tracks.values())

    def tracks_at(self, crossing: str) -> tuple[str, ...]:
        return self.crossings[crossing].tracks or tuple(self.tracks)

    def island(self, crossing: str, track: str) -> tuple[str, ...]:
        """The track's circuits that lie over the road."""
        low, high = self.crossings[crossing].road
        circuits = self.tracks[track].circuits
        return tuple(tag for tag, (start, end) in circuits.items() if start < high and end > low)

    def island_ends(self, crossing: str, track: str) -> tuple[float, float]:
        """The stretch that the road and its island circuits cover."""
        circuits = self.tracks[track].circuits
        ends = [*self.crossings[crossing].road]
        ends += (end for tag in self.island(crossing, track) for end in circuits[tag])
        return min(ends), max(ends)

    def limits(self, crossing: str) -> WarningLimits:
        """The crossing's own limits, and the layout's where it has none.

        `across` raises `min`. It raises `floor` too, unless the layout states one.
        """
        own = self.crossings[crossing].warning
        limits = self.warning.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
        needed = self.crossings[crossing].least_warning or 0
        least = max(limits.min, needed)
        floor = limits.floor if "floor" in limits.model_fields_set else max(limits.floor, needed)
        return limits.model_copy(update={"min": least, "floor": min(floor, least)})

    def lamps_at(self, crossing: str, outputs: Container[str]) -> tuple[str, ...]:
        """Those of the crossing's flashing lamps that are among `outputs`."""
        lamps = self.crossings[crossing].lamps or (f"{crossing}_lamp_a", f"{crossing}_lamp_b")
        return tuple(lamp for lamp in lamps if lamp in outputs)

    def gates_at(self, crossing: str, extra: str | None = None) -> Gates:
        """The times of the crossing's gates, or of one of its extra gates, with the defaults filled in."""
        spec = self.crossings[crossing]
        levels = [spec.gates, *([spec.extra_gates[extra]] if extra else [])]
        given = ((level, key) for level in levels for key in level.model_fields_set - {"exit"})
        return self.gates.model_copy(update={key: getattr(level, key) for level, key in given})

    def extent(self, track: str) -> tuple[float, float]:
        """Where trains enter and leave the track."""
        if stated := self.tracks[track].extent:
            return stated
        roads = [spec.road for name, spec in self.crossings.items() if track in self.tracks_at(name)]
        ends = [end for stretch in (*self.tracks[track].stretches.values(), *roads) for end in stretch]
        return min(ends, default=0.0), max(ends, default=0.0)

    @property
    def imperial(self) -> bool:
        """Whether the layout's speeds are written in mph. Reports then use feet and mph too."""
        for name, track in self.tracks.items():
            for direction in track.speed:
                span = self.span_of("tracks", name, "speed", direction)
                written = span.line_text[span.column - 1 : span.column - 1 + span.length].lower()
                return any(unit in written for unit in ("mph", "mi/h", "ft/s", "fps"))
        return False

    @property
    def length_unit(self) -> tuple[str, float]:
        """The name of the unit that reports use, and its size in metres."""
        return ("ft", FOOT) if self.imperial else ("m", 1.0)

    @property
    def speed_unit(self) -> tuple[str, float]:
        return ("mph", MPH) if self.imperial else ("km/h", 1 / 3.6)

    def show_position(self, metres: float) -> str:
        unit, size = self.length_unit
        return f"{round(metres / size):,} {unit}"

    def show_speed(self, speed: float) -> str:
        unit, size = self.speed_unit
        return f"{round(speed / size, 1):g} {unit}"


def rail_layout(layout: Layout | None) -> RailLayout:
    """A site's layout as a railway's. If it describes none, it has no tracks."""
    return layout if isinstance(layout, RailLayout) else RailLayout(rest=layout.rest if layout else {})

"""What the railway adds to the scenario file: trains, boats, and limits on each passage."""

from __future__ import annotations

from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from wayside.rail.field.roads import PassageKind
from wayside.rail.layout.model import Stretch
from wayside.rail.layout.trains import Move, Position, TrainPlan
from wayside.sim.scenario import ANY, Scenario, Step, Time, either
from wayside.site.yaml.fields import AnyCase, Integer, Label, Parsed, Several, between
from wayside.site.yaml.reader import Model, Problem
from wayside.site.yaml.tree import Sequence, Text, mapping_at, text_at
from wayside.text.durations import parse_duration

T = TypeVar("T", int, float)

#: A gates-down margin is negative when the gates come down after the train.
Margin = Annotated[int, Parsed(parse_duration, "a length of time", ("string", "integer"))]


class Bounds(Model, Generic[T]):
    """The least and the most, both allowed."""

    min: T | None = None
    max: T | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise Problem("this range has no ends", "Write `[least, most]`, `{min: ...}` or `{max: ...}`.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise Problem("this range ends before it begins", "Write the lesser value first.")
        return self

    def holds(self, value: T) -> bool:
        return (self.min is None or value >= self.min) and (self.max is None or value <= self.max)


class TimeBounds(Bounds[int]):
    min: Margin | None = None
    max: Margin | None = None


class PlaceBounds(Bounds[float]):
    min: Position | None = None
    max: Position | None = None


def _pair_as_bounds(value: Any) -> Any:
    if isinstance(value, Text) or (isinstance(value, Sequence) and len(value) != 2):
        raise Problem("expected a range", "Write `[least, most]`, `{min: ...}` or `{max: ...}`.")
    if not isinstance(value, Sequence):
        return value
    bounds = mapping_at(value.span)
    bounds.update({text_at(key, end.span): end for key, end in zip(("min", "max"), value, strict=True)})
    return bounds


def _lone_as_any(value: Any) -> Any:
    return {ANY: value} if isinstance(value, str) else value


TimeRange = Annotated[TimeBounds, BeforeValidator(_pair_as_bounds), either("array", "object")]
#: A time for each of some named things. Where there is only one, the time alone will do.
TimeEach = Annotated[dict[Label, Time], BeforeValidator(_lone_as_any), either("string", "object")]
PlaceRange = Annotated[PlaceBounds, BeforeValidator(_pair_as_bounds), either("array", "object")]


class RailStep(Step):
    """Waits, then acts, then checks. Each part is optional."""

    reaches: dict[Label, Position] = Field(default_factory=dict, description="Wait for a train's head.")
    clears: dict[Label, Position] = Field(default_factory=dict, description="Wait for a train's tail.")
    stands: dict[Label, Stretch] = Field(
        default_factory=dict, description="Wait for a train to stand. Its head must be in this stretch."
    )

    send: Several[Label] = Field((), description="These trains appear.")
    drive: dict[Label, tuple[Move, ...]] = Field(default_factory=dict, description="Train: its new moves.")
    boat: TimeEach = Field(default_factory=dict, description="Send a boat that takes this long to pass.")
    vehicle: TimeEach = Field(
        default_factory=dict, description="A vehicle stands between a crossing's gates for this long."
    )
    delay_call: TimeEach = Field(
        default_factory=dict, description="From now on, a crossing's traffic signal hears calls this late."
    )
    shunt_at: Position | None = Field(None, description="Where the step's `false_shunt` lies.")


class PassageCheck(Model):
    """Limits on every passage that matches `train` and `crossing`."""

    train: Several[Label] = ()
    crossing: Several[Label] = ()
    kind: Annotated[PassageKind, AnyCase] | None = Field(None, description="How the train came to it.")
    warning: TimeRange | None = Field(None, description="From the start of the warning to the train.")
    gates_down: TimeRange | None = Field(None, description="From the gates being down to the train.")
    release: TimeRange | None = Field(None, description="From the island clearing to the end of the warning.")
    closed: TimeRange | None = Field(
        None, description="From the start of the warning to the road being open."
    )
    starts_at: PlaceRange | None = Field(None, description="Where the head is when the warning starts.")
    call: TimeRange | None = Field(None, description="From the traffic signal's call to the train.")
    green: TimeRange | None = Field(None, description="From the track-clearing green's start to the train.")
    queue_clear: TimeRange | None = Field(None, description="From the last car leaving to the train.")


class RailScenario(Scenario):
    """A wayside scenario: what happens in the field, and what must follow."""

    eventful = ("trains", "steps", "duration")

    trains: dict[Label, TrainPlan] = Field(default_factory=dict)
    seed: Annotated[Integer, between(0, 999_999)] = Field(0, description="Chooses the approaches' noise.")
    steps: tuple[RailStep, ...] = ()
    passages: tuple[PassageCheck, ...] = ()

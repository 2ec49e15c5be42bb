"""The scenario file: trains, steps, and what must follow."""

from __future__ import annotations

from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from wayside.sim.roads import PassageKind
from wayside.site.layout import Stretch
from wayside.site.trains import Move, Position, TrainPlan
from wayside.site.yaml.fields import (
    AnyCase,
    Boolean,
    Duration,
    Expression,
    Label,
    Parsed,
    Several,
    String,
    between,
)
from wayside.site.yaml.reader import Document, Model, Problem
from wayside.site.yaml.tree import Sequence, Text, mapping_at, text_at
from wayside.text.durations import DAY, format_duration, parse_duration

T = TypeVar("T", int, float)

#: The target of `boat: 90s` and the key of `mend: all`.
ANY = "*"

Time = Annotated[Duration, between(0, 366 * DAY, format_duration)]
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


def _all_as_any(value: Any) -> Any:
    return {ANY: ()} if isinstance(value, str) and value.lower() == "all" else value


def _lone_as_any(value: Any) -> Any:
    return {ANY: value} if isinstance(value, str) else value


def _row_as_list(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


def _either(*json_types: str) -> WithJsonSchema:
    return WithJsonSchema({"type": list(json_types)})


TimeRange = Annotated[TimeBounds, BeforeValidator(_pair_as_bounds), _either("array", "object")]
PlaceRange = Annotated[PlaceBounds, BeforeValidator(_pair_as_bounds), _either("array", "object")]
Faults = dict[Label, Several[Label]]
Rows = Annotated[
    tuple[dict[Label, Several[Expression]], ...], BeforeValidator(_row_as_list), _either("array", "object")
]


class Step(Model):
    """Waits, then acts, then checks. Each part is optional."""

    description: String = ""
    at: Time | None = Field(None, description="Wait until this time.")
    when: Expression | None = Field(None, description="Wait until this holds.")
    reaches: dict[Label, Position] = Field(default_factory=dict, description="Wait for a train's head.")
    clears: dict[Label, Position] = Field(default_factory=dict, description="Wait for a train's tail.")
    stands: dict[Label, Stretch] = Field(
        default_factory=dict, description="Wait for a train to stand. Its head must be in this stretch."
    )
    after: Time = Field(0, description="Then wait this long.")

    restart: Annotated[Literal["warm", "cold"], AnyCase] | None = Field(
        None, description="Restart the controller. A warm start keeps RETAIN variables."
    )
    set: dict[Label, Expression] = Field(default_factory=dict, description="Tag: value.")
    press: Several[Label] = Field((), description="Press these buttons or commands.")
    send: Several[Label] = Field((), description="These trains appear.")
    drive: dict[Label, tuple[Move, ...]] = Field(default_factory=dict, description="Train: its new moves.")
    boat: Annotated[dict[Label, Time], BeforeValidator(_lone_as_any), _either("string", "object")] = Field(
        default_factory=dict, description="Send a boat that takes this long to pass."
    )
    mend: Annotated[Faults, BeforeValidator(_all_as_any), _either("string", "object")] = Field(
        default_factory=dict, description="End these faults, or `all`."
    )
    fault: Faults = Field(default_factory=dict, description="Start these faults, each as kind: target.")
    skip: Time = Field(0, description="No scan runs for this long.")

    expect: Several[Expression] = Field((), description="ST expressions that must hold.")
    within: Time | None = Field(None, description="They may take this long to hold.")
    not_before: Time | None = Field(None, description="They must not hold sooner.")
    for_: Time | None = Field(
        None, alias="for", description="The step, its presses and its faults last so long."
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.within is not None and not self.expect:
            raise Problem("`within` needs something to expect", "Add `expect:`.", "within")
        if self.not_before is not None and (self.within is None or self.within < self.not_before):
            raise Problem("`not_before` needs a `within` that is no shorter", "Add `within:`.", "not_before")
        if self.restart and self.for_ and self.expect:
            hint = "Put `expect` in a step of its own, after this one."
            raise Problem("nothing can be expected of a controller that is down", hint, "expect")
        return self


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


class Scenario(Document):
    """A wayside scenario: what happens in the field, and what must follow."""

    description: String = ""
    covers: Several[String] = Field((), description="Labels of the requirements that it tests.")
    each: Rows = Field((), description="Rows of words. The file runs once for each, with <word> replaced.")
    field: Boolean = Field(True, description="Off leaves out the layout's models.")
    settle: Time | None = Field(None, description="How long the logic runs before time 0.")
    duration: Time = Field(0, description="The least length of the run.")
    start: dict[Label, Label] = Field(default_factory=dict, description="Equipment: the state it starts in.")
    attended: Boolean = Field(False, description="Whether the layout's simulated operators are at work.")
    trains: dict[Label, TrainPlan] = Field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    passages: tuple[PassageCheck, ...] = ()
    provokes: Several[Label] = Field((), description="Failures that it is meant to cause.")

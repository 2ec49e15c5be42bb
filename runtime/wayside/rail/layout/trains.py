"""A train and its driver's moves, as scenarios and a layout's traffic give them. Units are SI."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from wayside.site.yaml.fields import FOOT, MPH, Acceleration, Boolean, Duration, Label, Length, Speed, between
from wayside.site.yaml.reader import Model, Problem

Position = Annotated[Length, between(-1e6, 1e6, lambda metres: f"{metres / 1000:g}km")]
TrainLength = Annotated[Length, between(1, 20_000, lambda metres: f"{metres:g}m")]
TrainSpeed = Annotated[Speed, between(0, 500 / 3.6, lambda speed: f"{speed * 3.6:g}km/h")]
Rate = Annotated[Acceleration, between(0.001, 20, lambda rate: f"{rate:g}m/s2")]


class Move(Model):
    """One thing that a driver does. Its keys take effect in this order."""

    at: Position | None = Field(None, description="Run on until the head is here.")
    stop: Position | None = Field(None, description="Stop with the head here.")
    wait: Duration | None = Field(None, description="Let this time pass.")
    reverse: Boolean = Field(False, description="Stop, and set off the other way.")
    speed: TrainSpeed | None = Field(None, description="Change to this speed.")
    rate: Rate | None = Field(None, description="How quickly to change speed.")
    by: Position | None = Field(None, description="Where the new speed is reached.")
    vanish: Boolean = Field(False, description="Leave the track, as onto a siding.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for key in ("rate", "by"):
            if getattr(self, key) is not None and self.speed is None:
                raise Problem(f"`{key}` needs a speed to change to", "Add `speed:`.", key)
        if self.rate is not None and self.by is not None:
            raise Problem("`by` settles the rate", "Remove `rate` or `by`.", "rate")
        return self


class TrainPlan(Model):
    """A train: where and when it appears, and what it does."""

    track: Label
    direction: Label
    speed: TrainSpeed | None = Field(None, description="Its speed as it appears. By default, the limit.")
    length: TrainLength = 600 * FOOT
    at: Duration | None = Field(None, description="When it appears.")
    start: Position | None = Field(None, alias="from", description="Where its head appears.")
    accel: Rate = MPH
    brake: Rate = 1.5 * MPH
    obeys: Boolean = Field(True, description="Whether it stops for signals and keeps behind other trains.")
    moves: tuple[Move, ...] = ()

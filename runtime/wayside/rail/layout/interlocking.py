"""The parts of a layout that belong to interlockings and bridges: switches, derails, signals and spans."""

from __future__ import annotations

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from wayside.rail.layout.trains import Position
from wayside.site.yaml.fields import AnyCase, Boolean, Duration, Label, Name, Positive, Several, String
from wayside.site.yaml.reader import Model, Problem
from wayside.text.durations import SECOND

Lie = Literal["normal", "reverse"]


def _stretch(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] == ends[1]:
        raise Problem("this has no length", "Give two different positions, as in `[-150ft, 150ft]`.")
    return min(ends), max(ends)


class Derail(Model):
    """Normal, it derails. Its tags are `<name>_to_normal`, `_to_reverse`, `_is_normal` and `_is_reverse`."""

    track: Label
    at: Position
    stroke: Annotated[Duration, Positive] = Field(
        3 * SECOND, description="The time from one lie to the other."
    )
    lever: Name | None = Field(None, description="The towerman presses `<lever>_normal` and `_reverse`.")


class Switch(Derail):
    """Joins `branch` to `track`. It has the same machine, and the same tags, as a derail."""

    branch: Label = Field(description="The track that ends here.")
    opens: Label = Field(description="The direction in which the two tracks part.")
    branch_when: Annotated[Lie, AnyCase] = Field("reverse", description="The lie that leads to the branch.")


class Signal(Model):
    track: Label
    at: Position
    facing: Label = Field(description="The direction of the trains that it governs.")
    proceed: Name = Field(description="The output that is TRUE for any aspect but stop.")
    dwarf: Boolean = False
    block: Boolean = Field(True, description="Off if this site does not guard the track beyond it.")
    lamps: tuple[dict[Label, Name], ...] = Field((), description="Its units, top first: `{colour: output}`.")
    lever: Name | None = Field(None, description="The towerman presses `<lever>_normal` and `_reverse`.")


class LiftSpan(Model):
    """The logic drives it with `raise` and `lower`, or else frees it with `release` for a tender to work."""

    extent: Annotated[tuple[Position, Position], AfterValidator(_stretch)]
    tracks: Several[Label] = Field((), description="The tracks that it carries; all, if left out.")
    travel: Annotated[Duration, Positive] = Field(
        75 * SECOND, description="The time from seated to fully up."
    )
    rests: Annotated[Literal["seated", "up"], AnyCase] = Field("seated", description="Where it starts.")
    seated: Several[Name] = Field((), description="Inputs that are TRUE while it is seated.")
    lifted: Several[Name] = Field((), description="Inputs that are TRUE once its rail ends have lifted.")
    up: Several[Name] = Field((), description="Inputs that are TRUE while it is fully up.")
    raise_: Name | None = Field(None, alias="raise", description="The output that raises it.")
    lower: Name | None = Field(None, description="The output that lowers it.")
    release: Name | None = Field(None, description="The output that lets a tender move it.")
    locked: Name | None = Field(None, description="The input that is TRUE while it is seated and locked.")
    power: Name | None = Field(None, description="The input that is TRUE while its motor has power.")
    beam: Name | None = Field(None, description="The input that is TRUE while the beam under it is whole.")
    beam_on: Name | None = Field(None, description="The output that lights the beam.")
    lights: dict[String, Name] = Field(default_factory=dict, description="Lights for boats: `label: output`.")
    lever: Name | None = Field(None, description="The master lever: normal, it frees the span.")

    @property
    def greens(self) -> list[str]:
        """The outputs of the lights that invite a boat."""
        return [tag for label, tag in self.lights.items() if "green" in re.findall("[a-z]+", label.lower())]

    @model_validator(mode="after")
    def _is_moved_one_way(self) -> Self:
        if (self.raise_ is None) != (self.lower is None) or (self.lower is None) == (self.release is None):
            hint = "Give `raise` and `lower` if the logic drives it, or `release` alone if a tender does."
            raise Problem("it is not clear what moves this span", hint)
        return self


class Route(Model):
    signal: Name
    normal: Several[Name] = Field((), description="The switches and derails that it needs normal.")
    reverse: Several[Name] = Field((), description="The switches and derails that it needs reversed.")
    over: Name | None = Field(None, description="The span that it crosses.")


class Towerman(Model):
    """Works the levers for the simulated traffic. He takes a signal's routes in turn."""

    routes: tuple[Route, ...]
    first: Several[Name] = Field((), description="Commands that he presses on coming on duty.")

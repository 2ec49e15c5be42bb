"""What the railway adds to rules.yaml: a rule whose premise is that a train is at some place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.layout.trains import Rate, TrainSpeed
from wayside.rail.rules.ways import Way, spots, ways_to
from wayside.site.layout import Layout
from wayside.site.rules import FieldRule, Rule, RuleEntry, RulesFile
from wayside.site.yaml.fields import MPH, Boolean, Duration, Label, Name, Positive, Several, between
from wayside.site.yaml.reader import EachApart, Model, Problem
from wayside.text.diagnostics import Diagnostic, unknown
from wayside.text.durations import MINUTE, SECOND, format_duration

#: A train's circuits have been clear for this long when it enters its track, or else since start-up.
QUIET = 2 * MINUTE
_SLOWEST_STEADY = 10 * MPH
_HINT = "A rule about a train has `then`, or else `after` and `for`."


class TrainPremise(Model):
    """A train is at a place: from when its head reaches it until its tail has left it."""

    at: Name = Field(description="A crossing, span, switch or derail of the layout.")
    track: Several[Label] = Field((), description="The tracks on which it comes there, if not all.")
    direction: Label | None = Field(None, description="The way that it runs, if not either.")
    steady: Boolean = Field(False, description="Whether it keeps one speed.")
    slowest: Annotated[TrainSpeed, Positive] | None = Field(
        None, description="Its least speed. By default it may stop, and a steady train runs at 10mph or more."
    )
    brake: Rate = Field(1.5 * MPH, description="The least rate at which it brakes for a signal.")
    loss_of_shunt: Annotated[Duration, between(0, MINUTE, format_duration)] = Field(
        5 * SECOND, description="The longest loss of shunt. There is one, on any one circuit."
    )

    @property
    def least_speed(self) -> float:
        """0 if it may stop."""
        return self.slowest or (_SLOWEST_STEADY if self.steady else 0.0)


@dataclass(frozen=True)
class TrainRule(FieldRule):
    """After every scan in which such a `train` is at its place, `claim` has held for `claim_held`."""

    train: TrainPremise = field(kw_only=True)

    def ways(self, layout: RailLayout) -> list[Way]:
        """Those that it speaks of."""
        return [way for way in self._chosen(layout) if way.limit >= self.train.least_speed]

    def problems(self, layout: Layout | None) -> Iterator[Diagnostic]:
        railway, train = rail_layout(layout), self.train
        if not (places := spots(railway)):
            hint = "Describe the tracks, and a crossing, span, switch or derail, in layout.yaml."
            yield Diagnostic(train.span_of("at"), f"the site has no layout with a place `{train.at}`", hint)
            return
        found = [*unknown("place", train.at, places, train.span_of("at"))]
        for n, track in enumerate(train.track):
            found += unknown("track", track, railway.tracks, train.span_of("track", n))
        if train.direction:
            found += unknown("direction", train.direction, railway.directions, train.span_of("direction"))
        yield from found or self._unreached(railway)

    def _chosen(self, layout: RailLayout) -> list[Way]:
        train = self.train
        return [
            way
            for way in ways_to(layout, spots(layout)[train.at])
            if way.track in (train.track or layout.tracks) and train.direction in (None, way.direction)
        ]

    def _unreached(self, layout: RailLayout) -> Iterator[Diagnostic]:
        train, chosen = self.train, self._chosen(layout)
        going = f" going {train.direction}" if train.direction else ""
        hint = "A train enters at the end of a track, in each direction for which that has a `speed`."
        for n, track in enumerate(train.track):
            if all(way.track != track for way in chosen):
                message = f"no train comes to `{train.at}` on `{track}`{going}"
                yield Diagnostic(train.span_of("track", n), message, hint)
        if not (chosen or train.track):
            yield Diagnostic(train.span_of("at"), f"no train comes to `{train.at}`{going}", hint)
        elif chosen and not self.ways(layout):
            limit = layout.show_speed(max(way.limit for way in chosen))
            message = f"{layout.show_speed(train.least_speed)} is above the speed limit, which is {limit}"
            yield Diagnostic(train.span_of("slowest"), message, "Give a lower `slowest`.")


class RailRuleEntry(RuleEntry):
    """A rule: `always`, or `when`, `within` and `then`, or `only`, `after` and `for`.

    `train` may stand in place of `when` or `only`.
    """

    train: TrainPremise | None = Field(None, description="The rule holds while a train is at this place.")

    def _check_form(self) -> None:
        given = self.model_fields_set
        if self.train is None:
            super()._check_form()
            return
        for key in ("always", "when", "within", "only"):
            if key in given:
                raise Problem(f"`{key}` does not go with `train`", _HINT, key)
        if self.then and (others := sorted(given & {"after", "for_"})):
            raise Problem(f"`{others[0].rstrip('_')}` does not go with `then`", _HINT, others[0].rstrip("_"))
        if not (self.then or self.after):
            raise Problem("this rule has `train` but no `then` or `after`", _HINT)

    def completed(self, rule: Rule) -> Rule:
        return TrainRule(**vars(rule), train=self.train) if self.train else rule


class RailRulesFile(RulesFile):
    """A wayside site's safety rules."""

    rules: Annotated[dict[Name, RailRuleEntry], EachApart] = Field(default_factory=dict)  # type: ignore[assignment]


def train_rules(rules: tuple[FieldRule, ...]) -> list[TrainRule]:
    return [rule for rule in rules if isinstance(rule, TrainRule)]

"""Measures a railway's crossings for its sheet, with the steady trains of a sweep."""

from __future__ import annotations

from dataclasses import replace

from wayside.rail.layout.model import rail_layout
from wayside.rail.rules.model import TrainRule
from wayside.rail.sheet.tables import crossings_part
from wayside.rail.sweep.survey import scope_of, survey
from wayside.rail.sweep.workers import Workers
from wayside.sheet.field import FieldChoice, FieldSheet
from wayside.sheet.parts import SheetPart
from wayside.sim.progress import showing_progress
from wayside.site import Rule, Site


class RailSheet(FieldSheet):
    def __init__(self, site: Site, choice: FieldChoice) -> None:
        self._site, self._layout, self._scope = site, rail_layout(site.layout), None
        layout = self._layout
        if not any(layout.tracks[track].speed for it in layout.crossings for track in layout.tracks_at(it)):
            super().__init__(site, choice)
            return
        scope = scope_of(
            site,
            tracks=choice.tracks,
            directions=choice.directions,
            crossings=choice.crossings,
            step=choice.step,
        )
        self._scope = replace(scope, lengths=scope.lengths[:1], failures=False, acceleration=False)

    def measure(self, jobs: int) -> SheetPart:
        if self._scope is None:
            return SheetPart()
        with Workers(self._site, jobs) as workers, showing_progress("trains") as progress:
            workers.progress = progress
            return crossings_part(self._site, survey(workers, self._scope))

    def premise_of(self, rule: Rule) -> str:
        if not isinstance(rule, TrainRule):
            return super().premise_of(rule)
        train = rule.train
        words = [
            f"a {'steady ' * train.steady}train is at {train.at}",
            f"on {' or '.join(train.track)}" if train.track else "",
            f"going {train.direction}" if train.direction else "",
            f"at {self._layout.show_speed(train.least_speed)} or more" if train.least_speed else "",
        ]
        return " ".join(filter(None, words))

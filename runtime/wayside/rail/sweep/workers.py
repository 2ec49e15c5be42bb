"""Runs trials side by side, in processes that each hold the compiled site."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.engine.build import compile_site
from wayside.rail.layout.model import rail_layout
from wayside.rail.sweep.slicing import field_image, field_site
from wayside.rail.sweep.trials import Outcome, Trial, run_trial
from wayside.sim.pool import Pool
from wayside.sim.progress import Progress
from wayside.sim.suite import Suite
from wayside.site import Site


class Workers(Pool[Trial, Outcome]):
    def __init__(self, site: Site, jobs: int = 1, whole_logic: bool = False) -> None:
        """Compiles the site. With `whole_logic`, every trial has it."""
        super().__init__(self._run, jobs)
        self.layout = rail_layout(site.layout)
        self.progress: Progress | None = None
        logic = compile_site(site)
        self._whole = Suite(site, logic.image, (), {})
        self._quick = (
            self._whole if whole_logic else Suite(field_site(site), field_image(site, logic), (), {})
        )
        self._known: dict[Trial, Outcome] = {}
        self._counts: dict[str, int] = {}

    @property
    def trials_run(self) -> int:
        return len(self._known)

    def run(self, stage: str, trials: Sequence[Trial]) -> list[Outcome]:
        """The outcomes, in the order of `trials`. None is run twice."""
        waiting = [trial for trial in dict.fromkeys(trials) if trial not in self._known]
        total = self._counts.get(stage, 0) + len(waiting)
        for outcome in self.answers(reversed(waiting)):
            self._known[outcome.trial] = outcome
            self._counts[stage] = self._counts.get(stage, 0) + 1
            if self.progress:
                self.progress(stage, self._counts[stage], total)
        return [self._known[trial] for trial in trials]

    def _run(self, trial: Trial) -> Outcome:
        return run_trial(self._whole if trial.whole_logic else self._quick, trial)

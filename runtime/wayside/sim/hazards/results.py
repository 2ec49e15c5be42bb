"""What a search found: failed trials grouped by cause, and a count of all that was tried."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from wayside.sim.answers import FailureAnswer
from wayside.sim.hazards.accepted import Acceptance
from wayside.text.diagnostics import Diagnostic


@dataclass(frozen=True)
class Hazard:
    """One event on one target. Effects that different entries accept, or none does, are separate hazards.

    `cause`, `effect` and the scenario's `text` are those of one example, of the first of its `kinds`.
    So is `answer`, which has the paths of the site's files.
    """

    event: str
    target: str
    kinds: tuple[str, ...]
    where: tuple[str, ...]
    cause: str
    effect: str
    during: str
    text: str
    acceptance: Acceptance | None
    answer: FailureAnswer = field(compare=False)

    @property
    def why(self) -> list[str]:
        return [*self.answer.lines(), *filter(None, [self.answer.left_out])]


@dataclass
class TrialCount:
    """Of the trials of one event on one target."""

    trials: int = 0
    harmful: int = 0


@dataclass(frozen=True)
class HazardSurvey:
    """`counts` goes by event and target. A *case* is one of those in one exercise that it can affect.

    Of the `moments` that the logic marked in the cases tried, `moments_tried` fitted the effort allowed.
    `unrepeated` are causes that failed with steady lamps or a longer scan, and not with the real logic.
    """

    seed: int
    only: Sequence[str]
    exercises: Sequence[str]
    hazards: Sequence[Hazard]
    counts: dict[tuple[str, str], TrialCount]
    cases: int
    cases_tried: int
    moments: int
    moments_tried: int
    unrepeated: Sequence[str]
    warnings: Sequence[Diagnostic]

    @property
    def unaccepted(self) -> list[Hazard]:
        return [hazard for hazard in self.hazards if hazard.acceptance is None]

    @property
    def is_complete(self) -> bool:
        return self.cases_tried == self.cases

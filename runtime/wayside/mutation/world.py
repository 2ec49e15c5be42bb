"""Does a change violate a rule that only a model of the field can judge?"""

from __future__ import annotations

from collections.abc import Sequence

from wayside.mutation.playing import Overdue, time_limit
from wayside.proof.session import RuleProver
from wayside.proof.solver import Deadline
from wayside.proof.verdicts import VIOLATED
from wayside.proof.world.field_prover import FieldProver
from wayside.proof.world.scenarios import failure_in
from wayside.registry import for_railway
from wayside.sim.suite import Suite
from wayside.site import Site

#: A field rule may take a third of the time that is left, or an even share of it among fewer rules.
_MOST_SHARES = 3
#: The prover does not look at its deadline while it models a large site. It is stopped this long after it.
_GRACE_SECONDS = 1.0


def violated_plant_rule(site: Site, names: Sequence[str], seconds: float) -> str | None:
    """The first of these rules that a run with the plant breaks. Each may take `seconds`."""
    if not names:
        return None
    prover, rules = RuleProver(site, seconds), {rule.name: rule for rule in site.rules}
    return next((name for name in names if prover.outcome(rules[name]).result == VIOLATED), None)


def violated_field_rule(
    site: Site, names: Sequence[str], seconds: float, original: Suite | None = None
) -> str | None:
    """The first of these rules that a simulated run breaks. They share `seconds`, so some may go unasked.

    For the same reason, a rule may be violated with no change made and not be known to be. So a run counts
    only if the `original` logic comes through it.
    """
    rules = {rule.name: rule for rule in site.field_rules}
    wanted, deadline = [rules[name] for name in names if name in rules], Deadline(seconds)
    if not wanted:
        return None
    prover = for_railway(FieldProver)(site)
    for asked, rule in enumerate(wanted):
        if deadline.left <= 0:
            break
        share = deadline.share(1 / min(_MOST_SHARES, len(wanted) - asked))
        try:
            with time_limit(max(share.left, 0) + _GRACE_SECONDS):
                found = prover.outcome(rule, share)
        except Overdue:
            continue
        if found.example and not (original and failure_in(original, found.example.scenario, rule.name)):
            return rule.name
    return None

"""Judges a trace against the promises about the wire.

Each check takes the `Evidence` about one unit, and yields (promise, what happened). Beside W1 to W6 there are
"turns" (one request at a time), "silence" (between frames), "wear" (`refresh: false`), "neighbours" (a
healthy unit stays good), "probe", "recovery" and "crash".
"""

from dataclasses import dataclass

from tests.protocols.campaign.observer import (
    inputs,
    neighbours,
    precedence,
    probes,
    pulses,
    states,
    stops,
    strays,
    wire,
)
from tests.protocols.campaign.observer.evidence import Evidence

CHECKS = (
    states.values_come_from_scans,
    states.only_one_scans_outputs_are_on,
    states.steps_lie_between_two_scans,
    pulses.arrive_or_raise_an_alarm,
    precedence.changes_go_before_refreshes,
    precedence.safe_values_go_first,
    precedence.one_request_at_a_time,
    precedence.unrefreshed_outputs_are_spared,
    stops.confirmed_means_answered,
    stops.every_device_is_tried_throughout,
    strays.are_warned_of,
    inputs.good_means_fresh_and_true,
    inputs.ok_means_answering,
    wire.silence_comes_before_each_request,
    wire.no_reply_is_talked_over,
    neighbours.healthy_units_stay_good,
    probes.answers_are_true,
    probes.are_answered,
)


@dataclass(frozen=True)
class Breach:
    promise: str
    text: str
    check: object = None

    def __str__(self):
        return f"{self.promise}: {self.text}"


def judge(trace):
    """The first breach that each check finds at each unit."""
    if trace.crashes:
        return [Breach("crash", text) for text in trace.crashes]
    breaches = []
    for station, unit in trace.plan.units:
        evidence = Evidence(trace, station, unit)
        for check in CHECKS:
            if found := next(check(evidence), None):
                breaches.append(Breach(found[0], f"{unit.name}: {found[1]}", check))
    return breaches + [Breach("recovery", text) for text in trace.lagging]

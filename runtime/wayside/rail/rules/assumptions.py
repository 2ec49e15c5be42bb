"""What a rule about a train assumes, in words. The model of a proof and the simulator's judge keep to it."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.rail.layout.model import RailLayout
from wayside.rail.rules.model import QUIET, TrainRule
from wayside.text.durations import format_duration


def assumptions(rule: TrainRule, layout: RailLayout) -> Iterator[str]:
    """Each follows the word "assuming". Every input and command that they do not mention is free."""
    train, least = rule.train, layout.show_speed(rule.train.least_speed)
    yield "one train of any length, which enters at the end of a track after start-up and never reverses"
    if train.steady:
        yield f"it keeps one speed, from {least} up to the speed limit"
    elif train.least_speed:
        yield f"its speed may change, from {least} up to the highest speed limit on its way"
    else:
        yield "it may stop, start and change speed, up to the highest speed limit on its way"
    if train.loss_of_shunt:
        loss = format_duration(train.loss_of_shunt)
        yield f"it shunts each circuit under it, but for one loss of shunt of up to {loss} on one circuit"
    else:
        yield "it shunts each circuit under it, with no loss of shunt"
    quiet = format_duration(QUIET)
    yield f"nothing else shunts the circuits of its routes, from start-up or from {quiet} before it enters"
    if any(way.signals for way in rule.ways(layout)):
        brake = f"{layout.show_speed(train.brake)}/s"
        yield f"it brakes at {brake} or more for a signal at stop, and passes one only if it changed too late"
    if layout.switches or layout.derails:
        yield "switches and derails move only when driven, stop a train that they lie against, and read true"
    if layout.spans:
        yield "a span moves or unlocks only when driven or released, and its contacts read true"
    yield "no scan is missed, the controller does not restart, and every device answers"


def equipment_of(layout: RailLayout) -> set[str]:
    """The equipment that those words take to be in order, and its contacts."""
    machines = (*layout.switches, *layout.derails)
    contacts = {f"{name}_is_{lie}" for name in machines for lie in ("normal", "reverse")}
    for span in layout.spans.values():
        contacts.update(span.seated, span.lifted, span.up, [span.locked] if span.locked else [])
    return {*machines, *layout.signals, *layout.spans, *contacts}


def stopping_distance(speed: float, brake: float) -> float:
    return speed**2 / (2 * brake)

"""Drivers broken on purpose, to show that each of the observer's checks can fail."""

from collections.abc import Callable
from dataclasses import dataclass
from unittest.mock import patch

from tests.protocols.campaign.draw import PROBED, SERIAL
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
from wayside.protocols.core.agenda import Agenda
from wayside.protocols.core.backlog import Backlog
from wayside.protocols.core.bus import Bus
from wayside.protocols.core.doubts import Doubts
from wayside.protocols.core.freshness import Freshness
from wayside.protocols.core.outputs import OutputSteps
from wayside.protocols.field import FieldIO
from wayside.protocols.ledger import Health, Ledger
from wayside.protocols.modbus.driver.errands import Errand, Errands
from wayside.protocols.modbus.driver.readback import ReadBack
from wayside.protocols.modbus.driver.rtu import finder
from wayside.protocols.modbus.driver.rtu import line as rtu_line
from wayside.protocols.modbus.driver.rtu.line import RtuLine

BREAKAGES = {}


@dataclass(frozen=True)
class Breakage:
    """`check` must catch it, under the name of `promise`. It needs a plan that `suits`, from `seeds` on."""

    promise: str
    check: Callable | None
    owner: object
    method: str
    replacement: Callable
    suits: Callable
    seeds: int

    def applied(self):
        real = getattr(self.owner, self.method)
        return patch.object(self.owner, self.method, lambda *a, **k: self.replacement(real, *a, **k))


def breaks(promise, check, owner, method, suits=lambda plan: True, seeds=0):
    """The function replaces that method, and is given the real one first."""

    def register(function):
        BREAKAGES[function.__name__] = Breakage(promise, check, owner, method, function, suits, seeds)

    return register


def _has_fault(*kinds):
    return lambda plan: any(fault.kind in kinds for fault in plan.faults)


def _has_habit(word):
    return lambda plan: any(word in habit for station in plan.stations for habit in station.habits)


def _has_dead_unit(plan):
    return not plan.faults and any(unit.dead for _, unit in plan.units)


def _only_probes(plan):
    return plan.probes and not plan.faults


def _has_late_probe(plan):
    return any(probe.late for probe in plan.probes)


def _is_calm(plan):
    return not plan.faults and plan.storm and len(plan.units) == 1 and len(plan.units[0][1].outputs) > 3


@breaks("W1", states.only_one_scans_outputs_are_on, OutputSteps, "add")
def merges_scans(real, self, values, now):
    real(self, {n: v for n, v in values.items() if v != self._safe[n] or n not in self.target}, now)


@breaks("W1", states.values_come_from_scans, Backlog, "take")
def sends_scans_newest_first(real, self):
    self.waiting.reverse()
    return real(self)


@breaks("W1", states.steps_lie_between_two_scans, OutputSteps, "add", _is_calm)
def sends_numbers_a_scan_late(real, self, values, now):
    late = self.__dict__.pop("late", {})
    self.late = {n: v for n, v in values.items() if n not in self._pulses.outputs and n in self.target}
    real(self, late | {n: v for n, v in values.items() if n not in self.late}, now)


@breaks("W2", states.only_one_scans_outputs_are_on, OutputSteps, "_stages")
def turns_on_before_it_turns_off(real, self):
    return real(self)[::-1]


@breaks("W2", states.steps_lie_between_two_scans, OutputSteps, "_stages", _is_calm)
def moves_numbers_before_it_turns_off(real, self):
    to_safe, moving, leaving = real(self)
    return [moving, to_safe, leaving]


@breaks("W2", states.only_one_scans_outputs_are_on, OutputSteps, "failed", _has_fault("lost_reply", "busy"))
def goes_on_without_confirmation(real, self, batch, *_, **__):
    self.confirmed(batch)


@breaks("W3", pulses.arrive_or_raise_an_alarm, Ledger, "pulse")
def loses_pulses_silently(real, *_):
    pass


@breaks("W3", precedence.changes_go_before_refreshes, Agenda, "next", _is_calm)
def refreshes_first(real, self, now):
    return (not self.stopping and self.outputs.refresh(now)) or real(self, now)


@breaks("W3", precedence.safe_values_go_first, Agenda, "next", lambda plan: plan.ending == "stop_in_storm")
def reads_before_it_stops(real, self, now):
    if self.stopping and self.polls and not self.__dict__.get("has_read"):
        self.has_read = True
        return self.polls[0]
    return real(self, now)


@breaks("W4", stops.every_device_is_tried_throughout, FieldIO, "stop", _has_fault("busy", "outage"))
def gives_up_early(real, self, seconds):
    return real(self, seconds / 15)


@breaks("W4", stops.every_device_is_tried_throughout, Bus, "order", _has_habit("gateway"))
def stops_units_one_after_another(real, self, now):
    if not any(agenda.stopping for agenda in self._agendas):
        return real(self, now)
    return [agenda for agenda in self._agendas if not agenda.outputs.settled][:1]


@breaks("W4", stops.confirmed_means_answered, OutputSteps, "failed", lambda plan: plan.storm == 0)
def takes_silence_for_confirmation(real, self, batch, *_, **__):
    self.confirmed(batch)


@breaks("W5", strays.are_warned_of, ReadBack, "to_keep")
def clears_the_other_bits(real, self, start, present, now):
    return bytes(len(present))


@breaks("W5", strays.are_warned_of, Health, "advise", _has_habit("index_range"))
def rewrites_arrays_silently(real, *_):
    pass


@breaks("W6", inputs.good_means_fresh_and_true, Freshness, "renew", _has_fault("outage", "silence"))
def keeps_readings_too_long(real, self, lease, asked_at):
    return real(self, lease, asked_at + lease.life // 4)


@breaks("W6", inputs.good_means_fresh_and_true, Doubts, "unanswered", _has_habit("converter"))
def trusts_transaction_ids(real, *_):
    pass


@breaks("W6", inputs.ok_means_answering, Health, "judge")
def calls_every_device_ok(real, self, ok, now):
    real(self, True, now)


@breaks("turns", precedence.one_request_at_a_time, Bus, "timeout", _has_fault("delay"))
def does_not_wait_for_replies(real, self, *arguments):
    return real(self, *arguments) // 3


@breaks("wear", precedence.unrefreshed_outputs_are_spared, OutputSteps, "__init__")
def refreshes_every_output(real, self, *arguments, **options):
    real(self, *arguments, **options)
    self.once = frozenset()


@breaks("W6", inputs.good_means_fresh_and_true, finder, "is_sound", _has_fault("bad_crc"), SERIAL)
def checks_no_crc(real, frame):
    return len(frame) > 3


@breaks("W4", stops.confirmed_means_answered, rtu_line, "FrameFinder", _has_habit("echoes"), SERIAL)
def takes_its_echo_for_confirmation(real, sent, may_echo, lenient):
    return real(sent, may_echo and sent[1] not in (5, 6, 22), lenient)


@breaks("W6", inputs.good_means_fresh_and_true, Doubts, "unanswered", _has_fault("late_reply"), SERIAL)
def believes_late_replies(real, *_):
    pass


@breaks("W6", inputs.good_means_fresh_and_true, RtuLine, "_take", _has_fault("wrong_unit"), SERIAL)
def believes_any_unit(real, self, exchange, frame, *arguments):
    real(self, exchange, self._sent[:1] + frame[1:], *arguments)


@breaks("silence", wire.silence_comes_before_each_request, RtuLine, "_clear_at", seeds=SERIAL)
def keeps_no_silence(real, self, now):
    return now


@breaks("turns", wire.no_reply_is_talked_over, RtuLine, "_clear_at", _has_fault("late_reply"), SERIAL)
def takes_a_gap_of_the_adapter_for_silence(real, self, now):
    return min(real(self, now), self._heard_at + self._speed.silence)


@breaks(
    "turns",
    precedence.one_request_at_a_time,
    RtuLine,
    "_passed_over",
    _has_fault("wrong_unit", "late_reply"),
    SERIAL,
)
def stops_waiting_at_any_frame(real, self, *arguments):
    real(self, *arguments)
    self._deadline = 0


@breaks("neighbours", neighbours.healthy_units_stay_good, Bus, "order", _has_dead_unit, SERIAL)
def asks_dead_units_first(real, self, now):
    return [*(it for it in self._agendas if it.silences % 12), *real(self, now)]


@breaks("neighbours", neighbours.healthy_units_stay_good, Errands, "next", _only_probes, PROBED)
def probes_before_all_else(real, self, bus, now):
    return next((errand for errand in self.waiting if not errand.reply.done()), None)


@breaks("probe", probes.answers_are_true, Errand, "silent", _has_late_probe, SERIAL)
def forgets_unanswered_probes(real, self, *arguments):
    real(self, *arguments)
    self.doubts.owed.clear()


@breaks("probe", probes.are_answered, Errands, "_time_for", _only_probes, PROBED)
def never_has_time_for_a_probe(real, *_):
    return 0


@breaks("recovery", None, Agenda, "next", lambda plan: plan.ending == "stop_when_calm")
def does_nothing_until_the_stop(real, self, now):
    return real(self, now) if self.stopping else None


@breaks("crash", None, Backlog, "take")
def raises(real, self):
    raise ZeroDivisionError

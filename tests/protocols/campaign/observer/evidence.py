"""The part of a trace that concerns one unit, in the forms that several checks need."""

from dataclasses import replace
from functools import cached_property
from math import inf

#: Over real sockets, how long a request may take from the driver to the device, stalls apart.
REAL_SLACK = 60


class Evidence:
    def __init__(self, trace, station, unit):
        self.trace, self.station, self.unit = trace, station, unit
        self.slack = REAL_SLACK if trace.real else 0
        self.effects = [_without_carried(effect) for effect in trace.effects[unit.name]]
        self.exchanges = [it for it in trace.exchanges if it.unit == unit.name]
        buses = {it.bus for it in self.exchanges}
        #: Its own requests, and those of the units that it takes turns with.
        self.traffic = [it for it in trace.exchanges if it.bus in buses]
        self.safe = {point.name: point.safe for point in unit.outputs}
        #: The outputs that W1 to W3 speak of.
        self.outputs = [p for p in unit.outputs if not (p.heartbeat or p.missing or self.tears(p))]

    def count(self, what, number=1):
        self.trace.counts[f"judged {what}"] += number

    def tears(self, point):
        """Whether the map's reader has warned that this value is written in halves."""
        halves = point.words > 1 and "single_writes" in self.station.habits
        return halves and any(f"`{point.name}`" in text for text in self.trace.warnings)

    def answers_for(self, exchange):
        """Its own requests, and those for units that the map does not name."""
        return exchange.unit == self.unit.name or all(exchange.unit != it.name for it in self.station.units)

    def went_well(self, exchange):
        return not exchange.mishap and exchange.answered - exchange.sent < self.station.timeout

    @cached_property
    def states(self):
        """(when, values of `outputs`) for each scan that changed one. All is safe before and after."""
        safe = tuple(point.safe for point in self.outputs)
        states, last = [(0, safe)], None
        for scan in self.trace.scans:
            if scan.outputs is not last:
                last = scan.outputs
                if (values := tuple(last[point.name] for point in self.outputs)) != states[-1][1]:
                    states.append((scan.at, values))
        return [*states, (self.trace.stop.began, safe)]

    @cached_property
    def halts(self):
        """(from, until) for each logic fault, and for the stop."""
        halts, since = [], None
        for scan in self.trace.scans:
            if since is None and not scan.running:
                since = scan.at
            elif since is not None and scan.running:
                halts.append((since, scan.at))
                since = None
        return halts + [(since, inf)] * (since is not None) + [(self.trace.stop.began, inf)]

    @cached_property
    def troubles(self):
        """(from, until) for everything that went wrong on its bus, at its station or in this process."""
        timeout = self.station.timeout
        return [
            *(
                (it.sent, max(it.sent + timeout, it.replied if it.replied < inf else 0))
                for it in self.traffic
                if not self.went_well(it)
            ),
            *((start, end) for start, end, _ in self.trace.upsets[self.station.name]),
            *self.trace.stalls,
        ]

    def troubled(self, since, until):
        """A driver may be recovering for a few timeouts after the trouble itself."""
        since -= 4 * self.station.timeout + self.slack
        return any(start <= until and end >= since for start, end in self.troubles)

    def interrupted(self, since, until):
        return self.troubled(since, until) or self.halted(since, until)

    def halted(self, since, until):
        return any(start <= until and end >= since for start, end in self.halts)


def _without_carried(effect):
    if not (effect.exchange and effect.exchange.carried):
        return effect
    return replace(
        effect, values={n: v for n, v in effect.values.items() if n not in effect.exchange.carried}
    )


def listed(names):
    return ", ".join(sorted(names))

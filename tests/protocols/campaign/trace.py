"""What happened in one run. Times are milliseconds from its start, and no two events have the same.

Values are those that the logic would see: the device models undo `invert` and `scale` themselves.
"""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import inf


@dataclass(slots=True, eq=False)
class Ask:
    """How one of the plan's probes went: it got an `answer`, or else the `reason` why not."""

    probe: object
    began: float
    ended: float = inf
    answer: bytes | None = None
    reason: str = ""


@dataclass(slots=True, eq=False)
class Exchange:
    """One request, as the device saw it.

    `kind` is "write", "read", "preread" (of what a write must merge with), "lookup" or "probe".
    """

    unit: str
    bus: str
    kind: str
    sent: float
    text: str
    #: The outputs that it asks to set.
    writes: dict = field(default_factory=dict)
    #: Those of `writes` that are only carried along, unchanged and not safe, in an array written whole.
    carried: set = field(default_factory=set)
    #: The inputs whose true values its reply held.
    gave: dict = field(default_factory=dict)
    #: When anything first came back while it was the newest request, or the device closed its connection.
    released: float = inf
    #: When its own reply left, with whatever transaction id.
    replied: float = inf
    #: When its own reply left whole, true, and under its own transaction id.
    answered: float = inf
    #: The faults and refusals that it met.
    mishap: str = ""
    #: The probe that was waiting for just this request, and the true reply of a Modbus unit.
    ask: Ask | None = None
    reply: bytes | None = None


@dataclass(slots=True, eq=False)
class Burst:
    """Bytes without a pause on a serial bus: a "request", a "reply", its "padding", "noise" or "hum"."""

    kind: str
    data: bytes
    start: float
    end: float
    exchange: Exchange | None
    #: How many of them the adapter has dealt with, and whether any was wrong or lost.
    passed: int = 0
    spoilt: bool = False


@dataclass(slots=True, eq=False)
class Effect:
    """Outputs of a device took these values: by a request, or else for the reason in `cause`."""

    at: float
    values: dict
    exchange: Exchange | None = None
    cause: str = ""


@dataclass(slots=True)
class Scan:
    """`seen` has the inputs and `<device>_ok` tags. Successive scans share a dict that did not change."""

    at: float
    running: bool
    outputs: dict
    seen: dict
    quality: dict


@dataclass(slots=True)
class Stop:
    began: float
    allowed: float
    ended: float = inf
    unconfirmed: dict = field(default_factory=dict)


class Trace:
    def __init__(self, plan, real=False):
        self.plan = plan
        #: Over real sockets, a request reaches the device some time after it was sent.
        self.real = real
        self.scans, self.exchanges = [], []
        self.stop = None
        #: By unit: each Effect, and the values that they add up to.
        self.effects, self.shown = defaultdict(list), defaultdict(dict)
        #: By station: (from, until, what) for each fault.
        self.upsets = defaultdict(list)
        #: By input and value: when a subscription announced it.
        self.announced = defaultdict(list)
        #: By station: when a client tried to connect.
        self.knocks = defaultdict(list)
        #: By serial station: each Burst, and (when, up to what time on the bus, Burst) for each chunk.
        self.bursts, self.handovers = defaultdict(list), defaultdict(list)
        self.asks = []
        #: (when, unit, place, how) for each write that changed, or rewrote, what the map does not name.
        self.strays = []
        #: (when, key, active) for each alarm's beginning and end.
        self.alarms = []
        self.warnings, self.notices = [], []
        #: (from, until) for each time that the whole process stood still.
        self.stalls = []
        #: What had not recovered when it should have, and exceptions that left wayside.
        self.lagging, self.crashes = [], []
        self.counts = Counter()
        self._origin, self._last = time.monotonic_ns(), 0

    def now(self):
        self._last = max(self._last + 1, time.monotonic_ns() - self._origin)
        return self._last / 1e6

    def effect(self, unit, values, exchange=None, cause=""):
        self.effects[unit].append(Effect(self.now(), values, exchange, cause))
        self.shown[unit].update(values)

    @property
    def stop_ended(self):
        return self.stop.ended if self.stop else inf

    def is_overloaded(self, station):
        """Whether the map's reader has warned that a unit of this serial bus may go stale."""
        warnings = [text for text in self.warnings if "stale" in text]
        return bool(station.wire) and any(f"`{it.name}`" in text for it in station.units for text in warnings)

    def stalled(self, since, until):
        """For how long the process stood still between those times."""
        return sum(max(0, min(end, until) - max(start, since)) for start, end in self.stalls)

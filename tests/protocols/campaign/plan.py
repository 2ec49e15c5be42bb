"""All that one run consists of. Times are milliseconds from its start."""

from dataclasses import dataclass
from functools import cached_property

FOREVER = 10**9
#: A fault that has met no request this long after the storm is given up.
PATIENCE = 300

#: What a device always does. Where one needs a key in the map, `texts` writes that key.
MODBUS_HABITS = (
    "deaf_after_connect",
    "deaf_after_reply",
    "one_register",
    "closes_after_reply",
    "wrong_header_length",
    "pads_replies",
    "silent_on_gaps",
    "refuses_gaps",
    "single_writes",
    "multiple_writes",
    "reads_back_inputs",
    "no_diagnostics",
    "one_connection",
    "separate_buses",
    "deaf_converter",
    "queueing_converter",
    "silent_gateway",
    "slow_gateway",
)
RTU_HABITS = (
    "deaf_after_connect",
    "deaf_after_reply",
    "one_register",
    "pads_replies",
    "zero_before_reply",
    "silent_on_gaps",
    "refuses_gaps",
    "single_writes",
    "multiple_writes",
    "reads_back_inputs",
    "no_diagnostics",
    "ignores_diagnostics",
    "buffers_requests",
    "echoes",
    "another_adapter_returns",
    "one_connection",
    "keeps_bytes",
)
OPCUA_HABITS = (
    "deaf_after_reply",
    "slow_publishing",
    "no_subscriptions",
    "node_limit",
    "item_limit",
    "few_sessions",
    "moves_namespace",
    "refuses_index_range",
    "refuses_index_range_writes",
    "ignores_index_range",
)

#: Each of these strikes the first request after its moment.
REQUEST_FAULTS = ("delay", "late_reply", "lost_request", "lost_reply", "cut_before", "cut_after")
FRAME_FAULTS = (
    "split_reply",
    "half_a_frame",
    "short_reply",
    "long_reply",
    "wrong_function",
    "wrong_unit",
    "wrong_echo",
    "garbage",
)
SPOILT_REQUESTS = ("bad_request", "spoilt_echo")
SPOILT_REPLIES = ("bad_crc", "stray_before", "stray_within", "stray_after")
#: Each of these lasts for its `length`.
SPELLS = ("busy", "refused_point", "silence", "outage", "no_value", "restart")
MODBUS_FAULTS = (*REQUEST_FAULTS, *FRAME_FAULTS, *SPELLS, "cut", "quiet_restart")
RTU_FAULTS = (
    *(kind for kind in MODBUS_FAULTS if kind != "split_reply"),
    *SPOILT_REQUESTS,
    *SPOILT_REPLIES,
    "noise",
    "babble",
)
OPCUA_FAULTS = (*REQUEST_FAULTS, *SPELLS, "cut", "deleted_node", "retyped_node")

LOGIC = ("interlock", "pulse", "flasher", "ramp", "copy", "steady")
ENDINGS = ("stop_when_calm", "stop_in_storm", "stop_without_start")


@dataclass(frozen=True)
class Logic:
    """An output is away from safe for `every` scans in each `every * turns`, at its own `turn`."""

    kind: str
    every: int = 1
    turns: int = 1
    turn: int = 0
    source: str = ""


@dataclass(frozen=True)
class Point:
    """`number` is unique in the plan. `table` is a Modbus table, or "node"."""

    name: str
    number: int
    is_output: bool
    table: str
    address: int
    type: str
    safe: bool | int | float
    bit: int | None = None
    index: int | None = None
    order: str = "ABCD"
    #: A scaled point is a REAL in an int16.
    scale: float = 1
    invert: bool = False
    heartbeat: int = 0
    refresh: bool = True
    poll: int = 0
    no_value: bool = False
    hold: bool = False
    #: The device does not have this address.
    missing: bool = False
    #: How often an input takes a new value.
    pace: int = 10
    logic: Logic | None = None

    @cached_property
    def words(self):
        return 2 if self.type in ("DINT", "REAL") and self.scale == 1 else 1


@dataclass(frozen=True)
class Unit:
    """One entry under the map's `devices`."""

    name: str
    number: int
    points: tuple[Point, ...]
    bit_writes: str = ""
    poll: int = 0
    dead: bool = False

    @cached_property
    def inputs(self):
        return [point for point in self.points if not point.is_output]

    @cached_property
    def outputs(self):
        return [point for point in self.points if point.is_output]


@dataclass(frozen=True)
class Wire:
    """An RS-485 bus, and the adapter or `converter` by which it is reached.

    That passes on what it has heard every `chunk` milliseconds. With 0 it waits for a silence, and the map
    does not give the baud rate.
    """

    baud: int
    parity: str
    stop_bits: int
    converter: bool
    chunk: int

    @cached_property
    def character(self):
        return (9 + (self.parity != "none") + self.stop_bits) * 1000 / self.baud

    @cached_property
    def silence(self):
        """What the specification asks for between two frames."""
        return 1.75 if self.baud > 19200 else 3.5 * self.character


@dataclass(frozen=True)
class Station:
    """What answers at one address: a device, or a gateway or a serial bus with its units."""

    name: str
    protocol: str
    units: tuple[Unit, ...]
    habits: tuple[str, ...]
    latency: int
    timeout: int
    stale_after: int
    wire: Wire | None = None

    @property
    def on_a_port(self):
        return bool(self.wire) and not self.wire.converter

    @cached_property
    def strangers(self):
        """Units that the map does not name. The last is not there at all."""
        return tuple(Unit(f"{self.name}x{number}", number, (), dead=number == 10) for number in (9, 10))


@dataclass(frozen=True)
class Fault:
    """`variant` picks among the ways in which that kind can go."""

    kind: str
    at: int
    unit: str
    length: int = 0
    point: str = ""
    writes_only: bool = False
    variant: int = 0


@dataclass(frozen=True)
class Probe:
    """A read for unit `number`, through the driver of `device`. The unit answers it `late` by so much."""

    at: int
    device: str
    number: int
    request: bytes
    late: int = 0


@dataclass(frozen=True)
class Plan:
    """Faults begin during the `storm`. After it, the logic holds its outputs still."""

    seed: int
    period: int
    stations: tuple[Station, ...]
    faults: tuple[Fault, ...]
    storm: int
    ending: str
    #: When the logic faults, and when that is reset.
    logic_fault: tuple[int, int] | None = None
    #: Whether to watch for a while that the devices stay well, once they are.
    linger: bool = False
    #: Whether the devices start with outputs that an earlier process left on.
    leftovers: bool = False
    probes: tuple[Probe, ...] = ()

    @cached_property
    def units(self):
        return [(station, unit) for station in self.stations for unit in station.units]

    @cached_property
    def points(self):
        return {point.name: point for _, unit in self.units for point in unit.points}

    @cached_property
    def calm(self):
        """When the last fault that ever ends is over."""
        ends = (fault.at + fault.length for fault in self.faults if fault.length < FOREVER)
        return max([self.storm + PATIENCE, *ends])

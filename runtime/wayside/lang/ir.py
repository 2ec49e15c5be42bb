"""The IR: a whole program as one flat list of scalar variables and one body, run once a scan.

Every call is inlined, every array, structure and instance is a run of numbered *slots*, and RETURN, EXIT and
CONTINUE have become flags. What is left is small enough for the code generator, the prover and the test
evaluator to agree on exactly.

Expressions have no side effects. Integer arithmetic is exact, and real arithmetic is 64-bit: a value is
narrowed only by an explicit `wrap`. An expression *faults* on a zero divisor, an index out of range or a
failed `check`, and a fault ends the scan.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum

from wayside.lang.chart_outline import ChartOutline
from wayside.lang.types import TIME, Raw, Scalar
from wayside.text.diagnostics import Span


class Role(Enum):
    INPUT = "input"  # a field input of the I/O map
    QUALITY = "quality"  # `<device>_ok`
    OUTPUT = "output"  # a field output of the I/O map
    COMMAND = "command"  # set by operators; logic may assign it too
    GLOBAL = "global"
    PARAMETER = "parameter"  # a VAR_INPUT of a program: set from outside, through `Controller`
    LOCAL = "local"  # any other variable of a program or an instance
    HIDDEN = "hidden"  # state that the compiler adds, for tasks, rules and charts
    TEMP = "temp"  # always written before it is read in a scan, so it carries no state


@dataclass(frozen=True, slots=True)
class Variable:
    """One scalar. `name` is its whole path in lower case, such as `main.timers[2].et`."""

    name: str
    type: Scalar
    initial: Raw
    role: Role
    retain: bool = False
    constant: bool = False
    #: It is, or is part of, a VAR_INPUT of a block instance.
    block_input: bool = field(default=False, compare=False)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        """A start unpickles thousands, and the dataclass's own way takes three times as long."""
        return Variable, tuple(getattr(self, name) for name in self.__match_args__)


@dataclass(frozen=True, slots=True)
class Const:
    value: Raw
    type: Scalar


@dataclass(frozen=True, slots=True)
class Clock:
    """Logic time in nanoseconds: 0 in the first scan, and the same all through a scan."""

    type: Scalar = TIME


@dataclass(frozen=True, slots=True)
class Index:
    """Adds `(value - low) * stride` to a slot number. Faults unless `low <= value <= high`."""

    value: Expr
    low: int
    high: int
    stride: int


@dataclass(frozen=True, slots=True)
class Ref:
    slot: int
    type: Scalar
    indexes: tuple[Index, ...] = ()

    def reach(self) -> list[int]:
        """Every slot that this can name."""
        slots = [self.slot]
        for index in self.indexes:
            slots = [s + k * index.stride for s in slots for k in range(index.high - index.low + 1)]
        return slots


@dataclass(frozen=True, slots=True)
class Op:
    """An operation, with the type of its result. `wayside.lang.operations` defines each one.

    - `and`, `or` (two or more BOOLs, left to right, stopping once the result is known), `not`
    - `eq`, `ne`, `lt`, `le`, `gt`, `ge` (two values of one kind)
    - `add`, `sub`, `mul`, `neg`, `abs`, `min`, `max`
    - `div` (truncates toward zero), `mod` (takes the dividend's sign), `fdiv` (reals): fault on zero
    - `ieee_div` (reals): infinity or NaN for a zero, whose sign counts for nothing
    - `nonzero` (an integer, but 1 for 0), `finite` (a real, but 0 for NaN and the largest for infinity)
    - `select` (condition, if true, if false): evaluates only the side that it takes
    - `wrap` (into `type`: modulo its range, to 32 bits for REAL, to its length for a string)
    - `check` (value, low, high): the value, or a fault if it is outside
    - `clamp` (integer, low, high): the value, or the nearer end if it is outside
    - `bitand`, `bitor`, `bitxor`, `shl`, `shr`, `rol`, `ror` (on two's complement integers)
    - `int` (from BOOL), `real` (from an integer), `round`, `trunc` (from a real; fault if not finite)
    - the numeric and string functions, by their ST names in lower case
    """

    op: str
    args: tuple[Expr, ...]
    type: Scalar


Expr = Const | Clock | Ref | Op


@dataclass(frozen=True, slots=True)
class Assign:
    target: Ref
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Arm:
    condition: Expr
    body: Body
    span: Span


@dataclass(frozen=True, slots=True)
class If:
    """Runs the first arm whose condition holds, or else `otherwise`."""

    arms: tuple[Arm, ...]
    otherwise: Body = ()


@dataclass(frozen=True, slots=True)
class While:
    """A loop that was not unrolled. Faults when it outlasts the watchdog.

    A rule's loop does not fault. It sets the BOOL `overrun` at the start of a trip, and the body ends it.
    """

    condition: Expr
    body: Body
    span: Span
    overrun: Ref | None = None


@dataclass(frozen=True, slots=True)
class Inlined:
    """The body of one call of a block or program, named by its type. It means just what its statements do.

    No TEMP variable carries a value into it or out of it.
    """

    name: str
    body: Body
    span: Span


Stmt = Assign | If | While | Inlined
Body = tuple[Stmt, ...]


@dataclass(frozen=True, slots=True)
class Instance:
    """A program or block instance: its path, the name of its type, and that type's lines in the source."""

    name: str
    type_name: str
    span: Span
    last_line: int
    is_program: bool = False
    charts: tuple[ChartOutline, ...] = ()


@dataclass(frozen=True, slots=True)
class SlowTask:
    """A task that runs less often than every scan."""

    name: str
    interval: int


@dataclass(frozen=True, slots=True)
class ProbeFailure:
    """`slot` holds 0 if the probe could be evaluated in this scan, or else the number of a reason, from 1."""

    slot: int
    reasons: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Program:
    """`variables[n]` describes slot n. `aliases` gives the slots of second names, such as `%ix0.0`.

    `probes` gives the slot of each probe's result. `body` ends with the statements that work them out.
    `probe_reads` gives the slots that each probe may read. `presses` gives, by a momentary command's slot,
    the slots that count the presses that slow tasks have yet to see. `probe_failures` has the probes of rules
    that cannot always be evaluated.

    `starts` are the retained times that a restart moves. If one has a slot in `weights`, it moves only while
    that slot holds 1. See `wayside.lang.passes.starts`.
    """

    variables: tuple[Variable, ...]
    body: Body
    aliases: Mapping[str, int]
    instances: tuple[Instance, ...]
    probes: Mapping[str, int]
    probe_reads: Mapping[str, frozenset[int]]
    tasks: frozenset[SlowTask]
    presses: Mapping[int, tuple[int, ...]]
    probe_failures: Mapping[str, ProbeFailure] = field(default_factory=dict)
    starts: frozenset[int] = frozenset()
    weights: Mapping[int, int] = field(default_factory=dict)


def statements(body: Body, unopened: Container[int] = ()) -> Iterator[Stmt]:
    """Every statement in `body`, at any depth, in no fixed order.

    Those inside a call or a loop are left out if its id() is among the `unopened`.
    """
    pending = list(body)
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, If):
            pending += statement.otherwise
            for arm in statement.arms:
                pending += arm.body
        elif not isinstance(statement, Assign) and id(statement) not in unopened:
            pending += statement.body


def operands(statement: Stmt) -> list[Expr]:
    """The expressions that this statement itself evaluates."""
    if isinstance(statement, Assign):
        return [statement.value, *(index.value for index in statement.target.indexes)]
    if isinstance(statement, If):
        return [arm.condition for arm in statement.arms]
    return [statement.condition] if isinstance(statement, While) else []


def parts(*expressions: Expr) -> Iterator[Expr]:
    """The expressions and all that they contain, in no fixed order."""
    pending = list(expressions)
    while pending:
        expression = pending.pop()
        yield expression
        if isinstance(expression, Op):
            pending += expression.args
        elif isinstance(expression, Ref):
            pending += [index.value for index in expression.indexes]


def reads(body: Body) -> frozenset[int]:
    """The slots that `body` may read."""
    found = (part for statement in statements(body) for part in parts(*operands(statement)))
    return frozenset(slot for part in found if isinstance(part, Ref) for slot in part.reach())

"""The syntax tree: what was written and where, before any name is looked up."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from wayside.lang.chart_outline import ChartOutline
from wayside.lang.ir import Const
from wayside.text.diagnostics import Span


@dataclass(frozen=True, slots=True)
class Name:
    text: str
    span: Span

    @property
    def key(self) -> str:
        return self.text.lower()


@dataclass(frozen=True, slots=True)
class Literal:
    value: Const
    span: Span


@dataclass(frozen=True, slots=True)
class Location:
    text: str
    span: Span


@dataclass(frozen=True, slots=True)
class Member:
    """`a.b`, and also `Colour#Red`, where `of_type` says that `a` can only be a type."""

    base: Expression
    name: Name
    span: Span
    of_type: bool = False


@dataclass(frozen=True, slots=True)
class Bit:
    base: Expression
    number: int
    span: Span


@dataclass(frozen=True, slots=True)
class Subscript:
    base: Expression
    indexes: tuple[Expression, ...]
    span: Span


@dataclass(frozen=True, slots=True)
class Unary:
    operator: Name
    operand: Expression
    span: Span


@dataclass(frozen=True, slots=True)
class Chain:
    """Operands joined by operators of one precedence, applied from left to right.

    It is `lazy` if it was written with AND_THEN or OR_ELSE.
    """

    operands: tuple[Expression, ...]
    operators: tuple[Name, ...]
    span: Span
    lazy: bool = False


@dataclass(frozen=True, slots=True)
class Argument:
    name: Name | None
    value: Expression
    output: bool = False
    negated: bool = False


@dataclass(frozen=True, slots=True)
class Call:
    callee: Expression
    arguments: tuple[Argument, ...]
    span: Span


Expression = Name | Literal | Location | Member | Bit | Subscript | Unary | Chain | Call
Range = tuple[Expression, Expression]


@dataclass(frozen=True, slots=True)
class Assignment:
    target: Expression
    value: Expression
    span: Span


@dataclass(frozen=True, slots=True)
class IfStatement:
    """A condition is None where it had a syntax error. So it is in the statements below."""

    arms: tuple[tuple[Expression | None, Statements], ...]
    otherwise: Statements


@dataclass(frozen=True, slots=True)
class CaseStatement:
    selector: Expression | None
    arms: tuple[tuple[tuple[Range, ...], Statements], ...]
    otherwise: Statements


@dataclass(frozen=True, slots=True)
class ForHeader:
    variable: Name
    start: Expression
    end: Expression
    step: Expression | None


@dataclass(frozen=True, slots=True)
class For:
    header: ForHeader | None
    body: Statements
    span: Span


@dataclass(frozen=True, slots=True)
class Loop:
    """WHILE, or REPEAT when the condition is tested `after` the body."""

    condition: Expression | None
    body: Statements
    after: bool
    span: Span


@dataclass(frozen=True, slots=True)
class Jump:
    word: str
    span: Span


Statement = Assignment | Call | IfStatement | CaseStatement | For | Loop | Jump
Statements = tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class NamedType:
    name: Name
    length: Expression | None = None
    subrange: Range | None = None


@dataclass(frozen=True, slots=True)
class ArrayType:
    dimensions: tuple[Range, ...]
    element: TypeSpec
    span: Span


@dataclass(frozen=True, slots=True)
class StructType:
    fields: tuple[Declaration, ...]


@dataclass(frozen=True, slots=True)
class EnumType:
    members: tuple[tuple[Name, Expression | None], ...]


@dataclass(frozen=True, slots=True)
class Inferred:
    """The type of a wire in a diagram: that of its `value`, or else of the first of `uses` that fits.

    In either, `function.parameter` stands for a value of that parameter's type.
    """

    value: Expression
    uses: tuple[Expression, ...]


TypeSpec = NamedType | ArrayType | StructType | EnumType | Inferred


@dataclass(frozen=True, slots=True)
class ArrayInitial:
    """Each item is a count (None for one) and a value (None for the default)."""

    items: tuple[tuple[Expression | None, Initial | None], ...]
    span: Span


@dataclass(frozen=True, slots=True)
class StructInitial:
    fields: tuple[tuple[Name, Initial], ...]
    span: Span


Initial = Expression | ArrayInitial | StructInitial


@dataclass(frozen=True, slots=True)
class Declaration:
    """A variable, field or type. `type` is None where the declaration had a syntax error.

    A front end puts state of its own in the section `HIDDEN`, which users are not shown.
    `group` is the name of a global's list, in CODESYS and TwinCAT.
    """

    name: Name
    type: TypeSpec | None
    initial: Initial | None = None
    location: Location | None = None
    section: str = "VAR"
    constant: bool = False
    retain: bool = False
    group: str = ""


@dataclass(frozen=True, slots=True)
class Subroutine:
    """An action in CODESYS or TwinCAT: code that works on its POU's variables, and is called by name."""

    name: Name
    body: Statements


@dataclass(frozen=True, slots=True)
class Pou:
    """A PROGRAM, FUNCTION_BLOCK or FUNCTION. A function's result is its first declaration.

    `enos` are the names that its body writes `.ENO` after. `charts` outlines what was written in SFC.
    A program that is `called` is run by other POUs.
    """

    kind: str
    name: Name
    declarations: tuple[Declaration, ...]
    body: Statements
    last_line: int
    enos: tuple[Name, ...]
    charts: tuple[ChartOutline, ...] = ()
    actions: tuple[Subroutine, ...] = ()
    called: bool = False

    @property
    def is_scheduled(self) -> bool:
        """Whether only the scan runs it, so that its inputs come from outside the logic."""
        return self.kind == "PROGRAM" and not self.called


@dataclass(frozen=True, slots=True)
class Task:
    name: Name
    interval: Expression | None
    priority: Expression | None


@dataclass(frozen=True, slots=True)
class ProgramInstance:
    name: Name
    program: Name
    task: Name | None = None
    arguments: tuple[Argument, ...] = ()
    retain: bool = False


@dataclass(frozen=True, slots=True)
class Configuration:
    name: Name
    resources: tuple[tuple[tuple[Task, ...], tuple[ProgramInstance, ...]], ...]


@dataclass(frozen=True, slots=True)
class File:
    """`presumed` are the externals whose globals an editor may keep in a file of its own."""

    types: tuple[Declaration, ...]
    globals: tuple[Declaration, ...]
    pous: tuple[Pou, ...]
    configurations: tuple[Configuration, ...]
    presumed: tuple[Declaration, ...] = ()


def walk(*nodes: object) -> Iterator[object]:
    """These parts of a syntax tree and all that they contain, each before its own parts."""
    pending = list(reversed(nodes))
    while pending:
        node = pending.pop()
        if isinstance(node, tuple):
            pending += reversed(node)
        elif type(node).__module__ == __name__:
            yield node
            pending += [getattr(node, name) for name in reversed(node.__match_args__)]  # type: ignore[attr-defined]


def enos_in(body: Statements) -> tuple[Name, ...]:
    """The names that `body` writes `.ENO` after."""
    members = (part for part in walk(body) if isinstance(part, Member) and part.name.key == "eno")
    return tuple({it.base.key: it.base for it in members if isinstance(it.base, Name)}.values())

"""A chart as its front end read it. The order of each tuple is the order in which a scan takes them."""

from __future__ import annotations

from dataclasses import dataclass

from wayside.lang import syntax
from wayside.lang.report import Mistake
from wayside.lang.syntax import Expression, Name, Statements
from wayside.text.diagnostics import Span

PULSES = ("P", "P0", "P1")
TIMED = ("L", "D", "SD", "DS", "SL")
QUALIFIERS = ("N", "S", "R", *PULSES, *TIMED)


@dataclass(frozen=True, slots=True)
class Association:
    """A step's use of an action, or of a BOOL variable as one. Only a timed qualifier has a `duration`."""

    action: Expression
    qualifier: str
    duration: Expression | None = None

    @property
    def key(self) -> str:
        return path_of(self.action)

    @property
    def span(self) -> Span:
        return self.action.span


@dataclass(frozen=True, slots=True)
class ChartStep:
    """Only CODESYS gives a step statements of its own, and a `least_time`."""

    name: Name
    initial: bool = False
    associations: tuple[Association, ...] = ()
    on_entry: Statements = ()
    while_active: Statements = ()
    on_exit: Statements = ()
    least_time: Expression | None = None


@dataclass(frozen=True, slots=True)
class ChartTransition:
    """`before` runs each time that the condition is about to be tested."""

    sources: tuple[Name, ...]
    targets: tuple[Name, ...]
    condition: Expression
    span: Span
    priority: int | None = None
    before: Statements = ()


@dataclass(frozen=True, slots=True)
class ChartAction:
    name: Name
    body: Statements


@dataclass(frozen=True, slots=True)
class SequenceChart:
    """`flags` are those of CODESYS's control variables that it uses, such as `sfcinit`.

    `callable` has the keys of more actions, which its POU holds already.
    """

    steps: tuple[ChartStep, ...]
    transitions: tuple[ChartTransition, ...]
    actions: tuple[ChartAction, ...]
    span: Span
    flags: frozenset[str] = frozenset()
    callable: frozenset[str] = frozenset()

    def uses(self) -> dict[str, list[tuple[ChartStep, Association]]]:
        """The associations of each action and variable, by its key."""
        found: dict[str, list[tuple[ChartStep, Association]]] = {}
        for step in self.steps:
            for association in step.associations:
                found.setdefault(association.key, []).append((step, association))
        return found


def associate(action: Expression, qualifier: Name, duration: Expression | None) -> Association:
    """Raises Mistake unless the qualifier is known, and has the duration that it needs."""
    word = qualifier.text.upper()
    if word not in QUALIFIERS:
        hint = f"Use one of {', '.join(QUALIFIERS)}."
        raise Mistake(qualifier.span, f"`{qualifier.text[:40]}` is not an action qualifier", hint)
    if word in TIMED and not duration:
        raise Mistake(qualifier.span, f"the qualifier {word} needs a duration", "Give one, such as T#2s.")
    if not path_of(action):
        raise Mistake(action.span, "this is not an action", "Name an action, or a BOOL variable.")
    return Association(action, word, duration if word in TIMED else None)


def path_of(node: Expression) -> str:
    """A variable or a fixed part of one, in lower case. Empty for any other expression."""
    match node:
        case syntax.Name():
            return node.key
        case syntax.Location():
            return node.text.lower()
        case syntax.Member() if whole := path_of(node.base):
            return f"{whole}.{node.name.key}"
        case syntax.Bit() if whole := path_of(node.base):
            return f"{whole}.{node.number}"
        case syntax.Subscript() if whole := path_of(node.base):
            indexes = [
                str(i.value.value) if isinstance(i, syntax.Literal) else path_of(i) for i in node.indexes
            ]
            return f"{whole}[{','.join(indexes)}]" if all(indexes) else ""
    return ""

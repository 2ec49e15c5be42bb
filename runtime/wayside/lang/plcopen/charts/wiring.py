"""Which steps each transition of a drawn chart joins, and the order in which OpenPLC Editor writes them out.

That order decides which action runs first, and which of two steps has the last word on a shared action. The
editor goes through the file and follows each element's wires backwards. Then it writes what it can reach from
the initial steps, depth first.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from wayside.lang.plcopen.diagram import Diagram, Element
from wayside.lang.plcopen.wiring import DiagramWiring
from wayside.lang.report import Mistake, Report
from wayside.text.diagnostics import nearest

_AFTER_A_STEP = ("selectionDivergence", "simultaneousConvergence", "continuation")
_AFTER_A_TRANSITION = ("selectionConvergence", "simultaneousDivergence", "continuation")
BRANCHES = (*_AFTER_A_STEP, *_AFTER_A_TRANSITION)


@dataclass(slots=True, eq=False)
class WiredStep:
    element: Element
    leaving: list[WiredTransition] = field(default_factory=list)
    action_blocks: list[Element] = field(default_factory=list)

    @property
    def initial(self) -> bool:
        return self.element.node.flag("initialStep")


@dataclass(slots=True, eq=False)
class WiredTransition:
    """With `from_any`, it ends alternative branches, and so goes on from whichever source is active."""

    element: Element
    from_any: bool = False
    sources: list[WiredStep] = field(default_factory=list)
    targets: list[WiredStep] = field(default_factory=list)


class ChartWiring:
    """`steps` and `transitions` are by their `localId`, in the order in which the editor meets them."""

    def __init__(self, diagram: Diagram, report: Report) -> None:
        self._diagram, self._report, self._wiring = diagram, report, DiagramWiring(diagram)
        self._named = {it.label.lower(): it for it in diagram.of_kind("step")}
        self.steps: dict[int, WiredStep] = {}
        self.transitions: dict[int, WiredTransition] = {}
        self._jumps: list[tuple[WiredTransition, int, Element]] = []
        for element in diagram.elements.values():
            with report:
                self._meet(element)
        # A jump takes its place among the targets at once, but does not make the editor meet its step.
        for transition, place, target in self._jumps:
            transition.targets[place] = self.steps[target.id]

    def as_written(self) -> list[WiredStep | WiredTransition]:
        """All that a token can reach."""
        found: dict[WiredStep | WiredTransition, None] = {}
        pending: list[WiredStep | WiredTransition] = [s for s in reversed(self.steps.values()) if s.initial]
        while pending:
            if (part := pending.pop()) not in found:
                found[part] = None
                pending += reversed(part.leaving) if isinstance(part, WiredStep) else reversed(part.targets)
        return list(found)

    def _meet(self, element: Element) -> None:
        if element.kind == "step":
            self._step(element)
        elif element.kind == "transition":
            self._transition(element)
        elif element.kind == "actionBlock":
            owners = self._before(element, "step", ())
            if not owners:
                message = "this action block is wired to no step, so its actions never run"
                self._report.warn(element.span, message, "Wire it, or delete it.")
            for owner in owners:
                self._step(owner).action_blocks.append(element)
        elif element.kind == "jumpStep":
            if not (target := self._named.get(element.label.lower())):
                hint = nearest(element.label, [it.label for it in self._named.values()], "Choose a step.")
                raise Mistake(element.span, f"there is no step `{element.label[:40]}` to jump to", hint)
            for transition in map(self._transition, self._before(element, "transition", _AFTER_A_TRANSITION)):
                self._jumps.append((transition, len(transition.targets), target))
                transition.targets.append(WiredStep(target))

    def _step(self, element: Element) -> WiredStep:
        if element.id not in self.steps:
            self.steps[element.id] = step = WiredStep(element)
            for earlier in self._before(element, "transition", _AFTER_A_TRANSITION):
                self._transition(earlier).targets.append(step)
        return self.steps[element.id]

    def _transition(self, element: Element) -> WiredTransition:
        if element.id not in self.transitions:
            self.transitions[element.id] = transition = WiredTransition(element)
            above = [it.kind for it in self._feeding(element)]
            transition.from_any = above == ["selectionConvergence"]
            through = ("selectionConvergence",) if transition.from_any else _AFTER_A_STEP
            for step in map(self._step, self._before(element, "step", through)):
                transition.sources.append(step)
                step.leaving.append(transition)
        return self.transitions[element.id]

    def _before(self, element: Element, kind: str, through: tuple[str, ...]) -> list[Element]:
        """The elements of this kind that lead to it, by way of branches."""
        found, seen, pending = [], set[int](), self._feeding(element)[::-1]
        while pending:
            last = pending.pop()
            if last.id in seen:
                continue
            if last.kind == kind:
                found.append(last)
            elif last.kind in through:
                pending += reversed(self._feeding(last))
            elif last.kind != "jumpStep":  # CODESYS wires a jump on to the end of its branch.
                message = f"this must follow a {kind}, but it follows the <{last.kind}> {last.id}"
                self._report.error(element.span, message, "Steps and transitions take turns.")
            seen.add(last.id)
        return found

    def _feeding(self, element: Element) -> list[Element]:
        with self._report:
            wired = self._wiring.connector(element) if element.kind == "continuation" else element
            return [self._diagram.source(wire) for wire in wired.wires]
        return []

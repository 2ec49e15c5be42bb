"""Finds which of a site's blocks belong to which track, from what their formulas depend on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wayside.lang import ir
from wayside.proof.terms import Term
from wayside.rail.proof.lines.crossings import CrossingBlock
from wayside.rail.proof.lines.state import LogicState
from wayside.rail.proof.lines.tracker import TrackedLine

#: Each block that can ignore a train, and its variable that says so.
_CUT_OUTS = {"GUARDED_CROSSING": "masked", "LINE_CROSSING": "mask.q"}
_CONTROLS = ("start", "raise", "cut_out", "restore", "crew_raise", "crew_lower")


def instances_of(program: ir.Program, block: str) -> list[str]:
    return [instance.name for instance in program.instances if instance.type_name.upper() == block]


class LineWiring:
    """A set of track circuits is a number, with one bit for each."""

    def __init__(
        self, program: ir.Program, before: LogicState, after: LogicState, tags: Sequence[str]
    ) -> None:
        self._program, self._after = program, after
        self.bits = {tag: 1 << number for number, tag in enumerate(tags)}
        relays = {before.flag(tag): tag for tag in tags}
        self._circuits = {relay: self.bits[tag] for relay, tag in relays.items()}
        self.lines = [
            line for it in instances_of(program, "TRAIN_TRACKER") for line in self._line(it, before, relays)
        ]
        for line in self.lines:
            for tag in line.elements:
                for name in line.names(tag):
                    self._circuits |= {p: self.bits[tag] for p in before.parts(name) if p.is_variable}

    def circuits_behind(self, term: Term) -> int:
        """The circuits whose relays, or whose state in a tracker, the term depends on."""
        found = self._circuits
        if term in found:
            return found[term]
        pending = [term]
        while pending:
            if (top := pending[-1]) in found:
                pending.pop()
            elif missing := [arg for arg in top.args if arg not in found]:
                pending += missing
            else:
                found[top] = 0
                for arg in top.args:
                    found[top] |= found[arg]
        return found[term]

    def crossing_blocks(self, line: TrackedLine, islands: Sequence[str]) -> Iterator[CrossingBlock]:
        """Those of the crossing that lies in these circuits."""
        own, after = sum(self.bits[tag] for tag in line.elements), self._after
        for kind, member in _CUT_OUTS.items():
            for name in instances_of(self._program, kind):
                here = (after.equals(f"{name}.place.island", line.elements[tag]) for tag in islands)
                if (
                    any(it.value for it in here)
                    and self.circuits_behind(after.flag(f"{name}.{member}")) & own
                ):
                    yield CrossingBlock(
                        f"{name}.clear", f"{name}.{member}", [f"{name}.{it}" for it in _CONTROLS]
                    )

    def block_behind(self, signal_output: str) -> str | None:
        shown, blocks = self._after.flag(signal_output), instances_of(self._program, "SIGNAL_IN_APPROACH")
        return next((name for name in blocks if self._after.flag(f"{name}.permit") is shown), None)

    def _line(self, tracker: str, before: LogicState, relays: dict[Term, str]) -> Iterator[TrackedLine]:
        inputs = (f"{tracker}.tr[{number}]" for number in range(1, 63))
        elements = {
            relays[it]: n for n, name in enumerate(inputs, 1) if (it := self._after.flag(name)) in relays
        }
        for number in list(elements.values())[:1]:
            # Its LINE is a VAR_IN_OUT, and is known by the part that it plays in the tracker's own variables.
            pending, ending = list(self._after.parts(f"{tracker}.picked_at[{number}]")), f"[{number}].shunted"
            for term in pending:
                pending += [arg for arg in term.args if arg not in pending]
            names = (name for name in before.slots if name.endswith(ending) and before.flag(name) in pending)
            yield from (TrackedLine(tracker, name.removesuffix(ending), elements) for name in names)

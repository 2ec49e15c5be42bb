"""Tries a change on a copy of the live state, in the compiler process, and says what it would do."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from wayside.engine.changeover import Changeover, Settlement
from wayside.engine.machine import LogicFault, Machine
from wayside.engine.state import Shelf, fitted, stateful, typed
from wayside.lang.ir import Role
from wayside.lang.types import Raw
from wayside.lang.values import format_value
from wayside.service.compiling import Compiled, Rehearsal
from wayside.service.messages import Sample
from wayside.site import Rule, Site
from wayside.text.diagnostics import Diagnostic, Span
from wayside.text.durations import SECOND

#: A trial is a second of scans within these counts, and then one run of each task that is slower than that.
_FEWEST_SCANS, _MOST_SCANS = 3, 200
#: Logic whose every scan takes long gets no more than the fewest, once this many seconds have passed.
_LONGEST = 5.0

_Json = dict[str, Any]


def rehearse(old: Compiled, new: Compiled, live: Sample, in_detail: bool) -> Rehearsal:
    """Inputs stand still. A fault counts against the new logic only if the old has not faulted by then."""
    before, after = Machine(old.image), Machine(new.image)
    for slot, value in enumerate(live.snapshot):
        before.set(slot, value)
    for slot, value in live.forces.items():
        before.force(slot, value)
    before.time = live.time
    for name, command in old.site.io_map.commands.items():
        if command.momentary:  # A real change waits until no press is under way.
            before.set(old.image.slots[name], False)
    done = Changeover(new.site, new.image, old.image).reload(after, before, live.shelf or Shelf(), live.held)
    facts = {**_edits(old, new), **_values(before, after, done)} if in_detail else {}
    trial = _Trial(before, after)
    trial.run(_scan_times(old.site.period, live.time, new))
    facts["outputs"] = list(trial.outputs.values())
    if not after.fault:
        return Rehearsal(facts)
    if before.fault:
        return Rehearsal(
            facts, remark=f"like the logic before it, it faults on the live values: {after.fault}"
        )
    message = f"the new logic faults when it is tried on a copy of the live state: {after.fault.message}"
    hint = "Mend it, or change the values that it faults on."
    return Rehearsal(facts, Diagnostic(_place(after.fault, new.site), message, hint))


@dataclass
class _Trial:
    """`outputs` has those that the two machines do not set alike, each as it first differs."""

    before: Machine
    after: Machine

    def __post_init__(self) -> None:
        self.outputs: dict[str, _Json] = {}

    def run(self, times: Iterator[int]) -> None:
        before, after = self.before, self.after
        names = [after.image.variables[slot].name for slot in after.image.safe]
        shared = [(n, before.image.slots[n], after.image.slots[n]) for n in names if n in before.image.slots]
        for now in times:
            before.scan(now)
            after.scan(now)
            if after.fault:
                return
            for name, was, slot in shared:
                if before.get(was) != after.get(slot) and name not in self.outputs:
                    texts = _text(before, was, before.get(was)), _text(after, slot, after.get(slot))
                    self.outputs[name] = {"name": name, "value": texts[0], "becomes": texts[1]}


def _scan_times(period: int, start: int, new: Compiled) -> Iterator[int]:
    give_up, now = time.monotonic() + _LONGEST, start
    for count in range(min(max(SECOND // period, _FEWEST_SCANS), _MOST_SCANS)):
        if count < _FEWEST_SCANS or time.monotonic() < give_up:
            yield (now := now + period)
    for due in sorted({start + task.interval for task in new.image.tasks}):
        if due > now:
            yield due


def _place(fault: LogicFault, site: Site) -> Span | None:
    source = next((source for source in site.files.values() if source.name == fault.file), None)
    if source is None:
        return None
    line = source.span(fault.line).line_text
    return source.span(fault.line, len(line) - len(line.lstrip()) + 1, len(line.strip()))


def _edits(old: Compiled, new: Compiled) -> _Json:
    def files(site: Site) -> dict[str, object]:
        return {PurePath(source.name).name: source.text for source in site.files.values()}

    def variables(logic: Compiled) -> dict[str, object]:
        named = (logic.image.variables[slot] for slot in logic.image.listed().values())
        return {it.name: (it.type, it.retain, repr(it.initial)) for it in named}

    def rules(site: Site) -> dict[str, object]:
        return {rule.name: _claims(rule) for rule in site.rules}

    return {
        "files": _difference(files(old.site), files(new.site)),
        "variables": _difference(variables(old), variables(new)),
        "commands": _difference(old.site.io_map.commands, new.site.io_map.commands),
        "rules": _difference(rules(old.site), rules(new.site)),
    }


def _claims(rule: Rule) -> object:
    texts = [part and part.text for part in (rule.premise, rule.claim, *rule.assume)]
    return texts, rule.premise_held, rule.claim_held


def _difference(old: Mapping[str, object], new: Mapping[str, object]) -> _Json:
    return {
        "added": [name for name in new if name not in old],
        "removed": [name for name in old if name not in new],
        "changed": [name for name in new if name in old and old[name] != new[name]],
    }


def _values(before: Machine, after: Machine, done: Settlement) -> _Json:
    """A variable that is not retained and still has its initial value has nothing to lose."""
    slots = {variable.name: slot for slot, variable in stateful(after.image)}
    shelved, limited = set(done.shelved), set(done.limited)
    found: _Json = {"lost": [], "limited": [], "converted": []}
    for was, variable in stateful(before.image):
        name, value, slot = variable.name, before.unforced(was), slots.get(variable.name)
        is_declared = variable.role is not Role.HIDDEN and was not in before.image.unlisted
        if not is_declared or (slot is None and value == variable.initial and not variable.retain):
            continue
        row: _Json = {"name": name, "value": _text(before, was, value), "kept_aside": name in shelved}
        if slot is None:
            found["lost"].append(row | {"why": "it is no longer in the logic"})
            continue
        type = after.image.variables[slot].type
        row["becomes"] = _text(after, slot, after.unforced(slot))
        if name in limited:
            found["limited"].append(row)
        elif type != variable.type and fitted(type, typed(variable.type, value)) is None:
            found["lost"].append(row | {"why": f"it does not fit {type}"})
        elif name in done.returned and row["becomes"] != row["value"]:
            found["lost"].append(row | {"why": "a value that was kept aside takes its place"})
        elif variable.retain and not after.image.variables[slot].retain:
            found["lost"].append(row | {"why": "it is no longer retained, so a restart resets it"})
        elif (
            type != variable.type
            and isinstance(value, float)
            and abs(float(after.unforced(slot)) - value) > 0
        ):
            found["lost"].append(row | {"why": f"{type} rounds it to {row['becomes']}"})
        elif type != variable.type:
            found["converted"].append(row | {"type": type.name})
    why = "its chart no longer fits the active steps, so it starts again from the initial step"
    found["lost"] += [
        {"name": it, "value": "running", "kept_aside": False, "why": why} for it in done.restarted
    ]
    back = ((name, slots[name]) for name in done.returned)
    found["returned"] = [{"name": name, "becomes": _text(after, n, after.unforced(n))} for name, n in back]
    return found


def _text(machine: Machine, slot: int, value: Raw) -> str:
    return format_value(machine.image.variables[slot].type, value)

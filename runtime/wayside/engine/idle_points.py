"""Warnings of points that do nothing: an output that can never change, and an input that nothing reads."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

from wayside.engine.image import slot_name
from wayside.lang import ir
from wayside.lang.constants import constant_slots
from wayside.lang.ir import Assign, If, Inlined, Ref, Role
from wayside.lang.values import format_value
from wayside.site import Site
from wayside.site.logic import judged_probes
from wayside.text.diagnostics import Diagnostic

_IN_THE_FIELD = (Role.INPUT, Role.OUTPUT)


def idle_points(site: Site, program: ir.Program) -> list[Diagnostic]:
    slots = {it.name: slot for slot, it in enumerate(program.variables) if it.role in _IN_THE_FIELD}
    unassigned = list(unassigned_outputs(site, program))
    told = {warning.span for warning in unassigned}
    constant = (warning for warning in _constant_outputs(site, program, slots) if warning.span not in told)
    return [*unassigned, *constant, *_unread_inputs(site, program, slots)]


def unassigned_outputs(site: Site, program: ir.Program) -> Iterator[Diagnostic]:
    """The part of `idle_points` that is quick enough for every compilation."""
    stores = (s for s in ir.statements(program.body) if isinstance(s, Assign))
    assigned = {program.variables[store.target.slot].name for store in stores}
    for name, point in site.io_map.outputs.items():
        if name not in assigned and not point.heartbeat:
            hint = "It will never change. Assign it, or remove it. If operators set it, make it a command."
            yield Diagnostic(point.span, f"the logic never assigns the output `{name}`", hint, "warning")


def _constant_outputs(site: Site, program: ir.Program, slots: dict[str, int]) -> Iterator[Diagnostic]:
    points = {slots[name]: point for name, point in site.io_map.outputs.items() if not point.heartbeat}
    for slot, value in constant_slots(program, points).items():
        point = points[slot]
        message = (
            f"the output `{point.name}` can never change: it is always {format_value(point.type, value)}"
        )
        hint = "No input, command or timer has any effect on it. Check what the logic assigns to it."
        if value != point.safe:
            message += " while the logic runs"
            hint = "If it is to show that the controller runs, a `heartbeat` also shows one that has hung."
        yield Diagnostic(point.span, message, hint, "warning")


def _unread_inputs(site: Site, program: ir.Program, slots: dict[str, int]) -> Iterator[Diagnostic]:
    """A rule counts as a use, because the running service raises an alarm when one breaks."""
    unread = {slots[name]: point for name, point in site.io_map.inputs.items() if not point.alarm}
    names = {**program.aliases, **slots}
    for name in (*site.io_map.serve, *_words(site.layout.panel.model_dump() if site.layout else ())):
        unread.pop(names.get(slot_name(names, name), -1), None)
    for probe in (probe for rule in site.rules for probe in judged_probes(rule)):
        for slot in program.probe_reads.get(probe.name, ()):
            unread.pop(slot, None)
    for slot in _read_by_logic(site, program) if unread else ():
        if unread.pop(slot, None) and not unread:
            break
    for point in unread.values():
        hint = (
            "Use it in the logic, give it `alarm`, serve it, show it on the panel, or remove it from the map."
        )
        yield Diagnostic(point.span, f"nothing reads the input `{point.name}`", hint, "warning")


def _words(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict):
        yield from _words([value for key, value in data.items() if key not in ("label", "caption", "title")])
    elif isinstance(data, list | tuple):
        for part in data:
            yield from _words(part)


def _read_by_logic(site: Site, program: ir.Program) -> Iterator[int]:
    """The slots that it reads, the outermost first, since that is where inputs are. Probes are left out."""
    files = {source.name for source in (*site.logic, *site.library)}
    pending = deque(program.body)
    while pending:
        statement = pending.popleft()
        if isinstance(statement, Inlined):
            pending += statement.body
            continue
        if isinstance(statement, If):
            pending += [inner for arm in statement.arms for inner in arm.body]
            pending += statement.otherwise
        elif not isinstance(statement, Assign):
            pending += statement.body
        first = statement.arms[0] if isinstance(statement, If) else statement
        if first.span.source.name in files:
            yield from (part.slot for part in ir.parts(*ir.operands(statement)) if isinstance(part, Ref))

"""The signals from which `static/logic/timers.js` shows a timer running."""

from __future__ import annotations

import re

from wayside.lang import syntax
from wayside.lang.types import Kind
from wayside.web.logic.values.names import is_library
from wayside.web.logic.values.reader import Operand, SignalReader
from wayside.web.logic.values.signals import UNKNOWN
from wayside.web.readings import Json

TIMER_TYPE = re.compile(r"L?(TON|TOF|TP)(?:_L?TIME)?", re.IGNORECASE)


def timer_at(reader: SignalReader, operand: Operand, pins: str = "in q et pt") -> Json | None:
    """If `operand` is a TON, a TOF or a TP. A site's own block of such a name may work in any way."""
    instance = reader.names.live.instance_like(operand.path)
    found = instance and is_library(instance.span.source) and TIMER_TYPE.fullmatch(instance.type_name)
    if not found:
        return None
    return {"type": found[1].upper(), **{pin: reader.kept(operand.within(f".{pin}")) for pin in pins.split()}}


def timers_within(reader: SignalReader, operand: Operand, most: int) -> list[Json]:
    """Those that a block holds at any depth, with only the signals that tell whether each is running."""
    found: list[Json] = []
    for member in reader.names.live.members(operand.path):
        inner = member.removesuffix(".et")
        if (
            len(found) < most
            and inner != member
            and (timer := timer_at(reader, operand.within(inner), "et pt"))
        ):
            found.append({**timer, "label": inner[1:]})
    return found


def timer_in(reader: SignalReader, part: syntax.Expression) -> tuple[syntax.Expression, Json] | None:
    """The timer and its signals, for `delay.Q` or `delay.ET`. The step and its time, for `Fill.T >= T#5s`."""
    match part:
        case syntax.Member(base=base, name=syntax.Name(key="q" | "et")) if operand := reader.operand(base):
            timer = timer_at(reader, operand)
            return (base, timer) if timer else None
        case syntax.Chain(operands=(left, right), operators=(syntax.Name(text=">" | ">="),)):
            return _step_time(reader, left, right)
        case syntax.Chain(operands=(left, right), operators=(syntax.Name(text="<" | "<="),)):
            return _step_time(reader, right, left)
    return None


def _step_time(
    reader: SignalReader, time: syntax.Expression, limit: syntax.Expression
) -> tuple[syntax.Expression, Json] | None:
    if not (isinstance(time, syntax.Member) and time.name.key == "t" and (step := reader.operand(time.base))):
        return None
    owner = reader.names.live.instance_like(step.path.rpartition(".")[0])
    name = step.path.rpartition(".")[2]
    if not owner or not any(name in chart.steps for chart in owner.charts):
        return None
    active, elapsed, preset = reader.kept(step.within(".x")), reader.signal(time), reader.signal(limit)
    if active == UNKNOWN or reader.table.kind(preset) is not Kind.TIME:
        return None
    return time.base, {"type": "step", "in": active, "et": elapsed, "pt": preset}

"""What CODESYS and TwinCAT add to a chart, such as a step's own actions and the flags, kept in <addData>."""

from __future__ import annotations

import re
from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Element
from wayside.lang.report import unsupported
from wayside.lang.sfc.chart import ChartStep, SequenceChart
from wayside.lang.sfc.codesys import FLAGS
from wayside.lang.sfc.writing import with_members
from wayside.lang.xml.embedded import expression_in
from wayside.lang.xml.tree import XmlNode, XmlText

#: Each property of an element has a GUID. These are their first parts.
_ENTRY, _ACTIVE, _EXIT, _LEAST_TIME, _EXCLUDED = "a6b08bd8", "700a583f", "a2621e18", "cacf1a68", "01580b27"
_FLAG_WORDS = "Init Reset Pause CurrentStep EnableLimit Error ErrorStep ErrorPOU QuitError Trans Tip TipMode"
_ALL_FLAGS = {f"sfc{word.lower()}": f"SFC{word}" for word in _FLAG_WORDS.split()}


def refuse_if_excluded(element: Element) -> None:
    for node in (element.node, *element.node.all("action")):
        if (excluded := _property(node, _EXCLUDED)) and excluded.text.strip().upper() == "TRUE":
            raise unsupported(node.span, "a part of a chart that is excluded from the build", "Delete it.")


def with_properties(step: ChartStep, node: XmlNode, pou: PouContext) -> ChartStep:
    """A step's greatest time is not read. It only sets the error flags, which `used_flags` refuses."""

    def call(guid: str) -> syntax.Statements:
        text = _property(node, guid)
        return (syntax.Call(expression_in(text, pou.report), (), text.span),) if text else ()

    least = _property(node, _LEAST_TIME)
    step = replace(step, on_entry=call(_ENTRY), while_active=call(_ACTIVE), on_exit=call(_EXIT))
    return replace(step, least_time=expression_in(least, pou.report) if least else None)


def own_actions(step: XmlNode) -> list[tuple[str, str]]:
    """When each of a step's own actions runs, and its name, for display."""
    named = {"entry": _ENTRY, "active": _ACTIVE, "exit": _EXIT}
    return [(when, text.text.strip()) for when, guid in named.items() if (text := _property(step, guid))]


def used_flags(owner: XmlNode, pou: PouContext) -> frozenset[str]:
    """`owner` is the <pou> or the <action>. Declares each flag that the POU leaves to the editor."""
    settings = owner.first("addData", "data", "SFCSettings")
    given = settings.all("Flags", "*") if settings else []
    used = {f"sfc{it.tag.lower().removeprefix('sfc')}": it for it in given if it.flag("Use")}
    defaults = settings and settings.first("UseDefaults")
    if defaults and defaults.text.text.strip().lower() == "true":
        # The project's own settings are not exported. But a flag that is declared is there to be used.
        used |= {name: defaults for name in pou.declared if name in _ALL_FLAGS}
    for name, node in used.items():
        if name not in FLAGS:
            if re.search(rf"(?<![<\w]){re.escape(name)}\b", owner.span.source.text, re.IGNORECASE):
                hint = "Turn it off. wayside has SFCInit, SFCReset, SFCPause and SFCCurrentStep."
                pou.report.add(unsupported(node.span, f"the chart flag {_ALL_FLAGS.get(name, name)}", hint))
        elif name not in pou.declared:
            is_input = FLAGS[name] == "BOOL" and pou.node.get("pouType") == "functionBlock"
            pou.add(_ALL_FLAGS[name], FLAGS[name], node.span, "VAR_INPUT" if is_input else "VAR")
    return frozenset(used.keys() & FLAGS.keys())


def callable_actions(chart: SequenceChart, pou: PouContext) -> frozenset[str]:
    """The POU's own actions, and those of its instances and of programs that the chart names."""
    found = set(pou.parts("action"))
    for key in chart.uses():
        owner, _, action = key.rpartition(".")
        spec = pou.declared[owner].type if owner in pou.declared else None
        if (
            f"{spec.name.key if isinstance(spec, syntax.NamedType) else owner}.{action}"
            in pou.project_actions
        ):
            found.add(key)
    return frozenset(found)


def with_unique_steps(chart: SequenceChart, part: str, pou: PouContext) -> SequenceChart:
    """Charts that are actions of one POU may name their steps alike. A later step becomes `action_step`."""
    taken = {it.name.key for it in pou.written} if part else set()
    clashes = {step.name.key for step in chart.steps} & taken
    code = [node.text.text for node in pou.node.descendants() if node.tag == "ST"] if clashes else []
    for name in (step.name for step in chart.steps if step.name.key in clashes):
        if any(re.search(rf"\b{name.key}\s*\.\s*_?[xt]\b", text, re.IGNORECASE) for text in code):
            message = f"two charts have a step `{name.text}`, and an action reads one of them"
            pou.report.error(name.span, message, "Rename one.")

    def own(name: syntax.Name) -> syntax.Name:
        return replace(name, text=f"{part}_{name.text}") if name.key in clashes else name

    def member(node: syntax.Member) -> syntax.Expression:
        return replace(node, base=own(node.base)) if isinstance(node.base, syntax.Name) else node

    transitions = (
        replace(
            it,
            sources=tuple(map(own, it.sources)),
            targets=tuple(map(own, it.targets)),
            condition=with_members(it.condition, member),
        )
        for it in chart.transitions
    )
    steps = tuple(replace(step, name=own(step.name)) for step in chart.steps)
    return replace(chart, steps=steps, transitions=tuple(transitions))


def _property(node: XmlNode, guid: str) -> XmlText | None:
    attributes = node.all("addData", "data", "attributes", "attribute")
    texts = (it.text for it in attributes if it.get("guid").strip("{").lower().startswith(guid))
    return next((text for text in texts if text.text.strip()), None)

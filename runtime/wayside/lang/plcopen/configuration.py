"""Configurations, resources, tasks and program instances."""

from __future__ import annotations

import re
from decimal import Decimal

from wayside.lang import syntax
from wayside.lang.ir import Const
from wayside.lang.plcopen.codesys import programs_of
from wayside.lang.report import Report, unsupported
from wayside.lang.types import TIME
from wayside.lang.xml.embedded import expression_in, name_in
from wayside.lang.xml.tree import XmlNode, XmlText
from wayside.text.durations import SECOND

_SECONDS = r"(\d{1,6}(?:\.\d+)?)"
#: An interval may also be one of XML Schema's durations, or one of its times of day.
_SCHEMA_TIMES = (
    re.compile(rf"PT(?=\d)(?:(\d{{1,4}})H)?(?:(\d{{1,4}})M)?(?:{_SECONDS}S)?", re.ASCII),
    re.compile(rf"(\d\d):(\d\d):{_SECONDS}", re.ASCII),
)


def read_configuration(node: XmlNode, report: Report) -> syntax.Configuration:
    resources = tuple(_resource(resource, report) for resource in node.all("resource"))
    return syntax.Configuration(syntax.Name(node.get("name"), node.span), resources)


def _resource(
    node: XmlNode, report: Report
) -> tuple[tuple[syntax.Task, ...], tuple[syntax.ProgramInstance, ...]]:
    tasks, instances = [], []
    for owner in node.all("task"):
        with report:
            tasks.append(task := _task(owner.inside(f"task {owner.get('name')[:40]}"), report))
            instances += [_instance(it, task.name, report) for it in programs_of(owner, report)]
    for each in node.all("pouInstance"):
        with report:
            instances.append(_instance(each, None, report))
    return tuple(tasks), tuple(instances)


def _task(node: XmlNode, report: Report) -> syntax.Task:
    if node.get("single"):
        hint = "Make the task cyclic, and use R_TRIG in the program."
        report.add(unsupported(node.attribute("single").span, "event tasks (SINGLE)", hint))
    interval = _interval(node.attribute("interval"), report) if node.get("interval") else None
    priority = expression_in(node.attribute("priority"), report) if node.get("priority") else None
    name = node.attribute("name")
    return syntax.Task(syntax.Name(name.text.strip(), name.span), interval, priority)


def _interval(text: XmlText, report: Report) -> syntax.Expression:
    for form in _SCHEMA_TIMES:
        if found := form.fullmatch(text.text.strip()):
            hours, minutes, seconds = (Decimal(part or 0) for part in found.groups())
            return syntax.Literal(
                Const(int((hours * 3600 + minutes * 60 + seconds) * SECOND), TIME), text.span
            )
    return expression_in(text, report)


def _instance(node: XmlNode, task: syntax.Name | None, report: Report) -> syntax.ProgramInstance:
    """CODESYS gives only the name, since there a program is its own instance."""
    name = name_in(node.attribute("name"), report)
    program = name_in(node.attribute("typeName"), report) if node.get("typeName") else name
    return syntax.ProgramInstance(name, program, task)

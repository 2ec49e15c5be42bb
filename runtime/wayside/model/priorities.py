"""Each alarm's priority: the one that the site's files give it, or else that of its kind."""

from __future__ import annotations

from wayside.model.alarms import AlarmKind
from wayside.site import Site
from wayside.site.priority import Priority

_UNLESS_MEDIUM = {
    AlarmKind.LOGIC_FAULT: Priority.HIGH,
    AlarmKind.DEVICE_LOST: Priority.HIGH,
    AlarmKind.SHORT_WARNING: Priority.HIGH,
    AlarmKind.CLAMPED: Priority.LOW,
    AlarmKind.MISSED_SCANS: Priority.LOW,
}


def given_priority(site: Site, kind: AlarmKind, subject: str) -> Priority | None:
    """None unless the alarm's point or rule has the key `priority`."""
    if kind is AlarmKind.TAG:
        point = site.io_map.inputs.get(subject) or site.io_map.outputs.get(subject)
        return point.priority if point else None
    if kind is AlarmKind.RULE_BROKEN:
        return next((rule.priority for rule in site.rules if rule.name == subject), None)
    return None


def has_left(site: Site, kind: AlarmKind, subject: str) -> bool:
    """Whether it is the alarm of a point or a rule that the site no longer has."""
    if kind is AlarmKind.TAG:
        point = site.io_map.inputs.get(subject) or site.io_map.outputs.get(subject)
        return not (point and point.alarm)
    return kind is AlarmKind.RULE_BROKEN and all(rule.name != subject for rule in site.rules)


def priority_of(site: Site, kind: AlarmKind, subject: str) -> Priority:
    return given_priority(site, kind, subject) or _UNLESS_MEDIUM.get(kind, Priority.MEDIUM)

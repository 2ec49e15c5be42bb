"""A question about an alarm is one about the variable or rule behind it, if there is such a thing."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from wayside.engine.image import Image, slot_name
from wayside.model.alarms import Alarm, AlarmKind
from wayside.recorder.selection import format_utc
from wayside.recorder.watching import Watcher
from wayside.recorder.why.explain import explain
from wayside.recorder.why.past.stretches import RecordedStretch
from wayside.registry import for_railway
from wayside.text.diagnostics import InputError, nearest

Document = dict[str, Any]
#: Gives an alarm as it was last raised, by its name. It is `active` if it is still on.
AlarmFinder = Callable[[str], Alarm | None]

_KINDS = {kind.value: kind for kind in AlarmKind}
_ABOUT_THEIR_SUBJECT = (
    AlarmKind.TAG,
    AlarmKind.FORCE,
    AlarmKind.BAD_READING,
    AlarmKind.CLAMPED,
    AlarmKind.PULSE_LOST,
    AlarmKind.NO_READBACK,
)


def explained(stretch: RecordedStretch, name: str, find_alarm: AlarmFinder) -> Document:
    """`name` is a variable's, a rule's or an alarm's. Raises InputError if it is none of them."""
    image, key = stretch.image, name.strip().lower()
    word, colon, subject = key.partition(":")
    if not colon and (word not in _KINDS or word in image.slots or word in _rules(image)):
        return explain(stretch, name)
    if (kind := _KINDS.get(word)) is None:
        if key in image.probes:
            return explain(stretch, name)
        hint = nearest(word, _KINDS, "An alarm's name is like `device_lost:rack`.")
        raise InputError.at(None, f"there is no kind of alarm `{word[:200]}`", hint)
    alarm, about = find_alarm(key), _behind(image, kind, subject)
    if about is None and alarm is None and (subject or kind in _ABOUT_THEIR_SUBJECT):
        known = [f"{word}:{it}" for it in _subjects(stretch, kind)]
        hint = nearest(key, known, "`wayside alarms` lists them.")
        raise InputError.at(None, f"there is no alarm `{key[:200]}`", hint)
    said, active = _said(key, alarm), bool(alarm and alarm.active)
    if about is None:
        document = _bare(key, active, said, stretch.excerpt.end.utc)
    else:
        document = _of_rule(stretch, about) if kind is AlarmKind.RULE_BROKEN else explain(stretch, about)
        document["notes"].insert(0, said)
    raised = alarm and format_utc(alarm.utc)
    document["alarm"] = {"name": key, "active": active, "message": alarm and alarm.message, "raised": raised}
    return document


def _of_rule(stretch: RecordedStretch, name: str) -> Document:
    image = stretch.image
    if name.lower() not in image.slots:
        return explain(stretch, name)
    # A variable of the same name would be taken first.
    claim = next(rule.claim for rule in image.monitors if rule.name == name)
    probe = next(key for key, slot in image.probes.items() if slot == claim)
    return explain(stretch, probe, f"the claim of rule {name}")


def _rules(image: Image) -> dict[str, str]:
    return {rule.name.lower(): rule.name for rule in image.monitors}


def _behind(image: Image, kind: AlarmKind, subject: str) -> str | None:
    if kind is AlarmKind.RULE_BROKEN:
        return _rules(image).get(subject)
    if kind is AlarmKind.DEVICE_LOST:
        name = f"{subject}_ok"
    elif kind is AlarmKind.SHORT_WARNING:
        name = for_railway(Watcher).variable_behind(subject)
    elif kind is AlarmKind.CLAMPED:
        name = subject if subject in image.slots else subject.removeprefix("serve.")
    else:
        name = subject if kind in _ABOUT_THEIR_SUBJECT else ""
    return name if slot_name(image.slots, name) in image.slots else None


def _subjects(stretch: RecordedStretch, kind: AlarmKind) -> list[str]:
    io_map = stretch.site.io_map
    if kind is AlarmKind.RULE_BROKEN:
        return list(_rules(stretch.image))
    if kind is AlarmKind.DEVICE_LOST:
        return list(io_map.devices)
    return [*io_map.inputs, *io_map.outputs] if kind in _ABOUT_THEIR_SUBJECT else []


def _said(name: str, alarm: Alarm | None) -> str:
    if alarm is None:
        return f"The alarm {name} is not on."
    raised, message = format_utc(alarm.utc), alarm.message.rstrip(".")
    if alarm.active:
        return f"The alarm {name} has been on since {raised}: {message}."
    return f"The alarm {name} is not on. It was last raised at {raised}: {message}."


def _bare(name: str, active: bool, summary: str, utc: int) -> Document:
    return {
        "name": name,
        "value": active,
        "text": "TRUE" if active else "FALSE",
        "description": "",
        "quality": "good",
        "time": format_utc(utc),
        "summary": summary,
        **{key: [] for key in ("causes", "timers", "notes", "chain")},
    }

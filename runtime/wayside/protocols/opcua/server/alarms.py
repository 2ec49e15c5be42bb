"""Alarms as events of AlarmConditionType, which the Server object emits."""

from __future__ import annotations

import secrets
import time
from typing import Any

from asyncua import ua
from asyncua.common.events import Event

from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.hub import Hub
from wayside.model.status import RunState
from wayside.protocols.opcua.server.nodes import node_id
from wayside.protocols.opcua.server.variants import moment

_V, _IDS = ua.VariantType, ua.ObjectIds

_SEVERITY = {
    AlarmKind.LOGIC_FAULT: 1000,
    AlarmKind.RULE_BROKEN: 900,
    AlarmKind.SHORT_WARNING: 900,
    AlarmKind.DEVICE_LOST: 800,
    AlarmKind.TAG: 800,
    AlarmKind.SITE: 800,
    AlarmKind.MISSED_SCANS: 400,
}
_OTHER_SEVERITY = 600

#: An alarm's type and all that it derives from, any of which a client's filter may ask for.
ALARM_TYPES = frozenset(
    map(
        ua.NodeId,
        (_IDS.BaseEventType, _IDS.ConditionType, _IDS.AcknowledgeableConditionType, _IDS.AlarmConditionType),
    )
)


def is_frozen(alarm: Alarm, hub: Hub) -> bool:
    """Whether nothing would raise or clear it now. Inputs are still read in FAULT."""
    if alarm.kind is AlarmKind.TAG and alarm.subject in hub.site.io_map.inputs:
        return hub.status.state is RunState.STOP
    return hub.halted and alarm.kind in (AlarmKind.RULE_BROKEN, AlarmKind.TAG)


def alarm_event(alarm: Alarm, frozen: bool) -> Event:
    """An alarm lasts exactly as long as its cause, so there is never anything to acknowledge."""
    severity = _SEVERITY.get(alarm.kind, _OTHER_SEVERITY)
    message = alarm.message if alarm.active else f"Cleared: {alarm.message}"
    quality = ua.StatusCodes.UncertainLastUsableValue if frozen else ua.StatusCodes.Good
    return _event(
        _IDS.AlarmConditionType,
        alarm.utc,
        {
            "SourceName": (alarm.subject or "runtime", _V.String),
            "Message": (ua.LocalizedText(message), _V.LocalizedText),
            "Severity": (severity, _V.UInt16),
            "NodeId": (node_id(f"/alarms/{alarm.key}"), _V.NodeId),
            "ConditionName": (alarm.kind.value, _V.String),
            "ConditionClassId": (ua.NodeId(_IDS.BaseConditionClassType), _V.NodeId),
            "BranchId": (ua.NodeId(), _V.NodeId),
            "Retain": (alarm.active, _V.Boolean),
            "Quality": (ua.StatusCode(quality), _V.StatusCode),
            "SuppressedOrShelved": (False, _V.Boolean),
            **_state("EnabledState", True, "Enabled"),
            **_state("AckedState", True, "Acknowledged"),
            **_state("ActiveState", alarm.active, "Active" if alarm.active else "Inactive"),
        },
    )


def refresh_events(hub: Hub) -> list[Event]:
    """The answer to ConditionRefresh: every active alarm, between two markers."""
    start, end = (
        _event(type, time.time_ns(), {}) for type in (_IDS.RefreshStartEventType, _IDS.RefreshEndEventType)
    )
    return [start, *(alarm_event(alarm, is_frozen(alarm, hub)) for alarm in hub.alarms.values()), end]


def _state(name: str, holds: bool, text: str) -> dict[str, tuple[object, Any]]:
    return {name: (ua.LocalizedText(text), _V.LocalizedText), f"{name}/Id": (holds, _V.Boolean)}


def _event(type: int, utc: int, fields: dict[str, tuple[object, Any]]) -> Event:
    event = Event()
    common = {
        "EventId": (secrets.token_bytes(16), _V.ByteString),
        "EventType": (ua.NodeId(type), _V.NodeId),
        "SourceNode": (ua.NodeId(_IDS.Server), _V.NodeId),
        "SourceName": ("Server", _V.String),
        "Time": (moment(utc), _V.DateTime),
        "ReceiveTime": (moment(time.time_ns()), _V.DateTime),
        "Message": (ua.LocalizedText(ua.ObjectIdNames[type]), _V.LocalizedText),
        "Severity": (1, _V.UInt16),
    }
    for name, (value, variant_type) in (common | fields).items():
        event.add_property(name, value, variant_type)
    return event

"""The monitored items of one subscription. Changes are queued at once, so that none is missed."""

from __future__ import annotations

import logging
from typing import Any

from asyncua import ua
from asyncua.common.events import Event
from asyncua.server.internal_subscription import InternalSubscription
from asyncua.server.monitored_item_service import MonitoredItemService, WhereClauseEvaluator

# Filters are decoded into this class, of which `ua.DataChangeFilter` is only a subclass.
from asyncua.ua.uaprotocol_auto import DataChangeFilter

from wayside.protocols.opcua.server.alarms import ALARM_TYPES
from wayside.protocols.opcua.server.nodes import SiteSpace, name_of

MAX_WATCHED = 200_000
_LEAST_EVENT_QUEUE = 1000

_CODES = ua.StatusCodes


class Items(MonitoredItemService):  # type: ignore[misc]
    def __init__(self, subscription: InternalSubscription, space: SiteSpace) -> None:
        super().__init__(subscription, space)
        # asyncua names a logger after each subscription, and Python would keep every one for ever.
        logging.root.manager.loggerDict.pop(self.logger.name, None)
        self._reported: dict[int, ua.DataValue] = {}

    def offer(self, handle: int, value: ua.DataValue) -> None:
        item = self._monitored_items[self._monitored_datachange[handle]]
        if item.mode != ua.MonitoringMode.Reporting:
            self._reported.pop(item.monitored_item_id, None)
        elif _is_news(self._reported.get(item.monitored_item_id), value, item.filter):
            self._reported[item.monitored_item_id] = value
            notification = ua.MonitoredItemNotification(item.client_handle, value)
            self._queue(self.isub._triggered_datachanges, item, notification, max(1, item.queue_size))

    def announce(self, event: Event, only: int | None = None) -> None:
        """Queue the event for each item that watches the Server object, or only for that one."""
        for number in self._monitored_events.get(event.emitting_node, ()):
            item = self._monitored_items[number]
            if only not in (None, number) or item.mode != ua.MonitoringMode.Reporting:
                continue
            # The markers of a refresh go to every client, whatever its filter.
            if event.EventType not in ALARM_TYPES or item.where_clause_evaluator.eval(event):
                fields = ua.EventFieldList(
                    item.client_handle, event.to_event_fields(item.filter.SelectClauses)
                )
                self._queue(
                    self.isub._triggered_events, item, fields, max(_LEAST_EVENT_QUEUE, item.queue_size)
                )

    @property
    def unsent(self) -> bool:
        """Whether notifications wait that the client wants."""
        queued = self.isub._triggered_datachanges or self.isub._triggered_events
        return bool(queued and self.isub._publishing_enabled)

    def has_item(self, number: int) -> bool:
        return number in self._monitored_items

    async def _create_data_change_monitored_item(self, request: ua.MonitoredItemCreateRequest) -> Any:
        node, attribute = request.ItemToMonitor.NodeId, request.ItemToMonitor.AttributeId
        if (name := name_of(node)) is None:
            return await super()._create_data_change_monitored_item(request)
        value = self.aspace.read_attribute_value(node, attribute)
        if value.StatusCode.is_bad():
            return ua.MonitoredItemCreateResult(value.StatusCode)
        if self.aspace.values.watch_count >= MAX_WATCHED:
            return _refused(_CODES.BadTooManyMonitoredItems)
        if not _is_usable(request.RequestedParameters.Filter):
            return _refused(_CODES.BadMonitoredItemFilterUnsupported)
        result, item = self._make_monitored_item_common(request)
        item.callback_handle = handle = self.aspace.new_handle()
        self._commit_monitored_item(result, item)
        self._monitored_datachange[handle] = result.MonitoredItemId
        if attribute == ua.AttributeIds.Value:
            self.aspace.values.watch(name, handle, self.offer)
        self.offer(handle, value)
        return result

    def _create_events_monitored_item(self, request: ua.MonitoredItemCreateRequest) -> Any:
        if not isinstance(request.RequestedParameters.Filter, ua.EventFilter):
            return _refused(_CODES.BadEventFilterInvalid)
        result = super()._create_events_monitored_item(request)
        if item := self._monitored_items.get(result.MonitoredItemId):
            item.where_clause_evaluator = _Where(self.logger, self.aspace, item.filter.WhereClause)
        return result

    def _modify_monitored_item(self, request: ua.MonitoredItemModifyRequest) -> Any:
        item, wanted = self._monitored_items.get(request.MonitoredItemId), request.RequestedParameters
        if item is None:
            return ua.MonitoredItemModifyResult(ua.StatusCode(_CODES.BadMonitoredItemIdInvalid))
        if item.where_clause_evaluator is None:
            if not _is_usable(wanted.Filter):
                return ua.MonitoredItemModifyResult(ua.StatusCode(_CODES.BadMonitoredItemFilterUnsupported))
            item.filter = wanted.Filter
        elif isinstance(wanted.Filter, ua.EventFilter):
            item.filter = wanted.Filter
            item.where_clause_evaluator = _Where(self.logger, self.aspace, item.filter.WhereClause)
        item.queue_size = self._revise_queue_size(wanted.QueueSize)
        interval = self.isub.data.RevisedPublishingInterval
        return ua.MonitoredItemModifyResult(ua.StatusCode(), interval, item.queue_size)

    async def _set_monitoring_mode(self, mode: Any, number: int) -> Any:
        # asyncua sends the present value again only to an item that comes out of Disabled.
        if (item := self._monitored_items.get(number)) and item.mode != mode:
            item.mode = ua.MonitoringMode.Disabled
            self._reported.pop(number, None)
        return await super()._set_monitoring_mode(mode, number)

    async def datachange_callback(self, handle: int, value: ua.DataValue, error: Any = None) -> None:
        self.offer(handle, value)

    def _delete_monitored_items(self, number: int) -> Any:
        item = self._monitored_items.get(number)
        if item is None or item.callback_handle is None:
            return super()._delete_monitored_items(number)
        self.aspace.delete_datachange_callback(item.callback_handle)
        del self._monitored_items[number], self._monitored_datachange[item.callback_handle]
        self._reported.pop(number, None)
        return ua.StatusCode()

    @staticmethod
    def _queue(queues: dict[int, list[Any]], item: Any, notification: object, size: int) -> None:
        queue = queues.setdefault(item.monitored_item_id, [])
        queue.append(notification)
        del queue[:-size]


class _Where(WhereClauseEvaluator):  # type: ignore[misc]
    """OfType also matches the types that an alarm derives from."""

    def _eval_el(self, index: int, event: Event) -> Any:
        element = self.elements[index]
        if element.FilterOperator == ua.FilterOperator.OfType:
            return self._eval_op(element.FilterOperands[0], event) in ALARM_TYPES
        return super()._eval_el(index, event)


def _refused(status: int) -> ua.MonitoredItemCreateResult:
    return ua.MonitoredItemCreateResult(ua.StatusCode(status))


def _is_usable(filter: Any) -> bool:
    if isinstance(filter, DataChangeFilter):
        return filter.DeadbandType in (ua.DeadbandType.None_, ua.DeadbandType.Absolute)
    return not filter


def _is_news(reported: ua.DataValue | None, value: ua.DataValue, filter: Any) -> bool:
    """A deadband counts from the value last reported, so that a slow drift is reported in the end."""
    if reported is None or reported.StatusCode != value.StatusCode:
        return True
    if not isinstance(filter, DataChangeFilter):
        return bool(reported.Value != value.Value)
    if filter.Trigger == ua.DataChangeTrigger.Status:
        return False
    old, new = reported.Value.Value, value.Value.Value
    if filter.DeadbandType == ua.DeadbandType.Absolute and {type(old), type(new)} <= {int, float}:
        return not abs(new - old) <= filter.DeadbandValue
    return bool(reported.Value != value.Value)

"""The queries of `wayside probe` on a device's session: one Browse or Read at a time, and nothing else.

A query is sent beside the driver's own requests, which do not wait for its reply. Only a device with a
`request_pause` makes them wait, and then briefly. A query that fails or times out does not end the
connection, and counts for nothing in the device's health.
"""

from __future__ import annotations

import asyncio
import base64
import json
import math
import time
from collections import deque
from collections.abc import Callable
from datetime import datetime
from typing import Any

from asyncua import ua
from pydantic import ValidationError

from wayside.lang.types import REAL
from wayside.lang.values import format_value
from wayside.model.requests import Refused, Why
from wayside.protocols.opcua.address import NodeAddress
from wayside.protocols.opcua.driver.link import Limit, ServerLink, status_name
from wayside.protocols.opcua.driver.messages import Job, ProbeAnswer, ProbeOrder, WorkerReport
from wayside.protocols.opcua.driver.queries import (
    MOST_ELEMENTS,
    NODE_QUERY,
    BrowseMore,
    BrowseNode,
    NodeQuery,
)
from wayside.protocols.opcua.driver.variants import is_good, node_id
from wayside.text.durations import NEVER

_MOST_WAITING = 16
_REFERENCES_ASKED, _MOST_REFERENCES = 100, 2000
_LONGEST_TEXT, _LONGEST_ANSWER = 300, 512 * 1024


class SessionProbes:
    def __init__(
        self, job: Job, link: ServerLink, report: Callable[[WorkerReport], None], wake: Callable[[], None]
    ) -> None:
        self._job, self._link, self._report, self._wake = job, link, report, wake
        self._waiting: deque[tuple[int, NodeQuery]] = deque()
        self._task: asyncio.Task[None] | None = None
        self._not_before = 0
        self._down = ""

    @property
    def due_at(self) -> int:
        return self._not_before if self._waiting and not self._task else NEVER

    def accept(self, order: ProbeOrder) -> None:
        try:
            query = NODE_QUERY.validate_json(order.query)
        except ValidationError:
            return self._answer(order.number, Refused(Why.TYPE, "a probe can only browse and read nodes"))
        if self._down:
            return self._answer(order.number, {"error": self._down, "is_down": True})
        if len(self._waiting) >= _MOST_WAITING:
            self._answer(self._waiting.popleft()[0], Refused(Why.STATE, "too many probes are waiting"))
        return self._waiting.append((order.number, query))

    def session_is(self, down: str) -> None:
        """`down` says why there is no session, and is empty once there is one."""
        self._down = down
        while down and self._waiting:
            self._answer(self._waiting.popleft()[0], {"error": down, "is_down": True})

    async def send_one(self) -> None:
        number, query = self._waiting.popleft()
        device = self._job.device
        if not device.request_pause:
            self._task = asyncio.create_task(self._serve(number, query, 0))
            return
        # Each request now takes a turn of its own, so a round of the driver's must still fit.
        reads = -(-(len(self._job.inputs) + len(self._job.outputs)) // self._link.most[Limit.READ])
        patience = device.stale_after // 8
        if reads and (2 * reads + 3) * self._link.turn + patience > device.stale_after:
            message = "its `request_pause` leaves no time for a probe: raise `stale_after`, or stop the site"
            self._answer(number, Refused(Why.STATE, f"`{self._job.name}` would go stale, since {message}"))
            return
        self._task = asyncio.create_task(self._serve(number, query, 2 * reads * self._link.turn))
        await asyncio.wait([self._task], timeout=(patience if reads else device.timeout) / 1e9)
        self._link.note_reply()

    async def _serve(self, number: int, query: NodeQuery, rest: int) -> None:
        began = time.monotonic_ns()
        # A server's bytes can make asyncua raise nearly anything.
        (outcome,) = await asyncio.gather(self._within_timeout(query), return_exceptions=True)
        if isinstance(outcome, ua.UaStatusCodeError):
            outcome = {"error": status_name(outcome), "is_down": False}
        elif isinstance(outcome, TimeoutError):
            outcome = {"error": "no reply in time", "is_down": True}
        elif isinstance(outcome, BaseException):
            outcome = {"error": str(outcome)[:_LONGEST_TEXT] or type(outcome).__name__, "is_down": True}
        self._answer(number, outcome)
        # A server that takes one request at a time keeps at least half of its time for the driver.
        now = time.monotonic_ns()
        self._link.note_reply()
        self._task, self._not_before = None, now + max(rest, now - began)
        self._wake()

    async def _within_timeout(self, query: NodeQuery) -> dict[str, Any]:
        connection = self._link.connection
        async with asyncio.timeout(self._job.device.timeout / 1e9):
            if isinstance(query, BrowseNode):
                return _children(await connection.browse(_node(query.node), _REFERENCES_ASKED))
            if isinstance(query, BrowseMore):
                results = await connection.browse_next(bytes.fromhex(query.token), query.release)
                return _children(results) if not query.release else {}
            items = query.items[: self._link.most[Limit.READ]]
            nodes = [
                ua.ReadValueId(_node(node), attribute, f"0:{first - 1}" if first else None)
                for node, attribute, first in items
            ]
            values = await connection.read(nodes, 0)
            if len(values) != len(nodes):
                raise ConnectionError(f"the server gave {len(values)} results for {len(nodes)} nodes")
            return {"values": [_value(data) for data in values]}

    def _answer(self, number: int, outcome: dict[str, Any] | Refused) -> None:
        answer = outcome if isinstance(outcome, Refused) else json.dumps(outcome)
        if isinstance(answer, str) and len(answer) > _LONGEST_ANSWER:
            answer = json.dumps({"error": "BadResponseTooLarge", "is_down": False})
        self._report(ProbeAnswer(self._job.name, number, answer))


def _node(node: tuple[int, str]) -> ua.NodeId:
    return node_id(NodeAddress(*node), [])


def _identity(node: ua.NodeId) -> tuple[int, str]:
    """As the map writes it."""
    match key := node.Identifier:
        case bytes():
            return node.NamespaceIndex, f"b={base64.b64encode(key).decode()}"
        case int():
            return node.NamespaceIndex, f"i={key}"
        case str() | None:
            return node.NamespaceIndex, f"s={key or ''}"
    return node.NamespaceIndex, f"g={key}"


def _children(results: list[ua.BrowseResult]) -> dict[str, Any]:
    (result,) = results
    if not is_good(result.StatusCode):
        return {"error": result.StatusCode.name, "is_down": False}
    here = [it for it in result.References or () if not getattr(it.NodeId, "ServerIndex", 0)]
    return {
        "children": [
            [_identity(it.NodeId), (it.BrowseName.Name or "")[:_LONGEST_TEXT], int(it.NodeClass)]
            for it in here[:_MOST_REFERENCES]
        ],
        "is_cut": len(here) > _MOST_REFERENCES,
        "token": (result.ContinuationPoint or b"").hex(),
    }


def _value(data: ua.DataValue) -> dict[str, Any]:
    if not is_good(data.StatusCode):
        return {"error": data.StatusCode.name}
    variant = data.Value or ua.Variant()
    return {"type": variant.VariantType.name, "value": _plain(variant.Value, variant.VariantType)}


def _plain(value: object, kind: ua.VariantType) -> object:
    """For JSON. What has no form there becomes text."""
    match value:
        case list():
            return [_plain(item, kind) for item in value[:MOST_ELEMENTS]]
        case float() if not math.isfinite(value):
            return str(value)
        case float() if kind is ua.VariantType.Float:
            return float(format_value(REAL, value))
        case None | int() | float():
            return value
        case ua.NodeId():
            return "ns={};{}".format(*_identity(value))
        case ua.QualifiedName():
            value = value.Name
        case ua.LocalizedText():
            value = value.Text
        case ua.StatusCode():
            value = value.name
        case datetime():
            value = value.isoformat().replace("+00:00", "Z")
        case bytes():
            value = value[:_LONGEST_TEXT].hex()
    return str(value or "")[:_LONGEST_TEXT]

"""Finding nodes and reading them, by queries that are each one small request."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wayside.protocols.opcua.address import NodeAddress
from wayside.protocols.opcua.driver.queries import (
    MOST_ITEMS,
    BrowseMore,
    BrowseNode,
    NodeKey,
    NodeQuery,
    ReadItem,
    ReadNodes,
)
from wayside.protocols.probing import Asker

OBJECTS, SERVER, _NAMESPACES = (0, "i=85"), (0, "i=2253"), (0, "i=2255")
_NODE_CLASS, _BROWSE_NAME, _VALUE, _DATA_TYPE, _VALUE_RANK = 2, 3, 13, 14, 15
_CLASSES = {1: "object", 2: "variable", 4: "method", 128: "view"}
#: ByteString, XmlElement and the images, any of which may hold megabytes.
_BULKY = {f"ns=0;i={number}" for number in (15, 16, 30, 2000, 2001, 2002, 2003)}
#: Of the identifiers in one query, which must fit a line on the control socket.
_MOST_CHARACTERS = 4000


class NoSession(Exception):
    """The server cannot be reached, or does not answer."""


@dataclass(slots=True)
class SeenNode:
    """Only a variable has a `type` and a `value`, and none that has an `error`."""

    key: NodeKey
    name: str = ""
    kind: str = ""
    depth: int = 0
    is_bulky: bool = False
    is_matrix: bool = False
    type: str = ""
    value: Any = None
    error: str = ""

    @property
    def address(self) -> NodeAddress:
        return NodeAddress(*self.key)


class NodeBrowser:
    """Every method raises NoSession."""

    def __init__(self, ask: Asker) -> None:
        self._ask, self._most = ask, MOST_ITEMS

    async def namespaces(self) -> list[str]:
        (found,) = await self._read([(_NAMESPACES, _VALUE, 0)])
        return [str(uri) for uri in found["value"]] if isinstance(found.get("value"), list) else []

    async def children(self, parent: SeenNode, most: int) -> tuple[list[SeenNode], bool]:
        """At most that many, and whether there are more."""
        found: list[SeenNode] = []
        answer = await self._query(BrowseNode(node=parent.key))
        while "error" not in answer:
            found += (
                SeenNode((key[0], key[1]), name, _CLASSES.get(kind, "type"), parent.depth + 1)
                for key, name, kind in answer["children"]
            )
            if not (token := answer["token"]):
                return found[:most], len(found) > most or answer["is_cut"]
            if len(found) >= most or not answer["children"]:
                await self._query(BrowseMore(token=token, release=True))
                return found[:most], True
            answer = await self._query(BrowseMore(token=token))
        if parent.kind != "variable":
            parent.error = answer["error"]
        return found, False

    async def identify(self, nodes: Sequence[SeenNode]) -> None:
        """Learn the name and kind of nodes that no browse has led to."""
        found = await self._read([(it.key, what, 0) for it in nodes for what in (_NODE_CLASS, _BROWSE_NAME)])
        for node, kind, name in zip(nodes, found[::2], found[1::2], strict=True):
            # Some servers give a value for a node that has no other attribute, so it is still read.
            node.kind = (
                _CLASSES.get(kind["value"], "type") if isinstance(kind.get("value"), int) else "variable"
            )
            node.name = str(name.get("value") or "")

    async def measure(self, nodes: Sequence[SeenNode]) -> None:
        """Learn which of these variables may be too large to read whole."""
        found = await self._read([(it.key, what, 0) for it in nodes for what in (_DATA_TYPE, _VALUE_RANK)])
        for node, type, rank in zip(nodes, found[::2], found[1::2], strict=True):
            is_array = isinstance(rank.get("value"), int) and rank["value"] >= 0
            node.is_matrix = is_array and rank["value"] > 1
            node.is_bulky = is_array or str(type.get("value")) in _BULKY

    async def read_values(self, nodes: Sequence[SeenNode], elements: int, insist: bool) -> None:
        """Of an array, the first `elements`. To `insist` is to read it whole if the server gives no part."""
        found = await self._read([(it.key, _VALUE, max(2, elements) * it.is_bulky) for it in nodes])
        for node, data in zip(nodes, found, strict=True):
            if node.is_bulky and data.get("error", "").startswith("BadIndexRange"):
                if insist:
                    (data,) = await self._read([(node.key, _VALUE, 0)])
                else:
                    data = {"error": "empty, or not given in part: name this node to read it"}
            node.type, node.value, node.error = data.get("type", ""), data.get("value"), data.get("error", "")

    async def _read(self, items: Sequence[ReadItem]) -> list[dict[str, Any]]:
        """A request that is refused whole is halved, until it is small enough or one node is to blame."""
        found: list[dict[str, Any]] = []
        most = self._most
        while batch := list(items[len(found) :][:most]):
            while len(batch) > 1 and sum(len(key[1]) for key, _, _ in batch) > _MOST_CHARACTERS:
                batch.pop()
            answer = await self._query(ReadNodes(items=batch))
            if "error" not in answer or len(batch) == 1:
                found += answer.get("values") or [answer]
                most = self._most
            else:
                most = len(batch) // 2
                if answer["error"] == "BadTooManyOperations":
                    self._most = most
        return found

    async def _query(self, query: NodeQuery) -> dict[str, Any]:
        answer: dict[str, Any] = json.loads(await self._ask(query.model_dump_json()))
        if answer.get("is_down"):
            raise NoSession(answer["error"])
        return answer

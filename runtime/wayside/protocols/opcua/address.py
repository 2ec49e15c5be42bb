"""The node of a point, and the key by which an entry of the I/O map names it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar

from pydantic import Field

from wayside.lang.types import Scalar
from wayside.site.map.io_map import Point, PointAddress
from wayside.site.map.mistakes import EntryMistakes
from wayside.site.yaml.fields import Integer, String, between
from wayside.site.yaml.reader import Model, describe

ADDRESS_HINT = "Name a node like `node: ns=2;s=Stop` or `node: nsu=urn:maker;i=7`."

_NODE = re.compile(
    r"(?:ns\s*=\s*(?P<index>[0-9]{1,5})\s*;\s*|nsu\s*=\s*(?P<uri>[^;]+?)\s*;\s*)?"
    r"(?:(i)\s*=\s*([0-9]{1,10})|(s)=(.+)|(g)=([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})|(b)=([a-z0-9+/]+=*))",
    re.IGNORECASE,
)


class NodeKeys(Model):
    node: String | None = Field(None, description="An OPC UA node: ns=2;s=Stop, or nsu=URI;s=Stop.")
    index: Annotated[Integer, between(0, 2**31 - 1)] | None = Field(
        None, description="Its element, from 0, if the node holds an array."
    )


@dataclass(frozen=True, slots=True)
class NodeAddress(PointAddress):
    """An OPC UA node. `namespace` is an index or a URI, and `identifier` is like `s=Stop` or `i=85`."""

    called: ClassVar[str] = "`node`"

    namespace: int | str
    identifier: str
    index: int | None = None

    def as_json(self) -> dict[str, object]:
        return {"node": self.node, "index": self.index}

    def __str__(self) -> str:
        return self.node if self.index is None else f"{self.node} index {self.index}"

    @property
    def node(self) -> str:
        return f"{'ns' if isinstance(self.namespace, int) else 'nsu'}={self.namespace};{self.identifier}"


def node_of(point: Point) -> NodeAddress:
    assert isinstance(point.address, NodeAddress)
    return point.address


def by_source(inputs: Iterable[Point]) -> dict[tuple[NodeAddress, int | None], list[Point]]:
    """The inputs by their whole node and their `poll`. A subscription numbers its items in this order."""
    sources: dict[tuple[NodeAddress, int | None], list[Point]] = {}
    for point in inputs:
        sources.setdefault((replace(node_of(point), index=None), point.poll), []).append(point)
    return sources


def read_node(type: Scalar, mistakes: EntryMistakes) -> NodeAddress | None:
    entry = mistakes.entry
    assert isinstance(entry, NodeKeys)
    if entry.node is None:
        mistakes.add(None, f"`{mistakes.name}` has no `node`", ADDRESS_HINT)
        return None
    if node := parse_node(entry.node):
        return replace(node, index=entry.index)
    mistakes.add("node", f"{describe(entry.node)} is not an OPC UA node id", ADDRESS_HINT)
    return None


def parse_node(text: str) -> NodeAddress | None:
    if found := _NODE.fullmatch(text.strip()):
        kind, value = (part for part in found.groups()[2:] if part is not None)
        kind, index = kind.lower(), int(found["index"] or 0)
        if (
            index < 2**16
            and not (kind == "i" and int(value) >= 2**32)
            and not (kind == "b" and len(value) % 4)
        ):
            identifier = f"{kind}={int(value) if kind == 'i' else value}"
            return NodeAddress(found["uri"] or index, identifier)
    return None

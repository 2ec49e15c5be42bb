"""Which nodes a probe shows, and the lines for the map that go with them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

from wayside.protocols.opcua.address import ADDRESS_HINT, NodeAddress, node_of, parse_node
from wayside.protocols.opcua.driver.queries import MOST_ELEMENTS, NodeKey
from wayside.protocols.opcua.probe.browser import OBJECTS, SERVER, NodeBrowser, NoSession, SeenNode
from wayside.protocols.opcua.probe.session import own_session
from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.protocols.probing import (
    DIM,
    Asker,
    PlaceState,
    ProbeOptions,
    Prober,
    ProbeView,
    Screen,
    Styled,
    Suggestion,
    Told,
    oddness,
    power_to_reach,
    scale_of,
)
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import InputError, first_few, nearest

_NODES, _ELEMENTS, _SEARCHED, _LONGEST_PLACE = 200, 16, 10_000, 4000
_NARROWEST_VALUE = 24
_MAP_TYPES = {
    "Boolean": "BOOL",
    "SByte": "SINT",
    "Byte": "USINT",
    "Int16": "INT",
    "UInt16": "UINT",
    "Int32": "DINT",
    "UInt32": "UDINT",
    "Int64": "LINT",
    "UInt64": "ULINT",
    "Float": "REAL",
    "Double": "LREAL",
    "String": "STRING",
    "DateTime": "DT",
}


class NodeProber(Prober):
    """The nodes are found once. A watch then reads only their values."""

    def __init__(self, name: str, io_map: IoMap, options: ProbeOptions) -> None:
        super().__init__(name, io_map, options)
        options.refuse("is for a Modbus device", "units", "unit", "encoding", "order", "timeout")
        self._places = [self._place(word) for word in options.places]
        indexes = [node_of(point).index or 0 for point in self.points]
        self._elements = min(MOST_ELEMENTS, options.count or _ELEMENTS)
        self._elements_read = min(MOST_ELEMENTS, max([self._elements, *indexes]) + 1)
        named = [*(it for it in self._places if isinstance(it, NodeAddress)), *map(node_of, self.points)]
        self._by_uri = any(isinstance(it.namespace, str) for it in named)
        self._namespaces: list[str] = []
        self._tags: dict[NodeKey, list[str]] = {}
        self._nodes: list[SeenNode] = []
        self._missing: list[str] = []
        self._is_found = self._is_cut = False
        self._down = ""

    def connect(self, state_folder: Path) -> AbstractAsyncContextManager[Asker]:
        device = self.io_map.devices[self.name]
        assert isinstance(device, OpcUaDevice)
        return own_session(self.name, device, state_folder)

    async def read(self, ask: Asker, told: Told) -> None:
        browser = NodeBrowser(ask)
        try:
            if not self._is_found:
                await self._find(browser, told)
            for insist in (True, False):
                nodes = [it for it in self._variables() if self._is_named(it) == insist]
                await browser.read_values(nodes, self._elements_read, insist)
            self._down = ""
        except NoSession as error:
            # The server may have restarted, with other namespaces.
            self._down, self._nodes, self._is_found = str(error), [], False

    def view(self, screen: Screen) -> ProbeView:
        view = ProbeView(facts={"namespaces": self._namespaces, "nodes": list(map(self._facts, self._nodes))})
        view.problems += [f"`{self.name}` does not answer: {self._down}"] if self._down else self._missing
        view.problems += [
            f"{it.address}: {it.error}" for it in self._nodes if it.error and self._is_named(it)
        ]
        if self._nodes:
            view.lines += ["", *self._table(screen)]
            view.suggestions += self._suggestions()
            if self.options.expect is not None and not view.suggestions:
                view.problems.append(f"no node here holds about {self.options.expect:g}, at any scale")
        if self._is_cut:
            view.notes.append("there are more nodes: name one to start from, or raise --count")
        return view

    def states(self) -> dict[str, PlaceState]:
        session = PlaceState(self._down or "answers", {"error": self._down or None})
        return {self.name: session} | {
            str(it.address): PlaceState(
                self._text(it), self._facts(it), " ".join(self._tags.get(it.key, [it.name]))
            )
            for it in self._variables()
        }

    def _place(self, word: str) -> NodeAddress | list[str]:
        """A node, or the names on the way to it."""
        if point := self.tag(word):
            return node_of(point)
        if len(word) < _LONGEST_PLACE and word.isprintable() and (node := parse_node(word)):
            return node
        if re.match(r"\s*(nsu?|[isgb])\s*=", word, re.IGNORECASE):
            hint = f"{ADDRESS_HINT.replace('node: ', '')} Put it in quotes, or the shell ends it at the `;`."
            raise InputError.at(None, f"`{word[:200]}` is not an OPC UA node id", hint)
        return [name for name in word.split("/") if name]

    async def _find(self, browser: NodeBrowser, told: Told) -> None:
        self._namespaces = await browser.namespaces()
        self._nodes, self._missing, self._tags = [], [], {}
        for point in self.points:
            if key := self._key(node_of(point)):
                index = node_of(point).index
                self._tags.setdefault(key, []).append(point.name + ("" if index is None else f"[{index}]"))
        for place in self._places or [[]]:
            if top := await self._locate(browser, place):
                await browser.identify([top])
                self._nodes += await self._tree(browser, top, told)
        if not self._places:
            listed = {it.key for it in self._nodes}
            keys = dict.fromkeys(self._key_or_missing(node_of(point)) for point in self.points)
            mapped = [SeenNode(key) for key in keys if key and key not in listed]
            await browser.identify(mapped)
            self._nodes += mapped
        await browser.measure(self._variables())
        self._is_found = True

    async def _locate(self, browser: NodeBrowser, place: NodeAddress | list[str]) -> SeenNode | None:
        if isinstance(place, NodeAddress):
            key = self._key_or_missing(place)
            return SeenNode(key) if key else None
        node = SeenNode(OBJECTS, "Objects")
        for name in place[1:] if place and place[0].lower() == "objects" else place:
            children, _ = await browser.children(node, _SEARCHED)
            alike = sorted(
                (it for it in children if it.name.lower() == name.lower()), key=lambda it: it.name != name
            )
            if not alike:
                names = [it.name for it in children]
                hint = nearest(
                    name,
                    [*(it.name for it in self.points), *names],
                    f"It has {first_few(names, 8) or 'none'}.",
                )
                self._missing.append(f"`{node.name}` has no node `{name}`. {hint}")
                return None
            node = alike[0]
        return replace(node, depth=0)

    async def _tree(self, browser: NodeBrowser, top: SeenNode, told: Told) -> list[SeenNode]:
        """In the order of a tree. It is found a level at a time, so a limit cuts off the deepest nodes."""
        depth = self.options.depth or (1 if self._places else 2)
        room = self.options.count or _NODES
        below: dict[int, list[SeenNode]] = {}
        queue, opened = [top], set()
        for done, node in enumerate(queue):
            # The server's own diagnostics would bury the device's nodes.
            if node.depth >= depth or node.key in opened or (node.key == SERVER and node is not top):
                continue
            if node.kind == "method" or (node.kind == "variable" and node.depth and not self.options.depth):
                continue
            if not room:
                self._is_cut = True
                break
            opened.add(node.key)
            below[id(node)], is_cut = await browser.children(node, room)
            self._is_cut |= is_cut
            room -= len(below[id(node)])
            queue += below[id(node)]
            told("nodes", done, len(queue))

        def walk(node: SeenNode) -> Iterator[SeenNode]:
            yield node
            for child in below.get(id(node), ()):
                yield from walk(child)

        return list(walk(top))

    def _key(self, address: NodeAddress) -> NodeKey | None:
        if isinstance(address.namespace, int):
            return address.namespace, address.identifier
        if address.namespace in self._namespaces:
            return self._namespaces.index(address.namespace), address.identifier
        return None

    def _key_or_missing(self, address: NodeAddress) -> NodeKey | None:
        if not (key := self._key(address)):
            has = first_few(self._namespaces[1:], 8) or "none"
            self._missing.append(f"{address.node}: the server lacks that namespace. It has {has}")
        return key

    def _variables(self) -> list[SeenNode]:
        return [node for node in self._nodes if node.kind == "variable"]

    def _is_named(self, node: SeenNode) -> bool:
        return not node.depth or node.key in self._tags

    def _text(self, node: SeenNode) -> str:
        if node.error or not node.type:
            return node.error and f"error: {node.error}"
        if not isinstance(node.value, list):
            return _shown(node.value, node.type)
        shown = [_shown(it, node.type) for it in node.value[: self._elements]]
        return f"[{', '.join(shown)}{', ...' * (len(node.value) > self._elements)}]"

    def _facts(self, node: SeenNode) -> dict[str, Any]:
        return {
            "node": node.address.node,
            "name": node.name,
            "class": node.kind,
            "depth": node.depth,
            "type": node.type or None,
            "value": node.value[: self._elements] if isinstance(node.value, list) else node.value,
            "error": node.error or None,
            "tags": self._tags.get(node.key, []),
        }

    def _table(self, screen: Screen) -> list[str]:
        rows: list[list[str | Styled]] = [
            [
                "  " * it.depth + it.name,
                it.address.node,
                it.type + "[]" * isinstance(it.value, list) or Styled(it.kind * (it.kind != "variable"), DIM),
                first_few(self._tags.get(it.key, []), 3),
                "",
            ]
            for it in self._nodes
        ]
        headings = ["name", "node", "type", "tag", "value"]
        room = max(_NARROWEST_VALUE, screen.width - 2 - max(map(len, Screen().table(headings, rows))))
        for node, row in zip(self._nodes, rows, strict=True):
            text = self._text(node)
            row[-1] = text if len(text) <= room or node.error or not node.depth else text[: room - 3] + "..."
        return screen.table(headings, rows)

    def _suggestions(self) -> list[Suggestion]:
        """For what was named or is not mapped yet. With --expect, for the values that fit, the best first."""
        expect, found = self.options.expect, []
        indexes = {self._key(it): it.index for it in self._places if isinstance(it, NodeAddress)}
        for node in {it.key: it for it in self._variables() if it.type in _MAP_TYPES}.values():
            is_mapped = node.key in self._tags and node.key not in indexes
            if node.is_matrix or (is_mapped and expect is None):
                continue
            values = dict(enumerate(node.value)) if isinstance(node.value, list) else {None: node.value}
            for index, value in values.items():
                is_text = node.type in ("String", "DateTime")
                if not isinstance(value, str if is_text else int | float):
                    continue
                if expect is None:
                    if index in (None, indexes.get(node.key) or 0):
                        found.append((float(not node.key[0]), node, index, value, 0))
                elif not isinstance(value, str | bool) and (
                    fit := power_to_reach(value, expect, range(-4, 4))
                ):
                    found.append((fit[1] + oddness(fit[0]), node, index, value, fit[0]))
        taken: set[str] = set()
        lines = (self._suggestion(*each[1:], taken) for each in sorted(found, key=lambda it: it[0]))
        return [line for line in lines if line]

    def _suggestion(
        self, node: SeenNode, index: int | None, value: Any, power: int, taken: set[str]
    ) -> Suggestion | None:
        address, namespace = node.address, node.key[0]
        if self._by_uri and 0 < namespace < len(self._namespaces):
            by_uri = replace(address, namespace=self._namespaces[namespace])
            address = by_uri if parse_node(by_uri.node) == by_uri else address
        if parse_node(address.node) != address or not address.node.isprintable():
            return None  # The map has no way to write it.
        keys: dict[str, object] = {"node": address.node} | ({} if index is None else {"index": index})
        keys["type"] = _MAP_TYPES[node.type]
        if power:
            keys |= {"type": "LREAL", "scale": scale_of(power)}
            value = float(f"{value * scale_of(power):.12g}")
        return self.suggest(node.name or "node", keys, _shown(value, node.type), taken)


def _shown(value: object, type: str) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if value is None:
        return "no value"
    return json.dumps(value, ensure_ascii=False) if type == "String" else str(value)

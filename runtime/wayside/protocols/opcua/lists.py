"""Node ids in engineers' I/O lists."""

from __future__ import annotations

import re

from wayside.site.map.lists.listing import ListChoices, ListReader, ListRow, Remarks, UsualHeading


def _is_node(text: str) -> bool:
    return bool(re.match("(ns|nsu|[isgb])=", text))


class NodeListReader(ListReader):
    headings = (UsualHeading("node", "(opc(ua)?)?(node(id)?|address|item|path)|opcua", _is_node, sure=False),)

    def read(self, rows: list[ListRow], choices: ListChoices, remarks: Remarks) -> None:
        for row in rows:
            if "node" not in row.cells and "address" in row.cells:
                row.cells["node"] = row.cells.pop("address")


READER = NodeListReader()

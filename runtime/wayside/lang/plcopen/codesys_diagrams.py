"""CODESYS's diagrams, put in the standard's terms.

Its LD and FBD editors keep a list of networks and no positions, so every element is exported at 0,0, each
after those that feed it. A network that is commented out is not exported. CFC is a free page like the
standard's FBD, but stands in an <addData> beside an empty <ST>.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

from wayside.lang.plcopen.operands import box_operands, local_id, number_in
from wayside.lang.xml.tree import XmlNode

#: In FBD, the ids of network 1 start at this number, those of network 2 at twice that, and so on.
_NETWORK_STRIDE = 10**10


def standard_body(body: XmlNode, pou_kinds: Mapping[str, str]) -> None:
    """Changes a <body> in place. `pou_kinds` has each `pouType` in the project, by its name in lower case."""
    if page := body.first("addData", "data", "CFC"):
        others = (it for it in body.children if it.tag != "ST" or it.text.text.strip())
        body.children[:] = (replace(page, tag="FBD"), *others)
        _join_wires(page)
    for code in (*body.all("LD"), *body.all("FBD")):
        box_operands(code)
        blocks = {node.get("localId"): node for node in code.all("block")}
        for block in blocks.values():
            _name_instance(block, pou_kinds)
            for pin in block.all("outputVariables", "variable") if call_type(block) == "execute" else ():
                pin.attributes["formalParameter"] = "ENO"  # Some exports call it Out1.
        for node in code.children:
            _name_pins(node, blocks, in_cfc=bool(page))
    if page:
        _count_from_one(page)


def network_numbers(nodes: list[XmlNode]) -> list[int]:
    """The number that CODESYS shows beside each element's network. Empty for a body from another editor."""
    if nodes and min(map(local_id, nodes)) >= _NETWORK_STRIDE:
        return [number_in(node.get("box") or node.get("localId")) // _NETWORK_STRIDE for node in nodes]
    titles = [_addition(node, "ElementType") == "networktitle" for node in nodes]
    return list(accumulate(map(int, titles))) if any(titles) else []


def call_type(block: XmlNode) -> str:
    """Such as `function`, `action` or `execute`. Empty for a box from another editor."""
    return _addition(block, "CallType")


def is_cfc_box(block: XmlNode) -> bool:
    return any(data.get("name").endswith("/cfccalltype") for data in block.all("addData", "data"))


def _addition(node: XmlNode, tag: str) -> str:
    found = node.first("addData", "data", tag)
    return found.text.text.strip().lower() if found else ""


def _join_wires(page: XmlNode) -> None:
    """In CFC, each wire passes through a connector that has no name."""
    joints = {it.get("localId"): it for it in page.all("connector") if not it.get("name")}
    page.children[:] = (it for it in page.children if it.tag != "connector" or it.get("name"))
    for point in [node for node in page.descendants() if node.tag == "connectionPointIn"]:
        point.children[:] = (
            wire
            for it in point.children
            for wire in (
                joints[it.get("refLocalId")].all("connectionPointIn", "connection")
                if it.get("refLocalId") in joints
                else (it,)
            )
        )


def _count_from_one(page: XmlNode) -> None:
    """CFC may number from 0, which in the standard means no order at all."""
    numbered = [it for it in page.children if it.get("executionOrderId").isdigit()]
    for order, node in enumerate(sorted(numbered, key=lambda it: number_in(it.get("executionOrderId"))), 1):
        node.attributes["executionOrderId"] = str(order)


def _name_instance(block: XmlNode, pou_kinds: Mapping[str, str]) -> None:
    """A program is its own instance. The box of an action is headed `owner.action`."""
    owner, _, action = block.get("typeName").rpartition(".")
    if owner and (owner.lower() in pou_kinds or call_type(block) in ("action", "method")):
        block.attributes |= {"instanceName": block.get("instanceName") or owner, "action": action}
    elif call_type(block) == "action" and block.get("instanceName"):
        block.attributes["action"] = action
    elif call_type(block) == "program" or pou_kinds.get(action.lower()) == "program":
        block.attributes["instanceName"] = block.get("instanceName") or action


def _name_pins(node: XmlNode, blocks: Mapping[str, XmlNode], in_cfc: bool) -> None:
    """A wire from a box's main output may name no pin, or give the name of the variable that it goes to."""
    own = {it.text.text.strip() for it in (*node.all("variable"), *node.all("expression"))} | {""}
    for wire in (it for it in node.descendants() if it.tag == "connection"):
        box, given = blocks.get(wire.get("refLocalId")), wire.get("formalParameter")
        pins = [pin.get("formalParameter") for pin in box.all("outputVariables", "variable")] if box else []
        if box and pins and given not in pins and (given in own or call_type(box) == "execute"):
            # In a network, the line goes on from the first output. In CFC, it is the result that has no name.
            wire.attributes["formalParameter"] = pins[in_cfc and pins[0] == "ENO" and len(pins) > 1]

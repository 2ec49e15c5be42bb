"""Gives the logic its own copy of each input that it assigns, as OpenPLC and CODESYS let it.

Every scan starts by taking the copy afresh. So an assignment lasts for the rest of that scan, and the input
itself stays the device's reading: for the recording, the servers and the rules.
"""

from __future__ import annotations

from wayside.lang import ir
from wayside.lang.ir import Assign, Ref, Role, Variable
from wayside.lang.passes.rewriting import references, slots_around, with_copies


def with_input_copies(body: ir.Body, variables: list[Variable]) -> ir.Body:
    """Adds the copies to `variables`."""
    stores = (it for it in ir.statements(body) if isinstance(it, Assign))
    of_inputs = [it for it in stores if variables[it.target.slot].role is Role.INPUT]
    if not of_inputs:
        return body
    assigned = {slot for store in of_inputs for slot in store.target.reach()}
    copies = {}
    for slot in slots_around(assigned, references(body)):
        given = variables[slot]
        copies[slot] = Ref(len(variables), given.type)
        variables.append(Variable(f"copy of {given.name}", given.type, given.initial, Role.HIDDEN))
    taking = (Assign(copy, Ref(slot, copy.type), of_inputs[0].span) for slot, copy in copies.items())
    return (*taking, *with_copies(body, copies))

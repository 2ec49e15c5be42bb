"""Spares a timer's elapsed time the wrap that any other difference of times gets when it is stored.

`TIME() - x` can overflow, if x is far enough below zero. It cannot if x is only ever given the clock. The
engine keeps up such an elapsed time without running its timer, but only if it has this plain form.
"""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import ir
from wayside.lang.ir import Assign, Clock, Op, Ref, Role, Variable
from wayside.lang.passes.rewriting import with_stores
from wayside.lang.types import Kind

_OWN = (Role.LOCAL, Role.GLOBAL, Role.HIDDEN, Role.TEMP)


def without_idle_wraps(body: ir.Body, variables: list[Variable]) -> ir.Body:
    stores = [it for it in ir.statements(body) if isinstance(it, Assign) and it.target.type.kind is Kind.TIME]
    others = {
        (it.target.slot, *((i.high - i.low, i.stride) for i in it.target.indexes)): it.target
        for it in stores
        if not isinstance(it.value, Clock)
    }
    unsure = {slot for target in others.values() for slot in target.reach()}

    def is_reading(slot: int) -> bool:
        return slot not in unsure and variables[slot].role in _OWN and variables[slot].initial == 0

    plain = {}
    for store in stores:
        match store.value:
            case Op("wrap", (Op("sub", (Clock(), Ref() as start)) as difference,)):
                if start.type.kind is Kind.TIME and all(map(is_reading, start.reach())):
                    plain[id(store)] = replace(store, value=difference)
    return with_stores(body, lambda store: (plain.get(id(store), store),)) if plain else body

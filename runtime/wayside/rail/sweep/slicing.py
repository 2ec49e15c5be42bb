"""The part of a site's logic that the field depends on.

Most of a crossing's scans only turn a lamp on or off. Without the lamps, a sweep is several times as fast.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from wayside.engine.backends import code_for
from wayside.engine.build import CompiledLogic
from wayside.engine.image import Image
from wayside.lang import ir
from wayside.lang.ir import Assign, If, Ref, While
from wayside.rail.field.plant import RailPlant
from wayside.site import Site


def field_site(site: Site) -> Site:
    """The site with only the outputs that move its field. It has no lamps, so its relays are judged."""
    watched = RailPlant(site.io_map, site.layout).field.watched
    outputs = {tag: point for tag, point in site.io_map.outputs.items() if tag in watched}
    return replace(site, io_map=replace(site.io_map, outputs=outputs))


def field_image(site: Site, logic: CompiledLogic) -> Image:
    """An image that moves the field exactly as the whole logic does, and judges no rule."""
    image = logic.image
    program = sliced(logic.program, [image.slots[tag] for tag in field_site(site).io_map.outputs])
    return replace(image, monitors=(), code=code_for(site, program)[0])


def sliced(program: ir.Program, wanted: Iterable[int]) -> ir.Program:
    """The program without the statements that cannot affect the `wanted` slots, other than by a fault."""
    stores = list(_stores(program.body, ()))
    writers: dict[int, list[int]] = defaultdict(list)
    for number, (store, _) in enumerate(stores):
        for slot in store.target.reach():
            writers[slot].append(number)
    kept: set[int] = set()
    followed: set[int] = set()
    pending = list(wanted)
    while pending:
        for number in writers.pop(pending.pop(), ()):
            store, guards = stores[number]
            kept.add(id(store))
            for expression in (*guards, *ir.operands(store)):
                if id(expression) not in followed:
                    followed.add(id(expression))
                    refs = (part for part in ir.parts(expression) if isinstance(part, Ref))
                    pending += [slot for ref in refs for slot in ref.reach()]
    return replace(program, body=_pruned(program.body, kept))


def _stores(body: ir.Body, guards: tuple[ir.Expr, ...]) -> Iterator[tuple[Assign, tuple[ir.Expr, ...]]]:
    """Each assignment, with the conditions that decide whether it runs."""
    for statement in body:
        if isinstance(statement, Assign):
            yield statement, guards
        elif isinstance(statement, If):
            tested = guards
            for arm in statement.arms:
                tested += (arm.condition,)
                yield from _stores(arm.body, tested)
            yield from _stores(statement.otherwise, tested)
        else:
            loop = (statement.condition,) if isinstance(statement, While) else ()
            yield from _stores(statement.body, guards + loop)


def _pruned(body: ir.Body, kept: set[int]) -> ir.Body:
    result: list[ir.Stmt] = []
    for statement in body:
        if isinstance(statement, Assign):
            result += [statement] if id(statement) in kept else []
        elif isinstance(statement, If):
            arms = [replace(arm, body=_pruned(arm.body, kept)) for arm in statement.arms]
            otherwise = _pruned(statement.otherwise, kept)
            # A last arm that does nothing may test a variable that is no longer worked out.
            while arms and not arms[-1].body and not otherwise:
                arms.pop()
            result += [If(tuple(arms), otherwise)] if arms else []
        elif inner := _pruned(statement.body, kept):
            result.append(replace(statement, body=inner))
    return tuple(result)

"""What a POU's own text cannot tell: which variables its VAR_IN_OUTs are, and who else assigns a global."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from wayside.lang import syntax
from wayside.lang.ir import Instance
from wayside.lang.typerules import ANY_INT
from wayside.web.logic.values.names import INDEX, LiveNames, Meanings, is_library, root_of, shape_of
from wayside.web.logic.values.reader import Operand, SignalReader
from wayside.web.logic.values.signals import SignalTable


def meanings_in(live: LiveNames, pou: syntax.Pou, owner: str | None) -> Meanings:
    """`owner` is the instance that the POU is shown for, if it has one."""
    declared = {it.name.key: it for it in pou.declarations}
    if owner is None:
        return Meanings(live, "" if pou.kind == "FUNCTION" else None, declared)
    given: dict[str, set[str | None]] = {
        key: set() for key, it in declared.items() if it.section == "VAR_IN_OUT"
    }
    for reader, call in _calls_of(live, owner) if given else ():
        for key, argument in by_parameter(pou, call):
            if key in given:
                operand = reader.operand(argument.value)
                is_one = operand and not operand.indexes and operand.bit is None
                given[key].add(operand.path if operand and is_one else None)
    bound = {key: path for key, paths in given.items() if len(paths) == 1 and (path := paths.pop())}
    return Meanings(live, owner, declared, bound)


def pou_of(live: LiveNames, instance: Instance | None) -> syntax.Pou | None:
    return live.pou(instance.span.source, instance.type_name) if instance else None


def by_parameter(pou: syntax.Pou, call: syntax.Call) -> list[tuple[str, syntax.Argument]]:
    """Each argument with its parameter's name. Those with no name are the inputs, and then the outputs."""
    kinds = (("VAR_INPUT", "VAR_IN_OUT"), ("VAR_OUTPUT",))
    order = (it.name.key for sections in kinds for it in pou.declarations if it.section in sections)
    return [(it.name.key if it.name else next(order, ""), it) for it in call.arguments]


def is_shared(live: LiveNames, operand: Operand) -> bool:
    """Whether several instances assign this global, so that another may change it after this one."""
    parts = operand.parts
    writers = _global_writers(live).get(parts[0], ())
    return len({writer for written, writer in writers if _overlap(written, parts)}) > 1


def _overlap(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return all(a == b or "#" in (a, b) for a, b in zip(one, other, strict=False))


def _calls_of(live: LiveNames, name: str) -> Iterator[tuple[SignalReader, syntax.Call]]:
    """Each call that may be of this instance, with what names mean there."""
    holder = name
    while holder and (holder := holder.rpartition(".")[0]) not in live.instances:
        pass
    # Any POU may call an instance that is global.
    callers = [live.instances[holder]] if holder else _of_site(live)
    for caller in callers:
        if not (pou := pou_of(live, caller)) or caller.name == name:
            continue
        declared = {it.name.key: it for it in pou.declarations}
        names = meanings_in(live, pou, caller.name) if holder else Meanings(live, caller.name, declared)
        table = SignalTable(live)
        for call in (it for it in syntax.walk(pou.body, pou.actions) if isinstance(it, syntax.Call)):
            reader = SignalReader(table, names)
            callee = reader.operand(call.callee)
            if not callee or shape_of(callee.path) != shape_of(name):
                continue
            indexes = list(zip(INDEX.findall(callee.path), INDEX.findall(name), strict=True))
            if any(written not in ("#", own) for written, own in indexes):
                continue
            # In `cells[n](LOAD := loads[n])`, the instance tells what n was.
            if isinstance(call.callee, syntax.Subscript):
                for index, (_, own) in zip(reversed(call.callee.indexes), reversed(indexes), strict=False):
                    if isinstance(index, syntax.Name):
                        reader.counters[index.key] = table.constant(int(own), ANY_INT)
            yield reader, call


def _of_site(live: LiveNames) -> list[Instance]:
    return [it for it in live.instances.values() if not is_library(it.span.source)]


@lru_cache(maxsize=2)
def _global_writers(live: LiveNames) -> dict[str, set[tuple[tuple[str, ...], str]]]:
    """For each global that several instances assign: the parts that are assigned, and by which."""
    alike: dict[str, list[Instance]] = {}
    for instance in _of_site(live):
        alike.setdefault(instance.type_name, []).append(instance)
    found: dict[str, set[tuple[tuple[str, ...], str]]] = {}
    for instances in alike.values():
        if not (pou := pou_of(live, instances[0])):
            continue
        names = Meanings(live, instances[0].name, {it.name.key: it for it in pou.declarations})
        reader = SignalReader(SignalTable(live), names)
        for operand in filter(None, map(reader.operand, _targets(pou))):
            parts = reader.canonical(operand).parts
            if parts[0] != root_of(instances[0].name):
                found.setdefault(parts[0], set()).update((parts, it.name) for it in instances[:2])
    return {name: writers for name, writers in found.items() if len({it for _, it in writers}) > 1}


def _targets(pou: syntax.Pou) -> Iterator[syntax.Expression]:
    for node in syntax.walk(pou.body, pou.actions):
        if isinstance(node, syntax.Assignment):
            yield node.target
        elif isinstance(node, syntax.Argument) and node.output:
            yield node.value

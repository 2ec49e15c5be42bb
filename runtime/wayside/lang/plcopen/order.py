"""The order in which the coils, outputs and blocks of a diagram take their turns.

It is the order of the page, with one exception. Since OpenPLC Editor and Beremiz moved to Python 3, their
sort by position does nothing, so they run coils in the order in which those were drawn. A project that was
built and tested that way must not change by coming here. So it keeps that order, with a warning where
it matters.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping
from functools import cmp_to_key

from wayside.lang import syntax
from wayside.lang.dialects import Dialect
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Diagram, Element, Wire
from wayside.lang.plcopen.editors import saved_since_2024, saved_under_python_3
from wayside.lang.plcopen.wiring import DiagramWiring
from wayside.text.diagnostics import Source, Span

WRITERS = ("coil", "outVariable", "inOutVariable")
CONTROL = ("jump", "label", "return")

#: OpenPLC takes elements that are less than this far apart in height to be side by side.
_SAME_ROW = 10
_MAYBE_AS_DRAWN = (
    "wayside follows the page, as editors did until 2024. Newer ones run coils in the order in which they "
    "were drawn. To make both agree, delete the later coil and draw it again."
)
_AS_DRAWN = (
    "The editor that saved this runs coils in the order in which they were drawn, so wayside does too. "
    "If the page's order is meant, delete the later coil and draw it again."
)


def running_order(wiring: DiagramWiring, pou: PouContext) -> list[Element]:
    diagram = wiring.diagram
    if pou.dialect is not Dialect.OPENPLC or diagram.of_kind(*CONTROL):
        return _standard_order(wiring)
    if not pou.follows_editor:
        return _page_order(wiring)
    return _openplc_order(diagram, down_the_page=not _runs_as_drawn(diagram, pou))


def warn_if_not_down_the_page(
    diagram: Diagram, done: Mapping[Element, syntax.Statements], pou: PouContext
) -> None:
    """`done` has what ran in each turn. Only two turns that share a variable can change a result."""
    as_drawn = _runs_as_drawn(diagram, pou)
    if not as_drawn and not _is_from_editor(diagram, pou, saved_since_2024):
        return
    rank = {element: n for n, element in enumerate(_openplc_order(diagram, down_the_page=as_drawn))}
    why, hint = ("comes later on the page", _AS_DRAWN) if as_drawn else ("was drawn later", _MAYBE_AS_DRAWN)
    boxes = {block.span for block in diagram.of_kind("block")}
    lowest: dict[tuple[str, bool], Element] = {}
    for element, statements in done.items():
        uses = [(name, (name.lower(), changes)) for name, changes in _uses(statements, boxes)]
        for name, (key, changes) in uses:
            rivals = lowest.get((key, True)), lowest.get((key, False)) if changes else None
            if below := next((it for it in rivals if it and rank[it] > rank[element]), None):
                other = below.span.within.removeprefix(f"{diagram.span.within}, ")
                message = f"this runs after {other}, which {why}, and both use `{name}`"
                pou.report.warn(element.span, message, hint)
                return
        for _, use in uses:
            lowest[use] = max(lowest.get(use, element), element, key=rank.__getitem__)


def _uses(statements: syntax.Statements, boxes: Container[Span]) -> Iterator[tuple[str, bool]]:
    """Each of the user's variables and instances that they name, and whether they change it.

    A wire from one of the `boxes` does not count, since whichever end needs it first calls that block.
    """
    pending: list[tuple[object, bool]] = [(it, True) for it in statements]
    while pending:
        match pending.pop():
            case syntax.Name(text=name) | syntax.Location(text=name), changes if not name.startswith("_"):
                yield name, changes
            case syntax.Member(span=span), False if span in boxes:
                pass
            case syntax.Member(base=base) | syntax.Bit(base=base) | syntax.Subscript(base=base), changes:
                pending.append((base, changes))
            case syntax.Assignment(target=target, value=value), _:
                pending += [(target, True), (value, False)]
            case syntax.Call(callee=callee, arguments=arguments), is_statement:
                pending += [(callee, is_statement), *((it.value, it.output) for it in arguments)]
            case syntax.IfStatement(arms=((condition, body),)), _:
                pending += [(condition, False), *((it, True) for it in body)]
            case syntax.Chain(operands=operands), _:
                pending += [(it, False) for it in operands]
            case syntax.Unary(operand=operand), _:
                pending.append((operand, False))


def _runs_as_drawn(diagram: Diagram, pou: PouContext) -> bool:
    return _is_from_editor(diagram, pou, saved_under_python_3)


def _is_from_editor(diagram: Diagram, pou: PouContext, saved: Callable[[Source], bool]) -> bool:
    """A diagram that a script wrote was never run by an editor. Its wires do not end on their pins."""
    if pou.dialect is not Dialect.OPENPLC or diagram.of_kind(*CONTROL) or not saved(diagram.span.source):
        return False
    wires = [wire for element in diagram.elements.values() for wire in element.wires]
    return not wires or 2 * sum(_ends_on_a_pin(diagram, wire) for wire in wires) > len(wires)


def _ends_on_a_pin(diagram: Diagram, wire: Wire) -> bool:
    if not (source := diagram.elements.get(wire.source)):
        return False
    x, y = source.at
    return any((x + pin.at[0], y + pin.at[1]) in wire.points[1:] for pin in source.outputs if pin.at)


def _openplc_order(diagram: Diagram, down_the_page: bool) -> list[Element]:
    """Numbered elements, and then coils and outputs. A block that feeds none of them runs after them all."""
    numbered = [it for it in diagram.of_kind("block", "outVariable", "inOutVariable") if it.order]
    writers = [it for it in diagram.of_kind(*WRITERS) if not it.order or it.kind == "coil"]
    blocks = [it for it in diagram.of_kind("block") if not it.order]
    if down_the_page:
        writers.sort(key=cmp_to_key(_by_position))
        blocks.sort(key=cmp_to_key(_by_position))
    return [*sorted(numbered, key=lambda it: it.order), *writers, *blocks]


def _page_order(wiring: DiagramWiring) -> list[Element]:
    """As the editor's, but a coil's number counts, and a block that feeds no coil keeps its place."""
    turns = wiring.diagram.of_kind(*WRITERS, "block")
    written = {it.rung for it in turns if it.kind in WRITERS}
    fed_on = {it for it in turns if it.kind == "block" and it.rung in written and wiring.fed_by(it)}
    turns.sort(key=cmp_to_key(_by_position))
    return sorted(turns, key=lambda it: (not it.order, it.order, it in fed_on))


def _by_position(a: Element, b: Element) -> int:
    axis = 0 if abs(a.at[1] - b.at[1]) < _SAME_ROW else 1
    return (a.at[axis] > b.at[axis]) - (a.at[axis] < b.at[axis])


def _standard_order(wiring: DiagramWiring) -> list[Element]:
    """Each rung runs whole before the next. CODESYS gives no positions, so the file's order decides."""
    diagram = wiring.diagram
    if all(it.at == (0, 0) and not it.order for it in diagram.elements.values()):
        return diagram.of_kind(*WRITERS, *CONTROL, "block")
    in_file = {local_id: n for n, local_id in enumerate(diagram.elements)}
    tops: dict[int, tuple[float, float, int]] = {}
    for it in diagram.elements.values():
        tops[it.rung] = min(tops.get(it.rung, place := (it.at[1], it.at[0], in_file[it.id])), place)

    def turn(it: Element) -> tuple[object, ...]:
        own = (it.at[1], it.at[0], in_file[it.id])
        feeds = it.kind == "block" and bool(wiring.fed_by(it))
        return not it.order, it.order, tops[it.rung] if it.rung else own, it.kind in CONTROL, feeds, own

    return sorted(diagram.of_kind(*WRITERS, *CONTROL, "block"), key=turn)

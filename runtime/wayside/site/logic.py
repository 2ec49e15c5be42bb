"""What the compiler is told of a site: the map's points as globals, and the rules as probes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from wayside.lang.compiler import MappedGlobal, Probe, find_mistakes, syntax_mistakes
from wayside.lang.ir import Role
from wayside.lang.provided import Provided
from wayside.lang.types import BOOL
from wayside.library import whole_library
from wayside.library.variants import library_for
from wayside.site.map.io_map import IoMap
from wayside.site.map.reader import sound_part
from wayside.site.rules import Rule
from wayside.text.diagnostics import Diagnostic, Snippet, Source


def map_globals(io_map: IoMap, presses_wait: bool = True) -> list[MappedGlobal]:
    heartbeat = "a heartbeat, which the runtime drives"
    return [
        *(MappedGlobal(p.name, p.type, Role.INPUT, p.safe, p.span, p.at) for p in io_map.inputs.values()),
        *(
            MappedGlobal(f"{name}_ok", BOOL, Role.QUALITY, False, io_map.spans["devices", name])
            for name in io_map.devices
        ),
        *(
            MappedGlobal(
                p.name, p.type, Role.OUTPUT, p.safe, p.span, p.at, fixed=heartbeat if p.heartbeat else ""
            )
            for p in io_map.outputs.values()
        ),
        *(
            MappedGlobal(
                c.name,
                c.type,
                Role.COMMAND,
                c.initial,
                c.span,
                c.at,
                c.retain,
                momentary=c.momentary and presses_wait,
            )
            for c in io_map.commands.values()
        ),
    ]


def judged_probes(rule: Rule) -> Iterator[Probe]:
    """A premise that cannot be evaluated breaks the rule. So does such a claim, while the premise holds."""
    premise = f"rule {rule.name} premise"
    if rule.premise:
        yield Probe(premise, rule.premise, rule.premise_held, _judged(rule), if_failed=True)
    yield Probe(f"rule {rule.name} claim", rule.claim, rule.claim_held, _judged(rule), fails_with=premise)


def rule_probes(rule: Rule) -> Iterator[Probe]:
    yield from judged_probes(rule)
    for number, assumption in enumerate(rule.assume):
        # One that cannot be evaluated rules out no run.
        name = f"rule {rule.name} assumption {number}"
        yield Probe(name, assumption, part_of=_judged(rule), if_failed=True)


def _judged(rule: Rule) -> tuple[Snippet, ...]:
    return (rule.premise, rule.claim) if rule.premise else (rule.claim,)


def logic_mistakes(
    logic: Sequence[Source | None],
    period: int | None,
    io_map: IoMap | None,
    map_text: Source | None,
    rules: Sequence[Rule],
    has_plant: bool,
    provided: Provided | None,
) -> Sequence[Diagnostic]:
    """What is wrong with the logic and rules of a site whose YAML is faulty, and does not follow from that.

    None stands for whatever could not be read. With a map but no `map_text`, the site has none.
    """
    sources, library = [source for source in logic if source], whole_library()
    if not sources or len(sources) < len(logic) or not provided:
        return syntax_mistakes(sources)
    words = set(re.findall(r"\w+", map_text.text.lower())) if map_text else set()

    def in_doubt(name: str) -> bool:
        return not words or name.startswith("%") or name in words or name.removesuffix("_ok") in words

    known = io_map or (sound_part(map_text) if map_text else IoMap())
    return find_mistakes(
        sources,
        period=period or 1,  # Every interval is a whole number of these.
        library=library_for(sources, library),
        points=None if io_map and not map_text else map_globals(known),
        probes=[probe for rule in rules for probe in rule_probes(rule)],
        in_doubt=None if io_map else in_doubt,
        elsewhere=(lambda _: True) if has_plant else None,
        provided=provided,
    )

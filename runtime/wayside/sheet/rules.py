"""The sheet's rules. Each verdict comes from the prover, or from its cache, for these very files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from wayside.host.cache import cache_folder
from wayside.sheet.parts import SheetPart, SheetTable, line_json, line_of
from wayside.site import Rule, Site
from wayside.text.durations import format_duration
from wayside.text.tables import counted

NOT_TRIED = "not tried"
_KEYS = ("verdict", "assumptions", "covered", "reason", "warnings")
#: Some of a rule's entry in `wayside prove --json`.
_Entry = dict[str, Any]


def rules_part(
    site: Site, premise_of: Callable[[Rule], str], prove: bool, timeout: float, jobs: int
) -> SheetPart:
    """Without `prove`, only the proofs that are in the cache are shown."""
    rules = sorted((*site.rules, *site.field_rules), key=lambda rule: (rule.span.line, rule.span.column))
    found, fault, why_not = dict[str, _Entry](), None, "it is not in the cache, and --no-prove was given"
    if find_spec("z3") is None:
        why_not = "proving needs z3, which is not installed"
    elif rules and prove:
        found, fault = _proved(site, timeout, jobs)
        why_not = "it names what the logic lacks, and the plant is faulty"
    elif rules:
        found = _cached(site, rules, timeout)
    entries = []
    for rule in rules:
        assumed = [_one_line(it.text) for it in rule.assume]
        untried = dict(zip(_KEYS, (NOT_TRIED, assumed, (), why_not, ()), strict=True))
        entry = {"name": rule.name, "description": rule.description, "says": _says(rule, premise_of(rule))}
        entries.append(entry | line_json(site, rule.span) | found.get(rule.name, untried))
    counts = Counter(entry["verdict"] for entry in entries)
    tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
    note = f"{tally}. The logic can fault, at {fault}." if fault else f"{tally}."
    note += f" A rule is not tried because {why_not}." if counts[NOT_TRIED] else ""
    findings = [f"the rule {it['name']} is violated" for it in entries if it["verdict"] == "violated"]
    gaps = [f"{counted(counts[it], 'rule')} {it}" for it in ("undecided", NOT_TRIED) if counts[it]]
    tables = _tables(entries, [line_of(site, rule.span) for rule in rules], note)
    return SheetPart(tables, {"rules": entries, "fault": fault}, findings, gaps)


def _proved(site: Site, timeout: float, jobs: int) -> tuple[dict[str, _Entry], str | None]:
    from wayside.proof.session import SiteProof
    from wayside.proof.solver import exit_on_ctrl_c

    exit_on_ctrl_c()
    session = SiteProof(site, (), timeout, None, jobs)
    for _ in session.prove():
        pass
    report = session.as_json()
    found = {it["name"]: {key: it[key] for key in _KEYS} for it in report["rules"]}
    return found, report["fault"] and report["fault"]["message"]


def _cached(site: Site, rules: Iterable[Rule], timeout: float) -> dict[str, _Entry]:
    from wayside.proof.session.cache import ProofCache

    cache = ProofCache(site, timeout, cache_folder("proofs"))
    return {
        it.name: dict(zip(_KEYS, (it.result, it.assumptions, it.covered, None, it.warnings), strict=True))
        for it in filter(None, map(cache.outcome, rules))
    }


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _says(rule: Rule, premise: str) -> str:
    claim = _held(rule.claim.text, rule.claim_held)
    if not premise:
        return f"always {claim}"
    premise = _held(premise, rule.premise_held)
    return f"never: {premise}" if claim.upper() == "FALSE" else f"when {premise}, then {claim}"


def _held(condition: str, time: int | None) -> str:
    """In brackets, so that the time is not read as being for its last term alone."""
    text = _one_line(condition)
    if not time:
        return text
    return f"{f'({text})' if ' ' in text else text} has held for {format_duration(time)}"


def _tables(entries: list[_Entry], lines: list[str], note: str) -> list[SheetTable]:
    """Many rules share their assumptions, so a reader gets each of those once, with a number."""
    assumed = dict.fromkeys(text for entry in entries for text in entry["assumptions"])
    numbers = {text: f"A{n}" for n, text in enumerate(assumed, 1)}
    short, full = [], []
    for entry, line in zip(entries, lines, strict=True):
        remarks = [*entry["covered"], entry["reason"], *(f"warning: {it}" for it in entry["warnings"])]
        name, verdict, assumptions = entry["name"], entry["verdict"], entry["assumptions"]
        notes = "\n".join(filter(None, remarks))
        described = _one_line(entry["description"])
        said = f"{entry['says']}\nNote: {described}" if described else entry["says"]
        assumes = ", ".join(numbers[it] for it in assumptions)
        short.append((name, verdict, said, assumes, "" if verdict == NOT_TRIED else notes, line))
        full.append((name, verdict, entry["says"], "\n".join(assumptions), notes, line, entry["description"]))
    table = SheetTable("rules", "Rules", ("Rule", "Verdict", "Says", "Assumes", "Proof", "Line"), short, note)
    listed = [(number, text) for text, number in numbers.items()]
    return [
        replace(table, in_full=replace(table, headings=(*table.headings, "Description"), rows=full)),
        SheetTable("assumptions", "Assumptions of the rules", ("No.", "Assumption"), listed),
    ]

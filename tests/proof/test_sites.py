"""The shipped sites prove, and a mutant of one that breaks a rule in simulation never does."""

import re
from dataclasses import replace
from random import Random

import pytest

from wayside import InputError
from wayside.engine.build import compile_site
from wayside.library import library_sources
from wayside.proof.search import SearchResult
from wayside.proof.session import RuleProver
from wayside.proof.verdicts import Prover
from wayside.sim.simulation import Simulation
from wayside.site import load_site
from wayside.site.shipped import shipped_sites
from wayside.text.durations import SECOND

OPERAND = r"(?:NOT )?[\w.]+(?![\w.(\[#]| [<>=])"
MUTATIONS = {
    "drop a term": (re.compile(rf" (?:AND|OR) {OPERAND}"), ""),
    "flip a NOT": (re.compile(r"\bNOT "), ""),
    "shorten a timer": (re.compile(r"(?<=PT := )(?=\w)"), "0.5 * "),
}
#: Most mutants of a large site break no rule, and each takes seconds to try. Its rules rest on these blocks.
FIRST = dict.fromkeys(("Wheaton", "Gary"), ("GATE_CONTROL", "FLASHER", "TON"))
FIRST["Modern"] = ("PREEMPTION", "GATE_CONTROL", "FLASHER")


@pytest.mark.slow
@pytest.mark.timeout(1200)
@pytest.mark.parametrize("name", shipped_sites())
def test_every_rule_of_a_shipped_site_is_proved_and_none_is_empty(name):
    site = load_site(name)
    prover, rules = RuleProver(site, timeout=120), [*site.rules, *site.field_rules]
    assert prover.cannot_fault and site.rules and site.field_rules
    prover.prepare(rules)
    found = [prover.outcome(rule) for rule in rules]
    assert [(it.name, it.reason, it.warnings) for it in found if it.result != "proved" or it.warnings] == []


@pytest.mark.parametrize("name", shipped_sites())
def test_every_crossing_and_span_has_a_rule_about_trains_and_no_rule_assumes_no_fault(name):
    site = load_site(name)
    assert {*site.layout.crossings, *site.layout.spans} <= {rule.train.at for rule in site.field_rules}
    assert not any(rule.assume_no_fault for rule in (*site.rules, *site.field_rules))


def faultless(site, logic, timeout):
    """Taking that for granted saves time, and can only make a rule easier to prove."""
    prover = Prover(site, logic, timeout)
    prover.fault = SearchResult(never=True)
    return prover


def mutants(site, random):
    """Changes to the site and its library blocks, those nearest to what the rules name first."""
    sources = [*site.logic, *site.library]
    used = {instance.type_name for instance in compile_site(site).program.instances}
    words = {word for rule in site.rules for word in re.findall(r"[a-z]{2,}", rule.claim.text.lower())}
    words |= {
        word for rule in site.rules if rule.premise for word in re.findall(r"[a-z]{2,}", rule.premise.text)
    }
    places = []
    for n, source in enumerate(sources):
        code = re.sub(r"\(\*.*?\*\)", lambda comment: " " * len(comment[0]), source.text, flags=re.DOTALL)
        for pou in re.finditer(r"^(PROGRAM|FUNCTION_BLOCK) (\w+).*?^END_\1", code, re.DOTALL | re.MULTILINE):
            for pattern, new in MUTATIONS.values() if pou[2] in used else ():
                for found in pattern.finditer(code, *pou.span()):
                    subject = re.split(r":=|\(", code[: found.start()].rpartition(";")[2])[0]
                    near = not words.isdisjoint(re.findall(r"[a-z]{2,}", subject.lower()))
                    later = pou[2] not in FIRST.get(site.name, ())
                    places.append((later, not near, random.random(), n, found.span(), new))
    for *_, n, (start, end), new in sorted(places):
        mutated = replace(sources[n], text=sources[n].text[:start] + new + sources[n].text[end:])
        files, own = (*sources[:n], mutated, *sources[n + 1 :]), len(site.logic)
        yield replace(site, logic=files[:own], library=files[own:])


def broken_in_simulation(site, image, random):
    """The first rules that break when the simulated field is disturbed at random."""
    sim = Simulation(site, image, settle=30 * SECOND)
    sim.run_for(30 * SECOND)
    flags = [name for name, point in site.io_map.inputs.items() if isinstance(point.safe, bool)]
    buttons = [name for name, command in site.io_map.commands.items() if isinstance(command.initial, bool)]
    # This field keeps no promises.
    rules = {rule.name for rule in site.rules if not rule.assume}

    def broken():
        return rules.intersection(failure.kind for failure in sim.field.failures)

    for _ in range(200):
        if broken():
            break
        name = random.choice(flags + buttons)
        if name in buttons:
            sim.press(name)
            sim.run_for(4 * SECOND)
            continue
        usual = sim.get(name)
        sim.set(name, not usual)
        sim.run_for(random.choice([1, 4, 12]) * SECOND)
        sim.set(name, usual)
        sim.run_for(random.choice([0, 7]) * SECOND)
    return broken()


@pytest.mark.slow
def test_a_rule_broken_behind_loops_that_are_not_modelled_is_violated_in_a_few_scans():
    site = load_site("wheaton").in_python()
    (gates,) = (source for source in library_sources() if "NOT lights_have_run.Q" in source.text)
    own = replace(gates, name="own.st", text=gates.text.replace("NOT lights_have_run.Q", "lights_have_run.Q"))
    site = replace(site, logic=(*site.logic, own))
    rule = next(rule for rule in site.rules if rule.name == "west_lights_before_gates")
    verdict = faultless(site, compile_site(site), timeout=30).verdict(rule)
    assert verdict.result == "violated"
    assert len(verdict.counterexample) < 10


@pytest.mark.slow
@pytest.mark.timeout(2400)
@pytest.mark.parametrize("name", shipped_sites())
def test_a_mutant_that_breaks_a_rule_in_simulation_is_never_proved(name, monkeypatch):
    # Shortening a run would take most of the time, and nobody reads it.
    monkeypatch.setattr("wayside.proof.search.shortened", lambda player, run, deadline: run)
    random, caught = Random(7), 0
    for site in mutants(load_site(name).in_python(), random):
        try:
            logic = compile_site(site)
        except InputError:
            continue
        broken = broken_in_simulation(site, logic.image, random)
        rules = [rule for rule in site.rules if rule.name in broken]
        if not rules:
            continue
        # A site states one rule for each of its crossings, so a mutant breaks many that are alike.
        rule = random.choice(rules)
        assert faultless(site, logic, timeout=12).verdict(rule).result != "proved", rule.name
        caught += 1
        if caught == 6:
            return
    pytest.fail(f"only {caught} mutants broke a rule")

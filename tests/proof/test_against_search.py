"""The prover's verdicts on small random programs, against every run that `Controller` can make of them."""

from collections import Counter, deque
from itertools import product
from random import Random

import pytest

from tests.proof.sites import small_site, verdict_of
from wayside import Controller
from wayside.engine.build import compile_site
from wayside.site import load_site

LONGEST = 2  # scans: no timer and no rule tells a longer time from this one
NAMES = ["a", "b", "y", "main.p", "main.kept", "main.t.Q", "(main.n > 100)"]
ACTIONS = [*product([0, 1], [0, 1], [0, 1], [False]), *product([0, 1], [0, 1], [0], [True])]


def expression(random, depth):
    if not depth or random.random() < 0.3:
        return random.choice(["", "NOT "]) + random.choice(NAMES)
    return f"({expression(random, depth - 1)} {random.choice(['AND', 'OR'])} {expression(random, depth - 1)})"


def program(random):
    timed, preset = expression(random, 1), random.choice([10, 15, 20])
    statements = [f"{name} := {expression(random, 2)};" for name in ("y", "p", "kept")]
    statements += [
        f"t(IN := {timed}, PT := T#{preset}ms);",
        f"IF {expression(random, 1)} THEN n := n + 128; END_IF;",
    ]
    random.shuffle(statements)
    guarded = [
        f"IF {expression(random, 0)} THEN {s} END_IF;" if random.random() < 0.25 else s for s in statements
    ]
    premise, claim = random.choice(
        [("main.t.Q", timed), (timed, "main.t.Q"), (expression(random, 1), expression(random, 2))]
    )
    held = random.choice([0, 1, 2])
    form = random.choice(["when: {0}, within: {2}0ms, then: {1}", "only: {0}, after: {1}, for: {2}0ms"])
    body = "\n".join(guarded).replace("main.", "") + f"premise := {premise}; claim := {claim};".replace(
        "main.", ""
    )
    return body, form.format(premise, claim, held), (held, 0) if form.startswith("when") else (0, held)


def can_break(folder, holds):
    """Breadth first over states, judging the rule here and not by the engine's own monitor."""
    image = compile_site(load_site(folder)).image

    def play(path):
        plc, ages = Controller(image, 10_000_000), [None, None]
        for a, b, missed, restart in path:
            if restart:
                plc, ages = plc.restarted(), [None, None]
            missed *= plc.time > 0
            plc.skip(missed * plc.period)
            plc["a"], plc["b"] = a, b
            plc.scan()
            now = [plc["main.premise"], plc["main.claim"]]
            ages = [
                None if not on else 0 if age is None else min(LONGEST, age + 1 + missed)
                for on, age in zip(now, ages, strict=True)
            ]
        premise, claim = (age is not None and age >= held for age, held in zip(ages, holds, strict=True))
        running = round((plc.time - plc["main.t.started"].total_seconds()) / plc.period)
        state = [plc[name] for name in ("y", "main.p", "main.kept", "main.n", "main.t.Q")]
        return premise and not claim, (*state, *ages, plc["main.t.timing"] and min(LONGEST, running))

    seen, paths = set(), deque([()])
    while paths:
        path = paths.popleft()
        for action in ACTIONS:
            broken, state = play((*path, action))
            if broken:
                return True
            if state not in seen:
                seen.add(state)
                paths.append((*path, action))
    return False


def compare(folder, seed):
    body, rule, holds = program(Random(seed))
    small_site(folder, "p, premise, claim : BOOL; n : USINT; t : TON;", body, rule, "kept : BOOL;")
    expected = "violated" if can_break(folder, holds) else "proved"
    assert verdict_of(folder).result == expected, (body, rule)
    return expected


@pytest.mark.slow
def test_verdicts_agree_with_exhaustive_search(tmp_path):
    verdicts = Counter(compare(tmp_path, seed) for seed in range(50))
    assert min(verdicts["proved"], verdicts["violated"]) >= 8

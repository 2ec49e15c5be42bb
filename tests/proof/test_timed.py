"""IC3 over relays and timers agrees with a search of every state, on random programs."""

from itertools import product
from random import Random

import pytest

from tests.proof.sites import small_site
from tests.support import seeds
from wayside.engine.build import compile_site
from wayside.lang.ir import Ref
from wayside.lang.types import BOOL
from wayside.proof.problem import SlicedProblem
from wayside.proof.solver import Deadline
from wayside.proof.system import System
from wayside.proof.world import timed
from wayside.site import load_site

RELAYS, TIMERS = ("p", "q", "r"), ("s", "t")
SIGNALS = ("a", "b", *RELAYS, *TIMERS)
#: In scans of 10 ms.
LONGEST = 4


def contacts(random, names, count):
    return [(name, random.random() < 0.65) for name in random.sample(names, count)]


def random_program(random):
    """Each rung is a name, a preset if it is a timer, and contacts in series on each of its branches."""
    return [
        (
            name,
            random.randint(1, LONGEST) if name in TIMERS else None,
            [contacts(random, SIGNALS, 2) for _ in range(random.randint(1, 2))],
        )
        for name in random.sample((*RELAYS, *TIMERS), 5)
    ]


def in_st(series):
    return " AND ".join(f"{'NOT ' * (not on)}{name}{'.Q' * (name in TIMERS)}" for name, on in series)


def body(program, goal):
    rungs = [(name, preset, " OR ".join(map(in_st, branches))) for name, preset, branches in program]
    lines = [f"{n}(IN := {coil}, PT := T#{pt}0ms);" if pt else f"{n} := {coil};" for n, pt, coil in rungs]
    return "\n".join([*lines, f"y := {in_st(goal)};"])


def every_state(program):
    """The values after any scan of any run. Scans may be missed, so a timer may gain several at once."""
    start = (dict.fromkeys(SIGNALS, False), dict.fromkeys(TIMERS))
    seen, pending = {}, [start]
    while pending:
        before = pending.pop()
        for a, b, gap in product((False, True), (False, True), range(1, LONGEST + 1)):
            values, ages = before[0] | {"a": a, "b": b}, dict(before[1])
            for name, preset, branches in program:
                coil = any(all(values[it] == on for it, on in series) for series in branches)
                if preset:
                    ages[name] = (
                        None if not coil else 0 if ages[name] is None else min(preset, ages[name] + gap)
                    )
                values[name] = ages[name] == preset if preset else coil
            if (key := (*values.values(), *ages.values())) not in seen:
                seen[key] = values
                pending.append((values, ages))
    return list(seen.values())


def is_proved_never(folder, program, goal):
    site = load_site(small_site(folder, "p, q, r : BOOL; s, t : TON;", body(program, goal), "always: NOT y"))
    logic = compile_site(site)
    system = System(site, logic, exact=False)
    reached = system.after_scan(Ref(logic.image.slot("y"), BOOL))
    problem = SlicedProblem(system, reached, system.terms.true)
    return timed.never_reached(problem, timed.Hints(()), Deadline(30))


@pytest.mark.parametrize("seed", seeds(4))
def test_it_proves_just_the_goals_that_no_run_reaches(tmp_path, seed):
    random = Random(seed)
    for wanted in (True, False) * 4:
        while True:
            program, goal = random_program(random), contacts(random, (*RELAYS, *TIMERS), 3)
            states = every_state(program)
            count = sum(all(values[name] == on for name, on in goal) for values in states)
            # A goal that few states reach is the easiest to prove wrongly.
            if len(states) > 12 and (count == 0 if wanted else 0 < count <= 2):
                break
        assert is_proved_never(tmp_path, program, goal) is wanted, body(program, goal)


def test_a_wrong_invariant_is_not_believed(tmp_path, monkeypatch):
    monkeypatch.setattr(timed._RelaySearch, "invariant", lambda self: [frozenset({self.relays.goal})])
    assert not is_proved_never(tmp_path, [("s", 3, [[("a", True)]])], [("s", True)])

"""With the named causes held and the same past, no change of the other inputs alters the value."""

from dataclasses import dataclass, replace
from itertools import product
from random import Random

import pytest

from tests.engine.random_programs import Writer
from tests.sim.sites import SITE, io_map, write_site
from tests.support import ROOT
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.lang.ir import Role
from wayside.model.records import Reason
from wayside.recorder.why import formulas, supposing
from wayside.recorder.why.explain import explain
from wayside.recorder.why.schematic import with_schematic
from wayside.sim.scenario_files import find_scenarios
from wayside.sim.suite import load_suite
from wayside.sim.why.reruns import stretch_at
from wayside.site import load_site
from wayside.text.durations import SECOND

SWITCHES = [f"i{n}" for n in range(6)]
NUMBERS = [0, 1, 2, 7, -3, 32767]
MAP = io_map(SWITCHES, ["out"], "commands:\n  level: {type: INT}\n")


@dataclass
class Scripted:
    """A stretch of `steps`, each some values to set and the scans that follow. Each resets a fault."""

    site: object
    image: object
    steps: list
    reason = Reason.START
    in_utc = False

    def play(self, onlooker):
        machine, period, now = Machine(self.image), self.site.period, 0
        onlooker.begin(machine, 0, ())
        for values, scans in self.steps:
            machine.reset_fault()
            for name, value in values.items():
                machine.set(self.image.slot(name), value)
            for _ in range(scans):
                onlooker.before_scan(now, now)
                machine.scan(now)
                onlooker.after_scan()
                now += period

    def earlier(self, names, inputs):
        return None

    def changed(self, tags):
        return {}


class Otherwise:
    """Runs a stretch's last scan again on the real engine, with other inputs."""

    def __init__(self, stretch):
        stretch.play(self)
        self.real, self.fault = self._machine.snapshot(), self._machine.fault

    def begin(self, machine, when, stale):
        self._machine = machine

    def before_scan(self, time, when):
        self._go_back, self._time = self._machine.bookmark(), time

    def after_scan(self): ...
    def sent(self, name, user): ...
    def judged(self, name, good): ...

    def alters(self, name, values):
        machine, slot = self._machine, self._machine.image.slot(name)
        self._go_back()
        for other, value in values.items():
            machine.set(machine.image.slot(other), value)
        machine.scan(self._time)
        return not machine.fault and repr(machine.get(slot)) != repr(self.real[slot])


class WiredWriter(Writer):
    """Its logic reads the map's inputs everywhere."""

    def program(self):
        text = super().program().replace("PROGRAM main\n", "FUNCTION_BLOCK whole\n")
        call = "w(a := i0, b := i1 AND NOT i2, x := level, shared := kept, q => out);"
        text = text.replace("END_PROGRAM", "END_FUNCTION_BLOCK")
        return f"{text}\nPROGRAM main VAR w : whole; kept : BOOL; END_VAR {call} END_PROGRAM"

    def leaves(self, type):
        return super().leaves(type) + (SWITCHES if type == "BOOL" else [])


def built(folder, logic):
    write_site(folder, {"site.yaml": f"{SITE}engine: python\n", "io.yaml": MAP, "main.st": logic})
    site = load_site(folder)
    compiled = compile_site(site)
    return site, with_schematic(compiled.image, compiled.program)


def causes_of(stretch, name):
    return [cause["name"] for cause in explain(stretch, name)["causes"]]


def every_change(held):
    free = [name for name in SWITCHES if name not in held]
    for values in product([False, True], repeat=len(free)):
        yield dict(zip(free, values, strict=True))


def check_random_program(folder, seed, names=8):
    """Gives how many of the answers left out an input, and how many named one that mattered."""
    random = Random(seed)
    site, image = built(folder, WiredWriter(random, calm=seed % 3 > 0).program())
    steps = [
        ({random.choice(SWITCHES): random.random() < 0.6, "level": random.choice(NUMBERS)}, scans)
        for scans in random.choices([1, 1, 2, 9], k=random.randint(1, 10))
    ]
    stretch = Scripted(site, image, steps)
    otherwise = Otherwise(stretch)
    if otherwise.fault:
        return 0, 0
    computed = [it.name for it in image.variables if it.role in (Role.LOCAL, Role.GLOBAL, Role.OUTPUT)]
    flips = [{name: not otherwise.real[image.slot(name)]} for name in SWITCHES]
    moving = [name for name in computed if any(otherwise.alters(name, flip) for flip in flips)]
    spared = mattered = 0
    for name in [*random.sample(moving, min(len(moving), names)), *random.sample(computed, 2)]:
        held = causes_of(stretch, name)
        spared, mattered = spared + (not set(SWITCHES) <= set(held)), mattered + (name in moving)
        for change in every_change(held):
            for level in [{}] if "level" in held else [{"level": it} for it in random.sample(NUMBERS, 2)]:
                assert not otherwise.alters(name, change | level), (seed, name, held, change, level)
    return spared, mattered


def test_no_other_input_alters_a_value_of_random_logic(tmp_path):
    spared, mattered = map(
        sum, zip(*(check_random_program(tmp_path, seed) for seed in range(5)), strict=True)
    )
    assert spared > 20
    assert mattered > 12


@pytest.mark.slow
@pytest.mark.parametrize("first", [100, 200])
def test_no_other_input_alters_a_value_of_more_random_logic(tmp_path, first):
    assert sum(check_random_program(tmp_path, seed)[1] for seed in range(first, first + 12)) > 30


@pytest.mark.parametrize(
    ("module", "limit"),
    [(formulas, "_MOST_DECISIONS"), (supposing, "_MOST_WORK"), (supposing, "_MOST_IMAGINED_TRIPS")],
)
def test_it_holds_where_the_search_gives_up(tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 0)
    assert sum(check_random_program(tmp_path, seed, 5)[1] for seed in range(20, 22)) > 3


def test_a_seal_in_that_a_fault_dropped_says_so(tmp_path):
    logic = "PROGRAM main VAR n : INT; END_VAR out := i0 OR out; n := 9 / (level - 1); END_PROGRAM"
    steps = [({"i0": True}, 1), ({"i0": False}, 1), ({"level": 1}, 1), ({"level": 0}, 5)]
    summary = explain(Scripted(*built(tmp_path, logic), steps), "out")["summary"]
    assert "out went FALSE at 0.02 s, when the logic faulted" in summary


def expression(random, depth):
    if depth == 0:
        return random.choice(["", "NOT "]) + random.choice(SWITCHES)
    op = random.choice([" AND ", " OR ", " AND ", " OR ", " XOR "])
    return f"({op.join(expression(random, random.randrange(depth)) for _ in range(random.randint(2, 3)))})"


def test_each_cause_of_logic_without_memory_makes_a_difference(tmp_path):
    random = Random(7)
    names = [f"v{n}" for n in range(25)]
    body = " ".join(f"{name} := {expression(random, 3)};" for name in names)
    site, image = built(
        tmp_path, f"VAR_GLOBAL {', '.join(names)} : BOOL; END_VAR PROGRAM main {body} END_PROGRAM"
    )
    for _ in range(4):
        steps = [({name: random.random() < 0.5}, 1) for name in random.sample(SWITCHES, 6)]
        stretch = Scripted(site, image, steps)
        otherwise = Otherwise(stretch)
        for name in names:
            held = set(causes_of(stretch, name))
            # Each way to alter the value, as the inputs that it changes.
            ways = [
                {it for it in change if change[it] != otherwise.real[image.slot(it)]}
                for change in every_change(())
                if otherwise.alters(name, change)
            ]
            assert all(way & held for way in ways)
            needed = set().union(*(way for way in ways if not any(other < way for other in ways)))
            assert held <= needed, name


@pytest.mark.parametrize(
    ("name", "scenario", "tags", "seconds"),
    [
        ("jackson", "second_train", ["us127_xr", "north_motor", "north_red"], [4, 20, 75]),
        pytest.param("joliet", None, None, [3, 30], marks=pytest.mark.slow),
        pytest.param(
            "gary",
            "c7_second_train",
            ["broadway_xr", "virginia_gate_hold"],
            [120, 150],
            marks=pytest.mark.slow,
        ),
        pytest.param("modern", None, None, [20, 50], marks=pytest.mark.slow),
    ],
)
def test_no_other_input_alters_an_output_of_a_shipped_site(name, scenario, tags, seconds):
    site, random = load_site(ROOT / "config" / name), Random(1)
    suite = load_suite(site, find_scenarios(site, [scenario] if scenario else [])[:1])
    suite = replace(suite, image=with_schematic(suite.image, suite.program))
    given = [it for it in suite.image.variables if it.role in (Role.INPUT, Role.QUALITY, Role.COMMAND)]
    for second in seconds:
        stretch = stretch_at(suite, suite.cases[0].scenario, second * SECOND)
        otherwise = Otherwise(stretch)
        for tag in tags or random.sample(sorted(site.io_map.outputs), 4):
            held = causes_of(stretch, tag)
            free = [it for it in given if it.name not in held]
            assert len(free) > len(given) // 3
            for share in (0.03, 0.1, 0.5) * 100:
                change = {
                    it.name: type(it.initial)(random.randrange(2 if it.type.name == "BOOL" else 100))
                    for it in free
                    if random.random() < share
                }
                assert not otherwise.alters(tag, change), (tag, second, held, change)

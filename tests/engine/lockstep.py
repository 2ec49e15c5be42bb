"""Runs machine code and Python side by side, and fails at the first scan in which they differ by a bit.

`python -m tests.engine.lockstep` compares every variable in every scan of every shipped scenario.
"""

import struct
from dataclasses import replace
from functools import partial

from wayside.engine.backends import code_for
from wayside.engine.executor import Code
from wayside.lang.ir import Role
from wayside.lang.types import Kind
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import find_scenarios
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.shipped import shipped_sites


class Disagreement(BaseException):
    """No `Exception`, which a machine would take for a fault in the logic."""


def in_lockstep(site, program, image, every=1, only_tags=False):
    """`image` is native. What changed is compared in each scan, and the whole memory in `every` so many."""
    assert image.engine == "native", image.why_python
    python, _ = code_for(site.in_python(), program)
    return replace(image, code=Code("both", partial(Lockstep, image.code, python, every, only_tags)))


def exactly(value):
    return type(value), struct.pack("d", value) if isinstance(value, float) and value == value else str(value)


class Lockstep:
    """It skips only what both would. Where machine code would skip more, only elapsed times may move."""

    def __init__(self, native, python, every, only_tags, variables):
        self.native, self.python = self.both = native.start(variables), python.start(variables)
        self.variables, self.every, self.scans, self.idle_until = variables, every, 0, 0
        self.kept = [n for n, it in enumerate(variables) if it.role is not Role.TEMP]
        self.times = {
            n for n, it in enumerate(variables) if (it.role, it.type.kind) == (Role.LOCAL, Kind.TIME)
        }
        self.reals = [n for n in self.kept if variables[n].type.kind is Kind.REAL]
        tags = {n: n for n in self.kept if not (only_tags and variables[n].role is Role.LOCAL)}
        self.tags = [it.watcher(tags) for it in self.both]

    def __getattr__(self, name):
        return getattr(self.native, name)

    def each(self, method, *arguments):
        self.idle_until = 0
        getattr(self.python, method)(*arguments)
        return getattr(self.native, method)(*arguments)

    def set(self, slot, value):
        return self.each("set", slot, value)

    def load(self, values):
        self.each("load", values)

    def force(self, slot, value):
        self.each("force", slot, value)

    def unforce(self, slot):
        self.each("unforce", slot)

    def pass_to(self, time):
        self.each("pass_to", time)

    def bookmark(self):
        marks = [it.bookmark() for it in (*self.both, *self.tags)]
        return lambda: [setattr(self, "idle_until", 0), *(go_back() for go_back in marks)]

    def scan(self, now):
        self.step("scan", now)

    def run(self, now):
        native, python = self.step("run", now)
        self.idle_until = native
        return min(native, python)

    def recover(self, error):
        return self.origin if isinstance(error, Exception) else None

    def step(self, method, now):
        results, faults, raised = [], [], None
        for executor in self.both:
            try:
                results.append(getattr(executor, method)(now))
            except Exception as error:  # noqa: BLE001
                said = "zero" if isinstance(error, ZeroDivisionError) else repr(error)
                raised, self.origin = error, executor.recover(error)
                faults.append((said, self.origin))
        if faults and faults != faults[:1] * 2:
            raise Disagreement(now, faults)
        native, python = ({slot: exactly(v) for slot, v in it.changes().items()} for it in self.tags)
        if native != python or (now < self.idle_until and (python.keys() - self.times or raised)):
            raise Disagreement(now, self.idle_until, native, python)
        self.scans += 1
        if self.scans % self.every == 0:
            self.compare(now)
        if raised:
            raise raised
        return results

    def compare(self, now=None):
        for forced in (True, False):
            native, python = (it.snapshot(forced) for it in self.both)
            unequal = [
                n for n in self.kept if native[n] != python[n] or type(native[n]) is not type(python[n])
            ]
            if found := [n for n in (*unequal, *self.reals) if exactly(native[n]) != exactly(python[n])]:
                raise Disagreement(now, [(self.variables[n].name, native[n], python[n]) for n in found[:9]])


if __name__ == "__main__":
    for name, folder in shipped_sites().items():
        site = load_site(folder)
        suite = load_suite(site, find_scenarios(site))
        suite = replace(suite, image=in_lockstep(site, suite.program, suite.image, every=500))
        results = [run_case(suite, case) for case in suite.cases]
        assert not any(result.failures for result in results)
        print(
            f"{name}: {sum(it.scans for it in results):,} scans of {len(results)} scenarios agree", flush=True
        )

"""Plays a site's scenarios against changed logic, each only as far as its first failure."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from types import FrameType

from wayside.engine.build import CompiledLogic
from wayside.engine.plant import compile_with_field
from wayside.lang.compiler import Probe
from wayside.sim.field import Failure
from wayside.sim.runner import start_run
from wayside.sim.scenario import Scenario
from wayside.sim.suite import Suite
from wayside.site import Site
from wayside.text.diagnostics import Snippet

_ASK_AGAIN_SECONDS = 0.05


class Overdue(BaseException):
    """The time is up. It is no Exception, because the machine would take that for a fault of the logic."""


class _HasFailed(Exception):
    pass


class _Tripwire(list[Failure]):
    """A field's failures. It ends the run at the first that the scenario does not provoke."""

    provoked: tuple[str, ...] = ()

    def append(self, failure: Failure) -> None:
        if failure.kind not in self.provoked:
            raise _HasFailed
        super().append(failure)


def recompiled(suite: Suite, site: Site) -> tuple[Suite, CompiledLogic]:
    """The suite for this changed site, without reading its scenarios again. Raises InputError."""
    nowhere = site.logic[0].span()
    probes = [Probe(f"condition {n}", Snippet(text, nowhere)) for n, text in enumerate(suite.conditions)]
    logic = compile_with_field(site, probes)
    slots = {probe.expression.text: logic.image.probes[probe.name] for probe in probes}
    return replace(suite, site=site, image=logic.image, conditions=slots, program=logic.program), logic


def fails(suite: Suite, scenario: Scenario) -> bool:
    """Whether `wayside sim` would fail it."""
    sim, script = start_run(suite, scenario)
    tripwire = _Tripwire()
    tripwire.provoked = scenario.provokes
    try:
        for failure in sim.field.failures:
            tripwire.append(failure)
        sim.field.failures = tripwire
        script.play()
        script.run_out()
        script.judge()
    except _HasFailed:
        return True
    return {failure.kind for failure in sim.field.failures} != set(scenario.provokes)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raises Overdue after this much processor time, so that a busy machine gives the same result."""

    def expire(_: int, frame: FrameType | None) -> None:
        # z3's destructors and its calls into C would lose the exception, or turn it into another.
        if not (frame and frame.f_globals.get("__package__") == "z3"):
            raise Overdue

    before = signal.signal(signal.SIGVTALRM, expire)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds, _ASK_AGAIN_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)

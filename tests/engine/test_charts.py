"""A chart through an online change and a restart."""

from pathlib import Path

import pytest

from tests.lang.plcopen.charting import ChartPage
from tests.lang.plcopen.drawing import pou, project
from tests.lang.programs import PERIOD, compiled
from tests.lang.sfc.charts import chart, step, way
from wayside.engine.build import compile_site
from wayside.engine.changeover import Changeover
from wayside.engine.machine import Machine
from wayside.engine.state import Shelf
from wayside.site import Site
from wayside.text.diagnostics import Source

SITE = Site("test", Path("test.st"), (), "new")
RETAINED = "\nCONFIGURATION c PROGRAM RETAIN main : main; END_CONFIGURATION"


def drawn(*ways, first="idle", **actions):
    """From ways such as `idle>left,right`. Only the first is ever taken."""
    ends = [it.split(">") for it in ways]
    names = dict.fromkeys(name for pair in ends for side in pair for name in side.split(","))
    steps = (step(it, actions.get(it, ""), first) for it in names)
    return chart(
        *steps, *(way(f"({a})", f"({b})", "FALSE" if n else "TRUE") for n, (a, b) in enumerate(ends))
    )


def run(machine, scans=5):
    for _ in range(scans):
        machine.scan(machine.time + PERIOD)
    return machine


def started(text, dialect=""):
    return run(Machine(compiled(text, dialect, engine="python").image))


def reloaded(old, text, dialect=""):
    new = Machine(compiled(text, dialect, engine="python").image)
    return new, Changeover(SITE, new.image, old.image).reload(new, old, Shelf()).restarted


def value(machine, name):
    return machine.get(machine.image.slot(f"main.{name}"))


def tokens(machine):
    names = (name for name, slot in machine.image.slots.items() if name.endswith(".x") and machine.get(slot))
    return " ".join(sorted(name.split(".")[1] for name in names))


SERIES, PARALLEL = ("idle>one", "one>two", "two>idle"), ("idle>one,two", "one,two>idle")
EDITS = {
    "a step is added": (SERIES, drawn("idle>one", "one>new", "new>two", "two>idle"), "one", False),
    "an idle step goes": (SERIES, drawn("idle>one", "one>idle"), "one", False),
    "the initial step is renamed": (SERIES, drawn("begin>one", "one>begin", first="begin"), "one", False),
    "a branch grows": (PARALLEL, drawn("idle>one,two", "two>new", "one,new>idle"), "one two", False),
    "the active step goes": (SERIES, drawn("idle>two", "two>idle"), "two", True),
    "an empty branch is added": (SERIES, drawn(*PARALLEL), "one two", True),
    "two active steps are put in series": (PARALLEL, drawn(*SERIES), "one", True),
    "an active branch goes": (PARALLEL, drawn("idle>one", "one>idle"), "one", True),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("dialect", ["openplc", "codesys"])
def test_a_chart_goes_on_if_it_can_and_else_starts_again(edit, dialect):
    before, after, active, restarts = EDITS[edit]
    new, restarted = reloaded(started(drawn(*before), dialect), after, dialect)
    assert restarted == ["main"] * restarts
    assert tokens(run(new, 2)) == active
    assert (value(new, f"{active.split()[0]}.t") <= PERIOD) == restarts


def test_starting_again_turns_the_variables_of_actions_off():
    new, _ = reloaded(started(drawn(*SERIES, one="q(N);")), drawn("idle>new", "new>two", two="q(N);"))
    assert value(new, "q")
    assert not value(run(new, 1), "q")


def test_a_delay_runs_on_through_an_edit_and_a_new_chart_starts_its_time():
    new, _ = reloaded(
        started(drawn(*SERIES, one="q(SD, T#60ms);")), drawn("idle>one", one="b(N); q(SD, T#60ms);")
    )
    assert [value(run(new, 1), "q") for _ in range(2)] == [False, True]
    new, restarted = reloaded(started(chart()), chart(step("idle")))
    assert (restarted, value(run(new, 1), "idle.t")) == ([], PERIOD)


def test_blocks_that_an_edit_wires_to_a_condition_run_at_once():
    def image(condition):
        page = ChartPage()
        busy = page.step("busy", page.transition(page.step("idle", initial=True), "TRUE"))
        page.step("done", page.transition(busy, condition(page)))
        source = Source("plc.xml", project(pou("main", "a : BOOL", page)))
        return compile_site(Site("test", Path("plc.xml"), (source,), "", engine="python")).image

    old, new = run(Machine(image(lambda _: "a"))), Machine(image(lambda page: page.block("NOT", {"IN": "a"})))
    Changeover(SITE, new.image, old.image).reload(new, old, Shelf())
    assert tokens(run(new, 2)) == "done"


@pytest.mark.parametrize(
    ("ways", "active", "scans"),
    [(SERIES, "one", 5), (("idle>two", "two>idle"), "two", 0)],
    ids=["same", "edited"],
)
def test_a_retained_chart_goes_on_after_a_restart(ways, active, scans):
    saved = started(drawn(*SERIES) + RETAINED).state(retained_only=True)
    new = Machine(compiled(drawn(*ways) + RETAINED, engine="python").image)
    assert Changeover(SITE, new.image).restart(new, saved).restarted == ([] if scans else ["main"])
    assert (tokens(run(new, 1)), value(new, f"{active}.t")) == (active, scans * PERIOD)

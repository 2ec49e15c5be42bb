"""A site with a latch, a timer, a rule and an alarm, and short ways to ask about it."""

from tests.recorder.recorded import MIDNIGHT
from tests.support import until, write_files
from wayside.recorder.logics import Logics
from wayside.recorder.selection import format_utc
from wayside.recorder.why.past.answers import answer_at
from wayside.recorder.why.past.questions import ask_why
from wayside.service.compiling import explainable
from wayside.text.durations import MILLISECOND

MAP = """
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 1}
inputs:
  oil: {device: rack, discrete_input: 0}
  guard: {device: rack, discrete_input: 1, description: The guard is shut}
  flood: {device: rack, discrete_input: 2, alarm: true, description: Water on the floor}
outputs:
  pump: {device: rack, coil: 0}
  lamp: {device: rack, coil: 1}
  horn: {device: rack, coil: 2}
commands:
  trip: {momentary: true}
  clear: {momentary: true}
  enable: {}
"""
LOGIC = """
PROGRAM main
VAR tripped : BOOL; delay : TON; END_VAR
VAR RETAIN noted : BOOL; END_VAR
IF trip THEN tripped := TRUE; noted := TRUE; END_IF
IF clear THEN tripped := FALSE; END_IF
lamp := tripped;
pump := oil AND guard AND NOT flood;
delay(IN := enable, PT := T#10s);
horn := delay.Q;
END_PROGRAM
"""
RULES = "format: 1\nrules:\n  quiet_pump: {always: NOT (pump AND lamp)}\n"


def write_sump(folder, settings="engine: python"):
    site = f"format: 1\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml\n{settings}\n"
    return write_files(folder, {"site.yaml": site, "map.yaml": MAP, "main.st": LOGIC, "rules.yaml": RULES})


def begin(record, folder):
    """A run in which the pump is on. Other logic is compiled in this process, which is quicker."""
    run = record(folder)
    run.hub.compile = explainable
    for tag, value in {"rack_ok": True, "oil": True, "guard": True, "flood": False}.items():
        run.set(tag, value)
    run.scan(10)
    return run


def moment(scan, began=MIDNIGHT):
    return began + scan * 10 * MILLISECOND


def stamp(scan, began=MIDNIGHT):
    return format_utc(moment(scan, began))


async def written(run):
    await until(lambda: not run.recorder.waiting)


async def why(run, name, at=None):
    await written(run)
    return await ask_why(run.hub, run.state, name, at)


def why_at(run, name, utc):
    """With no help from the site or its files."""
    return answer_at(run.state, Logics(explainable_in_python, with_rules=True), name, utc)


def explainable_in_python(site):
    return explainable(site.in_python())


def cause(document, name):
    return next(it for it in document["causes"] if it["name"] == name)


def segments(run, count):
    for _ in range(count):
        run.hub.request_checkpoint()
        run.scan(3)

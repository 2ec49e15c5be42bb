"""Small sites whose right answers can be worked out by hand."""

import textwrap
from dataclasses import astuple

from tests.support import write_files
from wayside.sim.report.traces import choose_traced
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site

SITE = "format: 1\nname: Elm\nscan: 10ms\nlogic: [main.st]\nio_map: io.yaml\n"
DEVICE = "format: 1\ndevices:\n  rack: {protocol: modbus-tcp, host: 127.0.0.1, stale_after: 300ms}\n"


def io_map(inputs, outputs, rest=""):
    lines = ["inputs:", *(f"  {tag}: {{device: rack, discrete_input: {n}}}" for n, tag in enumerate(inputs))]
    lines += ["outputs:", *(f"  {tag}: {{device: rack, coil: {n}}}" for n, tag in enumerate(outputs))]
    return DEVICE + "\n".join(lines) + "\n" + textwrap.dedent(rest)


#: One track and a gated crossing. At 60 mph, which is 88 ft/s, a train gets 30 s either way.
GATED = {
    "site.yaml": SITE,
    "io.yaml": io_map(
        ["west_tr", "island_tr", "east_tr", "elm_gate_up", "elm_gate_down"], ["elm_xr", "elm_gate_hold"]
    ),
    "main.st": """
        PROGRAM main
        VAR track : TRACK_CROSSING; gates : GATE_CONTROL; END_VAR
          track(OK := rack_ok, WEST_TR := west_tr, ISLAND_TR := island_tr, EAST_TR := east_tr);
          elm_xr := track.CLEAR;
          gates(XR := elm_xr, GATE_UP := elm_gate_up, GATE_DOWN := elm_gate_down, GATE_HOLD => elm_gate_hold);
        END_PROGRAM
    """,
    "layout.yaml": """
        format: 1
        directions: [west, east]
        tracks:
          main:
            speed: {east: 60mph, west: 60mph}
            circuits:
              west_tr: [-2660ft, -50ft]
              island_tr: [-50ft, 50ft]
              east_tr: [50ft, 2660ft]
        crossings:
          elm: {road: [-20ft, 20ft]}
    """,
    "rules.yaml": "format: 1\nrules:\n  island_warns: {always: island_tr OR NOT elm_xr}\n",
}

#: A train that takes 15.909 s over 700 ft is at 30 mph. A slower one starts the warning at 1,400 ft.
TIMED = {
    "site.yaml": SITE,
    "io.yaml": io_map(["timing_tr", "fast_tr", "slow_tr", "island_tr"], ["elm_xr"]),
    "main.st": """
        PROGRAM main
        VAR timer : TON; slow : BOOL; END_VAR
          timer(IN := NOT timing_tr AND fast_tr, PT := T#15s909ms);
          slow := timer.Q OR (slow AND NOT fast_tr);
          elm_xr := (fast_tr OR slow) AND slow_tr AND island_tr;
        END_PROGRAM
    """,
    "layout.yaml": """
        format: 1
        directions: [west, east]
        tracks:
          main:
            speed: {east: 60mph}
            circuits:
              timing_tr: [-3400ft, -2700ft]
              fast_tr: [-2700ft, -1400ft]
              slow_tr: [-1400ft, -50ft]
              island_tr: [-50ft, 50ft]
        crossings:
          elm: {road: [-20ft, 20ft], warning: {min: 27s, max: 60s, max_from: 20mph}}
    """,
}

#: No trains: a pump that starts 2 s after its float rises, and counts its starts for good.
PUMP = {
    "site.yaml": SITE,
    "io.yaml": io_map(
        ["high", "button"],
        ["pump"],
        """
        commands:
          bump: {momentary: true}
          divisor: {type: INT, min: 0, max: 9, initial: 1}
        """,
    ),
    "main.st": """
        VAR_GLOBAL RETAIN starts : INT; END_VAR
        VAR_GLOBAL bumps, share : INT; END_VAR
        PROGRAM main
        VAR delay : TON; END_VAR
          delay(IN := high, PT := T#2s);
          IF delay.Q AND NOT pump THEN starts := starts + 1; END_IF;
          pump := delay.Q;
          IF bump THEN bumps := bumps + 1; END_IF;
          share := 10 / divisor;
        END_PROGRAM
    """,
    "rules.yaml": "format: 1\nrules:\n  hands_off: {when: button, within: 1s, then: NOT pump}\n",
}


def changed(files, name, old, new):
    assert old in files[name]
    return {**files, name: files[name].replace(old, new)}


def write_site(folder, files, scenario=None):
    extra = (
        {"scenarios/case.yaml": "format: 1\n" + textwrap.dedent(scenario).lstrip("\n")} if scenario else {}
    )
    return write_files(folder, files | extra)


def suite_for(folder, files, scenario):
    write_site(folder, files, scenario)
    return load_suite(load_site(folder), [folder / "scenarios/case.yaml"])


def play(folder, files, scenario):
    suite = suite_for(folder, files, scenario)
    (case,) = suite.cases
    return run_case(suite, case)


def kinds(result):
    return [failure.kind for failure in result.failures]


def messages(result):
    return [failure.message for failure in result.failures]


def assert_skipping_changes_nothing(suite, case, share=0.2):
    traced = choose_traced(suite.image, ())
    quick, whole = (run_case(suite, case, every_scan=every, traced=traced) for every in (False, True))
    assert len(quick.trace) > len(traced)
    assert quick.trace == whole.trace
    assert [*map(astuple, quick.findings.passages)] == [*map(astuple, whole.findings.passages)]
    assert (quick.failures, quick.findings.closed, quick.duration) == (
        whole.failures,
        whole.findings.closed,
        whole.duration,
    )
    assert quick.scans < whole.scans * share

"""Small railways whose verdicts can be worked out by hand."""

from tests.sim.sites import SITE, changed, io_map, write_site
from wayside.proof.session import RuleProver
from wayside.proof.world.scenarios import failure_in
from wayside.sim.suite import load_suite
from wayside.site import load_site

_SITE = SITE.replace("10ms", "100ms")

#: At 108 km/h, which is 30 m/s, a train is on the approach for 30 s before it reaches the road.
CROSSING = {
    "site.yaml": _SITE,
    "io.yaml": io_map(["approach_tr", "island_tr", "key"], ["elm_xr"]),
    "main.st": """
        PROGRAM main
        VAR clear : TON; END_VAR
          clear(IN := approach_tr AND island_tr, PT := T#5.5s);
          elm_xr := clear.Q;
        END_PROGRAM
    """,
    "layout.yaml": """
        format: 1
        directions: [west, east]
        tracks:
          main:
            speed: {east: 108km/h}
            circuits: {approach_tr: [-905m, -20m], island_tr: [-20m, 20m]}
        crossings:
          elm: {road: [-5m, 5m]}
    """,
    "rules.yaml": "rules:\n  r: {train: {at: elm}, after: NOT elm_xr, for: 24.8s}\n",
}

#: A train at 30 mph takes 20 s to stop. The span rises 30 s after the signal is taken away.
BRIDGE = {
    "site.yaml": _SITE,
    "io.yaml": io_map(["approach_tr", "bridge_tr", "seated", "boat"], ["home", "lift", "drop"]),
    "main.st": """
        PROGRAM main
        VAR clear : TON; lock : TOF; END_VAR
          clear(IN := bridge_tr, PT := T#5.5s);
          home := seated AND NOT boat AND NOT lift AND clear.Q;
          lock(IN := home, PT := T#30s);
          lift := boat AND clear.Q AND NOT lock.Q;
          drop := NOT lift;
        END_PROGRAM
    """,
    "layout.yaml": """
        format: 1
        directions: [west, east]
        tracks:
          main:
            speed: {east: 30mph}
            circuits: {approach_tr: [-2000ft, -200ft], bridge_tr: [-200ft, 200ft]}
        signals:
          west: {track: main, at: -200ft, facing: east, proceed: home}
        spans:
          span: {extent: [-50ft, 50ft], travel: 20s, seated: seated, raise: lift, lower: drop}
    """,
    "rules.yaml": "rules:\n  r: {train: {at: span}, then: seated AND NOT lift}\n",
}


def edited(files, *edits):
    """Each edit is some text that just one file has, and its replacement."""
    for old, new in edits:
        (name,) = (name for name, text in files.items() if old in text)
        files = changed(files, name, old, new)
    return files


def outcome_of(site, rule, timeout=60):
    """A counterexample must have a train in it, and break the rule in the simulator."""
    (chosen,) = (it for it in site.field_rules if it.name == rule)
    outcome = RuleProver(site, timeout).outcome(chosen)
    if outcome.result == "violated":
        assert "trains:" in outcome.example.scenario
        assert outcome.example.writers and outcome.example.scenario.startswith("# `")
        assert failure_in(load_suite(site, ()), outcome.example.scenario, rule)
    return outcome


def decided(folder, files, *edits, timeout=60):
    return outcome_of(load_site(write_site(folder, edited(files, *edits))), "r", timeout)

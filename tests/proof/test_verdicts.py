import json
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from tests.proof.sites import small_site, verdict_of
from tests.support import slow, wayside
from wayside.engine.build import compile_site
from wayside.lang.ir import Ref
from wayside.lang.types import BOOL
from wayside.proof.problem import SlicedProblem
from wayside.proof.session import SiteProof
from wayside.proof.solver import GaveUp
from wayside.proof.spacer import spacer_invariant
from wayside.proof.system import System
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site

TIMER = "t(IN := a, PT := T#6m); y := t.Q;"
CHAIN = "t(IN := a, PT := T#3s); u(IN := t.Q, PT := T#5s); y := u.Q;"
SCALED = "r := INT_TO_REAL(x) * 100.0 / 27648.0; y := r > 90.0;"
VARIABLES = (
    "t, u : TON; off : TOF; c : CTU; n, m : INT; w : WORD; r : REAL; s : STRING; e : (Idle, Warn, Go);"
)
VARIABLES += "row : ARRAY[0..3] OF BOOL; seen : BOOL; due : TIME;"
RETAINED = "kept : BOOL; kept_timer : TON;"

TRUE = {
    "a six-minute warning": (TIMER, "only: y, after: a, for: 6min"),
    "a timer's deadline": (TIMER, "when: a, within: 6min, then: y"),
    "timers in a chain": (CHAIN, "only: y, after: a, for: 8s"),
    "an off delay": ("off(IN := a, PT := T#5s); y := NOT off.Q;", "when: NOT a, within: 5s, then: y"),
    "time is on the grid": ("t(IN := a, PT := T#41ms); y := t.Q;", "only: y, after: a, for: 50ms"),
    "a guarded counter": ("IF a AND n < 1000 THEN n := n + 1; END_IF;", "always: main.n <= 1000"),
    "two counters in step": ("IF a AND n < 99 THEN n := n + 1; m := m + 2; END_IF;", "always: main.m <= 198"),
    "a command's range": ("y := setpoint > 10;", "always: NOT y"),
    "a retained command's range": ("y := gain > 0.1;", "always: NOT y"),
    "a command that logic assigns": ("IF a THEN setpoint := -1; END_IF;", "always: setpoint <= 10"),
    "division toward zero": (
        "n := x / 7 * 7 + x MOD 7; y := x < 0 AND x MOD 7 > 0;",
        "always: main.n = x AND NOT y",
    ),
    "bits": ("w := INT_TO_WORD(x) AND 16#00F0; y := w.3;", "always: NOT y"),
    "assigned bits": ("w.0 := a; w.1 := NOT a; y := w.0 AND w.1;", "always: NOT y"),
    "a scaled reading": (SCALED, "always: y = (x >= 24884)"),
    "a falling scale": ("y := LIMIT(-5.0, 1.0 - 0.5 * x, 5.0) >= 0.0;", "always: y = (x <= 2)"),
    "a scaled reading never faults": ("y := TRUE; n := REAL_TO_INT(x / 10.0);", "always: y"),
    "counted scans": ("n := SEL(a, 0, MIN(n + 1, 500)); y := n >= 500;", "only: y, after: a, for: 4990ms"),
    "a threshold on a real": ("y := level > 2.5;", "when: level >= 3.0, then: y"),
    "arithmetic on reals": ("r := level * 2.0; y := r > 5.0;", "when: level > 2.5, then: y"),
    "strings": ("s := SEL(a, 'stop', 'go'); y := s = 'go';", "always: y = a"),
    "a variable index": ("row[ABS(x MOD 4)] := a; y := row[ABS(x MOD 4)];", "always: y = a"),
    "a short loop": ("m := 0; FOR n := 1 TO setpoint DO m := m + 1; END_FOR;", "always: main.m = setpoint"),
    "a retained flag that stays harmless": ("kept := a; y := kept;", "always: y = a"),
    "an assumption": ("y := a AND b;", "always: NOT y, assume: NOT (a AND b)"),
    "a fault that is safe": ("y := a; n := 100 / x;", "only: y, after: a"),
}
FALSE = {
    "one scan short": (TIMER, "only: y, after: a, for: 6min10ms"),
    "a chain stretched by a gap": (CHAIN, "when: a, within: 8s, then: y"),
    "a timer that is not called in every scan": (
        "IF b THEN t(IN := a, PT := T#6m); END_IF; y := t.Q AND a;",
        "only: y, after: a, for: 6min",
    ),
    "a store that wraps": ("n := x + 1;", "always: main.n > x"),
    "ABS of the least integer": ("n := ABS(x);", "always: main.n >= 0"),
    "a wrap after 32,768 scans": ("n := n + 1;", "always: main.n > 0"),
    "300 edges": ("c(CU := a, PV := 300); y := c.Q;", "always: NOT y"),
    "a flag kept over a restart": ("seen := seen OR a; kept := kept OR a;", "always: main.kept = main.seen"),
    "a timer kept over a restart": (
        "kept_timer(IN := a, PT := T#1m); y := kept_timer.Q;",
        "only: y, after: a, for: 1m",
    ),
    "a real command at its very limit": ("y := gain < 0.1;", "always: y"),
    "a command that logic leaves past its limit": (
        "y := setpoint > 11; IF a THEN setpoint := setpoint + 1; END_IF;",
        "always: NOT y",
    ),
    "a scaled reading, one count out": (SCALED, "when: x >= 24883, then: y"),
    "a scale that overflows": ("r := x * 1.0E38; y := r * 0.0 >= 0.0;", "always: y"),
    "a lost device": ("y := rack_ok;", "always: y"),
    "one value of a real": ("y := level > 2.5 OR level < 2.5;", "always: y"),
    "rounding to 32 bits": ("r := level + 1.0;", "always: main.r > level"),
    "a state machine": (
        "CASE e OF Idle: IF a THEN e := Warn; END_IF;Warn: IF b AND x = 1234 THEN e := Go; END_IF; END_CASE;",
        "always: main.e <> Go",
    ),
}


@pytest.mark.parametrize("case", [slow(it) if it == "a short loop" else it for it in TRUE])
def test_a_true_rule_is_proved(tmp_path, case):
    verdict = verdict_of(small_site(tmp_path, VARIABLES, *TRUE[case], RETAINED))
    assert (verdict.result, verdict.warnings) == ("proved", ()), verdict.reason


@pytest.mark.parametrize("case", [slow(it) if it == "300 edges" else it for it in FALSE])
def test_a_false_rule_is_violated_by_a_scenario_that_sim_reproduces(tmp_path, case):
    site = load_site(small_site(tmp_path, VARIABLES, *FALSE[case], RETAINED))
    session = SiteProof(site, (), 120, tmp_path / "out")
    report = "\n".join(session.prove())
    assert session.counts == {"violated": 1}, report
    assert len(report.splitlines()) < (35 if case == "300 edges" else 12), report
    suite = load_suite(site, [tmp_path / "out" / "r.yaml"])
    assert [failure.kind for failure in run_case(suite, suite.cases[0]).failures] == ["r"]


@pytest.mark.parametrize(
    ("body", "rule", "reason"),
    [
        ("r := SIN(level); y := r > 2.0;", "always: NOT y", "SIN"),
        ("y := TRUE; n := 100 / x;", "always: y", "the logic can fault"),
        ("y := TRUE; WHILE x = 12345 DO n := n + 1; END_WHILE;", "always: y", "fault"),
        ("y := TRUE; row[x] := a;", "always: y, assume_no_fault: true", "the logic can fault"),
    ],
)
def test_what_cannot_be_settled_is_undecided_with_the_reason(tmp_path, body, rule, reason):
    verdict = verdict_of(small_site(tmp_path, VARIABLES, body, rule), timeout=60)
    assert verdict.result == "undecided"
    assert reason in verdict.reason


def test_a_fault_that_is_not_ruled_out_can_be_assumed_away_in_the_open(tmp_path):
    body = "y := TRUE; FOR n := 1 TO setpoint * 50 DO m := n; END_FOR;"
    verdict = verdict_of(
        small_site(tmp_path, VARIABLES, body, "always: y, assume_no_fault: true"), timeout=20
    )
    assert (verdict.result, verdict.assumptions) == ("proved", ("the logic does not fault",))


def test_no_time_gives_undecided(tmp_path):
    verdict = verdict_of(small_site(tmp_path, VARIABLES, TIMER, "only: y, after: a, for: 6min"), timeout=0)
    assert (verdict.result, verdict.reason[:11]) == ("undecided", "out of time")


def test_spacer_gives_up_when_its_time_runs_out_on_a_busy_computer(tmp_path):
    site = load_site(small_site(tmp_path, VARIABLES, "c(CU := a, PV := 30000); y := c.Q;", "always: NOT y"))
    logic = compile_site(site)
    system = System(site, logic, exact=False)
    problem = SlicedProblem(system, system.after_scan(Ref(logic.image.slot("y"), BOOL)), system.terms.true)
    starved = SimpleNamespace(left=0.2)  # the wall clock runs, and the process gets no processor time
    with pytest.raises(GaveUp):
        spacer_invariant(problem, problem.latches, starved)


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ("only: y, after: b, for: 1s", "its condition can never arise"),
        ("always: NOT (y AND b)", "its condition on y can never arise"),
        ("always: y, assume: a AND NOT a", "its assumptions can never hold"),
    ],
)
def test_a_rule_that_holds_for_no_good_reason_gets_a_warning(tmp_path, rule, warning):
    verdict = verdict_of(small_site(tmp_path, VARIABLES, "t(IN := a, PT := T#1s); y := t.Q AND NOT a;", rule))
    assert verdict.result == "proved"
    assert [warning in text for text in verdict.warnings] == [True]


@pytest.mark.parametrize(
    ("body", "rule", "options", "code", "verdict"),
    [
        ("y := a AND b;", "always: NOT y, assume: NOT (a AND b)", (), 0, "proved"),
        (TIMER, "only: y, after: a, for: 7min", (), 1, "violated"),
        (TIMER, "only: y, after: a, for: 6min", ("--timeout", "0s"), 3, "undecided"),
    ],
)
def test_the_command_exits_by_the_verdict(tmp_path, body, rule, options, code, verdict):
    result = wayside("prove", small_site(tmp_path, VARIABLES, body, rule), "--json", *options, cwd=tmp_path)
    (found,) = json.loads(result.stdout)["rules"]
    assert (result.returncode, found["verdict"]) == (code, verdict)
    assert found["assumptions"] == ["NOT (a AND b)"] * (code == 0)
    if code == 1:
        assert [scan["time"] for scan in found["counterexample"]["scans"]] == [0, 360]
        assert wayside("sim", tmp_path, found["counterexample"]["scenario"], cwd=tmp_path).returncode == 1


def test_ctrl_c_ends_a_proof_that_the_solver_is_busy_with(tmp_path):
    body = "r := LIMIT(0.0, r * r / 7.0 + level * 0.1, 100.0); y := r * r * r > r * 1E4; n := 100 / x;"
    site = small_site(tmp_path, VARIABLES, body, "always: NOT y")
    with subprocess.Popen(
        [sys.executable, "-m", "wayside", "prove", site, "--timeout", "1h"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert b"the logic can fault" in process.stdout.readline()
            time.sleep(0.3)  # any moment will do, and this one is likely to be inside the solver
            process.send_signal(signal.SIGINT)
            assert (process.wait(60), process.stderr.read()) == (130, b"")
        finally:
            process.kill()

"""Rules about setpoints, controllers and analogue outputs get a verdict. A proof says what it rests on."""

import pytest

from tests.proof.sites import verdict_of
from tests.support import slow, write_files
from wayside.engine.build import compile_site
from wayside.proof import search
from wayside.proof.session import SiteProof
from wayside.proof.solver import Solver
from wayside.proof.system import System
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site

MAP = """
    format: 1
    devices:
      rack: {protocol: modbus-tcp, host: 127.0.0.1}
    inputs:
      go: {device: rack, discrete_input: 0}
      pv: {device: rack, input_register: 0, type: REAL, encoding: int16, scale: 0.1}
    commands:
      sp: {type: REAL, min: 0, max: 200}
      kp: {type: REAL, min: 0, max: 10}
      top: {type: REAL, min: 10, max: 90}
      wide: {type: LREAL}
      delay: {type: TIME, min: 1s, max: 60s}
      any_delay: {type: TIME}
    """
VARIABLES = "e, i, d, u, last : REAL; big_e, big_i, big_u : LREAL; raw : INT; w : WORD; t : TON;"
VARIABLES += "dt : REAL; before : TIME;"
PI = "e := sp - pv; i := LIMIT(0.0, i + 0.02 * e, 100.0); u := LIMIT(0.0, 2.0 * e + i, 100.0);"
PID = """e := sp - pv; i := LIMIT(-50.0, i + kp * e * 0.01, 50.0); d := (e - last) / 0.01; last := e;
    u := LIMIT(4.0, kp * e + i + 0.1 * d, 20.0);"""
BY_IF = """e := sp - pv; IF go THEN i := i + 0.02 * e; END_IF;
    IF i > 80.0 THEN i := 80.0; ELSIF i < -80.0 THEN i := -80.0; END_IF;
    u := kp * e + i; IF u > 100.0 THEN u := 100.0; END_IF; IF u < 0.0 THEN u := 0.0; END_IF;"""
LONG = """big_e := sp - pv; big_i := MIN(MAX(big_i + 0.02 * big_e, -1.0), 1.0);
    big_u := LIMIT(-1.0, 2.0 * big_e + big_i, 1.0);"""
BY_CLOCK = """dt := TIME_TO_REAL(TIME() - before) / 1000.0; before := TIME(); e := sp - pv;
    IF dt > 0.0 THEN d := (e - last) / dt; END_IF; last := e;
    i := LIMIT(0.0, i + 0.2 * e * dt, 100.0); u := LIMIT(0.0, 2.0 * e + i + d, 100.0);"""
OUTPUT = "raw := REAL_TO_INT(LIMIT(0.0, pv, 100.0) * 276.48);"
TIMER = "t(IN := go, PT := delay);"
PERCENT = "always: main.u >= 0.0 AND main.u <= 100.0"
COUNTS = "always: main.raw >= 0 AND main.raw <= 27648"

TRUE = {
    "PI": (PI, PERCENT),
    "PI's integral": (PI, "always: main.i >= 0.0 AND main.i <= 100.0"),
    "PID": (PID, "always: main.u >= 4.0 AND main.u <= 20.0"),
    "PI clamped by IF": (BY_IF, PERCENT),
    "PI in LREAL": (LONG, "always: ABS(main.big_u) <= 1.0"),
    "PI under a setpoint": (PI.replace("i, 100.0", "i, top"), "always: main.u >= 0.0 AND main.u <= top"),
    "PI that is switched off": (PI + "IF NOT go THEN u := 0.0; END_IF;", "when: main.u > 0.0, then: go"),
    "PI to an output": (PI + "raw := REAL_TO_INT(u * 276.48);", COUNTS),
    "PI behind a filter": ("d := d + 0.1 * (pv - d);" + PI.replace("pv", "d"), PERCENT),
    "PID by the clock": (BY_CLOCK, PERCENT),
    "a ramp": ("u := LIMIT(0.0, u + LIMIT(-0.5, sp - u, 0.5), 100.0);", PERCENT),
    "an output": (OUTPUT, COUNTS),
    "an output at the end of its type": (OUTPUT.replace("276.48", "400.0"), "always: main.raw >= 0"),
    "an output's middle": (OUTPUT, "when: pv >= 50.0, then: main.raw >= 13824"),
    "an output's zero": (OUTPUT, "when: pv <= 0.0, then: main.raw = 0"),
    "4 to 20 mA": (
        "w := REAL_TO_WORD(4000.0 + sp / 200.0 * 16000.0);",
        "always: main.w >= 4000 AND main.w <= 20000",
    ),
    "TRUNC": ("raw := TRUNC(LIMIT(0.0, wide, 100.0) * 276.48);", COUNTS),
    "an output clamped by IF": (BY_IF + "raw := TRUNC(u * 276.48);", COUNTS),
    "the longest delay": (TIMER, "when: go, within: 60s, then: main.t.Q"),
    "the shortest delay": (TIMER, "only: main.t.Q, after: go, for: 1s"),
}
FALSE = {
    "PI over its limit": (PI, "always: main.u <= 99.0"),
    "PID under its limit": (PID, "always: main.u > 4.0"),
    "PI with no clamp": ("e := sp - pv; i := i + 0.02 * e; u := 2.0 * e + i;", PERCENT),
    "NaN passes a clamp": ("e := pv * 10.0; u := LIMIT(0.0, e - e, 100.0);", PERCENT),
    "infinity times zero": ("e := pv * pv; u := LIMIT(0.0, e * kp, 100.0);", PERCENT),
    "a filter that overshoots": ("u := u + 1.5 * (sp - u);", "always: main.u <= 200.0"),
    "an output one count over": (OUTPUT, "always: main.raw <= 27647"),
    "an output that wraps": (
        "raw := TO_INT(TO_DINT(LIMIT(0.0, pv, 100.0) * 400.0));",
        "always: main.raw >= 0",
    ),
    "an output at one value": (OUTPUT, "always: main.raw <> 12345"),
    "PI to an output, one count over": (PI + "raw := REAL_TO_INT(u * 276.48);", "always: main.raw < 27648"),
    "a long delay": (TIMER, "when: go, within: 10s, then: main.t.Q"),
    "a short delay": (TIMER, "only: main.t.Q, after: go, for: 2s"),
    "ABS of the least time": ("t(IN := go, PT := ABS(any_delay));", "always: main.t.PT >= T#0s"),
    "a rule that divides by zero": ("raw := BOOL_TO_INT(go);", "always: 1 / main.raw = 1"),
    "an assumption that divides by zero": ("raw := BOOL_TO_INT(go);", "always: go, assume: 1 / main.raw = 1"),
}


def site_of(folder, body, rule, variables=VARIABLES, before="", dialect="wayside"):
    files = {
        "main.st": f"{before}\nPROGRAM main VAR {variables} END_VAR\n{body}\nEND_PROGRAM",
        "map.yaml": MAP,
        "rules.yaml": f"format: 1\nrules:\n  r: {{{rule}}}\n",
        "site.yaml": f"format: 1\nlogic: [main.st]\nio_map: map.yaml\ndialect: {dialect}\n",
    }
    return write_files(folder, files)


@pytest.mark.parametrize("dialect", ["wayside", slow("openplc")])
@pytest.mark.parametrize("case", TRUE)
def test_a_true_rule_is_proved(tmp_path, case, dialect):
    verdict = verdict_of(site_of(tmp_path, *TRUE[case], dialect=dialect), timeout=30)
    assert (verdict.result, verdict.warnings) == ("proved", ()), verdict.reason


@pytest.mark.parametrize("case", FALSE)
def test_a_false_rule_is_violated_by_a_scenario_that_sim_repeats(tmp_path, case):
    site = load_site(site_of(tmp_path, *FALSE[case]))
    session = SiteProof(site, (), 30, tmp_path / "out")
    report = "\n".join(session.prove())
    assert session.counts == {"violated": 1}, report
    suite = load_suite(site, [tmp_path / "out" / "r.yaml"])
    (failure,) = run_case(suite, suite.cases[0]).failures
    assert failure.kind == "r"
    why = "it cannot be evaluated: division by zero"
    assert (why in report) == (why in failure.message) == (case == "a rule that divides by zero")


def test_a_rule_about_relays_is_proved_with_no_work_on_reals_however_far_it_reaches(tmp_path, monkeypatch):
    sent, send = [], Solver.send
    monkeypatch.setattr(Solver, "send", lambda self, text: sent.append(text) or send(self, text))
    monkeypatch.setattr(search, "_SIZES", (1, *search._SIZES[3:]))  # as if the logic were large
    site = site_of(tmp_path, PI + "t(IN := go AND u > 50.0, PT := T#1s);", "when: main.t.Q, then: go")
    assert verdict_of(site).result == "proved" and not any("(fp.gt" in text for text in sent)


@pytest.mark.parametrize(
    ("divisor", "safe"),
    [
        ("MAX(i, 0.1)", True),
        ("MAX(0.1, i)", True),
        ("MAX(i, 0.0)", False),
        ("MAX(i, -0.1)", False),
        ("MAX(i, kp)", False),
        ("MIN(i, 0.1)", False),
    ],
)
def test_a_divisor_with_a_positive_floor_needs_no_search_for_a_fault(tmp_path, divisor, safe):
    site = load_site(site_of(tmp_path, f"i := i * pv + sp; u := 1.0 / {divisor};", PERCENT))
    system = System(site, compile_site(site.in_python()), exact=False)
    assert (system.faults is system.terms.false) == safe


GLOBALS = "VAR_GLOBAL bypass AT %MX0.0 : BOOL; spare : BOOL; END_VAR VAR_GLOBAL CONSTANT OFF : BOOL; END_VAR"


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("run := go OR bypass;", ["bypass"]),
        ("run := go OR bypass OR row[1]; other := spare;", ["bypass", "main.row[1]"]),
        ("run := go; IF bypass THEN IF spare THEN run := TRUE; END_IF; END_IF;", ["bypass"]),
        ("run := (go AND NOT spare) OR bypass;", ["bypass"]),
        ("run := go AND NOT spare;", []),
        ("run := go OR OFF;", []),
        ("t(IN := go); run := t.Q OR (go AND t.PT > T#0s);", []),
        ("latch(S1 := go, R := NOT go); edge(); run := latch.Q1 OR edge.Q;", []),
        ("run := go OR t.Q;", ["main.t.q"]),
    ],
)
def test_a_proof_names_the_unassigned_variables_that_it_rests_on(tmp_path, body, named):
    variables = (
        "run, other : BOOL; row : ARRAY[0..1] OF BOOL; t : TON := (PT := T#1s); latch : SR; edge : R_TRIG;"
    )
    verdict = verdict_of(site_of(tmp_path, body, "when: main.run, then: go", variables, GLOBALS))
    assert verdict.result == "proved"
    assert verdict.warnings == tuple(
        f"nothing assigns `{n}`, so the proof takes it as always FALSE" for n in named
    )

"""A part of the fault campaign, and evidence that its observer can fail. `make campaign` runs it whole."""

import subprocess
import sys
from collections import Counter
from unittest.mock import patch

import pytest

from tests.protocols.campaign import plan as vocabulary
from tests.protocols.campaign.__main__ import attempt, main
from tests.protocols.campaign.broken import BREAKAGES
from tests.protocols.campaign.draw import PROBED, SERIAL, draw
from tests.protocols.campaign.observer import CHECKS, judge
from tests.protocols.campaign.play import play
from tests.protocols.campaign.report import described, failure, timeline
from tests.protocols.campaign.shrink import shrink
from tests.protocols.campaign.sockets import play_all
from tests.support import ROOT
from wayside.protocols.modbus.driver.routine import ModbusRoutine


def exercised_without_a_breach(seeds):
    counts = Counter()
    for seed, breaches, counted in map(attempt, seeds):
        assert not breaches, failure(draw(seed), breaches[0])
        counts += counted
    return counts


def assert_no_breach(traces):
    for trace in traces:
        breaches = judge(trace)
        lines = [f"Seed {trace.plan.seed}", described(trace.plan), *timeline(trace), *map(str, breaches)]
        assert not breaches, "\n".join(lines)


def test_three_hundred_runs_break_no_promise_and_meet_every_fault_and_habit():
    counts = exercised_without_a_breach(range(300))
    kinds = ("MODBUS_HABITS", "OPCUA_HABITS", "MODBUS_FAULTS", "OPCUA_FAULTS", "ENDINGS")
    wanted = {"logic_fault", "dead_unit", *(name for kind in kinds for name in getattr(vocabulary, kind))}
    # Only a real server has sessions.
    assert wanted - counts.keys() == {"few_sessions"}


@pytest.mark.slow
@pytest.mark.timeout(600)
async def test_a_hundred_runs_over_real_sockets_break_no_promise():
    traces = await play_all([draw(seed) for seed in range(1000, 1100)], at_once=4, real_servers=4)
    assert_no_breach(traces)
    assert sum(len(trace.exchanges) for trace in traces) > 5000
    assert any(trace.counts["few_sessions"] for trace in traces)


def test_serial_buses_break_no_promise_and_meet_every_fault_and_habit():
    counts = exercised_without_a_breach(SERIAL + n for n in (*range(46), 79, 92, 95, 672))
    wanted = {"dead_unit", "collision", "unplugged", "converter", "late_probe", "judged answers"}
    assert {*wanted, *vocabulary.RTU_HABITS, *vocabulary.RTU_FAULTS} - counts.keys() == set()


def test_probes_over_tcp_break_no_promise():
    assert exercised_without_a_breach(range(PROBED, PROBED + 15))["judged answers"] > 20


@pytest.mark.slow
async def test_serial_buses_on_pseudo_terminals_and_real_sockets_break_no_promise(tmp_path):
    traces = await play_all([draw(SERIAL + n) for n in range(1000, 1016)], at_once=4, folder=tmp_path)
    assert_no_breach(traces)
    on_ports = [trace for trace in traces if all(it.on_a_port for it in trace.plan.stations)]
    assert sum(len(trace.exchanges) for trace in on_ports) > 300
    assert any(trace.counts["unplugged"] for trace in on_ports)


@pytest.mark.parametrize(
    "seed",
    [
        1814,
        2653,
        3006,
        3359,
        6141,
        11523,
        *(SERIAL + n for n in (160, 167, 527, 663, 1080, 1507, 2576, 7132, 7448, 8031, 8864)),
        *(SERIAL + n for n in (21499, 30089, 31384, 32024)),
    ],
)
def test_a_rare_run_that_a_driver_can_get_wrong_breaks_no_promise(seed):
    assert judge(play(draw(seed))) == []


#: No earlier seed is known to catch these, so the search for one starts here.
_FIRST_SEEDS = {
    "goes_on_without_confirmation": 250,
    "trusts_transaction_ids": 185,
    "refreshes_first": 181,
    "checks_no_crc": 228,
    "believes_late_replies": 22,
    "believes_any_unit": 389,
    "takes_a_gap_of_the_adapter_for_silence": 116,
    "asks_dead_units_first": 88,
    "probes_before_all_else": 344,
    "forgets_unanswered_probes": 171,
}


def first_caught(breakage, first_seed=0):
    """The first plan in which the right check catches it. Call it with the breakage applied."""
    for plan in filter(breakage.suits, (draw(breakage.seeds + n) for n in range(first_seed, 1000))):
        for breach in judge(play(plan)):
            if (breach.promise, breach.check) == (breakage.promise, breakage.check):
                return plan, breach
    pytest.fail("it was never caught")


@pytest.mark.parametrize("name", BREAKAGES)
def test_a_driver_that_is_broken_on_purpose_is_caught(name):
    with BREAKAGES[name].applied():
        plan, _ = first_caught(BREAKAGES[name], _FIRST_SEEDS.get(name, 0))
    assert judge(play(plan)) == []


def test_every_promise_and_every_check_has_a_broken_driver():
    assert {f"W{n}" for n in range(1, 7)} <= {it.promise for it in BREAKAGES.values()}
    assert set(CHECKS) <= {it.check for it in BREAKAGES.values()}


def test_a_failing_run_is_shrunk_and_printed_with_its_seed(capsys):
    breakage = BREAKAGES["turns_on_before_it_turns_off"]
    with breakage.applied():
        plan, _ = first_caught(breakage)
        small = shrink(plan, judge(play(plan))[0].promise)
        assert main(["--seed", str(plan.seed)]) == 1
    assert len(small.points) == 2 < len(plan.points)
    printed = capsys.readouterr().out
    assert f"--seed {plan.seed}\nShrunk, it is:\n{described(small)}" in printed


def test_a_seed_always_gives_the_same_run():
    for seed in (0, 1, 2, SERIAL + 1):
        assert timeline(play(draw(seed))) == timeline(play(draw(seed)))


def test_the_modbus_routine_does_just_what_the_long_way_does(monkeypatch):
    plans = [draw(seed) for seed in range(20)]
    with patch.object(ModbusRoutine, "end", autospec=True, side_effect=ModbusRoutine.end) as ended:
        short = [timeline(play(plan)) for plan in plans]
    assert ended.call_count > 20
    monkeypatch.setattr(ModbusRoutine, "begin", lambda *_: None)
    for plan, events in zip(plans, short, strict=True):
        assert events == timeline(play(plan)), f"seed {plan.seed}"


def test_the_observer_and_the_devices_share_no_code_with_wayside():
    modules = ("observer", "observer.recovery", "draw", "trace", "devices.rtu", "devices.opcua")
    imports = "; ".join(f"import tests.protocols.campaign.{module}" for module in modules)
    script = f"{imports}; import sys; print([name for name in sys.modules if name.startswith('wayside')])"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "[]\n"

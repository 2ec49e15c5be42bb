"""Requests that the hub lets through, and that only the scan can judge."""

import asyncio
import time

import pytest
from structlog.testing import capture_logs

from tests.service.rig import ENGINEER, OPERATOR, Rig
from tests.service.tank import edit
from wayside.engine.machine import MAX_WAITING_PRESSES
from wayside.model.records import Scan
from wayside.model.requests import Refused, SetCommand, SetCommands
from wayside.service.messages import Ask
from wayside.service.scan.request_queue import MOST_PER_SCAN, MOST_WAITING
from wayside.text.durations import HOUR


async def test_forced_command_cannot_be_set(rig):
    await rig.hub.force("level", 2, ENGINEER)
    with pytest.raises(Refused, match="`level` is forced"):
        await rig.hub.command("level", 5, OPERATOR)
    await rig.hub.unforce("level", ENGINEER)
    assert rig["level"] == 0


async def test_release_of_what_is_not_forced_says_so(rig):
    assert await rig.hub.unforce(None, ENGINEER) == "nothing is forced"
    with pytest.raises(Refused, match="`pump` is not forced"):
        await rig.hub.unforce("pump", ENGINEER)


async def test_false_does_not_press_a_momentary_command(rig):
    assert "does nothing" in await rig.hub.command("start", False, OPERATOR)
    rig.scan(3)
    assert rig["main.presses"] == 0


async def test_presses_beyond_the_queue_are_refused_and_every_other_one_counts(rig):
    presses = (rig.hub.command("start", True, OPERATOR) for _ in range(3 * MAX_WAITING_PRESSES))
    outcomes = list(map(str, await asyncio.gather(*presses, return_exceptions=True)))
    rig.advance(1)
    assert set(outcomes) == {"start pressed", "too many presses of `start` are waiting"}
    assert rig["main.presses"] == outcomes.count("start pressed")


@pytest.mark.parametrize(
    ("command", "declaration", "message"),
    [
        ("  divisor: {type: SINT, initial: 1}\n", "", "a reload has just changed `divisor`"),
        ("", "VAR_GLOBAL divisor : INT := 1; END_VAR\n", "`divisor` is no longer a command"),
    ],
)
async def test_command_that_a_reload_overtakes_is_refused(rig, tank, command, declaration, message):
    type = rig.hub.image.variables[rig.hub.slot("divisor")].type
    edit(tank / "map.yaml", "  divisor: {type: INT, initial: 1}\n", command)
    edit(tank / "main.st", "TYPE Mode", f"{declaration}TYPE Mode")
    await rig.hub.reload(ENGINEER)
    rig.cycle.requests.accept(Ask(1, SetCommand("op", "divisor", type, 300), time.monotonic_ns() + HOUR))
    rig.cycle.requests.serve(0)
    assert str(rig.cycle.requests.answers[0].outcome) == message
    assert rig["divisor"] == 1


def scans_that_changed(rig, name):
    """The scan of each change of a tag, by its new value."""
    scans = (record for record in rig.records if isinstance(record, Scan))
    return {raw: scan.scan for scan in scans for slot, raw in scan.changes if slot == rig.hub.slot(name)}


@pytest.mark.parametrize(
    ("forced", "value", "message"), [("start", False, "is forced"), ("divisor", 0, "in FAULT")]
)
async def test_commands_sent_together_are_all_refused_if_one_is(rig, forced, value, message):
    await rig.hub.force(forced, value, ENGINEER)
    with pytest.raises(Refused, match=message):
        await rig.hub.commands({"level": 5, "start": True}, OPERATOR)
    rig.scan(3)
    assert (rig["level"], rig["main.presses"]) == (0, 0)


async def test_commands_sent_together_wait_for_earlier_presses_and_values(rig):
    earlier = [rig.hub.command("start", True, OPERATOR) for _ in range(3 * MAX_WAITING_PRESSES)]
    earlier.append(rig.hub.command("divisor", 2, OPERATOR))
    together = rig.hub.commands({"level": 5, "divisor": 3, "start": True}, OPERATOR)
    await asyncio.gather(*earlier, together, return_exceptions=True)
    rig.advance(1)
    level, divisor, start = (scans_that_changed(rig, name) for name in ("level", "divisor", "start"))
    assert divisor[2] < divisor[3] == level[5] == start[True]


async def test_more_commands_than_a_scan_or_the_queue_takes_are_applied_in_one_scan(tank, tmp_path):
    names = [f"c{n}" for n in range(MOST_WAITING + MOST_PER_SCAN)]
    edit(tank / "map.yaml", "commands:\n", "commands:\n" + "".join(f"  {name}: {{}}\n" for name in names))
    rig = Rig(tank, tmp_path)
    with capture_logs() as logs:
        await rig.hub.commands(dict.fromkeys(names, True), OPERATOR)
    assert {scans_that_changed(rig, name)[True] for name in names} == {0}
    assert [(line["user"], line["done"].count("TRUE")) for line in logs] == [("op", len(names))]


async def test_commands_sent_together_to_a_full_queue_are_all_refused(rig):
    earlier = [rig.hub.command("divisor", 2, OPERATOR) for _ in range(MOST_WAITING)]
    together = rig.hub.commands({"level": 5, "start": True}, OPERATOR)
    *_, outcome = await asyncio.gather(*earlier, together, return_exceptions=True)
    assert (str(outcome), rig["level"], rig["main.presses"]) == ("too many requests are waiting", 0, 0)


@pytest.mark.parametrize(
    ("declared", "patience", "message"),
    [
        ("type: SINT", HOUR, "a reload has just changed `divisor`"),
        ("type: INT, max: 9", HOUR, "divisor must be at most 9"),
        ("type: INT", -1, "the request waited too long, and was dropped"),
    ],
)
async def test_commands_sent_together_and_overtaken_are_all_refused(rig, tank, declared, patience, message):
    types = {variable.name: variable.type for variable in rig.hub.image.variables}
    both = tuple(SetCommand("op", name, types[name], raw) for name, raw in (("level", 5.0), ("divisor", 10)))
    edit(tank / "map.yaml", "type: INT", declared)
    await rig.hub.reload(ENGINEER)
    rig.cycle.requests.accept(Ask(1, SetCommands("op", both), time.monotonic_ns() + patience))
    rig.cycle.requests.serve(0)
    assert str(rig.cycle.requests.answers[0].outcome) == message
    assert (rig["level"], rig["divisor"], rig.cycle.requests.calls) == (0, 1, [])

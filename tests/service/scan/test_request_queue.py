"""Requests that the hub lets through, and that only the scan can judge."""

import asyncio
import time

import pytest

from tests.service.rig import ENGINEER, OPERATOR
from tests.service.tank import edit
from wayside.engine.machine import MAX_WAITING_PRESSES
from wayside.model.requests import Refused, SetCommand
from wayside.service.messages import Ask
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

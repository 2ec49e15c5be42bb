"""After any edit, reload, rollback, kill or restart, outputs are safe or driven by logic that compiled."""

import itertools
import random
import signal

import pytest

from tests.service.crossing import COILS, MISTAKES, crossing_in_service


async def test_typing_mistake_and_a_kill_leave_the_road_closed_and_then_the_last_good_site_running(tmp_path):
    async with crossing_in_service(tmp_path) as crossing:
        service = crossing.service
        crossing.spoil("map.yaml")
        assert "DIFFER from what runs: map.yaml" in (await service.cli("status")).stdout
        await crossing.stop()
        assert crossing.field.get("coil_0") is True
        await crossing.make_safe()
        assert (await service.cli("run")).returncode == 2
        crossing.assert_safe()

        await crossing.start()
        await crossing.assert_driven()
        assert "map.yaml:2:10: this is not valid YAML" in (await service.alarms())["site:fall_back"]
        crossing.edit(counter="axles")
        await crossing.reload()
        await crossing.assert_driven()
        assert "site:fall_back" not in await service.alarms()

        await crossing.stop()
        await crossing.start()
        assert "brought back: trains" in (await service.cli("rollback")).stdout
        assert await service.get("trains") == 1


async def play(crossing, dice, moves):
    async def good_edit():
        counter, type = dice.choice(["trains", "axles"]), dice.choice(["UDINT", "UINT", "LINT"])
        crossing.edit(counter=counter, type=type, coil=crossing.ran[-1].coil, touchy=dice.random() < 0.2)
        await crossing.reload()

    async def moving_edit():
        crossing.edit(coil=dice.choice(COILS))
        await dice.choice([crossing.reload, kill])()

    async def bad_edit():
        crossing.spoil(dice.choice(list(MISTAKES)))
        await dice.choice([crossing.reload, kill])()

    async def kill():
        await crossing.stop()
        if dice.random() < 0.7:
            await crossing.make_safe()
        crossing.assert_nothing_lost()
        await crossing.start()

    async def kill_while_storing():
        crossing.edit(counter=dice.choice(["trains", "axles"]), coil=crossing.ran[-1].coil, touchy=False)
        if await crossing.is_killed_storing(dice.randrange(12), at_start=False):
            await recover(crossing, dice.choice(list(MISTAKES)))

    async def restart():
        await crossing.stop(signal.SIGTERM)
        crossing.assert_safe()
        await crossing.start()

    actions = [good_edit] * 3 + [crossing.count, crossing.rollback] * 2
    actions += [moving_edit, bad_edit, kill, kill_while_storing, restart]
    deals = (action for _ in itertools.count() for action in dice.sample(actions, len(actions)))
    for action in itertools.islice(deals, moves):
        print(action.__name__, crossing.ran, crossing.on_disk, crossing.broken)
        await action()
        await crossing.assert_driven()
    await crossing.stop(signal.SIGTERM)
    crossing.assert_safe()
    crossing.assert_nothing_lost()


async def recover(crossing, mistake):
    """With the files spoilt, the stored site is all that there is to go by."""
    crossing.spoil(mistake)
    await crossing.make_safe()
    crossing.assert_nothing_lost()
    await crossing.start(perhaps=crossing.on_disk)


@pytest.mark.slow
async def test_seeded_mix_of_edits_reloads_rollbacks_and_kills(tmp_path):
    async with crossing_in_service(tmp_path) as crossing:
        await play(crossing, random.Random(1), moves=36)


@pytest.mark.slow
@pytest.mark.parametrize("at_start", [False, True], ids=["reload", "start"])
async def test_kill_at_every_step_of_storing_the_site(tmp_path, at_start):
    came_back = set()
    async with crossing_in_service(tmp_path) as crossing:
        for steps in itertools.count():
            coil = crossing.ran[-1].coil
            crossing.edit(counter=["trains", "axles"][steps % 2], coil=(coil + at_start) % len(COILS))
            if at_start:
                await crossing.stop()
            if not await crossing.is_killed_storing(steps, at_start):
                break
            await recover(crossing, "map.yaml")
            await crossing.assert_driven()
            came_back.add("new" if crossing.ran[-1] == crossing.on_disk else "old")
        await crossing.assert_driven()
    assert came_back == {"old", "new"}

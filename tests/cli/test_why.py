import json

import pytest

from tests.recorder.why.past.sump import begin, cause, stamp, write_sump
from tests.released.stored import stored_copy, stored_log
from tests.service.pump import edit_logic
from tests.service.rig import OPERATOR
from tests.service.running import Running
from tests.support import wayside
from wayside.host.accounts import Accounts, UserRole


def test_a_site_that_is_not_running_points_to_the_recording(tmp_path):
    result = wayside("why", write_sump(tmp_path), "pump", "--state", tmp_path / "state")
    assert result.returncode == 2
    assert "the site is not running" in result.stderr
    assert "--at TIME" in result.stderr


async def test_the_recording_answers_though_the_files_are_broken(record, tmp_path):
    run = begin(record, write_sump(tmp_path))
    await run.hub.command("trip", True, OPERATOR)
    run.scan(10)
    run.finish()
    edit_logic(tmp_path, "END_PROGRAM", "")
    (tmp_path / "site.yaml").write_text("logic: [")
    (tmp_path / "rules.yaml").unlink()
    result = wayside("why", tmp_path, "rule_broken:quiet_pump", "--at", stamp(15), "--state", run.state)
    assert result.returncode == 0, result.stderr
    assert "trip was pressed at 00:00:00 by op" in result.stdout


@pytest.mark.slow
def test_a_recording_of_the_first_release_is_explained(tmp_path):
    site, state = stored_copy(tmp_path)
    log = stored_log()
    dropped = next(it for it in log if (it["kind"], it["tag"], it["value"]) == ("output", "mill_xr", False))
    entered = next(it for it in log if it["scan"] == dropped["scan"] and it["kind"] == "input")
    result = wayside("why", site, "mill_xr", "--at", dropped["time"], "--state", state, "--json")
    document = json.loads(result.stdout)
    assert document["value"] is False
    assert [(it["name"], it["value"]) for it in document["causes"]] == [(entered["tag"], False)]
    assert document["causes"][0]["since"] == f"{entered['time'][:23]}Z"


@pytest.mark.slow
async def test_a_running_site_answers_for_now_a_moment_ago_and_its_earlier_logic(tmp_path, monkeypatch):
    site, state = write_sump(tmp_path / "site", ""), tmp_path / "state"

    async def why(*words):
        result = await service.cli("why", *words, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    async with Running(site, state) as service:
        for value in (True, False, True):
            await service.ask("set", name="enable", value=str(value))
            assert (await service.ask("why", name="enable"))["value"] is value
        await service.ask("set", name="trip")
        before = await why("lamp", "--at", "now")
        assert cause(before, "trip")["event"]["user"].startswith("local:")
        edit_logic(site, "lamp := tripped", "lamp := NOT tripped")
        await service.ask("reload")
        await service.shows("lamp", False)
        after = await why("lamp")
        assert (after["value"], cause(after, "trip")["event"]) == (False, cause(before, "trip")["event"])
        Accounts(state).add("vera", UserRole.VIEWER, "only looking")
        monkeypatch.setenv("WAYSIDE_PASSWORD", "only looking")
        assert (await why("lamp", "--at", before["time"], "--user", "vera"))["value"] is True
        wrong = await service.cli("why", "lanp")
        assert (wrong.returncode, "Did you mean `lamp`?" in wrong.stderr) == (2, True)

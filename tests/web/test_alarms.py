"""Acknowledging and shelving, by the routes and in Chromium."""

import re

import pytest
from playwright.async_api import expect

from tests.service.alarming import answer, listed, write_hut
from tests.support import free_port
from tests.web.plant import MARKUP
from tests.web.served import Served, opened
from wayside.model.alarms import AlarmKind

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]


def served(tmp_path):
    hut = write_hut(tmp_path / "hut", settings=f'web: {{listen: "127.0.0.1:{free_port()}"}}')
    site = Served(hut, tmp_path / "state")
    answer(site.rig)
    return site


async def test_the_routes_need_an_operator_and_cover_only_what_was_seen(tmp_path):
    async with served(tmp_path) as site, site.client("operator") as client, site.client("viewer") as viewer:

        async def status(path, by=client, **body):
            return (await by.post(f"/api/{path}", json=body)).status

        answer(site.rig, flood=True)
        (row,) = (await (await viewer.get("/api/alarms")).json())["listed"]
        assert (row["name"], row["priority"], row["acknowledged"]) == ("tag:flood", "high", False)
        for path in ("ack", "shelve", "unshelve"):
            assert await status(path, viewer, name="flood") == 403
            assert await status(path, name="flood", stamp=0) == 409
            assert await status(path, name="fire") == 404
            assert await status(path, name=["flood"]) == 400
        for seconds in (0, 86401, "1", True, float("nan"), 10**400):
            assert await status("shelve", name="flood", seconds=seconds) == 400
        answer(site.rig)
        answer(site.rig, flood=True)
        assert await status("ack", name="flood", seen=row["serial"]) == 409
        assert await status("ack", seen=row["serial"]) == 200
        assert listed(site.rig) == {"tag:flood": (True, False, 2)}
        assert await status("ack") == 200
        assert listed(site.rig) == {"tag:flood": (True, True, 2)}


@pytest.mark.slow
async def test_an_operator_attends_to_alarms_by_keyboard_on_a_phone(tab, tmp_path):
    async with served(tmp_path) as site, opened(tab, site, "operator"):
        await tab.set_viewport_size({"width": 360, "height": 740})
        bar, flood = tab.locator("#annunciator"), tab.locator('#active [data-alarm="tag:flood"]')
        await expect(bar).to_be_hidden()
        for _ in range(2):
            answer(site.rig, flood=True)
            answer(site.rig)
        await expect(bar).to_contain_text("▲ HIGH ALARM ○ Cleared, UNACKNOWLEDGED, 2 times")
        await bar.press("Enter")
        raised = site.hub.alarm_list.find("flood").last // 10**6 + 1
        await expect(flood.locator("[data-why]")).to_have_attribute("data-why-at", str(raised))
        await expect(flood.get_by_role("link")).to_have_attribute("href", f"#panel?at={raised}")

        # Rows come above the one with the focus, and it moves above them again.
        acknowledge = flood.get_by_role("button", name="Acknowledge")
        await acknowledge.focus()
        site.hub.raise_alarm(AlarmKind.DEVICE_LOST, "other", MARKUP)
        await expect(tab.locator("#active li").first).to_contain_text(MARKUP)
        answer(site.rig, flood=True)
        await expect(tab.locator("#active li").first).to_contain_text("3 times")
        await expect(acknowledge).to_be_focused()
        await tab.keyboard.press("Enter")
        await expect(flood).to_contain_text("Acknowledged by operator")
        await expect(acknowledge).to_be_focused()

        for key in ("Tab", "Enter", "Tab", "x", "Enter"):
            await tab.keyboard.press(key)
        await expect(flood).to_contain_text(
            re.compile(r"SHELVED.*Shelved by operator until .*: x", re.DOTALL)
        )
        await expect(bar).to_contain_text("(and 1 shelved)")
        assert await tab.evaluate("document.documentElement.scrollWidth") <= 360
        await flood.get_by_role("button", name="Unshelve").click()
        await expect(flood).to_contain_text("UNACKNOWLEDGED")

        await tab.get_by_label("Comment").fill("seen")
        await tab.get_by_role("button", name="Acknowledge all").click()
        await expect(tab.locator("#active li")).to_contain_text([": seen", ": seen"])

        await tab.locator("#past li", has_text="tag:flood").first.get_by_role("link").click()
        await tab.get_by_role("link", name="Alarms", exact=True).click()
        await expect(tab.locator("#active li")).to_contain_text(["Water on the floor"])
        await expect(tab.get_by_role("button", name="Acknowledge")).to_have_count(0)
        await expect(tab.locator("main")).to_contain_text("Latest alarms, up to NOW")

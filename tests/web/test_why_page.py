"""The "why" dialog in real Chromium, against the real route."""

import asyncio
import re

import pytest
from playwright.async_api import expect

from tests.service.rig import OPERATOR
from tests.web.plant import MARKUP, write_plant
from tests.web.served import DESK, Served, opened
from tests.web.test_page import shipped
from tests.web.test_playback_page import mark, recorded

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]

PHONE = {"width": 360, "height": 740}
LEVER = """panel: {boards: [{title: Local, levers: [
  {label: Auto, command: auto, lamps: [{tag: pump, label: Running}]}]}]}"""


async def asks(tab, question):
    await expect(tab.get_by_role("dialog", name=question)).to_be_visible()


async def test_a_lamp_is_explained_by_keyboard_and_an_old_answer_says_so(tab, tmp_path):
    dialog, lamp = tab.locator("#why"), tab.locator('.indicator[data-tag="pump"]')
    async with Served(write_plant(tmp_path / "plant"), tmp_path / "state") as site:
        await site.hub.command("auto", True, OPERATOR)
        site.rig.set("low", False, good=False)
        site.rig.scan()
        async with opened(tab, site):
            await expect(lamp).to_have_accessible_name("pump: dark. Why? pump")
            await lamp.press("Space")
            await asks(tab, "Why is pump FALSE?")
            await expect(dialog.locator(".why-cause")).to_have_text([re.compile("^low is FALSE STALE")])
            await expect(dialog.locator(".why-cause .note")).to_have_text(MARKUP)
            await expect(dialog.locator(".why-step").first).to_contain_text("pump := low AND auto;")

            await dialog.get_by_role("button", name="Why? low").first.press("Enter")
            await asks(tab, "Why is low FALSE?")
            await dialog.get_by_role("button", name="Back").press("Enter")
            await asks(tab, "Why is pump FALSE?")

            site.set("low", True)
            site.rig.scan()
            await expect(dialog.get_by_role("status")).to_contain_text("OUT OF DATE: pump has changed")
            await dialog.get_by_role("button", name="Ask again").press("Enter")
            await asks(tab, "Why is pump TRUE?")
            await expect(dialog.locator(".why-cause", has_text="auto")).to_contain_text("sent by op")
            await expect(dialog.locator(".why-doubt")).to_be_empty()
            await tab.keyboard.press("Escape")
            await expect(lamp).to_be_focused()

            await tab.keyboard.press("Enter")
            await dialog.get_by_role("link", name="main.st:").first.press("Enter")
            await expect(tab.locator('.line[aria-current="location"]')).to_contain_text("pump := low")
            await expect(dialog).to_be_hidden()


@pytest.mark.slow
async def test_a_phone_gets_the_past_and_no_late_or_lost_answer_is_taken_for_current(tab, tmp_path):
    dialog = tab.locator("#why")
    async with Served(write_plant(tmp_path / "plant", layout=LEVER), tmp_path / "state") as site:
        site.set("low", True)
        site.rig.scan()
        before = await mark(site)
        async with opened(tab, site, "operator"):
            lamp = tab.locator(".lever .indicator")
            throw = await tab.get_by_role("button", name="Auto: On").bounding_box()
            await lamp.click()
            await tab.mouse.dblclick(throw["x"] + 5, throw["y"] + 5)
            await expect(dialog).to_be_hidden()
            await tab.set_viewport_size(PHONE)
            await lamp.click()
            await asks(tab, "Why is pump FALSE?")
            assert await dialog.bounding_box() == {"x": 0, "y": 0, **PHONE}
            assert not site.rig["auto"]
            await dialog.get_by_role("button", name="Close").click()
            await tab.get_by_role("button", name="Auto: On").click()
            await expect(lamp).to_have_accessible_name("Running: lit. Why? pump")
            await expect(dialog).to_be_hidden()

            await recorded(site)
            await tab.goto(f"{site.url}/#panel?at={before}")
            await expect(lamp).to_have_accessible_name("Running: dark. Why? pump")
            await lamp.click()
            await asks(tab, "Why is pump FALSE?")
            await expect(dialog.locator(".why-moment")).to_contain_text("PAST")

            site.rig.condition("device.rack.lost", "rack is lost")
            site.silence("rack", True)
            site.rig.scan()
            await tab.goto(f"{site.url}/#alarms")
            await tab.locator("main li", has_text="UNACKNOWLEDGED").get_by_text("rack is lost").click()
            await asks(tab, "Why is the alarm device_lost:rack on?")
            site.rig.condition("device.rack.lost", "rack is back", active=False)
            site.silence("rack", False)
            site.rig.scan()
            await expect(dialog.get_by_role("status")).to_contain_text("OUT OF DATE: the alarm")

            await tab.goto(f"{site.url}/#tags")
            held = asyncio.Queue()
            await tab.route("**/api/why?name=depth", held.put_nowait, times=1)
            await tab.locator('tr[data-tag="depth"] code').click()
            await expect(dialog).to_contain_text("Working it out")
            await tab.keyboard.press("Escape")
            await expect(tab.get_by_role("button", name="Why? depth")).to_be_focused()
            await tab.get_by_role("button", name="Why? pump").click()
            await asks(tab, "Why is pump TRUE?")
            async with tab.expect_event("requestfinished", lambda request: "name=depth" in request.url):
                await (await held.get()).continue_()

            await site.stop()
            await expect(dialog.get_by_role("status")).to_contain_text("NOT LIVE")
            await asks(tab, "Why is pump TRUE?")
            await dialog.get_by_role("button", name="Ask again").click()
            await expect(dialog.get_by_role("alert")).to_have_text("No answer. The runtime did not answer.")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "size", "symbols"),
    [
        (
            "jackson",
            PHONE,
            {
                ".crossing > .state": "us127_xr",
                ".crossing > .bulb": "us127_lamp_a",
                ".barrier .phase": "north_motor",
                '.bulb[data-tag="south_green"]': "south_green",
                '.circuit[data-tag="eb_west_tr"] circle': "eb_west_tr",
            },
        ),
        (
            "joliet",
            DESK,
            {
                ".signal .aspect": "signal_1_proceed",
                ".signal .bulb": "signal_1_top_red",
                ".switch .lie": "switch_6_to_reverse",
                ".span .tower": "uv",
            },
        ),
    ],
)
async def test_each_symbol_asks_about_its_output_and_the_diagram_is_one_tab_stop(
    tab, tmp_path, name, size, symbols
):
    async with shipped(name, tmp_path) as site:
        site.advance(1)
        async with opened(tab, site):
            await tab.set_viewport_size(size)
            await tab.reload()
            for selector, tag in symbols.items():
                await tab.locator(f".strip {selector}").first.click()
                await asks(tab, f"Why is {tag} {str(site.get(tag)).upper()}?")
                await tab.keyboard.press("Escape")
                await expect(tab.locator(":focus")).to_have_attribute("data-why", tag)

            buttons = tab.locator('.diagram [role="button"]')
            await tab.keyboard.press("Home")
            await tab.keyboard.press("ArrowRight")
            await expect(buttons.nth(1)).to_be_focused()
            await expect(buttons.nth(1)).to_have_css("outline-style", "solid")
            await tab.keyboard.press("ArrowDown")
            lower = await tab.locator(":focus").bounding_box()
            assert lower["y"] > (await buttons.nth(1).bounding_box())["y"]
            await tab.keyboard.press("Tab")
            await expect(tab.locator(".diagram :focus")).to_have_count(0)

            box = await buttons.first.bounding_box()
            await tab.mouse.click(box["x"] + 5, box["y"] - 6)
            await asks(tab, f"Why is {await buttons.first.get_attribute('data-why')} TRUE?")

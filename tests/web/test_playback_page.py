"""Playback in real Chromium."""

import re
import time

import pytest
from playwright.async_api import expect

from tests.service.rig import ENGINEER, OPERATOR
from tests.service.tank import edit
from tests.support import until
from tests.web.plant import HELD_BUTTON, write_plant
from tests.web.served import Served, opened
from wayside.text.durations import MILLISECOND

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]

# What a frame could paint: whether the page is marked as the past, and what it shows for `auto`.
WATCH_THE_PAGE = """() => {
  window.seen = new Set();
  new MutationObserver(() => seen.add(
    `${document.body.dataset.link} ${document.querySelector('[data-tag="auto"] .value')?.textContent}`,
  )).observe(document.body, { subtree: true, childList: true, attributes: true });
}"""


def now():
    return time.time_ns() // MILLISECOND


async def mark(site):
    """A moment after all that has happened, and before whatever happens next."""
    moment = now()
    await until(lambda: now() > moment)
    site.rig.scan()
    return moment


async def recorded(site):
    """Waits until the recorder has written a scan later than every mark."""
    moment = await mark(site)
    site.set("depth", site.get("depth") + 1)
    site.rig.scan()

    async def written():
        async with site.client() as client:
            frame = await (await client.get("/api/playback", params={"at": moment})).json()
        return frame["last"] > moment

    await until(written)


def value(tab, name):
    return tab.locator(f'tr[data-tag="{name}"] .value')


@pytest.mark.slow
async def test_a_moment_is_shown_stepped_and_kept_and_never_taken_for_live(tab, tmp_path):
    async with Served(write_plant(tmp_path / "plant"), tmp_path / "state") as site:
        site.rig.scan()
        before = await mark(site)
        await site.hub.command("auto", True, OPERATOR)
        await recorded(site)
        async with opened(tab, site):
            await tab.goto(f"{site.url}/#health?at={before}")
            await expect(tab.locator("#playback")).to_contain_text("PLAYBACK")
            await expect(tab).to_have_title(re.compile("^PLAYBACK"))
            await expect(tab.locator("main")).to_contain_text("are not recorded")
            await tab.get_by_role("link", name="Tags").click()
            await expect(tab).to_have_url(f"{site.url}/#tags?at={before}")
            await expect(value(tab, "auto")).to_have_text("FALSE")

            await tab.keyboard.press("l")
            await expect(tab.locator("#playback-news")).to_have_text("Changed: auto TRUE by op")
            await expect(value(tab, "auto")).to_have_text("TRUE")
            await tab.goto(f"{site.url}/#tags?at=5000")
            await expect(tab.locator("#playback-news")).to_contain_text("UNKNOWN. The recording begins")
            await expect(value(tab, "auto")).to_have_text("?")
            await tab.goto(f"{site.url}/#tags?at={before}")
            await expect(value(tab, "auto")).to_have_text("FALSE")

            site.rig.condition("device.rack.lost", "rack is lost")
            site.rig.scan()
            await expect(tab.locator("#annunciator")).to_contain_text(re.compile("NOW.*rack is lost"))
            await expect(tab.locator("#playback-state")).to_have_text("was in RUN, no alarm")

            await tab.evaluate(WATCH_THE_PAGE)
            await tab.get_by_role("button", name="Back to live").click()
            await expect(value(tab, "auto")).to_have_text("TRUE")
            assert "live FALSE" not in await tab.evaluate("[...seen]")
            await tab.go_back()
            await expect(value(tab, "auto")).to_have_text("FALSE")


async def test_nothing_is_sent_from_the_past_and_a_held_button_is_let_go(tab, tmp_path):
    async with Served(write_plant(tmp_path / "plant", layout=HELD_BUTTON), tmp_path / "state") as site:
        moment = await mark(site)
        await recorded(site)
        async with opened(tab, site, "operator"):
            await tab.get_by_role("button", name="Jog").focus()
            await tab.keyboard.down(" ")
            await until(lambda: site.get("jog"))
            await tab.evaluate(f"location.hash = '#panel?at={moment}'")
            # Logic time stands still, so the hold's lease cannot be what ends it.
            await until(lambda: not site.get("jog"))
            await tab.keyboard.up(" ")
            await expect(tab.locator("#playback-state")).to_contain_text("was in RUN")
            await expect(tab.locator(".boards fieldset :is(button, input):enabled")).to_have_count(0)

            def note(request):
                posts.extend([request.url] * (request.method == "POST"))

            posts = []
            tab.on("request", note)
            await tab.evaluate("document.querySelector('.boards fieldset').disabled = false")
            await tab.get_by_role("button", name="Jog").dispatch_event("pointerdown", {"button": 0})
            await expect(tab.locator("#notice")).to_contain_text("Not sent: this is playback")
            refusal = await tab.evaluate(
                "import('./static/api.js').then(({ post }) => post('any')).catch(({ message }) => message)"
            )
            tab.remove_listener("request", note)
            assert ("playback" in refusal, posts) == (True, [])


@pytest.mark.slow
async def test_an_alarm_is_chosen_and_played_through_a_reload_on_a_phone(tab, tmp_path):
    folder = write_plant(tmp_path / "plant")
    async with Served(folder, tmp_path / "state") as site:
        site.rig.condition("device.rack.lost", "<b>rack</b> is lost")
        site.rig.scan()
        await mark(site)
        edit(folder / "main.st", "stops(step := FALSE);", "stops(step := low); (* newer *)")
        await site.hub.reload(ENGINEER)
        await recorded(site)
        async with opened(tab, site):
            await tab.set_viewport_size({"width": 360, "height": 640})
            await tab.get_by_role("link", name="Logic").click()
            await expect(tab.locator("main")).to_contain_text("newer")
            await tab.get_by_role("button", name="Playback").click()
            await tab.get_by_role("button", name="Alarms ▾").click()
            await tab.locator("#playback-lists").get_by_role("button", name="<b>rack</b> is lost").click()
            await expect(tab.locator("#playback-logic")).to_be_visible()
            await expect(tab.locator("main")).to_contain_text("stops(step := FALSE);")
            await tab.evaluate("scrollTo(0, 5000)")
            await expect(tab.locator("#playback-time")).to_be_in_viewport(ratio=1)
            assert await tab.locator("#playback").evaluate("bar => bar.scrollWidth") <= 360

            await tab.get_by_role("button", name="Play", exact=True).click()
            await expect(tab.locator("#playback-news")).to_contain_text("Nothing later is recorded.")
            await expect(tab.locator("main")).to_contain_text("newer")
            await expect(tab.locator("#playback-logic")).to_be_hidden()
            await site.stop()
            await expect(tab.locator("#link")).to_contain_text("NOW: NO LINK")

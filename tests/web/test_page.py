"""The page in real Chromium. One browser serves every test, and no test may leave a script error behind."""

import asyncio
import re
from contextlib import suppress

import pytest
from playwright.async_api import expect

from tests.rail.analogue import write_mill
from tests.service.rig import ENGINEER
from tests.service.running import on_free_ports
from tests.service.tank import edit
from tests.support import until
from tests.web.plant import HELD_BUTTON, MARKUP, write_plant
from tests.web.served import DESK, PASSWORD, Served, opened
from wayside.model.status import DeviceStatus
from wayside.service.server.file_watch import FileWatch
from wayside.web import live

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]

TABLET = {"width": 820, "height": 1100}

OVERLAPPING_LABELS = """() => {
  const labels = ".strip :is(.name, .state, .aspect, .lie, .track-name, .ends text, .reading, .caption)";
  const boxes = [...document.querySelectorAll(labels)]
    .map((label) => [label.textContent, label.getBoundingClientRect()]);
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
  return boxes.flatMap(([text, box], n) =>
    boxes.slice(0, n).filter(([, other]) => meet(box, other)).map(([other]) => [text, other]));
}"""


async def press(page, button):
    """Click until the runtime takes it: on a busy machine the page may rightly be not live for a moment."""

    async def taken():
        with suppress(TimeoutError):
            answer = asyncio.create_task(
                page.wait_for_event("response", lambda r: r.request.method == "POST")
            )
            await button.click()
            return (await asyncio.wait_for(answer, 5)).status != 409

    await until(taken, 60)


async def shows(page, selector, word, key="state"):
    await expect(page.locator(selector).first).to_have_attribute(f"data-{key}", word)


async def reads_well(page, site):
    """At both widths, everything in the layout is drawn, and no label lies over another or off the page."""
    layout = site.hub.site.layout
    for size in (TABLET, DESK):
        await page.set_viewport_size(size)
        await page.evaluate(
            "new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))"
        )
        await expect(page.locator('.strip .circuit[data-state="unknown"]')).to_have_count(0)
        drawn = await page.locator(".strip .circuit").evaluate_all(
            "all => all.map((each) => each.dataset.tag)"
        )
        assert set(drawn) == {tag for track in layout.tracks.values() for tag in track.circuits}
        for kind, things in [
            ("crossing", layout.crossings),
            (
                "signal",
                {(it.track, it.at, it.facing) for it in (*layout.signals.values(), *layout.panel.repeaters)},
            ),
            ("switch", layout.switches),
            ("derail", layout.derails),
            ("span", layout.spans),
        ]:
            assert await page.locator(f".strip .{kind}").count() == len(things)
        assert await page.evaluate(OVERLAPPING_LABELS) == []
        assert await page.evaluate("document.documentElement.scrollWidth") <= size["width"]


def shipped(name, tmp_path):
    return Served(on_free_ports(name, tmp_path / name), tmp_path / "state", demo=True)


async def test_a_train_sent_from_the_page_works_the_flashers_and_barriers(tab, tmp_path):
    async with shipped("jackson", tmp_path) as site:
        site.advance(30)
        async with opened(tab, site):
            await shows(tab, ".crossing", "open")
            await tab.get_by_role("button", name="Send a train").click()
            await tab.get_by_label("User").fill("operator")
            await tab.get_by_label("Password").fill("a guess")
            await tab.keyboard.press("Enter")
            await expect(tab.locator("#login-error")).to_have_text("wrong name or password")
            await tab.get_by_label("Password").fill(PASSWORD)
            await tab.keyboard.press("Enter")
            await expect(tab.locator("#login")).to_be_hidden()
            await tab.locator('[data-action="train"] [name="track"]').select_option("eb")
            await press(tab, tab.get_by_role("button", name="Send a train"))
            site.advance(20)
            await shows(tab, '.circuit[data-tag="eb_west_tr"]', "occupied")
            await shows(tab, '.circuit[data-tag="eb_east_tr"]', "clear")
            await shows(tab, ".crossing", "warning")
            await shows(tab, ".barrier", "up")
            await shows(tab, '.bulb[data-tag="north_red"]', "lit")
            await expect(tab.locator(".train")).to_contain_text("60 mph")
            await reads_well(tab, site)

            while not site.rig["us127_xr"]:
                site.advance(0.5)
            await shows(tab, ".crossing", "not down")

            site.rig.set("eb_east_tr", False, good=False)
            site.rig.scan()
            await shows(tab, '.circuit[data-tag="eb_east_tr"]', "unknown")
            site.report(devices={"rack": DeviceStatus("rack", ok=False)})
            await shows(tab, '.bulb[data-tag="north_red"]', "unknown")


async def test_a_watchman_works_his_panel(tab, tmp_path):
    async with shipped("gary", tmp_path) as site:
        site.advance(0.5)
        async with opened(tab, site, "operator"):
            await tab.get_by_role("tab", name="Tolleston").click()
            await press(tab, tab.get_by_role("button", name=re.compile("^Ninth.*: Down")))
            await shows(tab, '.lever[data-lever^="Ninth"]', "Down", "position")
            assert site.rig["tolleston_ninth_lower"] is True
            await expect(tab.locator('.crossing[data-name="ninth"] .state')).to_have_text(
                re.compile("warning|down")
            )
            await press(tab, tab.locator('[data-command="tolleston_ninth_eb_raise"]'))
            await until(lambda: site.rig["refusal"])
            await expect(tab.locator(".refusal:visible")).to_contain_text(site.rig["refusal"])
            await reads_well(tab, site)


async def test_a_refused_lever_stays_put_and_says_why(tab, tmp_path):
    async with shipped("joliet", tmp_path) as site:
        site.advance(12)
        async with opened(tab, site, "operator"):
            await press(tab, tab.get_by_role("button", name="1: R", exact=True))
            await until(lambda: site.rig["refusal"])
            await expect(tab.locator(".refusal").first).to_contain_text(site.rig["refusal"])
            await shows(tab, '.lever[data-lever="1"]', "N", "position")
            await shows(tab, '.signal[data-name="signal_1"]', "stop")

            await shows(tab, '.switch[data-name="switch_6"]', "normal")
            await press(tab, tab.get_by_role("button", name="6: R", exact=True))
            site.advance(1)
            await shows(tab, '.switch[data-name="switch_6"]', "moving")
            site.advance(4)
            await shows(tab, '.switch[data-name="switch_6"]', "reverse")
            await shows(tab, '.lever[data-lever="6"]', "R", "position")
            await expect(tab.locator(".refusal").first).to_be_empty()
            await reads_well(tab, site)


@pytest.mark.parametrize(("name", "word"), [("wheaton", "west st"), ("demopolis", "span up")])
async def test_the_other_shipped_sites_read_well(tab, tmp_path, name, word):
    async with shipped(name, tmp_path) as site:
        site.advance(0.2)
        async with opened(tab, site):
            await expect(tab.locator(".strip .name").first).to_have_text(word, ignore_case=True)
            await reads_well(tab, site)


async def test_a_bare_layout_is_drawn_from_the_few_tags_that_it_has(tab, tmp_path):
    layout = "tracks: {1: {speed: {east: 80km/h}, circuits: {low: [-1km, 20m]}}}\n"
    layout += "panel: {repeaters: [{label: Home, track: 1, at: -300m, facing: east, at_stop: auto}]}\n"
    folder = write_plant(tmp_path / "plant", layout=layout + "crossings: {mill: {road: [-5m, 5m]}}")
    edit(folder / "map.yaml", "outputs:", "outputs:\n  mill_xr: {device: rack, coil: 1}")
    async with Served(folder, tmp_path / "state") as site, opened(tab, site):
        site.set("low", False)
        site.rig.scan()
        await shows(tab, '.circuit[data-tag="low"]', "occupied")
        await shows(tab, ".crossing .bulb", "lit")
        await expect(tab.locator(".signal .aspect")).to_have_text("Home: proceed")
        await site.hub.command("auto", True, ENGINEER)
        await shows(tab, ".signal", "stop")
        await expect(tab.locator(".ends")).to_contain_text("-1,000 m")
        await reads_well(tab, site)


@pytest.mark.slow
async def test_a_present_day_crossing_is_drawn_from_its_tags_alone(tab, tmp_path):
    west, east = (f'.approach[data-tag="{side}_ez"]' for side in ("west", "east"))
    async with Served(write_mill(tmp_path / "mill"), tmp_path / "state") as site, opened(tab, site):
        true = ("island_tr", "mill_north_gate_down", "mill_north_exit_gate_up", "mill_south_exit_gate_down")
        for tag, value in (dict.fromkeys(true, True) | {"west_ez": 50.0, "east_ez": 99.96875}).items():
            site.set(tag, value)
        for tag in ("mill_south_gate_up", "mill_south_gate_down", "mill_north_gate_up", "mill_vehicle_clear"):
            site.set(tag, False)
        for tag in ("mill_north_exit_gate_down", "mill_south_exit_gate_up", "mill_signal_healthy"):
            site.set(tag, False)
        site.rig.scan()
        await expect(tab.locator(f"{west} .reading")).to_have_text("EZ 50.0 · wheel at -520 m")
        await shows(tab, east, "clear")
        gates = await tab.locator(".gate").evaluate_all("all => all.map((each) => each.dataset.state)")
        assert gates == ["down", "moving", "up", "down"]
        await shows(tab, ".crossing", "warning")
        await shows(tab, ".loops", "vehicle")
        await expect(tab.locator(".traffic-signal")).to_have_text("traffic signal: called, not healthy")
        await reads_well(tab, site)

        site.set("mill_south_gate_down", True)
        site.rig.scan()
        await expect(tab.locator(".crossing > .state")).to_have_text("entrances down")

        site.rig.set("west_ez", 100.0, good=False)
        site.set("east_ez", 110.5)
        site.rig.scan()
        await expect(tab.locator(".reading")).to_have_text(["EZ ? · STALE", "EZ 110.5 · OUT OF RANGE"])
        await expect(tab.locator('.strip .approach[data-state="failed"]')).to_have_count(2)

        # An approach is drawn from 0 to 100 at least, so that its noise does not fill the plot.
        await tab.goto(f"{site.url}/#chart?tag=east_ez")
        await expect(tab.locator(".value-tick")).to_have_text([str(n) for n in range(0, 121, 20)])


async def test_a_diagram_whose_styles_were_lost_on_the_way_is_fetched_again(tab, tmp_path):
    lost = []

    async def lose(route):
        lost.append(route)
        await route.abort()

    await tab.route("**/diagram.css", lose, times=1)
    async with shipped("jackson", tmp_path) as site, opened(tab, site):
        await expect(tab.locator(".strip .circuit .doubt").first).to_be_attached()
        await expect(tab.locator(".strip").first).to_have_css("display", "block")
    assert len(lost) == 1


async def test_a_site_with_no_layout_gets_every_view_and_its_text_stays_text(tab, tmp_path):
    async def visit(view):
        assert await tab.locator("body img, body script, main b").count() == 0
        await tab.get_by_role("link", name=view, exact=True).click()

    folder = write_plant(tmp_path / "plant")
    async with Served(folder, tmp_path / "state") as site, opened(tab, site, "operator"):
        site.set("low", True)
        site.rig.condition("device.rack.lost", MARKUP)
        site.rig.scan()
        site.report(devices={"rack": DeviceStatus("rack", False, MARKUP, 9, 2)})
        await expect(tab.locator("h1")).to_have_text(MARKUP)
        fetched = await tab.evaluate("performance.getEntriesByType('resource').map(({ name }) => name)")
        assert any("boards.js" in name for name in fetched) and not any("diagram" in name for name in fetched)
        await shows(tab, '[data-tag="low"] .lamp', "lit")
        await press(tab, tab.get_by_role("button", name="valve: R"))
        await expect(tab.locator(".refusal")).to_contain_text("<b>The tank is low</b>")
        await press(tab, tab.get_by_role("button", name="start", exact=True))
        await tab.get_by_role("textbox", name="setpoint").fill("11")
        await press(tab, tab.locator('[data-command="setpoint"] button'))
        await expect(tab.locator("#notice")).to_contain_text("must be at most 10")

        await visit("Tags")
        await expect(tab.locator('tr[data-tag="low"]')).to_contain_text(MARKUP)
        await tab.get_by_label("Search").fill("wet well")
        await expect(tab.locator("tbody tr")).to_have_text([re.compile("^depth0.0 mstale")])

        await visit("Logic")
        await expect(tab.locator('[data-tag="main.starts.total"]').first).to_have_text("total 1")
        await tab.get_by_label("Values of COUNTER in").select_option("main.stops")
        await expect(tab.locator('[data-tag="main.stops.total"]').first).to_have_text("total 0")
        edit(folder / "main.st", "share := 100", "share := 700")
        await site.hub.reload(ENGINEER)
        site.rig.scan()
        await expect(tab.locator(".line", has_text="share := 700")).to_contain_text("share 700")

        await visit("Trends")
        await expect(tab.locator('.trace[data-tag="start"] .area')).to_have_attribute(
            "d", re.compile("^M[^M]+$")
        )
        await tab.get_by_role("button", name="Remove low").click()
        await tab.get_by_label("Add a tag").fill("onerror")
        await expect(tab.locator(".found")).to_contain_text(MARKUP)

        await visit("Alarms")
        await site.hub.force("pump", True, ENGINEER)
        await expect(tab.locator("#active")).to_contain_text(MARKUP)
        await expect(tab.locator("#forces")).to_contain_text("pumpTRUEeng")
        await expect(tab.locator("#past")).to_contain_text(MARKUP)

        await visit("Health")
        await expect(tab.locator('[data-device="rack"]')).to_contain_text("LOST")
        await expect(tab.locator(".facts")).to_contain_text(site.hub.site.checksum)
        await expect(tab.locator(".facts")).to_contain_text(f"% of the period)Engine{site.hub.image.engine}")

        await visit("Panel")
        await shows(tab, '.lever[data-lever="valve"]', "N", "position")
        await tab.get_by_role("textbox", name="divisor").fill("0")
        await press(tab, tab.locator('[data-command="divisor"] button'))
        await expect(tab.locator("#fault")).to_contain_text("main.st:22")
        await expect(tab.locator("#state")).to_have_text("FAULT")
        await shows(tab, '.lever[data-lever="valve"]', "?", "position")
        await expect(tab.locator(".refusal")).to_have_text("")


async def test_the_page_shows_while_the_files_on_disk_differ(tab, tmp_path):
    folder = write_plant(tmp_path / "plant")
    async with Served(folder, tmp_path / "state") as site, opened(tab, site):
        mark, watch = tab.get_by_role("link", name="FILES ON DISK DIFFER"), FileWatch(site.hub)
        await watch.look()
        await expect(mark).to_be_hidden()
        text = (folder / "main.st").read_text()
        (folder / "main.st").write_text(f"{text}(* edited *)")
        await watch.look()
        await mark.click()
        await expect(tab.locator("main")).to_contain_text("differ from what runs: main.st")
        (folder / "main.st").write_text(text)
        await watch.look()
        await expect(mark).to_be_hidden()


async def test_frames_that_sat_in_a_queue_are_not_taken_as_live(tab, tmp_path, monkeypatch):
    async with Served(write_plant(tmp_path / "plant"), tmp_path / "state") as site, opened(tab, site):
        # Frames go on coming at the usual rate, but each was made further in the past than the one before.
        began, now = live.stamp(), live.stamp
        frame = live.Feed.frame
        monkeypatch.setattr(
            live.Feed,
            "frame",
            lambda *call: (made := frame(*call)) and made | {"stamp": made["stamp"] - 10 * (now() - began)},
        )
        await expect(tab.locator("#link")).to_contain_text("The link is too slow")


async def test_a_private_panel_asks_for_a_login_and_goes_dark_on_logging_out(tab, tmp_path):
    async with Served(write_plant(tmp_path / "plant", "anonymous: false"), tmp_path / "state") as site:
        await tab.goto(site.url)
        await tab.get_by_label("User").fill("viewer")
        await tab.get_by_label("Password").fill(PASSWORD)
        await tab.keyboard.press("Enter")
        await shows(tab, '[data-tag="pump"] .lamp', "dark")
        await tab.get_by_role("button", name="Log out viewer").click()
        await expect(tab.locator("#link")).to_contain_text("This panel needs a login")
        await shows(tab, '[data-tag="pump"] .lamp', "unknown")


class Cable:
    """A loopback relay that can stop carrying, without closing anything, as a pulled cable does."""

    def __init__(self, port):
        self.port, self.whole = port, asyncio.Event()
        self.whole.set()

    async def __call__(self, reader, writer):
        with suppress(OSError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self.port)
            await asyncio.gather(self._carry(reader, far_writer), self._carry(far_reader, writer))
        writer.close()

    async def _carry(self, reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                await self.whole.wait()
                writer.write(data)
        writer.close()


@pytest.mark.slow
async def test_a_page_that_is_not_live_says_so_and_shows_no_old_state(tab, tmp_path):
    async def lost(why):
        await expect(tab.locator("#link")).to_contain_text(re.compile(f"NOT LIVE. .*({why})"))
        await shows(tab, '[data-tag="low"] .lamp', "unknown")
        await expect(tab.locator("#state")).to_have_text("NO LINK")
        await expect(jog).to_be_disabled()

    async def back():
        await shows(tab, '[data-tag="low"] .lamp', "lit")
        await expect(tab.locator("#link")).to_be_hidden()

    jog = tab.get_by_role("button", name="Jog", exact=True)
    async with Served(write_plant(tmp_path / "plant", layout=HELD_BUTTON), tmp_path / "state") as site:
        site.set("low", True)
        site.rig.scan()
        cable = Cable(site.port)
        relay = await asyncio.start_server(cable, "127.0.0.1", 0)
        async with opened(tab, site, "operator", f"http://127.0.0.1:{relay.sockets[0].getsockname()[1]}"):
            await back()
            await jog.hover()

            async def held():
                if not site.rig["jog"]:
                    await tab.mouse.up()
                    await tab.mouse.down()
                    await asyncio.sleep(0.2)
                return site.rig["jog"]

            await until(held)
            cable.whole.clear()
            await lost("silent")
            site.rig.advance(1.5)
            assert not site.rig["jog"]
            await tab.mouse.up()
            cable.whole.set()
            await back()

            site.reporting = False
            await lost("scan process is not reporting")
            site.reporting = True
            await back()

            await site.stop()
            await lost("cannot be reached")
            await site.start()
            await back()
            await expect(tab.locator("#account")).to_have_text("Log in")
        relay.close()

"""The trend routes, and the Trends view in Chromium, over a recording of a quarter of an hour last night."""

import asyncio
import math
import re
import threading
from datetime import UTC, datetime

import pytest
import pytest_asyncio
from playwright.async_api import expect

from tests.recorder.trends.written import Written
from tests.support import until
from tests.web.plant import write_plant
from tests.web.served import Served, opened
from wayside.lang.ir import Role, Variable
from wayside.lang.types import BOOL, INT, LREAL, REAL, STRING, TIME, ULINT, Kind, Scalar
from wayside.model.records import Reason
from wayside.site import load_site
from wayside.text.durations import MILLISECOND, SECOND
from wayside.web import trends

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]

START = int(datetime(2020, 2, 28, 23, 55, tzinfo=UTC).timestamp()) * 1000
END = START + 900_000
COLOUR = Scalar("Colour", Kind.ENUM, 16, 0, 1, members=(("Red", 0), ("Green", 1)))
TAGS = (
    Variable("depth", REAL, 0.0, Role.INPUT),
    Variable("pump", BOOL, False, Role.OUTPUT),
    Variable("total", ULINT, 2**64 - 1, Role.OUTPUT),
    Variable("delay", TIME, 1500 * MILLISECOND, Role.COMMAND),
    Variable("aspect", COLOUR, 1, Role.OUTPUT),
    Variable("word", STRING, "<b>", Role.OUTPUT),
    Variable("huge", LREAL, -1.7e308, Role.OUTPUT),
    Variable("auto", INT, 7, Role.COMMAND),
)
#: The milliseconds from START, then the values, qualities and forces of that scan.
SCANS = (
    (0, {"depth": 4.0}, {"depth": True}),
    (100_000, {"depth": 9.7, "pump": True}),
    (100_010, {"depth": 4.5, "pump": False}),
    (300_000, {"depth": 0.0}, {"depth": False}),
    (500_000, {"depth": 5.0, "huge": 1.7e308}, {"depth": True}),
    (600_000, {"huge": math.nan}, {}, {"depth": 6.0}),
    (700_000, {}, {}, {"depth": None}, True),
)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def site(tmp_path_factory):
    folder = write_plant(tmp_path_factory.mktemp("plant"))
    with Written(folder / "state", load_site(folder), START * MILLISECOND) as written:
        written.checkpoint(Reason.START, TAGS)
        for time, *scan in SCANS:
            written.utc = (START + time) * MILLISECOND
            written.scan(*scan)
        written.utc = START * MILLISECOND + 800 * SECOND
        written.end(stopped=True)
    async with Served(folder, folder / "state") as served:
        yield served


async def ask(site, path, status=200):
    async with site.client() as client:
        reply = await client.get(f"/api/{path}")
        assert reply.status == status
        return await reply.json()


def stretches(found):
    return [(start - START, end - START, why) for start, end, why in found["stretches"]]


async def test_a_spike_is_kept_and_a_stale_value_is_no_reading(site):
    found = await ask(site, f"trends?tag=Depth&tag=pump&since={START - 60_000}&until={END}&columns=16")
    depth, pump = found["series"]
    assert (found["column"], found["extent"][0], found["before"], depth["unit"]) == (60_000, START, None, "m")
    assert [[point[0] - START, point[1] - START, *point[2:]] for point in depth["points"]] == [
        [0, 100_000, 1, ["4.0", 4]],
        [
            100_000,
            300_000,
            2,
            ["9.7", pytest.approx(9.7)],
            ["4.5", 4.5],
            ["9.7", pytest.approx(9.7)],
            ["4.5", 4.5],
        ],
        [500_000, 600_000, 1, ["5.0", 5]],
        [600_000, 700_000, 1, ["6.0", 6]],
        [700_000, 800_000, 1, ["5.0", 5]],
    ]
    assert pump["points"][1][2:] == [2, [True, 1], [False, 0], [True, 1], [False, 0]]
    assert stretches(depth) == [(300_000, 500_000, "stale"), (600_000, 700_000, "forced")]
    assert stretches(pump) == [(700_000, 800_000, "halted")]
    assert stretches(found) == [(-60_000, 0, "unrecorded"), (800_000, 900_000, "stopped")]
    history = await ask(site, f"history?tag=depth&seconds=900&until={END}")
    assert history["series"][0]["stale"] == [[START + 300_000, START + 500_000]]


async def test_a_tag_that_the_logic_no_longer_has_keeps_its_type(site):
    names = "&".join(f"tag={name}" for name in ("total", "delay", "aspect", "word", "auto", "low"))
    *old, low = (await ask(site, f"trends?{names}&since={START}&until={END}"))["series"]
    assert [(it["form"], it["unit"], it["retired"], it["points"][0][3]) for it in old] == [
        ("number", "", True, ["18446744073709551615", 2.0**64]),
        ("number", "s", True, ["T#1s500ms", 1.5]),
        ("text", "", True, ["Green", None]),
        ("text", "", True, ["<b>", None]),
        ("boolean", "", False, ["7", 7]),
    ]
    assert (low["points"], stretches(low)) == ([], [(0, 800_000, "absent")])


async def test_a_bad_request_is_told_why(site):
    assert "Did you mean `depth`?" in (await ask(site, "trends?tag=dept", 404))["error"]
    for query in ("since=5&until=5", "columns=0", "before=x", "until=-1", "&".join(["tag=low"] * 25)):
        await ask(site, f"trends?{query}", 400)


async def test_requests_do_not_pile_up_and_an_abandoned_one_is_not_read(site, monkeypatch):
    go, read, read_trends = threading.Event(), [], trends.read_trends
    monkeypatch.setattr(
        trends, "read_trends", lambda *given: (read.append(go.wait(60)), read_trends(*given))[1]
    )
    async with site.client() as client:
        requests = [asyncio.ensure_future(client.get("/api/trends")) for _ in range(13)]
        done, waiting = await asyncio.wait(requests, return_when=asyncio.FIRST_COMPLETED)
        assert [it.result().status for it in done] == [503]
        for request in waiting:
            request.cancel()
        await asyncio.wait(waiting)
    await ask(site, "status")
    go.set()

    async def answered():
        async with site.client() as client:
            return (await client.get("/api/trends")).status == 200

    await until(answered)
    assert len(read) == 2


async def show(tab, site, tags, span=f"from={START}&to={END}"):
    await tab.goto(f"{site.url}/#chart?{span}&{'&'.join(f'tag={tag}' for tag in tags)}")
    await expect(tab.locator('.plots[aria-busy="false"] .trace')).to_have_count(len(tags))


async def place(tab, time):
    """Where that many milliseconds from START are drawn, in the whole span."""
    box = await tab.locator(".plot:has(.trace) > svg").first.bounding_box()
    return box["x"] + 44 + (box["width"] - 50) * time / (END - START), box["y"] + 15


async def test_the_page_draws_axes_peaks_and_gaps_and_zooms(tab, site):
    async with opened(tab, site):
        await show(tab, site, ["depth", "pump"])
        await expect(tab.locator(".number :is(.value-tick, .unit)")).to_have_text(
            [*map(str, range(4, 11)), "m"]
        )
        await expect(tab.locator(".time-axis").first).to_contain_text(
            re.compile("2020-02-28.*00:002020-02-29")
        )
        await expect(tab.locator(".number .stretch text")).to_have_text(["STOPPED", "FORCED", "STALE"])
        for time, words in (
            (50_000, ["4.0 m", "FALSE"]),
            (400_000, ["STALE", "FALSE"]),
            (750_000, ["5.0 m", "FAULT"]),
        ):
            await tab.mouse.move(*await place(tab, time))
            await expect(tab.locator(".reads")).to_have_text(words)

        await tab.locator(".plots").focus()
        for key in ("Escape", "n"):
            await tab.keyboard.press(key)
        await expect(tab.locator(".reads")).to_have_text(["4.0 to 9.7 m", "FALSE to TRUE"])
        link = tab.get_by_role("link", name="Play back from here")
        await expect(link).to_have_attribute("href", f"#panel?at={START + 100_000}")
        for _ in range(9):
            await tab.keyboard.press("+")
        await expect(tab.locator(".reads")).to_have_text(["9.7 m", "TRUE"])
        await expect(tab).to_have_url(
            re.compile(rf"#chart\?tag=depth&tag=pump&from={(START + 99_000) // 1000}")
        )

        await show(tab, site, ["depth"])
        await tab.mouse.move(*await place(tab, 290_500))
        await tab.mouse.down()
        await tab.mouse.move(*await place(tab, 550_500))
        await tab.mouse.up()
        await expect(tab.get_by_label("From (UTC)")).to_have_value(re.compile("2020-02-28 23:59:(49|50|51)"))
        await tab.get_by_label("To (UTC)").fill("2020-02-30")
        await tab.keyboard.press("Enter")
        await expect(tab.locator("#notice")).to_contain_text("Write each time like")


@pytest.mark.slow
async def test_every_type_fits_a_phone_and_the_view_follows_the_present(tab, site, monkeypatch):
    monkeypatch.setattr(trends, "SECONDS_FOR_A_REPLY", 0)
    async with opened(tab, site):
        await tab.set_viewport_size({"width": 360, "height": 740})
        await show(tab, site, [tag.name for tag in TAGS])
        assert await tab.evaluate("document.documentElement.scrollWidth") == 360
        assert not re.search("NaN|Infinity|undefined|null", await tab.locator(".plots").inner_html())
        await expect(tab.locator(".text .trace text")).to_have_text(["Green", "<b>"])

        await tab.get_by_role("button", name="All", exact=True).click()
        await expect(tab.get_by_label("From (UTC)")).to_have_value("2020-02-28 23:55:00")
        await expect(tab.locator('.plots[aria-busy="false"] .reads').first).to_have_text("4.0 to 9.7 m")
        await tab.get_by_role("button", name="Now").click()
        site.set("depth", 2.5)
        site.rig.scan()
        await expect(tab.locator('li[data-tag="depth"] .reads')).to_have_text("2.5 m")

        await show(tab, site, ["depth"], f"at={START + 650_000}")
        await expect(tab.locator(".trend-moment")).to_be_visible()
        await expect(tab.locator(".reads")).to_have_text("6.0 m (FORCED)")

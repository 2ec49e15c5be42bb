"""A day of a tag that changes ten times a second: how long the Trends view takes to draw it."""

import asyncio
import random
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from playwright.async_api import async_playwright
from structlog.testing import capture_logs

from benchmarks.figures import Figure
from tests.recorder.trends.written import Written
from tests.service.rig import compile_here
from tests.service.running import on_free_ports
from tests.web.plant import write_plant
from tests.web.served import CHROMIUM, DESK, Served, launch
from wayside.lang.ir import Role
from wayside.lang.values import float32
from wayside.model.records import TAG_ROLES, Reason
from wayside.recorder.schema import FILE_NAME
from wayside.service.compiling import unpack
from wayside.text.durations import DAY, MILLISECOND

CHANGES = 864_000
SPIKE = 987.5
ROUNDS = 3
TARGET_SECONDS = 2.0

_UNTIL_DRAWN = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  while (!document.querySelector('.plots[aria-busy="false"]')) await frame();
  await frame();
}"""


def write_day(state: Path, folder: Path, tags: list[str], other: str, changes: int = CHANGES) -> None:
    """It ends now. The BOOL `other` changes at every other reading, and each of `tags` has one spike."""
    compiled, draw = unpack(compile_here(folder).full), random.Random(1)
    variables = tuple(it for it in compiled.image.variables if it.role in TAG_ROLES)
    with Written(state, compiled.site, time.time_ns() - DAY * changes // CHANGES) as written:
        written.checkpoint(Reason.START, variables)
        written.scan(dict.fromkeys(tags, 100.0), {it.name: True for it in variables if it.role is Role.INPUT})
        for n in range(1, changes):
            written.utc += 100 * MILLISECOND + draw.randrange(-50_000, 50_000)
            values = {tag: SPIKE if n == changes // 3 else float32(draw.uniform(99.9, 100.1)) for tag in tags}
            written.scan(values | {other: n % 4 < 2})
            if n % 6000 == 0:
                written.checkpoint()
        written.end(stopped=True)


def _fetch_rows(state: Path) -> float:
    """The baseline: merely to fetch a row into Python for each of a day's changes."""
    with closing(sqlite3.connect(state / FILE_NAME)) as database:
        began = time.perf_counter()
        database.execute("SELECT utc, value FROM events LIMIT ?", (CHANGES,)).fetchall()
        return time.perf_counter() - began


async def _times(site: Served, tags: list[str]) -> tuple[float, float | None]:
    """From the first request to the last reply, and from opening the view until it is drawn."""
    until = time.time_ns() // MILLISECOND
    query = [("since", until - DAY // MILLISECOND), ("until", until), *(("tag", tag) for tag in tags)]
    replies, drawings = [], []
    async with site.client() as client:
        for _ in range(ROUNDS):
            began, before = time.perf_counter(), 0
            while before is not None:
                reply = await client.get("/api/trends", params=[*query, ("before", before)])
                before = (await reply.json())["before"]
            replies.append(time.perf_counter() - began)
    if not CHROMIUM:
        return statistics.median(replies), None
    async with async_playwright() as playwright:
        browser = await launch(playwright)
        for _ in range(ROUNDS):
            page = await browser.new_page(viewport=DESK)
            await page.goto(f"{site.url}/#health")
            await page.wait_for_selector(".facts")
            began = time.perf_counter()
            await page.goto(f"{site.url}/#chart?span=86400&{'&'.join(f'tag={tag}' for tag in tags)}")
            await page.evaluate(_UNTIL_DRAWN)
            drawings.append(time.perf_counter() - began)
            assert await page.locator(".reads", has_text=str(SPIKE)).count() == len(tags)
            await page.close()
        await browser.close()
    return statistics.median(replies), statistics.median(drawings)


async def _figures(work: Path) -> list[Figure]:
    noisy = ["t1_west_ez", "t1_east_ez", "t2_west_ez", "t2_east_ez"]
    plant, modern = write_plant(work / "plant"), on_free_ports("modern", work / "modern")
    write_day(work / "events", plant, ["depth"], "low")
    write_day(work / "noise", modern, noisy, "elm_lamp_a")
    figures = []
    for name, folder, state, tags in (
        ("ordinary events", plant, "events", ["depth"]),
        ("packed noise, one input of four", modern, "noise", noisy[:1]),
        ("packed noise, all four inputs", modern, "noise", noisy),
    ):
        async with Served(folder, work / state) as site:
            reply, drawn = await _times(site, tags)
        rows = statistics.median(_fetch_rows(work / "events") for _ in range(ROUNDS))
        measured, baseline = f"{reply:.2f} s, {reply / rows:.1f} times", f"to fetch its rows: {rows:.2f} s"
        figures.append(Figure(f"A day's trend from the server: {name}", measured, baseline))
        if drawn:
            target = (f"{TARGET_SECONDS:.0f} s", drawn <= TARGET_SECONDS) if len(tags) == 1 else ("", None)
            figures.append(Figure(f"The same, drawn in Chromium: {name}", f"{drawn:.2f} s", "", *target))
    return figures


def run() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder, capture_logs():
        return asyncio.run(_figures(Path(folder)))

"""The real web server over the real scan cycle, recorder and simulated field, stepped in virtual time."""

import asyncio
import shutil
from contextlib import asynccontextmanager
from dataclasses import replace

import aiohttp
from playwright.async_api import expect

from tests.service.rig import Rig
from tests.support import until
from wayside.demo.live import LiveField
from wayside.host.accounts import UserRole
from wayside.recorder.recorder import Recorder
from wayside.site import load_site
from wayside.web import server

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PASSWORD = "correct horse"
DESK = {"width": 1440, "height": 900}
_QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


class Served:
    """`async with Served(folder, state) as site`. Its logins are `viewer` and `operator`.

    Logic time moves only with `advance` and with commands. The scan reports until `reporting` is cleared.
    """

    def __init__(self, folder, state, demo=False):
        self.state, self.reporting, self.field = state, True, None
        self._presses, self._reported = [], {}
        site = load_site(folder)
        self.port = site.servers["web"].listen.port
        self.url = f"{'https' if site.servers['web'].tls else 'http'}://127.0.0.1:{self.port}"
        state.mkdir(exist_ok=True)
        self.rig = Rig(folder, state)
        self.hub = self.rig.hub
        if demo:
            self.field = self.hub.demo = LiveField(site, self, press=self._presses.append, clock=self._now)
        for role in (UserRole.VIEWER, UserRole.OPERATOR):
            self.hub.logins.one_time(str(role), role, PASSWORD)
        for device in site.io_map.devices:
            self.rig.set(f"{device}_ok", True)

    async def __aenter__(self):
        hub = self.hub
        self._recorder = Recorder(
            self.state, lambda: hub.site, hub.raise_alarm, hub.clear_alarm, hub.request_checkpoint
        )
        for record in self.rig.records:
            self._recorder.record(record)
        hub.records.subscribe(self._recorder.record)
        self.rig.scan()
        await until(self._recorder.receipt())
        self._reports = asyncio.create_task(self._report())
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()
        self._reports.cancel()
        await asyncio.to_thread(self._recorder.close)

    async def start(self):
        self._server = await server.start(self.hub, self.state)

    async def stop(self):
        running, self._server = self._server, None
        if running:
            await running.stop()

    def advance(self, seconds):
        """The field moves in steps of a tenth of a second."""
        for _ in range(round(seconds * 10)):
            if self.field:
                self.field.tick()
            while self._presses:
                self.rig.cycle.loaded.machine.press(self.hub.slot(self._presses.pop(0)))
            self.rig.advance(0.1)

    def report(self, **figures):
        """Send the status, from now on with these figures, which only a real clock and drivers give."""
        self._reported |= figures
        self.rig.cycle.report()
        self.rig._deliver()
        self.hub.publish_status(replace(self.hub.status, **self._reported))

    @asynccontextmanager
    async def client(self, user=None, **options):
        jar = aiohttp.CookieJar(unsafe=True)
        async with aiohttp.ClientSession(self.url, cookie_jar=jar, **options) as session:
            if user:
                reply = await session.post("/api/login", json={"user": user, "password": PASSWORD})
                assert reply.status == 200
            yield session

    # The devices, as the simulated field sees them.

    def set(self, tag, value):
        self.rig.set(tag, value)

    def get(self, tag):
        return self.rig[tag]

    def silence(self, device, silent):
        self.rig.set(f"{device}_ok", not silent)

    def _now(self):
        return self.rig.next_scan * self.hub.site.period

    async def _report(self):
        while True:
            if self.reporting:
                self.report()
            await asyncio.sleep(0.2)


async def launch(playwright):
    return await playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)


@asynccontextmanager
async def opened(page, site, user=None, url=None):
    url, problems = url or site.url, []
    listeners = {
        "pageerror": problems.append,
        "request": lambda request: request.url.startswith(url) or problems.append(request.url),
        "console": lambda line: "Content Security Policy" in line.text and problems.append(line.text),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    try:
        await page.set_viewport_size(DESK)
        if user:
            await page.request.post(f"{url}/api/login", data={"user": user, "password": PASSWORD})
        await page.goto(url)
        await expect(page.locator("#state")).to_have_text("RUN")
        await expect(page.locator("#account")).to_have_text(f"Log out {user}" if user else "Log in")
        yield
    finally:
        await page.goto("about:blank")
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
    assert problems == []

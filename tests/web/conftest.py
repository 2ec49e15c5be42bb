import pytest_asyncio
from playwright.async_api import async_playwright, expect

from tests.support import require
from tests.web.served import CHROMIUM, launch


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def tab():
    require(CHROMIUM, "Chromium is not installed")
    expect.set_options(timeout=30_000)
    async with async_playwright() as playwright:
        browser = await launch(playwright)
        yield await browser.new_page(reduced_motion="reduce")
        await browser.close()

"""A session for a probe alone. It is the driver's own, with no inputs and no outputs."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from wayside.protocols.opcua.driver.credentials import load_credentials
from wayside.protocols.opcua.driver.messages import Job, ProbeAnswer, ProbeOrder, Stop, WorkerReport
from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.protocols.probing import Asker
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND


@asynccontextmanager
async def own_session(name: str, device: OpcUaDevice, state_folder: Path) -> AsyncIterator[Asker]:
    """The certificate is the site's, which the server has to trust anyway."""
    # asyncua is slow to load, and a probe through a running site does without it.
    from wayside.protocols.opcua.driver.session import ClientSession

    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
    answers: asyncio.Queue[ProbeAnswer] = asyncio.Queue()

    def report(message: WorkerReport) -> None:
        if isinstance(message, ProbeAnswer):
            answers.put_nowait(message)

    async def ask(query: str) -> str:
        session.obey(ProbeOrder(name, 0, query))
        if isinstance(answer := (await answers.get()).answer, str):
            return answer
        raise InputError.at(None, answer.message)

    credentials = load_credentials({name: device}, state_folder)[name]
    session = ClientSession(Job(name, device, [], [], credentials), report)
    running = asyncio.create_task(session.run())
    try:
        yield ask
    finally:
        session.obey(Stop(name, time.monotonic_ns() + SECOND))
        await asyncio.wait([running], timeout=1)
        running.cancel()

"""The process that holds a site's OPC UA sessions. It is started by `device.Worker`, and dies with it."""

from __future__ import annotations

import asyncio
import logging
import signal
import socket
import time

from wayside.host.channel import Channel
from wayside.host.children import join_parent
from wayside.protocols.opcua.driver.messages import Job, Stop, WorkerOrder, WorkerReport
from wayside.protocols.opcua.driver.session import ClientSession
from wayside.site.map.devices import STOP_TIME

_MOST_BACKLOG = 16 << 20


async def serve(parent: socket.socket) -> None:
    sessions: dict[str, ClientSession] = {}

    def report(message: WorkerReport) -> None:
        channel.send(message)
        if channel.backlog > _MOST_BACKLOG:
            channel.close()

    def obey(order: WorkerOrder) -> None:
        if isinstance(order, Job):
            sessions[order.name] = ClientSession(order, report)
            group.create_task(sessions[order.name].run())
        else:
            sessions[order.name].obey(order)

    async with asyncio.TaskGroup() as group:
        channel = Channel(parent, obey)
        await channel.closed.wait()
        for name, session in sessions.items():
            session.obey(Stop(name, time.monotonic_ns() + STOP_TIME))


def main() -> None:
    # A stop signal may go to every process of the service, and the safe outputs are still to be written.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    parent = join_parent()
    # Failures reach the log as reports, once each.
    logging.disable()
    asyncio.run(serve(parent))


if __name__ == "__main__":
    main()

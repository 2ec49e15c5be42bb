"""Where the campaign steps into wayside: its clock, timer and serial ports, and the OPC UA worker."""

import asyncio
import contextlib
from unittest.mock import patch

from tests.protocols.campaign.devices.opcua import DirectConnection
from tests.protocols.campaign.virtual import VirtualTimer
from wayside.protocols.modbus.driver.rtu import port
from wayside.protocols.opcua.driver import session
from wayside.protocols.opcua.driver.messages import Job


class WorkerInThisProcess:
    def __init__(self):
        self._sessions, self._drivers, self._tasks = {}, {}, {}

    def launch(self):
        pass

    def join(self, name, driver):
        if name not in self._drivers:
            self._drivers[name] = driver
            for order in driver.standing_orders():
                self.send(order)

    def send(self, order):
        if isinstance(order, Job):
            self._sessions[order.name] = session.ClientSession(order, self._drivers[order.name].receive)
            task = self._tasks[order.name] = asyncio.create_task(self._sessions[order.name].run())
            task.add_done_callback(lambda _: task.cancelled() or task.result())
        elif order.name in self._sessions:
            self._sessions[order.name].obey(order)

    async def leave(self, name):
        if task := self._tasks.pop(name, None):
            task.cancel()
            await asyncio.wait([task])


@contextlib.contextmanager
def opcua_in_this_process(models):
    """`models` has the servers to call directly, by port. Any other is reached by the real connection."""
    real = session.ClientConnection

    def connection(job, on_change, on_end):
        if model := models.get(job.device.address.port):
            return DirectConnection(model, on_change, on_end)
        return real(job, on_change, on_end)

    with (
        patch("wayside.protocols.opcua.driver.device.Worker", WorkerInThisProcess),
        patch.object(session, "ClientConnection", connection),
    ):
        yield


def virtual_serial_ports(loop):
    async def open_port(device, protocol):
        await asyncio.sleep(0.002)
        loop.join(protocol, loop.listeners[device.serial]())

    return patch.object(port, "open_port", open_port)


@contextlib.contextmanager
def virtual_time(loop):
    with (
        patch("time.monotonic_ns", loop.monotonic_ns),
        patch("wayside.protocols.modbus.driver.pacing.DeadlineTimer", VirtualTimer),
    ):
        yield

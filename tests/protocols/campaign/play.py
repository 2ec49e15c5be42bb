"""One run in virtual time."""

import asyncio
import traceback

from tests.protocols.campaign.devices.modbus import ModbusStation
from tests.protocols.campaign.devices.opcua import OpcUaStation
from tests.protocols.campaign.devices.rtu import SerialStation
from tests.protocols.campaign.scanning import ScannedSite
from tests.protocols.campaign.seams import opcua_in_this_process, virtual_serial_ports, virtual_time
from tests.protocols.campaign.trace import Trace
from tests.protocols.campaign.virtual import VirtualLoop


def model_of(station, trace):
    model = (
        SerialStation if station.wire else {"modbus": ModbusStation, "opcua": OpcUaStation}[station.protocol]
    )
    return model(station, trace)


def play(plan):
    """Gives its trace. The same plan always gives the same one."""
    loop, opcua = VirtualLoop(), {}
    with virtual_time(loop), virtual_serial_ports(loop), opcua_in_this_process(opcua):
        trace = Trace(plan)
        loop.set_exception_handler(lambda _, it: trace.crashes.append(crash_text(it)))
        try:
            loop.run_until_complete(_run(trace, loop, opcua))
        except Exception as error:  # noqa: BLE001
            trace.crashes.append(crash_text({"exception": error}))
        loop.abandon()
    return trace


def virtual_ports(plan):
    return {it.name: f"/virtual/{it.name}" if it.on_a_port else n for n, it in enumerate(plan.stations, 5020)}


def crash_text(context):
    error = context.get("exception")
    return "".join(traceback.format_exception(error, limit=-6)) if error else context["message"]


async def perform(site, devices, trace):
    for device in devices:
        device.begin()
    await site.run(trace)
    # A write that is still queued at a device could undo a safe value.
    while any(device.working for device in devices):
        await asyncio.sleep(0.05)


async def _run(trace, loop, opcua):
    plan = trace.plan
    ports = virtual_ports(plan)
    devices = [model_of(station, trace) for station in plan.stations]
    for port, device in zip(ports.values(), devices, strict=True):
        if device.station.protocol == "opcua":
            opcua[port] = device
        else:
            loop.listeners[port] = device.open if device.station.on_a_port else device.connect
    await perform(ScannedSite(plan, ports), devices, trace)

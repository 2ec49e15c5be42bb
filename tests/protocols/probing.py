"""Runs a prober as `wayside probe` does, but in this process."""

from functools import partial
from pkgutil import resolve_name

from wayside.protocols.probing import ProbeOptions, Screen
from wayside.site.map.protocol import protocol_of


def prober_of(io_map, device, *places, **options):
    kind = resolve_name(protocol_of(io_map.devices[device]).prober)
    return kind(device, io_map, ProbeOptions(places, **options))


async def probe(io_map, device, *places, field=None, state=None, screen=None, **options):
    """Through the drivers of `field`, if there is one."""
    prober = prober_of(io_map, device, *places, **options)
    if field:
        await prober.read(partial(field.probe, device), lambda *_: None)
    else:
        async with prober.connect(state) as ask:
            await prober.read(ask, lambda *_: None)
    return prober.view(screen or Screen())


def pasted(*suggestions):
    """As the `inputs` of a map's text."""
    return "inputs:\n" + "".join(f"  {it.line}\n" for it in suggestions)

"""A small map for the tests of habits, and ways to watch its requests."""

import struct

READINGS = {"a": 11, "b": 33, "c": 22}


def meter(rack, keys="", outputs="{lamp: {device: rack, coil: 0, safe: true}}"):
    for address, value in zip((0, 3, 100), READINGS.values(), strict=True):
        rack.set_holding(address, ">h", value)
    return f"""
        devices: {{rack: {rack.entry(more=keys, stale_after="1s")}}}
        inputs:
          a: {{device: rack, holding_register: 0, type: INT}}
          b: {{device: rack, holding_register: 3, type: INT}}
          c: {{device: rack, holding_register: 100, type: INT}}
        outputs: {outputs}
    """


def span(request):
    start, count = struct.unpack(">HH", request[1:5])
    return set(range(start, start + (1 if request[0] in (5, 6, 22) else count)))


async def more_requests(plc, rack, count):
    end = len(rack.requests) + count
    await plc.until(lambda: len(rack.requests) > end)

"""checkout.json in the state folder: every test that was ever made, oldest first. Entries are only added."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path

from wayside.host.files import write_private
from wayside.host.sealed import Damaged, reading, sealed, unsealed
from wayside.lang.values import format_value
from wayside.site.map.io_map import IoMap, Point
from wayside.text.diagnostics import InputError

FORMAT = 1
RECORD = "checkout.json"


class PointResult(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    #: It was passed over or broken off, so an earlier result still stands.
    SKIPPED = "skipped"


@dataclass(frozen=True, slots=True)
class PointTest:
    """`time` is UTC. `mapping` is what the map said of the point then."""

    point: str
    result: PointResult
    note: str
    time: str
    by: str
    mapping: Mapping[str, object]


def mapping_of(io_map: IoMap, point: Point) -> dict[str, object]:
    """All that ties a point to its wire. A test says nothing of a point for which this has changed."""
    device, is_output = io_map.devices[point.device], point.name in io_map.outputs
    return {
        "direction": "output" if is_output else "input",
        "protocol": device.protocol,
        "device": device.url,
        "unit": device.unit_id,
        "address": point.address.as_json(),
        "type": str(point.type),
        "invert": point.invert,
        "scale": point.scale,
        "offset": point.offset,
        "safe": format_value(point.type, point.safe) if is_output else None,
    }


def standing(tests: Sequence[PointTest], io_map: IoMap) -> dict[str, PointTest]:
    """By point, its last pass or failure, unless the point has been mapped differently since."""
    points = io_map.inputs | io_map.outputs
    last = {it.point: it for it in tests if it.result is not PointResult.SKIPPED and it.point in points}
    return {name: it for name, it in last.items() if it.mapping == mapping_of(io_map, points[name])}


def read_record(folder: Path) -> list[PointTest]:
    """Raises InputError for a file that cannot be used, so that it is never written over."""
    path = folder / RECORD
    try:
        with reading():
            body = unsealed(json.loads(path.read_bytes()), FORMAT, path, "start a new record")
            return [PointTest(**it | {"result": PointResult(it["result"])}) for it in body["tests"]]
    except FileNotFoundError:
        return []
    except Damaged as damage:
        hint = "If it was damaged or edited, put a good copy back, or move it away to start a new record."
        raise InputError.at(None, f"the record {path} cannot be used: {damage}", hint) from None


def write_record(folder: Path, tests: Sequence[PointTest]) -> None:
    """Raises OSError."""
    document = sealed({"tests": [asdict(it) for it in tests]}, FORMAT)
    write_private(folder / RECORD, f"{json.dumps(document, indent=1)}\n".encode())

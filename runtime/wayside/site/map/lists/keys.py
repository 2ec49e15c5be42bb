"""The map's keys as columns, in the form that `wayside map export` writes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from wayside.site.map.devices import Device
from wayside.site.map.entries import CommandEntry, InputKeys, OutputKeys
from wayside.site.map.protocol import device_kinds, protocols, serving_protocol
from wayside.site.map.reader import SECTIONS, build_io_map
from wayside.site.yaml.reader import plain_key
from wayside.site.yaml.tree import Mapping, parse_yaml
from wayside.text.diagnostics import Diagnostic, Source

ALWAYS = ("section", "name", "device", "table", "address", "type", "safe", "description")
ROW_KINDS = {
    **{section.removesuffix("s"): section for section in SECTIONS},
    **{section: section for section in (*SECTIONS, "format")},
    **dict.fromkeys(("in", "DI", "AI"), "inputs"),
    **dict.fromkeys(("out", "DO", "AO"), "outputs"),
}
DECIMALS = ("scale", "offset", "safe", "min", "max", "initial")
GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
DECIMAL = re.compile(r"[+-]?[0-9]*[.,][0-9]+(e[+-]?[0-9]+)?", re.IGNORECASE)

_OTHER_HEADINGS = {
    **dict.fromkeys(("direction", "kind", "i/o", "io"), "section"),
    **dict.fromkeys(("tag", "tag_name", "tagname"), "name"),
    **dict.fromkeys(("data_type", "datatype"), "type"),
    **dict.fromkeys(("safe_value", "safe_state"), "safe"),
    "units": "unit",
}


@cache
def point_keys() -> tuple[str, ...]:
    addresses = (protocol.point_keys for protocol in protocols())
    models = (serving_protocol().served_keys, *addresses, InputKeys, OutputKeys)
    return tuple(dict.fromkeys((*ALWAYS, *(key for model in models if model for key in model.model_fields))))


@cache
def all_keys() -> tuple[str, ...]:
    """Every key of every kind of row, in the order in which they are exported."""
    return tuple(keys_with(device_kinds().values()))


def keys_with(kinds: Iterable[type[Device]]) -> dict[str, None]:
    """The keys of a map that has only these kinds of device."""
    of_devices = (key for kind in kinds for key in kind.model_fields)
    return dict.fromkeys((*point_keys(), *CommandEntry.model_fields, *of_devices))


def address_keys() -> set[str]:
    return {key for protocol in protocols() for key in protocol.address_keys}


def wire_address_keys() -> tuple[str, ...]:
    """The columns of an export whose numbers count from 0."""
    return "address", *(key for protocol in protocols() for key in protocol.csv_tables)


def heading_of(key: str) -> str:
    return next((each.csv_headings[key] for each in protocols() if key in each.csv_headings), key)


def plain_heading(heading: str) -> str:
    """The heading as an export would spell it."""
    plain = plain_key(" ".join(heading.split()))
    return _OTHER_HEADINGS.get(plain, plain)


def key_of(heading: str) -> str:
    """Empty for a heading that is no key."""
    return _keys_by_heading().get(plain_heading(heading), "")


@cache
def _keys_by_heading() -> dict[str, str]:
    return {heading_of(key): key for key in all_keys()}


def holds_text(type: str) -> bool:
    return type.upper().endswith("STRING")


def written_sections(source: Source) -> dict[str, Mapping]:
    """A valid map's sections as they were written, with anchors and merges written out."""
    errors: list[Diagnostic] = []
    root = parse_yaml(source, errors)
    build_io_map(root, errors)
    assert isinstance(root, Mapping)
    written = {key.lower(): value for key, value in root.items() if isinstance(value, Mapping)}
    return {section: written[section] for section in SECTIONS if section in written}

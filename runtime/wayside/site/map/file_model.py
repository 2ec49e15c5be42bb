"""The I/O map as it is written, with the keys of every protocol. `reader` makes an `IoMap` of it."""

from __future__ import annotations

from functools import cache, reduce
from itertools import chain
from operator import or_
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag, create_model

from wayside.site.map.devices import Device
from wayside.site.map.entries import CommandEntry, InputKeys, OutputKeys, PointKeys, ValueKeys
from wayside.site.map.protocol import device_kinds, protocols, serving_protocol
from wayside.site.yaml.fields import Label, Name, choose
from wayside.site.yaml.reader import Document, EachApart, Model, Problem, describe


class MapSections(Document):
    """What the model that `map_model` makes can be relied on to have."""

    devices: dict[str, Device]
    inputs: dict[str, InputKeys]
    outputs: dict[str, OutputKeys]
    commands: dict[str, CommandEntry]
    serve: dict[str, ValueKeys]


@cache
def map_model() -> type[MapSections]:
    def section(key: Any, entry: Any, description: str | None = None) -> Any:
        return Annotated[dict[key, entry], EachApart], Field(default_factory=dict, description=description)

    any_kind = reduce(or_, (Annotated[kind, Tag(kind.__name__)] for kind in device_kinds().values()))
    server = serving_protocol()
    return create_model(
        "MapFile",
        __base__=MapSections,
        __doc__="A wayside I/O map.",
        devices=section(Name, Annotated[any_kind, Discriminator(_kind), BeforeValidator(_of_known_kind)]),
        inputs=section(Name, _with_addresses("InputEntry", InputKeys)),
        outputs=section(Name, _with_addresses("OutputEntry", OutputKeys)),
        commands=section(Name, CommandEntry),
        serve=section(Label, server.served_keys, f"What the {server.title} server shows."),
    )


def _with_addresses(name: str, general: type[PointKeys]) -> type[Model]:
    """An entry takes any protocol's keys, so that one of the wrong protocol can be named as that."""
    bases = (general, *(protocol.point_keys for protocol in reversed(protocols())))
    return create_model(name, __base__=bases, __doc__=general.__doc__)


def _kind(data: Any) -> str:
    if isinstance(data, Model):
        return type(data).__name__
    if not isinstance(data, dict):
        raise Problem(f"expected a device's keys and values, not {describe(data)}")
    keys, kinds = {key.lower(): value for key, value in data.items()}, device_kinds()
    if "protocol" not in keys:
        implied = (kind for kind in kinds.values() if kind.implied_by and kind.implied_by in keys)
        return next(chain(implied, kinds.values())).__name__
    try:
        return choose(keys["protocol"], kinds).__name__
    except Problem as problem:
        raise Problem(f"unknown protocol {describe(keys['protocol'])}", problem.hint, "protocol") from None


def _of_known_kind(data: Any) -> Any:
    # Pydantic locates what a validator raises, but not what a discriminator raises.
    _kind(data)
    return data

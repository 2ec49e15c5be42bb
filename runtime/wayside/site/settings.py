"""site.yaml: the scan, the files of the site, its servers and its recorder."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema, core_schema

from wayside.site.addresses import LOOPBACK, Address, Host, Listen, Network
from wayside.site.map.devices import require_pair
from wayside.site.yaml.fields import (
    AnyCase,
    Boolean,
    Duration,
    ExistingFile,
    FilePath,
    Integer,
    Several,
    Size,
    String,
    between,
)
from wayside.site.yaml.reader import Document, M, Model, Problem
from wayside.site.yaml.tree import Text, mapping_at
from wayside.text.durations import MICROSECOND, MILLISECOND, MINUTE, format_duration

DEFAULT_PERIOD = 10 * MILLISECOND
DEFAULT_WATCHDOG = 500 * MILLISECOND

_LISTEN = "The host and port to listen on."
_INSECURE = "Allows an address other than loopback without encryption."
_CERTIFICATE = "The server's certificate, in place of one made on first start."
_PRIVATE_KEY = "The key of that certificate."
_MAX_CLIENTS = "How many clients may be connected at once."

Clients = Annotated[Integer, between(1, 1000)]


def _refuse_open(listen: Address, protected: bool, remedy: str) -> None:
    if not (listen.is_loopback or protected):
        raise Problem(f"{listen} would be open to the network without encryption", remedy, "listen")


class OpcUaSettings(Model):
    """The OPC UA server."""

    listen: Listen = Field(Address(LOOPBACK, 4840), description=_LISTEN)
    security: Annotated[Literal["none", "sign-and-encrypt"], AnyCase] = Field(
        "none", description="The least that a client may use. Encryption is offered either way."
    )
    insecure: Boolean = Field(False, description=_INSECURE)
    certificate: FilePath | None = Field(None, description=_CERTIFICATE)
    private_key: FilePath | None = Field(None, description=_PRIVATE_KEY)
    trusted_only: Boolean | None = Field(
        None, description="Accepts only clients whose certificate is trusted. The default off loopback."
    )
    max_clients: Clients = Field(32, description=_MAX_CLIENTS)
    anonymous: Boolean = Field(True, description="Whether a client may read without logging in.")

    @model_validator(mode="after")
    def _protected(self) -> Self:
        require_pair(self.certificate, self.private_key)
        remedy = "Add `security: sign-and-encrypt`, or accept that with `insecure: true`."
        _refuse_open(self.listen, self.security != "none" or self.insecure, remedy)
        return self


class WebSettings(Model):
    """The web panel, with /metrics and /healthz."""

    listen: Listen = Field(Address(LOOPBACK, 8080), description=_LISTEN)
    tls: Boolean = Field(False, description="Serves HTTPS.")
    insecure: Boolean = Field(False, description=_INSECURE)
    certificate: FilePath | None = Field(None, description=_CERTIFICATE)
    private_key: FilePath | None = Field(None, description=_PRIVATE_KEY)
    anonymous: Boolean = Field(True, description="Whether the panel may be viewed without logging in.")
    max_clients: Clients = Field(32, description=_MAX_CLIENTS)
    hosts: Several[Host] = Field((), description="More names by which browsers may reach the panel.")

    @model_validator(mode="after")
    def _protected(self) -> Self:
        require_pair(self.certificate, self.private_key)
        if self.certificate and not self.tls:
            raise Problem("`certificate` has no effect without TLS", "Add `tls: true`.", "certificate")
        remedy = "Add `tls: true`, or accept that with `insecure: true`."
        _refuse_open(self.listen, self.tls or self.insecure, remedy)
        return self


class ModbusSettings(Model):
    """The Modbus/TCP server, which shows the map's `serve` section."""

    listen: Listen = Field(Address(LOOPBACK, 5502), description=_LISTEN)
    insecure: Boolean = Field(False, description=_INSECURE)
    unit: Annotated[Integer, between(0, 255)] | None = Field(
        None, description="The one unit identifier to answer. Any by default."
    )
    max_clients: Clients = Field(32, description=_MAX_CLIENTS)
    allow: Several[Network] = Field((), description="The addresses and networks that may write commands.")

    @model_validator(mode="after")
    def _protected(self) -> Self:
        _refuse_open(self.listen, self.insecure, "Modbus has none. Accept that with `insecure: true`.")
        return self


class RecorderSettings(Model):
    """The event recorder."""

    max_size: Annotated[Size, between(100_000, 10**13, lambda size: f"{size / 1e6:,.7g}MB")] = Field(
        256_000_000, description="The oldest events are dropped to keep the store under this size."
    )


class _Switched:
    """A server is on when it is named, even with no keys, unless its value is `off`."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self._settings, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> dict[str, Any]:
        return {"anyOf": [handler(schema), {"enum": [True, False, "on", "off"]}]}

    @staticmethod
    def _settings(value: Any) -> Any:
        word = value.lower() if isinstance(value, Text) else None
        if word in ("", "on", "true", "yes"):
            return mapping_at(value.span)
        return None if word in ("off", "false", "no") else value


Server = Annotated[M | None, _Switched()]


class SiteFile(Document):
    """A wayside site."""

    name: String = Field("", description="The name that people see. The folder's name by default.")
    description: String = ""
    scan: Annotated[Duration, between(100 * MICROSECOND, MINUTE, format_duration)] = Field(
        DEFAULT_PERIOD, description="The scan period."
    )
    watchdog: Annotated[Duration, between(MILLISECOND, MINUTE, format_duration)] = Field(
        DEFAULT_WATCHDOG, description="A loop that runs for longer than this is a logic fault."
    )
    logic: Several[ExistingFile] = Field(description="The Structured Text files, in the order that they run.")
    io_map: ExistingFile | None = Field(None, description="The I/O map.")
    opcua: Server[OpcUaSettings] = None
    web: Server[WebSettings] = None
    modbus: Server[ModbusSettings] = None
    recorder: RecorderSettings = Field(default_factory=RecorderSettings)

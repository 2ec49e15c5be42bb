"""site.yaml: the scan, the files of the site, its servers and its recorder."""

from __future__ import annotations

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, GetCoreSchemaHandler, create_model, model_validator
from pydantic_core import CoreSchema, core_schema

from wayside.site.addresses import LOOPBACK, Address, Host, Listen
from wayside.site.map.protocol import protocols
from wayside.site.server_settings import (
    CERTIFICATE,
    INSECURE,
    LISTEN,
    MAX_CLIENTS,
    PRIVATE_KEY,
    Clients,
    ServerSettings,
    refuse_open,
    require_pair,
)
from wayside.site.yaml.fields import (
    AnyCase,
    Boolean,
    Duration,
    FilePath,
    Several,
    Size,
    String,
    between,
)
from wayside.site.yaml.reader import Document, Model, Problem
from wayside.site.yaml.tree import Text, mapping_at
from wayside.text.durations import MICROSECOND, MILLISECOND, MINUTE, format_duration

DEFAULT_PERIOD = 10 * MILLISECOND
SHORTEST_PERIOD, LONGEST_PERIOD = 100 * MICROSECOND, MINUTE
DEFAULT_WATCHDOG = 500 * MILLISECOND

Engine = Literal["auto", "native", "python"]
DialectName = Annotated[Literal["wayside", "openplc", "codesys"], AnyCase]
Period = Annotated[Duration, between(SHORTEST_PERIOD, LONGEST_PERIOD, format_duration)]


class WebSettings(ServerSettings):
    """The web panel, with /metrics and /healthz."""

    key, title = "web", "Panel"
    start = "wayside.web.server:start"
    credentials = "wayside.web.identity:check"

    listen: Listen = Field(Address(LOOPBACK, 8080), description=LISTEN)
    tls: Boolean = Field(False, description="Serves HTTPS.")
    insecure: Boolean = Field(False, description=INSECURE)
    certificate: FilePath | None = Field(None, description=CERTIFICATE)
    private_key: FilePath | None = Field(None, description=PRIVATE_KEY)
    anonymous: Boolean = Field(True, description="Whether the panel may be viewed without logging in.")
    max_clients: Clients = Field(32, description=MAX_CLIENTS)
    hosts: Several[Host] = Field((), description="More names by which browsers may reach the panel.")

    def url(self, at: Address) -> str:
        return f"{'https' if self.tls else 'http'}://{at}/"

    @model_validator(mode="after")
    def _protected(self) -> Self:
        require_pair(self.certificate, self.private_key)
        if self.certificate and not self.tls:
            raise Problem("`certificate` has no effect without TLS", "Add `tls: true`.", "certificate")
        remedy = "Add `tls: true`, or accept that with `insecure: true`."
        refuse_open(self.listen, self.tls or self.insecure, remedy)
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


class SiteKeys(Document):
    """All of site.yaml but its servers, which `site_model` adds."""

    name: String = Field("", description="The name that people see. The folder's name by default.")
    description: String = ""
    scan: Period = Field(DEFAULT_PERIOD, description="The scan period.")
    watchdog: Annotated[Duration, between(MILLISECOND, MINUTE, format_duration)] = Field(
        DEFAULT_WATCHDOG, description="A loop that runs for longer than this is a logic fault."
    )
    engine: Annotated[Engine, AnyCase] = Field(
        "auto", description="What runs the logic. `auto` is machine code wherever that can run, else Python."
    )
    logic: Several[FilePath] = Field(description="The files of logic, in the order that they run.")
    dialect: DialectName | None = Field(
        None, description="Whose rules the logic follows. By default, each file follows those of its editor."
    )
    io_map: FilePath | None = Field(None, description="The I/O map.")
    plant: Several[FilePath] = Field((), description="A model of the field in ST, which `run` never runs.")
    recorder: RecorderSettings = Field(default_factory=RecorderSettings)

    @property
    def servers(self) -> dict[str, ServerSettings]:
        """Those that are on, by key."""
        return {kind.key: settings for kind in _server_kinds() if (settings := getattr(self, kind.key))}


@cache
def site_model() -> type[SiteKeys]:
    """site.yaml, with a key for the web panel and for each protocol's server."""
    servers: dict[str, Any] = {
        kind.key: (Annotated[kind | None, _Switched()], None) for kind in _server_kinds()
    }
    return create_model("SiteFile", __base__=SiteKeys, __doc__="A wayside site.", **servers)


def _server_kinds() -> list[type[ServerSettings]]:
    kinds: list[type[ServerSettings]] = [
        WebSettings,
        *(protocol.server for protocol in protocols() if protocol.server),
    ]
    return sorted(kinds, key=lambda kind: not kind.slow_to_start)

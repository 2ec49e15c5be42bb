"""The keys of an OPC UA device in the I/O map, and of the OPC UA server in site.yaml."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wayside.site.addresses import LOOPBACK, Address, Listen, SerialPort, parse_host, parse_port
from wayside.site.map.devices import (
    CONNECT_PAUSE,
    REQUEST_PAUSE,
    STALE_AFTER,
    Device,
    Interval,
    Pause,
    require_fresh,
)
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
from wayside.site.yaml.fields import AnyCase, Boolean, FilePath, Parsed, String
from wayside.site.yaml.reader import Problem, describe
from wayside.text.durations import SECOND

_ENDPOINT = re.compile(r"opc\.tcp://(\[[^\]]*\]|[^:/]*)(?::([0-9]{1,9}))?(/\S*)?", re.IGNORECASE)


def endpoint_address(url: str) -> Address:
    """The host and port of an `opc.tcp://` URL."""
    if not (found := _ENDPOINT.fullmatch(url)):
        raise Problem(f"{describe(url)} is not an OPC UA endpoint", "Write it like `opc.tcp://host:4840`.")
    return Address(parse_host(found[1]), parse_port(found[2] or "4840"))


def _endpoint(text: str) -> str:
    address = endpoint_address(text.strip())
    _, slash, path = text.strip().partition("://")[2].partition("/")
    return f"opc.tcp://{address}{slash}{path}"


Endpoint = Annotated[str, Parsed(_endpoint, "an OPC UA endpoint")]


class OpcUaDevice(Device):
    """An OPC UA server that wayside reads and writes as a client."""

    implied_by = "endpoint"

    protocol: Annotated[Literal["opcua"], AnyCase] = "opcua"
    endpoint: Endpoint = Field(description="Its URL, such as opc.tcp://host:4840.")
    security: Annotated[Literal["none", "sign", "sign-and-encrypt"], AnyCase] = Field(
        "none", description="How messages are protected. It must be stated for a server that is not local."
    )
    policy: Annotated[Literal["Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss"], AnyCase] = (
        Field("Basic256Sha256", description="The security policy, unless security is none.")
    )
    server_certificate: FilePath | None = Field(None, description="The one certificate to accept from it.")
    certificate: FilePath | None = Field(None, description="Our certificate, in place of a generated one.")
    private_key: FilePath | None = Field(None, description="The key of our certificate.")
    user: String | None = Field(None, description="The user to log in as. Anonymous without it.")
    password_file: FilePath | None = Field(None, description="A file that holds the password.")
    password_env: String | None = Field(None, description="An environment variable that holds the password.")
    insecure: Boolean = Field(False, description="Allows an unpinned server, or a password in the clear.")
    timeout: Interval = Field(SECOND, description="How long to wait for one reply.")
    stale_after: Interval = Field(2 * SECOND, description=STALE_AFTER)
    poll: Interval | None = Field(None, description="The publishing interval of the subscription.")
    connect_pause: Pause = Field(0, description=CONNECT_PAUSE)
    request_pause: Pause = Field(0, description=REQUEST_PAUSE)
    description: String = ""

    @property
    def address(self) -> Address:
        return endpoint_address(self.endpoint)

    @property
    def url(self) -> str:
        return self.endpoint

    def stand_in(self, at: Address | SerialPort) -> Device:
        # With no security or login: those belong to the real server.
        return OpcUaDevice.model_construct(
            endpoint=f"opc.tcp://{at}", timeout=self.timeout, stale_after=self.stale_after, poll=self.poll
        )

    def public_files(self) -> Iterator[Path]:
        if self.server_certificate:
            yield self.server_certificate

    @model_validator(mode="after")
    def _protection_is_what_it_seems(self) -> Self:
        require_pair(self.certificate, self.private_key)
        require_fresh(self.poll, self.stale_after)
        if self.security == "none":
            for key in ("policy", "server_certificate", "certificate"):
                if key in self.model_fields_set:
                    hint = "Add `security: sign-and-encrypt`, or remove it."
                    raise Problem(f"`{key}` has no effect without security", hint, key)
        passwords = (self.password_file is not None) + (self.password_env is not None)
        if passwords != (self.user is not None):
            hint = "Give `user` with one of `password_file` and `password_env`."
            raise Problem("a login needs a user and one source of its password", hint, "user")
        if self.insecure or self.address.is_loopback:
            return self
        if "security" not in self.model_fields_set:
            hint = "Add `security: sign-and-encrypt`, or `security: none`."
            raise Problem("this server is on another computer, so its `security` must be stated", hint)
        if self.security != "none" and not self.server_certificate:
            hint = "Name its certificate in `server_certificate`, or accept that with `insecure: true`."
            raise Problem("any server that answers at this address would be trusted", hint, "security")
        if self.security == "none" and self.user:
            hint = "Use `security: sign-and-encrypt`, or accept that with `insecure: true`."
            raise Problem("the password could be read on the network", hint, "user")
        return self


class OpcUaSettings(ServerSettings):
    """The OPC UA server."""

    key, title = "opcua", "OPC UA"
    start = "wayside.protocols.opcua.server.server:start"
    credentials = "wayside.protocols.opcua.server.identity:check"
    slow_to_start = True

    listen: Listen = Field(Address(LOOPBACK, 4840), description=LISTEN)
    security: Annotated[Literal["none", "sign-and-encrypt"], AnyCase] = Field(
        "none", description="The least that a client may use. Encryption is offered either way."
    )
    insecure: Boolean = Field(False, description=INSECURE)
    certificate: FilePath | None = Field(None, description=CERTIFICATE)
    private_key: FilePath | None = Field(None, description=PRIVATE_KEY)
    trusted_only: Boolean | None = Field(
        None, description="Accepts only clients whose certificate is trusted. The default off loopback."
    )
    max_clients: Clients = Field(32, description=MAX_CLIENTS)
    anonymous: Boolean = Field(True, description="Whether a client may read without logging in.")

    def url(self, at: Address) -> str:
        return f"opc.tcp://{at}"

    @model_validator(mode="after")
    def _protected(self) -> Self:
        require_pair(self.certificate, self.private_key)
        remedy = "Add `security: sign-and-encrypt`, or accept that with `insecure: true`."
        refuse_open(self.listen, self.security != "none" or self.insecure, remedy)
        return self

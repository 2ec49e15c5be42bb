"""The field devices of an I/O map."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from wayside.site.addresses import Address, Endpoint, Host, endpoint_address
from wayside.site.yaml.fields import AnyCase, Boolean, Duration, FilePath, Integer, String, between, choose
from wayside.site.yaml.reader import Model, Problem, describe
from wayside.text.durations import HOUR, MILLISECOND, SECOND, format_duration

Interval = Annotated[Duration, between(MILLISECOND, HOUR, format_duration)]

_STALE_AFTER = "Inputs go to their safe values once the last good read is this old."


class ModbusDevice(Model):
    """One unit on a Modbus/TCP server or gateway."""

    protocol: Annotated[Literal["modbus-tcp"], AnyCase] = "modbus-tcp"
    host: Host = Field(description="Its IP address or host name.")
    port: Annotated[Integer, between(1, 65535)] = Field(502, description="Its TCP port.")
    unit: Annotated[Integer, between(0, 255)] = Field(1, description="Its unit identifier.")
    timeout: Interval = Field(500 * MILLISECOND, description="How long to wait for one reply.")
    stale_after: Interval = Field(SECOND, description=_STALE_AFTER)
    poll: Interval | None = Field(None, description="The time between reads. Every scan by default.")
    read_gap: Annotated[Integer, between(0, 124)] = Field(
        8, description="How many unmapped registers one read may span."
    )
    max_registers: Annotated[Integer, between(4, 125)] = Field(
        125, description="The most registers in one request."
    )
    max_bits: Annotated[Integer, between(1, 2000)] = Field(2000, description="The most bits in one request.")
    writes: Annotated[Literal["auto", "single", "multiple"], AnyCase] = Field(
        "auto", description="Which write functions it takes: 5 and 6 (single), 15 and 16 (multiple), or both."
    )
    bit_writes: Annotated[Literal["merge", "mask", "overwrite"], AnyCase] = Field(
        "merge",
        description="How a register bit is written: after a read, by function 22, or with the rest 0.",
    )
    shared_connection: Boolean = Field(
        False, description="Shares one connection with the other units at its address."
    )
    description: String = ""

    @property
    def address(self) -> Address:
        return Address(self.host, self.port)

    @model_validator(mode="after")
    def _can_stay_fresh(self) -> Self:
        _require_fresh(self.poll, self.stale_after)
        return self


class OpcUaDevice(Model):
    """An OPC UA server that wayside reads and writes as a client."""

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
    stale_after: Interval = Field(2 * SECOND, description=_STALE_AFTER)
    poll: Interval | None = Field(None, description="The publishing interval of the subscription.")
    description: String = ""

    @property
    def address(self) -> Address:
        return endpoint_address(self.endpoint)

    @model_validator(mode="after")
    def _protection_is_what_it_seems(self) -> Self:
        require_pair(self.certificate, self.private_key)
        _require_fresh(self.poll, self.stale_after)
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


def require_pair(certificate: object, private_key: object) -> None:
    if (certificate is None) != (private_key is None):
        given = "certificate" if certificate else "private_key"
        hint = "Give both, or neither to have them made on first start."
        raise Problem("`certificate` and `private_key` go together", hint, given)


def _require_fresh(poll: int | None, stale_after: int) -> None:
    if poll and poll >= stale_after:
        hint = f"Make `poll` shorter than `stale_after`, which is {format_duration(stale_after)}."
        raise Problem("the inputs would go stale between two reads", hint, "poll")


def _protocol(data: Any) -> str:
    if isinstance(data, Model):
        return type(data).__name__
    if not isinstance(data, dict):
        raise Problem(f"expected a device's keys and values, not {describe(data)}")
    keys = {key.lower(): value for key, value in data.items()}
    if "protocol" not in keys:
        return "OpcUaDevice" if "endpoint" in keys else "ModbusDevice"
    try:
        return choose(keys["protocol"], {"modbus-tcp": "ModbusDevice", "opcua": "OpcUaDevice"})
    except Problem as problem:
        raise Problem(f"unknown protocol {describe(keys['protocol'])}", problem.hint, "protocol") from None


def _known_protocol(data: Any) -> Any:
    # Pydantic locates what a validator raises, but not what a discriminator raises.
    _protocol(data)
    return data


Device = Annotated[
    Annotated[ModbusDevice, Tag("ModbusDevice")] | Annotated[OpcUaDevice, Tag("OpcUaDevice")],
    Discriminator(_protocol),
    BeforeValidator(_known_protocol),
]

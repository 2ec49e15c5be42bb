"""The secrets and certificates of OPC UA devices, read once and before anything is written to the field."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.text.diagnostics import Diagnostic, InputError
from wayside.text.reader import read_source


@dataclass(frozen=True, slots=True)
class Credentials:
    """Certificates and the key are DER. They are empty without security."""

    password: str = field(default="", repr=False)
    certificate: bytes = b""
    private_key: bytes = field(default=b"", repr=False)
    application_uri: str = "urn:wayside:client"
    server_certificate: bytes = b""


def load_credentials(devices: Mapping[str, OpcUaDevice], state_folder: Path | None) -> dict[str, Credentials]:
    """By device. Raises InputError with all that cannot be read."""
    found: dict[str, Credentials] = {}
    errors: list[Diagnostic] = []
    for name, device in devices.items():
        password = ""
        try:
            password = _password(device)
        except InputError as error:
            errors += error.diagnostics
        try:
            secure = device.security != "none"
            found[name] = _secured(device, password, state_folder) if secure else Credentials(password)
        except InputError as error:
            errors += error.diagnostics
    if errors:
        raise InputError(errors)
    return found


def _password(device: OpcUaDevice) -> str:
    if device.password_file is not None:
        where = device.span_of("password_file")
        if password := read_source(device.password_file, where).lines[0]:
            return password
        raise InputError.at(where, "the password file is empty", "Put the password on its first line.")
    if device.password_env is None:
        return ""
    if password := os.environ.get(device.password_env, ""):
        return password
    message = f"the environment variable {device.password_env} is not set"
    raise InputError.at(device.span_of("password_env"), message, "Set it, or use `password_file`.")


def _secured(device: OpcUaDevice, password: str, state_folder: Path | None) -> Credentials:
    # Most sites have no secured device, and their scan process is smaller without these.
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    from wayside.host.certificates import ensure_certificate, load_identity, parse_certificate

    pinned = b""
    if (path := device.server_certificate) is not None:
        where, hint = device.span_of("server_certificate"), "Give the server's certificate, as PEM or DER."
        try:
            pinned = parse_certificate(path.read_bytes()).public_bytes(Encoding.DER)
        except OSError as error:
            raise InputError.at(where, f"cannot read {path}: {error.strerror}", hint) from None
        except ValueError:
            raise InputError.at(where, f"{path} is not a usable certificate", hint) from None
    if device.certificate and device.private_key:
        identity = load_identity(device.certificate, device.private_key, device.span_of("certificate"))
    elif state_folder is not None:
        identity = ensure_certificate(state_folder, "client", "localhost")
    else:
        hint = "Name a state folder, or give `certificate` and `private_key`."
        raise InputError.at(device.span_of("security"), "there is nowhere to keep a certificate", hint)
    return Credentials(
        password,
        identity.certificate.public_bytes(Encoding.DER),
        identity.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()),
        identity.uri or Credentials().application_uri,
        pinned,
    )

"""The server's certificate and key. A start may wait for these, so nothing here needs asyncua."""

from __future__ import annotations

from pathlib import Path

from cryptography.hazmat.primitives.asymmetric import rsa

from wayside.host.certificates import Identity, ensure_certificate, load_identity
from wayside.protocols.opcua.settings import OpcUaSettings
from wayside.text.diagnostics import InputError


def server_identity(settings: OpcUaSettings, state: Path) -> Identity:
    """Raises InputError."""
    if not (settings.certificate and settings.private_key):
        return ensure_certificate(state, "opcua", settings.listen.host)
    span = settings.span_of("certificate")
    identity = load_identity(settings.certificate, settings.private_key, span)
    if not identity.uri or not isinstance(identity.key, rsa.RSAPrivateKey):
        hint = "OPC UA needs an RSA key, and the application's URI as a subject alternative name."
        raise InputError.at(span, f"{settings.certificate} is not an OPC UA certificate", hint)
    return identity


def check(settings: OpcUaSettings, state: Path) -> tuple[Path, ...]:
    identity = server_identity(settings, state)
    return identity.certificate_path, identity.key_path

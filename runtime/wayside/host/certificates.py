"""Each server's certificate: the site's own, or else one that is made on first start and kept."""

from __future__ import annotations

import ipaddress
import logging
import os
import socket
import ssl
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from wayside.host.files import make_private_folder, write_private
from wayside.text.diagnostics import InputError, Span

# Clients pin these certificates, and nobody visits a trackside case to renew one.
_LIFETIME = timedelta(days=20 * 365)
# A field computer may start with its clock far behind.
_VALID_FROM = datetime(2020, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Identity:
    """A certificate and the private key that is known to match it."""

    certificate_path: Path
    key_path: Path
    certificate: x509.Certificate
    key: PrivateKeyTypes

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(":").upper()

    @property
    def uri(self) -> str | None:
        """The application's URI, which OPC UA clients compare with the one that the server gives."""
        return certificate_uri(self.certificate)

    def tls_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.minimum_version = ssl.TLSVersion.TLSv1_2
        try:
            context.load_cert_chain(self.certificate_path, self.key_path)
        except OSError as error:
            raise InputError.at(
                None, f"cannot serve TLS with {self.certificate_path}: {error}", "Give both files as PEM."
            ) from None
        return context


def ensure_certificate(state_dir: Path, server: str, host: str) -> Identity:
    """The pair in `<state_dir>/pki/<server>.crt` and `.key`, made for `host` if it is not there.

    A damaged pair is set aside and replaced, since a site must not stay down over a file of its own making.
    """
    certificate_path, key_path = (state_dir / "pki" / f"{server}.{end}" for end in ("crt", "key"))
    try:
        if certificate_path.exists() and _is_damaged(certificate_path, key_path):
            certificate_path.replace(f"{certificate_path}.damaged")
            # Not structlog, which prints among a command's own output unless the service has set it up.
            logging.getLogger("wayside").error(
                "%s or its key was damaged. Peers that pinned it need the new one", certificate_path
            )
        # The certificate is written last, so a start that was cut short leaves none.
        if not certificate_path.exists():
            key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
            pem = serialization.Encoding.PEM
            plain = serialization.NoEncryption()
            make_private_folder(key_path.parent)
            write_private(key_path, key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain))
            write_private(certificate_path, _self_signed(key, server, host).public_bytes(pem))
            certificate_path.chmod(0o644)
        elif key_path.exists() and key_path.stat().st_mode & 0o077:
            key_path.chmod(0o600)
    except OSError as error:
        raise InputError.at(
            None, f"cannot write {key_path}: {error.strerror}", "Check the state folder and its owner."
        ) from None
    return load_identity(certificate_path, key_path, mend=f"Delete {certificate_path} to get a new pair.")


def _is_damaged(certificate_path: Path, key_path: Path) -> bool:
    """A pair that is only out of this user's reach may be sound."""
    if any(path.exists() and not os.access(path, os.R_OK) for path in (certificate_path, key_path)):
        return False
    try:
        load_identity(certificate_path, key_path)
    except InputError:
        return True
    return False


def load_identity(
    certificate_path: Path,
    key_path: Path,
    named_at: Span | None = None,
    mend: str = "Give a certificate and its key, as PEM or DER, with no pass phrase.",
) -> Identity:
    path = certificate_path
    try:
        certificate = parse_certificate(path.read_bytes())
        path = key_path
        data = path.read_bytes()
        load = serialization.load_pem_private_key if _is_pem(data) else serialization.load_der_private_key
        key = load(data, None)
    except OSError as error:
        raise InputError.at(named_at, f"cannot read {path}: {error.strerror}", mend) from None
    except (ValueError, TypeError, UnsupportedAlgorithm):
        kind = "certificate" if path is certificate_path else "private key"
        raise InputError.at(named_at, f"{path} is not a usable {kind}", mend) from None
    if key.public_key() != certificate.public_key():
        raise InputError.at(named_at, f"{key_path} is not the key of {certificate_path}", mend)
    return Identity(certificate_path, key_path, certificate, key)


def parse_certificate(data: bytes) -> x509.Certificate:
    """The first certificate in PEM or DER data. Raises ValueError."""
    return x509.load_pem_x509_certificate(data) if _is_pem(data) else x509.load_der_x509_certificate(data)


def certificate_uri(certificate: x509.Certificate) -> str | None:
    try:
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except x509.ExtensionNotFound:
        return None
    return next(iter(names.get_values_for_type(x509.UniformResourceIdentifier)), None)


def _is_pem(data: bytes) -> bool:
    return b"-----BEGIN" in data


def _self_signed(key: rsa.RSAPrivateKey, server: str, host: str) -> x509.Certificate:
    machine = socket.gethostname().encode("ascii", "ignore").decode() or "localhost"
    names: list[x509.GeneralName] = [x509.UniformResourceIdentifier(f"urn:{machine}:wayside")]
    for name in dict.fromkeys((machine, "localhost", "127.0.0.1", "::1", host)):
        try:
            address = ipaddress.ip_address(name)
        except ValueError:
            names.append(x509.DNSName(name.encode("idna").decode()))
        else:
            if not address.is_unspecified:
                names.append(x509.IPAddress(address))
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.COMMON_NAME, f"wayside {server} on {machine}"[:64]),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "wayside"),
        ]
    )
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=True,
        data_encipherment=True,
        key_agreement=False,
        key_cert_sign=True,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    purposes = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH])
    serial = x509.random_serial_number()
    key_id = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
    authority = x509.AuthorityKeyIdentifier(key_id.digest, [x509.DirectoryName(subject)], serial)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(serial)
        .not_valid_before(_VALID_FROM)
        .not_valid_after(max(datetime.now(UTC), _VALID_FROM) + _LIFETIME)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(purposes, critical=False)
        .add_extension(key_id, critical=False)
        .add_extension(authority, critical=False)
        .sign(key, hashes.SHA256())
    )

"""Who gets a session: the security of the channel, the client's certificate, and the user's password."""

from __future__ import annotations

import asyncio
import hashlib
import hmac
from contextlib import suppress
from pathlib import Path
from typing import Any

import structlog
from asyncua import ua
from asyncua.common.utils import ServiceError
from asyncua.crypto import uacrypto
from cryptography.hazmat.primitives.serialization import Encoding

from wayside.host.accounts import User
from wayside.host.certificates import Identity, parse_certificate
from wayside.host.files import write_private
from wayside.host.logins import LoginRefused, Logins
from wayside.protocols.opcua.server.session import ANONYMOUS
from wayside.protocols.opcua.settings import OpcUaSettings

log = structlog.get_logger()

_CODES = ua.StatusCodes
_REJECTED_KEPT = 20
# RSA with PKCS #1 v1.5 padding is left out: its errors can be used to decrypt a password.
_PASSWORD_CIPHERS = {
    "http://www.w3.org/2001/04/xmlenc#rsa-oaep": uacrypto.decrypt_rsa_oaep,
    "http://opcfoundation.org/UA/security/rsa-oaep-sha2-256": uacrypto.decrypt_rsa_oaep_sha256,
}


class Admission:
    """Each check raises ServiceError."""

    def __init__(self, settings: OpcUaSettings, identity: Identity, logins: Logins, pki: Path) -> None:
        self._settings, self._identity, self._logins, self._pki = settings, identity, logins, pki
        exposed = not (settings.listen.is_loopback or settings.insecure)
        self.trusted_only = exposed if settings.trusted_only is None else settings.trusted_only
        # Without encryption a client proves no certificate, so a list of trusted ones would mean nothing.
        self.encrypted_only = settings.security != "none" or self.trusted_only

    async def check_channel(self, mode: Any, certificate: bytes | None, peer: str) -> None:
        """`certificate` is the one that opened the channel, not one that the client merely presents later."""
        if self.encrypted_only and mode != ua.MessageSecurityMode.SignAndEncrypt:
            raise ServiceError(_CODES.BadSecurityModeRejected)
        if self.trusted_only and not await asyncio.to_thread(self._vet, certificate or b"", peer):
            raise ServiceError(_CODES.BadCertificateUntrusted)

    async def identify(self, token: Any, nonce: bytes, peer: str) -> User:
        if isinstance(token, ua.UserNameIdentityToken):
            try:
                return await self._logins.login(token.UserName or "", self._password(token, nonce), peer)
            except LoginRefused:
                raise ServiceError(_CODES.BadUserAccessDenied) from None
        absent = isinstance(token, ua.ExtensionObject) and token.TypeId.is_null()
        if self._settings.anonymous and (absent or isinstance(token, ua.AnonymousIdentityToken)):
            return ANONYMOUS
        raise ServiceError(_CODES.BadIdentityTokenRejected)

    def current(self, user: User) -> User | None:
        return user if user is ANONYMOUS else self._logins.current(user)

    def _password(self, token: ua.UserNameIdentityToken, nonce: bytes) -> str:
        secret: bytes = token.Password or b""
        try:
            if token.EncryptionAlgorithm:
                plain = _PASSWORD_CIPHERS[token.EncryptionAlgorithm](self._identity.key, secret)
                plain = plain[4 : 4 + int.from_bytes(plain[:4], "little")]
                # The nonce ties the password to this session, so that a recorded login cannot be sent again.
                if not hmac.compare_digest(plain[-len(nonce) :], nonce):
                    raise ServiceError(_CODES.BadIdentityTokenInvalid)
                secret = plain[: -len(nonce)]
            return secret.decode()
        except (KeyError, ValueError):
            raise ServiceError(_CODES.BadIdentityTokenInvalid) from None

    def _vet(self, certificate: bytes, peer: str) -> bool:
        """Whether it is in `trusted`. If not, a copy goes to `rejected`, for an engineer to look at."""
        for path in (self._pki / "trusted").glob("*"):
            with suppress(OSError, ValueError):
                if parse_certificate(path.read_bytes()).public_bytes(Encoding.DER) == certificate:
                    return True
        copy = self._pki / "rejected" / f"{hashlib.sha256(certificate).hexdigest()[:16]}.der"
        with suppress(OSError):
            if not copy.exists():
                log.warning("OPC UA client is not trusted", peer=peer, certificate=str(copy))
                (self._pki / "trusted").mkdir(parents=True, exist_ok=True)
                write_private(copy, certificate)
                by_age = sorted(copy.parent.glob("*.der"), key=lambda path: path.stat().st_mtime)
                for old in by_age[:-_REJECTED_KEPT]:
                    old.unlink()
        return False

"""The panel's certificate and key. A start may wait for these, so nothing here needs aiohttp."""

from __future__ import annotations

from pathlib import Path

from wayside.host.certificates import Identity, ensure_certificate, load_identity
from wayside.site.settings import WebSettings


def panel_identity(settings: WebSettings, state: Path) -> Identity:
    """Raises InputError."""
    if settings.certificate and settings.private_key:
        return load_identity(settings.certificate, settings.private_key, settings.span_of("certificate"))
    return ensure_certificate(state, "web", settings.listen.host)


def check(settings: WebSettings, state: Path) -> tuple[Path, ...]:
    if not settings.tls:
        return ()
    identity = panel_identity(settings, state)
    identity.tls_context()
    return identity.certificate_path, identity.key_path

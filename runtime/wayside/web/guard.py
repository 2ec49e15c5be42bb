"""What every request passes through: the Host and Origin checks, and one form for errors."""

from __future__ import annotations

import ipaddress
import json
import re
import socket
from collections.abc import Mapping
from typing import Any, TypeVar

from aiohttp import hdrs, web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler, Middleware

from wayside.model.requests import Refused, Why
from wayside.site.settings import WebSettings
from wayside.web.connections import Connections

T = TypeVar("T")

MAX_BODY = 16 * 1024

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Server": "wayside",
}
_STATUS = {Why.DENIED: 403, Why.UNKNOWN: 404, Why.STATE: 409}


class Rejected(Exception):
    """Ends a request with an HTTP status and a sentence that is fit to show."""

    def __init__(self, status: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers


def guard(settings: WebSettings, connections: Connections) -> Middleware:
    names = {"localhost", settings.listen.host, *settings.hosts}
    if not settings.listen.is_loopback:
        names.add(socket.gethostname())
    names = {name.lower().rstrip(".") for name in names}

    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        connections.renew(request.transport)
        try:
            _check_host(request, names)
            _check_origin(request)
            return await handler(request)
        except Rejected as error:
            return web.json_response({"error": str(error)}, status=error.status, headers=error.headers)
        except Refused as error:
            return web.json_response({"error": error.message}, status=_STATUS.get(error.why, 400))

    return guarded


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers[hdrs.CACHE_CONTROL] = "no-store"


async def json_body(request: web.Request) -> dict[str, Any]:
    """Only JSON is taken, because a form on another site cannot send it."""
    if request.content_type != "application/json":
        raise Rejected(415, "send JSON, as application/json")
    try:
        body = json.loads(await request.read())
        # JSON can spell half a surrogate pair, which no log or store could then write.
        json.dumps(body, ensure_ascii=False).encode()
    except web.HTTPRequestEntityTooLarge:
        raise Rejected(413, f"a request may be at most {MAX_BODY} bytes") from None
    except (ValueError, RecursionError, ConnectionError, web.RequestPayloadError, HttpProcessingError):
        raise Rejected(400, "the request is not valid JSON") from None
    if not isinstance(body, dict):
        raise Rejected(400, "the request must be a JSON object")
    return body


def member(body: Mapping[str, Any], key: str, kind: type[T]) -> T:
    if not isinstance(value := body.get(key), kind):
        raise Rejected(400, f"`{key}` is missing or of the wrong type")
    return value


def query_number(request: web.Request, key: str, default: int, low: int, high: int) -> int:
    text = request.query.get(key, str(default))
    if not (re.fullmatch(r"[0-9]{1,18}", text) and low <= int(text) <= high):
        raise Rejected(400, f"`{key}` must be a whole number from {low} to {high}")
    return int(text)


def _check_host(request: web.Request, names: set[str]) -> None:
    """A page elsewhere can point a name of its own at this address, but cannot send one of ours."""
    found = _HOST.fullmatch(request.headers.get(hdrs.HOST, "").lower())
    host = (found[1] or found[2]) if found else ""
    if host not in names and not _is_own_address(host, request):
        raise Rejected(403, "the panel does not answer to this name: add it to `web.hosts` in site.yaml")


def _is_own_address(host: str, request: web.Request) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    local = request.get_extra_info("sockname", ("",))[0]
    return address.is_loopback or str(address) == local


def _check_origin(request: web.Request) -> None:
    host = request.headers[hdrs.HOST].lower()
    # A proxy in front may have added the TLS, but none takes it away.
    own = (f"{request.scheme}://{host}", f"https://{host}")
    if any(origin.lower() not in own for origin in request.headers.getall(hdrs.ORIGIN, ())):
        raise Rejected(403, "the request comes from another site's page")

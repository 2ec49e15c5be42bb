"""Starts and stops the web server, and lists its routes."""

from __future__ import annotations

import asyncio
import logging
import ssl
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import structlog
from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from wayside.model.hub import Hub
from wayside.model.listening import Listeners, listen
from wayside.model.status import RunState
from wayside.registry import STATIC_FOLDERS
from wayside.site.settings import WebSettings
from wayside.web.alarms import alarm_routes
from wayside.web.commands import Commands
from wayside.web.connections import PATIENCE, Connections
from wayside.web.guard import MAX_BODY, Rejected, add_headers, guard
from wayside.web.identity import panel_identity
from wayside.web.live import Pages
from wayside.web.metrics import metrics_text
from wayside.web.playback import Playback
from wayside.web.queries import Queries
from wayside.web.sessions import Sessions
from wayside.web.trends import TrendRoutes
from wayside.web.why import why_route

log = structlog.get_logger()

STATIC = [Path(__file__).parents[1] / folder for folder in STATIC_FOLDERS]

# A browser opens six sockets to load a page, and one more to keep it live.
_SOCKETS_FOR_A_PAGE = 7
_SPARE_SOCKETS = 8
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@dataclass(frozen=True)
class WebServer:
    _accepting: list[asyncio.Server]
    _runner: web.AppRunner
    _connections: Connections
    _subscriptions: list[Callable[[], None]]

    async def stop(self) -> None:
        for server in self._accepting:
            server.close()
        self._connections.drop_all()
        await self._runner.cleanup()
        for unsubscribe in self._subscriptions:
            unsubscribe()


async def start(hub: Hub, state: Path, listeners: Listeners = ()) -> WebServer:
    """Serve the panel. Raises InputError for an address or a certificate that cannot be used."""
    settings = hub.site.server(WebSettings)
    tls = await asyncio.to_thread(_tls, settings, state) if settings.tls else None
    listeners = listeners or await asyncio.to_thread(listen, settings)
    connections = Connections(settings.max_clients * _SOCKETS_FOR_A_PAGE + _SPARE_SOCKETS)
    sessions = Sessions(hub.logins, settings)
    pages = Pages(hub, sessions, connections, settings.max_clients)
    commands, playback = Commands(hub, sessions), Playback(hub, state)

    app = web.Application(middlewares=[guard(settings, connections)], client_max_size=MAX_BODY)
    app.on_response_prepare.append(add_headers)
    app.add_routes(
        _routes(hub, state, sessions, pages, commands, Queries(hub, pages, playback, state), playback)
    )
    logger = logging.getLogger(__name__)
    logger.addFilter(_is_our_fault)
    runner = web.AppRunner(
        app,
        logger=logger,
        access_log=None,
        keepalive_timeout=PATIENCE / 2,
        shutdown_timeout=0.5,
        auto_decompress=False,
    )
    await runner.setup()
    assert runner.server is not None
    accepting = [
        await asyncio.get_running_loop().create_server(
            connections.guarding(runner.server),
            sock=listener,
            ssl=tls,
            ssl_handshake_timeout=PATIENCE / 2 if tls else None,
        )
        for listener in listeners
    ]
    log.info("web panel", address=f"{'https' if tls else 'http'}://{settings.listen}/")
    return WebServer(accepting, runner, connections, [*pages.follow(), playback.close])


def _routes(
    hub: Hub,
    state: Path,
    sessions: Sessions,
    pages: Pages,
    commands: Commands,
    queries: Queries,
    playback: Playback,
) -> list[web.RouteDef]:
    def viewed(handler: Handler) -> Handler:
        async def checked(request: web.Request) -> web.StreamResponse:
            if not sessions.may_view(request):
                raise Rejected(401, "this panel needs a login")
            return await handler(request)

        return checked

    async def metrics(request: web.Request) -> web.Response:
        await sessions.admit_scraper(request)
        return web.Response(
            body=metrics_text(hub, len(pages)), headers={"Content-Type": CONTENT_TYPE_PLAIN_0_0_4}
        )

    async def health(_request: web.Request) -> web.Response:
        running = hub.live and hub.status.state is RunState.RUN
        body = {"state": hub.status.state.value if hub.live else "UNKNOWN", "alarms": len(hub.alarms)}
        return web.json_response(body, status=200 if running else 503)

    trends = TrendRoutes(hub, state)
    files = {
        path.relative_to(folder).as_posix(): path
        for folder in STATIC
        for path in folder.rglob("*")
        if path.suffix in _MEDIA_TYPES
    }
    return [
        web.get("/", _file(files["index.html"])),
        *(web.get(f"/static/{name}", _file(path)) for name, path in files.items()),
        web.get("/healthz", health),
        web.get("/metrics", metrics),
        web.get("/api/session", sessions.describe),
        web.post("/api/login", sessions.log_in),
        web.post("/api/logout", sessions.log_out),
        web.get("/api/live", pages.serve),
        web.get("/api/site", viewed(queries.site)),
        web.get("/api/status", viewed(queries.status)),
        web.get("/api/tags", viewed(queries.tags)),
        web.get("/api/source", viewed(queries.source)),
        web.get("/api/history", viewed(queries.history)),
        web.get("/api/alarms", viewed(queries.alarms)),
        web.get("/api/playback", viewed(playback.frame)),
        web.get("/api/playback/log", viewed(playback.log)),
        web.get("/api/why", viewed(why_route(hub, state))),
        web.get("/api/trends", viewed(trends.trends)),
        web.get("/api/trends/tags", viewed(trends.tags)),
        web.post("/api/command", commands.command),
        web.post("/api/hold", commands.hold),
        web.post("/api/demo", commands.demo),
        *alarm_routes(hub, commands),
    ]


def _file(path: Path) -> Handler:
    """Read at start, so that the page always matches the code that serves it, even across an upgrade."""
    body = path.read_bytes()

    async def serve(_request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=_MEDIA_TYPES[path.suffix], charset="utf-8")

    return serve


def _tls(settings: WebSettings, state: Path) -> ssl.SSLContext:
    identity = panel_identity(settings, state)
    log.info("web certificate", sha256=identity.fingerprint)
    return identity.tls_context()


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A client that sends nonsense or hangs up must not be able to fill the log with tracebacks."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError | ConnectionError))

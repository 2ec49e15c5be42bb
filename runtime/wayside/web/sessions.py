"""Browsers' logins. They are kept in memory, so a restart ends them all."""

from __future__ import annotations

import base64
import secrets
import time

from aiohttp import hdrs, web

from wayside.host.accounts import User, UserRole
from wayside.host.logins import LoginRefused, Logins
from wayside.site.settings import WebSettings
from wayside.web.guard import Rejected, json_body, member

LIFETIME = 12 * 3600
_MOST_FOR_A_USER = 64


class Sessions:
    def __init__(self, logins: Logins, settings: WebSettings) -> None:
        self._logins, self._anonymous = logins, settings.anonymous
        # A browser shares cookies between the ports of a host, and each site has a port of its own.
        self._cookie = f"wayside-{settings.listen.port}"
        self._open: dict[str, tuple[User, float]] = {}

    def user(self, request: web.Request) -> User | None:
        """The user as their account is now: None once it is removed or has a new password."""
        user, ends = self._open.get(request.cookies.get(self._cookie, ""), (None, 0.0))
        return self._logins.current(user) if user and time.monotonic() < ends else None

    def may_view(self, request: web.Request) -> bool:
        return self._anonymous or self.user(request) is not None

    def operator(self, request: web.Request) -> User:
        user = self.user(request)
        if user is None:
            raise Rejected(401, "log in as an operator first")
        if user.role < UserRole.OPERATOR:
            raise Rejected(403, f"{user.name} is a {user.role}, and commands need an operator")
        return user

    async def admit_scraper(self, request: web.Request) -> None:
        """Prometheus keeps no cookie, so it may send a password with each request."""
        if self.may_view(request):
            return
        scheme, _, encoded = request.headers.get(hdrs.AUTHORIZATION, "").partition(" ")
        challenge = Rejected(401, "this needs a login", {hdrs.WWW_AUTHENTICATE: 'Basic realm="wayside"'})
        if scheme.lower() != "basic":
            raise challenge
        try:
            name, _, password = base64.b64decode(encoded).decode().partition(":")
            await self._logins.login(name, password, request.remote or "")
        except (ValueError, LoginRefused):
            raise challenge from None

    async def describe(self, request: web.Request) -> web.Response:
        return self._reply(self.user(request))

    async def log_in(self, request: web.Request) -> web.Response:
        body = await json_body(request)
        name, password = member(body, "user", str), member(body, "password", str)
        try:
            user = await self._logins.login(name, password, request.remote or "")
        except LoginRefused as refusal:
            raise Rejected(401, str(refusal)) from None
        self._open.pop(request.cookies.get(self._cookie, ""), None)
        theirs = [token for token, (holder, _) in self._open.items() if holder.name == user.name]
        if len(theirs) >= _MOST_FOR_A_USER:
            del self._open[theirs[0]]
        token = secrets.token_urlsafe(32)
        self._open[token] = user, time.monotonic() + LIFETIME
        response = self._reply(user)
        response.set_cookie(self._cookie, token, httponly=True, samesite="Strict", secure=request.secure)
        return response

    async def log_out(self, request: web.Request) -> web.Response:
        await json_body(request)
        self._open.pop(request.cookies.get(self._cookie, ""), None)
        response = self._reply(None)
        response.del_cookie(self._cookie)
        return response

    def _reply(self, user: User | None) -> web.Response:
        known = {"user": user.name, "role": str(user.role)} if user else {"user": None, "role": None}
        return web.json_response({**known, "may_view": self._anonymous or user is not None})

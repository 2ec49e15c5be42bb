"""Checks passwords for every server, and slows those who guess without holding up anyone else."""

from __future__ import annotations

import asyncio
import hmac
import secrets
import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import structlog

from wayside.host.accounts import MAX_PASSWORD, Account, Accounts, User, UserRole, account_name
from wayside.text.diagnostics import InputError, printable

log = structlog.get_logger()

FREE_TRIES = 3
# Below the 4 or 5 s after which OPC UA clients give up, so that the right password still gets in.
LONGEST_WAIT = 3.0

_FORGET_AFTER = 900.0
_REMEMBERED = 4096
_WAITING_FOR_A_NAME = 4
_WAITING_FROM_A_PEER = 64


class LoginRefused(Exception):
    """The message is fit to show to the client: it does not say whether the account exists."""


@dataclass(slots=True)
class _Tries:
    failures: int = 0
    last: float = 0.0
    waiting: int = 0
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)


def wait_after(failures: int) -> float:
    """Seconds from one try to the next, after this many failures in a row."""
    return 0.0 if failures < FREE_TRIES else min(LONGEST_WAIT, 0.25 * 2.0 ** min(failures - FREE_TRIES, 8))


class Logins:
    """One for the whole process, so that guesses on one server count on the others."""

    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts
        self._tries: dict[tuple[str, str], _Tries] = {}
        self._waiting: Counter[str] = Counter()
        self._hashing = asyncio.Semaphore(2)
        self._hash_seconds = 0.03
        self._guests: dict[str, tuple[User, str]] = {}
        self._complaint = ""

    def one_time(self, name: str = "demo", role: UserRole = UserRole.OPERATOR, password: str = "") -> str:
        """Make a login that lasts only as long as this process, and return its password."""
        password = password or secrets.token_urlsafe(9)
        self._guests[account_name(name)] = (User(account_name(name), role, secrets.token_hex(8)), password)
        return password

    def current(self, user: User) -> User | None:
        """`user` with the role that they have now, or None if the account is gone or has a new password.

        Call it for every action of a session. It is cheap.
        """
        if (guest := self._guests.get(user.name)) and guest[0].stamp == user.stamp:
            return guest[0]
        account = self._stored().get(user.name)
        return account.user if account and account.user.stamp == user.stamp else None

    async def login(self, name: str, password: str, peer: str) -> User:
        """The user with this name and password, or LoginRefused. `peer` is the client's host.

        Tries for one name from one address take turns, further apart after each failure. No other try waits.
        """
        name = account_name(name[:200])
        tries = self._record(peer, name)
        if tries.waiting >= _WAITING_FOR_A_NAME or self._waiting[peer] >= _WAITING_FROM_A_PEER:
            raise LoginRefused("too many logins at once: wait, then try again")
        tries.waiting += 1
        self._waiting[peer] += 1
        try:
            async with tries.turn:
                await asyncio.sleep(tries.last + wait_after(tries.failures) - time.monotonic())
                # Counted first, so that hanging up before the answer does not make a guess free.
                tries.failures += 1
                try:
                    user = await self._check(name, password)
                finally:
                    tries.last = time.monotonic()
                if user is None:
                    log.warning("login refused", user=printable(name), peer=peer, failures=tries.failures)
                    raise LoginRefused("wrong name or password")
                tries.failures = 0
        finally:
            tries.waiting -= 1
            self._waiting -= Counter([peer])
        log.info("login", user=user.name, role=str(user.role), peer=peer)
        return user

    async def _check(self, name: str, password: str) -> User | None:
        guest = self._guests.get(name)
        if guest and hmac.compare_digest(password.encode("utf-8", "replace"), guest[1].encode()):
            return guest[0]
        account = self._stored().get(name)
        if account is None or len(password) > MAX_PASSWORD:
            # As slow as a real check, to hide which names exist, but at no cost to the processor.
            await asyncio.sleep(self._hash_seconds)
            return None
        async with self._hashing:
            started = time.monotonic()
            accepted = await asyncio.to_thread(account.accepts, password)
            self._hash_seconds = min(1.0, time.monotonic() - started)
        return account.user if accepted else None

    def _record(self, peer: str, name: str) -> _Tries:
        tries = self._tries.pop((peer, name), None) or _Tries()
        if not tries.waiting and time.monotonic() - tries.last > _FORGET_AFTER:
            tries.failures = 0
        if len(self._tries) >= _REMEMBERED:
            del self._tries[next(iter(self._tries))]
        self._tries[peer, name] = tries
        return tries

    def _stored(self) -> Mapping[str, Account]:
        try:
            accounts = self._accounts.all()
        except InputError as error:
            problem = error.diagnostics[0].message
            if problem != self._complaint:
                log.error("nobody can log in", file=str(self._accounts.path), reason=problem)
            self._complaint = problem
            return {}
        self._complaint = ""
        return accounts

"""Who may do what: the roles, and the file of accounts that all servers share."""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import IntEnum
from pathlib import Path

from wayside.host.files import write_private
from wayside.text.diagnostics import InputError, nearest
from wayside.text.reader import read_source

FORMAT = 1
MIN_PASSWORD = 8
MAX_PASSWORD = 1024

_NAME = re.compile(r"\w[\w.@-]{0,63}")


class UserRole(IntEnum):
    """Each role may do all that the ones before it may."""

    VIEWER = 1  # reads
    OPERATOR = 2  # sends commands
    ENGINEER = 3  # forces, resets a fault, reloads

    def __str__(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, slots=True)
class User:
    """Someone who has proved who they are. `stamp` identifies the password that they did it with."""

    name: str
    role: UserRole
    stamp: str = field(default="", repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    role: UserRole
    hash: str = field(repr=False)

    @property
    def user(self) -> User:
        return User(self.name, self.role, hashlib.sha256(self.hash.encode()).hexdigest()[:16])

    def accepts(self, password: str) -> bool:
        """Takes tens of milliseconds by design, so call it off the event loop."""
        from argon2 import PasswordHasher
        from argon2.exceptions import VerificationError

        try:
            return PasswordHasher().verify(self.hash, _password_bytes(password))
        except (VerificationError, ValueError):
            return False


def account_name(typed: str) -> str:
    """The form in which a name is stored. Names ignore letter case."""
    return unicodedata.normalize("NFKC", typed).strip().lower()


def hash_password(password: str) -> str:
    from argon2 import PasswordHasher

    if not MIN_PASSWORD <= len(password) <= MAX_PASSWORD:
        raise InputError.at(
            None,
            f"the password has {len(password)} characters",
            f"Use {MIN_PASSWORD} to {MAX_PASSWORD} characters.",
        )
    # One lane and 19 MiB: a login must not take every core, or the memory, of a small field computer.
    return PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1).hash(_password_bytes(password))


class Accounts:
    """The accounts of one state folder. There are none until someone adds one.

    Every method raises InputError if the file is damaged or cannot be written, and then changes nothing.
    """

    def __init__(self, state_dir: Path) -> None:
        self.path = state_dir / "users.json"
        self._version: tuple[int, int, int] | None = None
        self._accounts: Mapping[str, Account] = {}

    def all(self) -> Mapping[str, Account]:
        """The accounts as they are on disk now. Cheap while the file stays the same."""
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return {}
        except OSError as error:
            raise self._unusable(error) from None
        version = (status.st_ino, status.st_ctime_ns, status.st_size)
        if version != self._version:
            self._accounts, self._version = _read(self.path), version
        return self._accounts

    def existing(self, name: str) -> Account:
        accounts = self.all()
        if account := accounts.get(account_name(name)):
            return account
        hint = nearest(name, accounts, "`wayside user list` shows the accounts.")
        raise InputError.at(None, f"there is no account `{name}` in {self.path}", hint)

    def check_new(self, name: str) -> None:
        """Raise InputError unless an account could be added under this name."""
        if not _NAME.fullmatch(account_name(name)):
            raise InputError.at(
                None, f"`{name}` cannot be an account's name", "Use up to 64 letters, digits and . _ - @"
            )
        if account_name(name) in self.all():
            raise InputError.at(
                None,
                f"there is already an account `{account_name(name)}`",
                "Change it with `wayside user password` or `wayside user role`.",
            )

    def add(self, name: str, role: UserRole, password: str) -> None:
        account = Account(account_name(name), role, hash_password(password))
        with self._editing() as accounts:
            self.check_new(name)
            accounts[account.name] = account

    def set_password(self, name: str, password: str) -> None:
        hashed = hash_password(password)
        with self._editing() as accounts:
            accounts[account_name(name)] = replace(self.existing(name), hash=hashed)

    def set_role(self, name: str, role: UserRole) -> None:
        with self._editing() as accounts:
            accounts[account_name(name)] = replace(self.existing(name), role=role)

    def remove(self, name: str) -> None:
        with self._editing() as accounts:
            del accounts[self.existing(name).name]

    @contextmanager
    def _editing(self) -> Iterator[dict[str, Account]]:
        # A folder, because whoever made it, the others can still open it to lock it.
        lock = self.path.with_suffix(".lock")
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock.mkdir(exist_ok=True)
            descriptor = os.open(lock, os.O_RDONLY)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX)
                self._version = None
                accounts = dict(self.all())
                yield accounts
                users = {name: {"role": str(a.role), "hash": a.hash} for name, a in sorted(accounts.items())}
                write_private(self.path, json.dumps({"format": FORMAT, "users": users}, indent=2).encode())
            finally:
                os.close(descriptor)
        except OSError as error:
            raise self._unusable(error) from None

    def _unusable(self, error: OSError) -> InputError:
        return InputError.at(
            None,
            f"cannot use {self.path}: {error.strerror}",
            "Run this as the service's user or as root, and check --state.",
        )


def _password_bytes(password: str) -> bytes:
    # Keyboards and systems differ in how they compose an accented letter.
    return unicodedata.normalize("NFC", password).encode("utf-8", "replace")


def _read(path: Path) -> dict[str, Account]:
    source = read_source(path)
    mend = "Restore it from a copy, or delete it and add the accounts again."
    try:
        document = json.loads(source.text)
        if document["format"] > FORMAT:
            raise InputError.at(
                source.span(),
                f"the accounts are in format {document['format']}, and this wayside reads format {FORMAT}",
                "Upgrade wayside.",
            )
        return {
            name: Account(name, UserRole[entry["role"].upper()], str(entry["hash"]))
            for name, entry in document["users"].items()
        }
    except json.JSONDecodeError as error:
        span = source.span(error.lineno, error.colno)
        raise InputError.at(span, f"the file of accounts is damaged: {error.msg}", mend) from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError.at(source.span(), "the file of accounts is damaged", mend) from None

import asyncio
import time

import pytest
from structlog.testing import capture_logs

from tests.host.conftest import PASSWORD
from wayside.host.accounts import Accounts, User, UserRole
from wayside.host.logins import FREE_TRIES, LONGEST_WAIT, LoginRefused, Logins, wait_after


async def test_there_is_no_default_account(tmp_path):
    with pytest.raises(LoginRefused):
        await Logins(Accounts(tmp_path)).login("admin", "admin", "here")
    assert not list(tmp_path.iterdir())


async def test_a_running_service_follows_changes_to_an_account(accounts, tmp_path):
    logins = Logins(Accounts(tmp_path))
    ann = await logins.login("ANN", PASSWORD, "here")
    assert ann == User("ann", UserRole.OPERATOR)

    accounts.set_role("ann", UserRole.VIEWER)
    assert logins.current(ann).role is UserRole.VIEWER
    accounts.set_password("ann", "another horse")
    assert logins.current(ann) is None
    ann = await logins.login("ann", "another horse", "here")
    accounts.remove("ann")
    assert logins.current(ann) is None


def test_the_wait_grows_to_a_limit():
    assert [wait_after(n) for n in (0, 2, 3, 4, 5, 10**6)] == [0, 0, 0.25, 0.5, 1, LONGEST_WAIT]


async def test_bad_logins_are_slowed_and_nobody_else_waits(accounts, monkeypatch):
    monkeypatch.setattr("wayside.host.logins.wait_after", lambda n: 0 if n < FREE_TRIES else 3600)
    accounts.add("bob", UserRole.VIEWER, PASSWORD)
    logins = Logins(accounts)
    for _ in range(FREE_TRIES):
        with pytest.raises(LoginRefused, match="wrong"):
            await logins.login("ann", "a guess", "there")
    slowed = [asyncio.create_task(logins.login("ann", PASSWORD, "there")) for _ in range(5)]

    assert (await logins.login("bob", PASSWORD, "there")).name == "bob"
    assert (await logins.login("ann", PASSWORD, "here")).name == "ann"
    assert [task.done() for task in slowed] == [False] * 4 + [True]
    assert "too many" in str(slowed[-1].exception())
    for task in slowed:
        task.cancel()


async def test_the_right_password_gets_in_after_the_wait(accounts):
    logins = Logins(accounts)
    for _ in range(FREE_TRIES):
        started = time.monotonic()
        with pytest.raises(LoginRefused):
            await logins.login("ann", "a guess", "here")
    assert await logins.login("ann", PASSWORD, "here")
    assert time.monotonic() - started >= wait_after(FREE_TRIES)


async def test_a_one_time_login_is_never_stored(tmp_path):
    logins = Logins(Accounts(tmp_path))
    password = logins.one_time()
    user = await logins.login("demo", password, "here")
    assert logins.current(user) == User("demo", UserRole.OPERATOR)
    with pytest.raises(LoginRefused):
        await Logins(Accounts(tmp_path)).login("demo", password, "here")


async def test_a_damaged_file_suspends_sessions_and_is_logged_once_each_time(accounts):
    logins, sound = Logins(accounts), accounts.path.read_text()
    ann = await logins.login("ann", PASSWORD, "here")
    with capture_logs() as logs:
        for _ in range(2):
            accounts.path.write_text("{")
            assert [logins.current(ann) for _ in range(3)] == [None] * 3
            accounts.path.write_text(sound)
            assert logins.current(ann) == ann
    assert [(line["event"], "damaged" in line["reason"]) for line in logs] == [
        ("nobody can log in", True)
    ] * 2


async def test_only_the_latest_names_that_were_guessed_at_are_remembered(accounts, monkeypatch):
    monkeypatch.setattr("wayside.host.logins._REMEMBERED", 2)
    logins = Logins(accounts)
    with capture_logs() as logs:
        for name in ("bob", "ann", "cy", "ann", "bob"):
            with pytest.raises(LoginRefused, match=r"^wrong name or password$"):
                await logins.login(name, "a guess", "there")
    assert [(line["user"], line["failures"]) for line in logs[-2:]] == [("ann", 2), ("bob", 1)]


async def test_old_failures_are_forgotten(accounts, monkeypatch):
    monkeypatch.setattr("wayside.host.logins._FORGET_AFTER", 0)
    logins = Logins(accounts)
    with capture_logs() as logs:
        for _ in range(2):
            with pytest.raises(LoginRefused):
                await logins.login("ann", "a guess", "there")
    assert [line["failures"] for line in logs] == [1, 1]

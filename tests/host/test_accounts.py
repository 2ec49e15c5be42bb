import asyncio
import json
import stat
import time

import pytest

from wayside.host.accounts import Accounts, User, UserRole
from wayside.host.certificates import ensure_certificate, load_identity
from wayside.host.logins import FREE_TRIES, LONGEST_WAIT, LoginRefused, Logins, wait_after
from wayside.text.diagnostics import InputError

PASSWORD = "correct horse"


@pytest.fixture
def accounts(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.add("Ann", UserRole.OPERATOR, PASSWORD)
    return accounts


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


async def test_there_is_no_default_account(tmp_path):
    with pytest.raises(LoginRefused):
        await Logins(Accounts(tmp_path)).login("admin", "admin", "here")
    assert not list(tmp_path.iterdir())


def test_the_file_is_private_and_holds_only_a_hash(accounts):
    text = accounts.path.read_text()
    assert mode(accounts.path) == 0o600
    assert PASSWORD not in text
    assert json.loads(text)["users"]["ann"]["hash"].startswith("$argon2id$")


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


@pytest.mark.parametrize("text", ["{", "[]", '{"format": 1, "users": {"ann": {"role": "king", "hash": ""}}}'])
async def test_a_damaged_file_lets_nobody_in_and_is_not_overwritten(accounts, text):
    accounts.path.write_text(text)
    with pytest.raises(LoginRefused):
        await Logins(accounts).login("ann", PASSWORD, "here")
    with pytest.raises(InputError, match="damaged"):
        accounts.add("bob", UserRole.VIEWER, PASSWORD)
    assert accounts.path.read_text() == text


def test_a_newer_format_is_refused(accounts):
    accounts.path.write_text('{"format": 2}')
    with pytest.raises(InputError, match="format 2"):
        accounts.all()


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


def test_a_certificate_is_made_once_and_its_key_is_private(tmp_path):
    made = ensure_certificate(tmp_path, "web", "127.0.0.1")
    assert mode(made.key_path) == 0o600
    assert made.tls_context()
    made.key_path.chmod(0o644)
    assert ensure_certificate(tmp_path, "web", "127.0.0.1").fingerprint == made.fingerprint
    assert mode(made.key_path) == 0o600


def test_a_key_that_does_not_fit_is_named(tmp_path):
    web, opcua = (ensure_certificate(tmp_path, name, "localhost") for name in ("web", "opcua"))
    with pytest.raises(InputError, match="is not the key of"):
        load_identity(web.certificate_path, opcua.key_path)
    web.key_path.write_text("half a k")
    with pytest.raises(InputError, match="not a usable private key"):
        load_identity(web.certificate_path, web.key_path)


@pytest.mark.parametrize("file", ["web.crt", "web.key"])
def test_a_damaged_pair_of_our_own_is_replaced_and_logged(tmp_path, file, caplog):
    old = ensure_certificate(tmp_path, "web", "localhost")
    (tmp_path / "pki" / file).write_text("-----BEGIN half")
    assert ensure_certificate(tmp_path, "web", "localhost").fingerprint != old.fingerprint
    assert (tmp_path / "pki/web.crt.damaged").exists()
    assert "was damaged" in caplog.text

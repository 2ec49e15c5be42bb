import json
import stat

import pytest

from tests.host.conftest import PASSWORD
from wayside.host.accounts import Accounts, UserRole
from wayside.host.logins import LoginRefused, Logins
from wayside.text.diagnostics import InputError


def test_the_file_is_private_and_holds_only_a_hash(accounts):
    text = accounts.path.read_text()
    assert stat.S_IMODE(accounts.path.stat().st_mode) == 0o600
    assert PASSWORD not in text
    assert json.loads(text)["users"]["ann"]["hash"].startswith("$argon2id$")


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


def test_adding_a_name_again_does_not_take_over_its_account(accounts):
    with pytest.raises(InputError, match="there is already an account `ann`"):
        accounts.add(" ANN ", UserRole.ENGINEER, "another horse")
    ann = accounts.existing("ann")
    assert (ann.role, ann.accepts(PASSWORD)) == (UserRole.OPERATOR, True)


@pytest.mark.parametrize("name", ["", "local:root", "modbus:127.0.0.1", "ann\nbob", "-ann", "a" * 65])
def test_a_name_that_would_mislead_in_the_log_is_refused(accounts, name):
    with pytest.raises(InputError, match="cannot be an account's name"):
        accounts.add(name, UserRole.VIEWER, PASSWORD)
    assert list(accounts.all()) == ["ann"]


def test_a_state_folder_that_cannot_be_used_is_named(tmp_path):
    (tmp_path / "state").write_text("a file, not a folder")
    accounts = Accounts(tmp_path / "state")
    with pytest.raises(InputError, match=r"cannot use .*users\.json: Not a directory"):
        accounts.all()
    with pytest.raises(InputError, match="check --state"):
        accounts.add("ann", UserRole.VIEWER, PASSWORD)


@pytest.mark.parametrize("stored", ["", PASSWORD, "$argon2id$cut short"])
def test_an_account_whose_hash_is_damaged_accepts_no_password(accounts, stored):
    accounts.path.write_text(json.dumps({"format": 1, "users": {"ann": {"role": "viewer", "hash": stored}}}))
    assert not any(accounts.existing("ann").accepts(password) for password in (PASSWORD, stored))

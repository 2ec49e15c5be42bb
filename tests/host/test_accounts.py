import json
import stat

import pytest

from wayside.host.accounts import Accounts, UserRole
from wayside.host.logins import LoginRefused, Logins
from wayside.text.diagnostics import InputError

PASSWORD = "correct horse"


@pytest.fixture
def accounts(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.add("Ann", UserRole.OPERATOR, PASSWORD)
    return accounts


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

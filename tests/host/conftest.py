import pytest

from wayside.host.accounts import Accounts, UserRole

PASSWORD = "correct horse"


@pytest.fixture
def accounts(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.add("Ann", UserRole.OPERATOR, PASSWORD)
    return accounts

import json

from tests.service.pump import write_pump
from tests.support import wayside
from wayside.host.accounts import Accounts


def test_a_script_manages_accounts_with_the_password_on_standard_input(tmp_path):
    site, state = write_pump(tmp_path), tmp_path / "state"

    def user(action, *arguments, password=""):
        return wayside("user", action, site, *arguments, "--state", state, input=password)

    assert user("add", "Ann", "--role", "Operator", password="correct horse\r\n").returncode == 0
    assert Accounts(state).existing("ann").accepts("correct horse")
    short = user("password", "ann", password="short\n")
    assert (short.returncode, "Use 8 to" in short.stderr) == (2, True)
    assert user("role", "ann", "engineer").returncode == 0
    assert json.loads(user("list", "--json").stdout) == [{"name": "ann", "role": "engineer"}]
    assert "Did you mean `ann`?" in user("remove", "anne").stderr
    assert user("remove", "ann").returncode == 0
    assert not Accounts(state).all()

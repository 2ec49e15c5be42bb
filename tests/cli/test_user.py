import io
import json
import os
import pty
import select
import subprocess
import termios

import pytest

from tests.service.pump import write_pump
from tests.support import WAYSIDE, wayside
from wayside.cli.user import app
from wayside.host.accounts import Accounts, UserRole
from wayside.text.diagnostics import InputError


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


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `wayside user` in this process, which saves a start, and gives what it printed."""
    site = write_pump(tmp_path)

    def run(action, *arguments, stdin=None):
        monkeypatch.setattr("sys.stdin", stdin)
        app([action, str(site), *arguments, "--state", str(tmp_path)], standalone_mode=False)
        return capsys.readouterr().out

    return run


def piped(data):
    return io.TextIOWrapper(io.BytesIO(data))


def test_a_new_account_is_a_viewer_and_a_new_password_replaces_the_old(command, tmp_path):
    assert "there are no accounts" in command("list")
    command("add", "ann", stdin=piped(b"correct horse\n"))
    assert command("list") == "viewer    ann\n"
    assert "changed" in command("password", "ANN", stdin=piped("\ufeffanother horse\r\n".encode()))
    ann = Accounts(tmp_path).existing("ann")
    assert (ann.role, ann.accepts("correct horse"), ann.accepts("another horse")) == (
        UserRole.VIEWER,
        False,
        True,
    )


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (None, "no password to read"),
        (b"", "has 0 characters"),
        ("correct horse".encode("utf-16"), "not UTF-8"),
    ],
    ids=["closed", "empty", "UTF-16"],
)
def test_no_account_is_made_from_a_password_that_cannot_be_read(command, tmp_path, data, reason):
    with pytest.raises(InputError, match=reason):
        command("add", "ann", stdin=None if data is None else piped(data))
    assert not Accounts(tmp_path).all()


def test_a_terminal_asks_for_the_password_unseen_until_it_is_typed_the_same_twice(tmp_path):
    command = [*WAYSIDE, "user", "add", write_pump(tmp_path), "ann", "--state", tmp_path]
    ours, theirs = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    shown = b""
    with (
        subprocess.Popen(command, start_new_session=True, **streams) as process,
        os.fdopen(ours, "r+b", 0) as terminal,
    ):
        os.close(theirs)
        for asked, typed in enumerate(
            (b"a slip horse", b"correct horse", b"correct horse", b"correct horse")
        ):
            # The terminal discards what is typed before the echo is turned off.
            while shown.count(b"Password:") + shown.count(b"confirmation:") <= asked or echoes(ours):
                shown += terminal.read(1024) if select.select([ours], [], [], 0.01)[0] else b""
            terminal.write(typed + b"\n")
        assert process.wait() == 0
    assert b"horse" not in shown
    assert Accounts(tmp_path).existing("ann").accepts("correct horse")


def echoes(terminal):
    return termios.tcgetattr(terminal)[3] & termios.ECHO

import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.support import until, write_files
from wayside.host.children import Child, describe_exit

ECHO = """
    import queue, sys
    from wayside.host.channel import frame, read_one
    from wayside.host.children import join_parent

    parent = join_parent()
    while (message := read_one(parent)) != "exit":
        parent.sendall(frame(message))
    sys.exit(3)
"""


@pytest.fixture
def echo(tmp_path, monkeypatch):
    folder = write_files(tmp_path / "modules", {"echo.py": ECHO})
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    return "echo"


async def test_child_ignores_sighup_and_the_current_folder_and_may_exit_by_itself(
    echo, tmp_path, monkeypatch
):
    monkeypatch.chdir(write_files(tmp_path / "site", {"queue.py": "raise SystemExit(9)"}))
    replies = []
    child = await Child.start(echo, replies.append)
    child.channel.send("hello")
    await until(lambda: replies or child.channel.closed.is_set())
    child.process.send_signal(signal.SIGHUP)
    child.channel.send("exit")
    assert describe_exit(await child.end(30)) == "exit status 3"
    assert replies == ["hello"]


async def test_child_that_outstays_its_grace_is_killed(echo):
    child = await Child.start(echo, print)
    assert describe_exit(await child.end(0.05)) == "signal 9"


def test_child_whose_parent_died_while_it_was_starting_exits(echo):
    not_the_parent = str(os.getppid())
    result = subprocess.run(
        [sys.executable, "-m", echo, "0", not_the_parent], capture_output=True, timeout=60
    )
    assert (result.returncode, result.stderr) == (1, b"")


async def test_start_that_fails_leaves_no_socket_open(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    before = psutil.Process().num_fds()
    with pytest.raises(FileNotFoundError) as _keeps_the_frames_alive:
        await Child.start("echo", print)
    assert psutil.Process().num_fds() <= before

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

from structlog.testing import capture_logs

from tests.support import until
from wayside.host.logs import LineWriter, readable


def test_log_that_nobody_reads_drops_lines_and_never_blocks():
    unread, descriptor = os.pipe()
    writer = LineWriter(descriptor)
    for number in range(20_000):
        writer.write(f"{number:099}")
    assert os.read(unread, 100) == b"0" * 99 + b"\n"
    os.close(unread)
    writer.close()


def test_terminal_log_keeps_users_text_from_acting_on_the_terminal():
    record = {"timestamp": "2026-01-01T10:00:00.123456Z", "level": "info", "event": "command"}
    line = readable({**record, "user": "a\x1b[2J\nb"})
    assert line.startswith("10:00:00.123Z info    command  user=")
    assert line.isprintable()


async def test_log_says_how_many_lines_it_dropped_once_the_reader_is_back():
    reader, descriptor = os.pipe()
    os.set_blocking(reader, False)
    received = bytearray()

    def read():
        with suppress(BlockingIOError):
            received.extend(os.read(reader, 1 << 20))

    with capture_logs() as logs:
        writer = LineWriter(descriptor)
        for number in range(5000):
            writer.write(f"{number:099}")
        await until(lambda: read() or received.count(b"\n") + sum(log["count"] for log in logs) == 5000)
        writer.close()
    os.close(reader)
    os.close(descriptor)
    assert {log["event"] for log in logs} == {"log lines were dropped"}


LOGGING = """
import logging, structlog
from wayside.host.logs import logging_to_stderr
with logging_to_stderr(quiet=["chatty"]):
    structlog.get_logger().error("refused", user="ann lee", errors="main.st:1:1: one\\nmain.st:2:1: two")
    logging.getLogger("chatty").error("unheard")
    logging.getLogger("other").warning("unheard")
    logging.getLogger("other").error("it broke", exc_info=ValueError("badly"))
"""


def test_log_in_a_pipe_is_json_and_holds_the_errors_of_libraries():
    result = subprocess.run([sys.executable, "-c", LOGGING], capture_output=True, text=True, check=True)
    ours, theirs = map(json.loads, result.stderr.splitlines())
    assert (ours["event"], ours["level"], ours["user"]) == ("refused", "error", "ann lee")
    assert (theirs["event"], theirs["library"]) == ("it broke", "other")
    assert "ValueError: badly" in theirs["exception"]


def test_log_on_a_terminal_is_laid_out_for_people():
    screen, terminal = pty.openpty()
    subprocess.run([sys.executable, "-c", LOGGING], stderr=terminal, check=True)
    shown = b""
    while b"badly" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    lines = shown.decode().splitlines()
    assert lines[0].endswith('Z error   refused  user="ann lee"')
    assert lines[1:3] == ["    main.st:1:1: one", "    main.st:2:1: two"]

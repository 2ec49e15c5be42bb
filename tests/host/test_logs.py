import os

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

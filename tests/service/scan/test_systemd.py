import os
import socket
from contextlib import suppress

import pytest

from wayside.service.scan.systemd import Systemd
from wayside.text.durations import MILLISECOND


@pytest.fixture
def notices(tmp_path, monkeypatch):
    """Stands in for systemd. Call it for what has been sent so far."""

    def notices():
        received = []
        with suppress(BlockingIOError):
            while True:
                received.append(listener.recv(1000).decode())
        return received

    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK) as listener:
        monkeypatch.chdir(tmp_path)
        listener.bind("notify")
        monkeypatch.setenv("NOTIFY_SOCKET", "notify")
        yield notices


@pytest.mark.parametrize(("ours", "feeds"), [(True, 4), (False, 0)])
def test_watchdog_is_fed_four_times_in_its_limit_if_it_is_ours(notices, monkeypatch, ours, feeds):
    monkeypatch.setenv("WATCHDOG_USEC", "1000000")
    monkeypatch.setenv("WATCHDOG_PID", str(os.getpid() if ours else os.getppid()))
    systemd = Systemd()
    for now in range(0, 1000, 10):
        systemd.feed_watchdog(now * MILLISECOND)
    assert notices() == ["WATCHDOG=1"] * feeds
    assert "NOTIFY_SOCKET" not in os.environ


def test_text_of_a_status_cannot_add_a_notice_of_its_own(notices):
    Systemd().status("FAULT: main.st\nSTOPPING=1")
    (notice,) = notices()
    assert notice.startswith("STATUS=FAULT: main.st")
    assert "\n" not in notice

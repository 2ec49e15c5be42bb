"""The supervisor over real channels, with stand-ins for the server process at their other ends."""

import asyncio
import errno
import socket
from types import SimpleNamespace

import pytest
from structlog.testing import capture_logs

from tests.support import until
from wayside.host.channel import Channel
from wayside.service.messages import CanStart, Finish, Hello, PackedLogic, Ready
from wayside.service.scan import supervisor as module
from wayside.service.scan.outbox import Outbox
from wayside.text.diagnostics import InputError

LOGIC = PackedLogic(b"first")
NO_MEMORY = OSError(errno.ENOMEM, "Cannot allocate memory")


class StandIn:
    """Answers `Hello` with `Ready`, or else dies, and then says nothing more."""

    def __init__(self, starts=True):
        self.starts, self.heard, self.ended = starts, [], False

    def join(self, receive):
        ours, theirs = socket.socketpair()
        self.channel, self.far_end = Channel(ours, receive), Channel(theirs, self._take)
        return self

    def _take(self, message):
        self.heard.append(message)
        if isinstance(message, Hello) and self.starts:
            self.far_end.send(CanStart())
            self.far_end.send(Ready())
        else:
            self.far_end.close()

    async def end(self, grace=0.0):
        if self.ended is False and grace > 1:
            await asyncio.wait_for(self.channel.closed.wait(), 30)
        self.ended = True
        self.channel.close()
        self.far_end.close()
        return 1


@pytest.fixture
async def supervise(monkeypatch, tmp_path):
    """Each start of the server process takes the next of `starts`: a stand-in, or an error."""
    supervisor, outbox = module.Supervisor(print), Outbox(LOGIC)

    async def supervise(*starts):
        coming = iter(starts)

        async def start(_module, receive):
            if isinstance(outcome := next(coming), OSError):
                raise outcome
            return outcome.join(receive)

        monkeypatch.setattr(module, "Child", SimpleNamespace(start=start))
        await supervisor.launch()
        supervisor.greet(Hello(tmp_path, LOGIC, restarted=False, demo_password=None), outbox)
        await supervisor.start()
        return supervisor, outbox

    yield supervise
    await supervisor.stop()


async def test_first_start_fails_if_the_server_process_cannot_be_started(supervise):
    with pytest.raises(InputError, match="cannot start the server process: Cannot allocate memory"):
        await supervise(NO_MEMORY)


async def test_first_start_fails_if_the_server_process_dies_before_it_is_ready(supervise):
    with pytest.raises(InputError, match="the server process ended with exit status 1"):
        await supervise(StandIn(starts=False))


async def test_restart_is_tried_until_it_works_and_hands_over_the_present_logic(supervise, monkeypatch):
    monkeypatch.setattr(module, "_LONGEST_PAUSE", 0.01)
    first, last = StandIn(), StandIn()
    supervisor, outbox = await supervise(first, NO_MEMORY, StandIn(starts=False), last)
    outbox.logic = PackedLogic(b"reloaded")
    with capture_logs() as logs:
        first.far_end.close()
        (hello,) = await until(lambda: last.heard)
    assert (hello.logic, hello.restarted) == (outbox.logic, True)
    died = "the server process has died, and the scan goes on"
    assert [log["event"] for log in logs] == [died, "cannot start the server process", died]
    await supervisor.stop()
    assert last.heard[-1] == Finish()


async def test_server_process_that_falls_silent_is_replaced(supervise, monkeypatch):
    monkeypatch.setattr(module, "_SILENCE_WHEN_READY", 1)
    hung, fresh = StandIn(), StandIn()
    with capture_logs() as logs:
        await supervise(hung, fresh)
        await until(lambda: fresh.heard)
    assert hung.ended
    assert logs[0]["event"] == "the server process has hung"

import asyncio
import socket

import pytest

from tests.support import until
from wayside.host.channel import Channel, frame, read_one


@pytest.fixture
def ends():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        yield ours, theirs


async def test_sender_never_waits_for_a_slow_reader_and_nothing_is_lost_or_reordered(ends):
    messages, received = [(number, bytes(300_000)) for number in range(10)], []
    sender = Channel(ends[0], print)
    for message in messages:
        sender.send(message)
    total = sender.backlog
    await until(lambda: sender.backlog < total)
    assert sender.backlog
    receiver = Channel(ends[1], received.append)
    await asyncio.wait_for(sender.drain(), 30)
    sender.close()
    await asyncio.wait_for(receiver.closed.wait(), 30)
    assert received == messages


async def test_last_words_of_a_process_that_has_gone_still_arrive(ends):
    received = []
    ends[1].sendall(frame("last words") + frame("cut short")[:-1])
    ends[1].close()
    channel = Channel(ends[0], received.append)
    channel.send("too late")
    await asyncio.wait_for(channel.closed.wait(), 30)
    assert received == ["last words"]


async def test_channel_closes_and_holds_nothing_when_the_other_end_dies_with_messages_unread(ends):
    channel = Channel(ends[0], print)
    channel.send(bytes(3_000_000))
    await until(lambda: channel.backlog < 3_000_000)
    ends[1].close()
    await asyncio.wait_for(channel.closed.wait(), 30)
    channel.send("to nobody")
    assert channel.backlog == 0


def test_blocking_read_takes_one_message_and_exits_when_the_parent_has_gone(ends):
    ends[1].sendall(frame("one") + frame("two") + frame("cut short")[:-1])
    ends[1].close()
    assert [read_one(ends[0]), read_one(ends[0])] == ["one", "two"]
    with pytest.raises(SystemExit):
        read_one(ends[0])

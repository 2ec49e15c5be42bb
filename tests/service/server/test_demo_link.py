import asyncio
import os
import socket

import pytest

from tests.support import until
from wayside.host.channel import Channel
from wayside.service.control.sockets import listen_at
from wayside.service.messages import Answer
from wayside.service.server.demo_link import SOCKET, DemoLink, DemoPicture, DemoPress, our_own


async def test_panel_acts_on_the_field_and_the_field_presses_buttons_even_after_a_refusal(rig):
    with listen_at(rig.state / SOCKET) as listener:
        link = DemoLink(rig.state)
        field = Channel(
            listener.accept()[0],
            lambda act: field.send(Answer(act.number, f"{act.action} {act.fields['by']}")),
        )
    passing_on = asyncio.create_task(link.run(rig.hub))
    for message in (DemoPicture([{"name": "fill"}], {"level": 3}), DemoPress("pump"), DemoPress("start")):
        field.send(message)
    assert await link.act("fill", {"by": "2"}) == "fill 2"
    assert (link.actions, link.view) == ([{"name": "fill"}], {"level": 3})
    await until(lambda: rig["main.presses"] == 1)
    passing_on.cancel()
    field.close()


def test_socket_of_another_user_is_never_read(monkeypatch):
    ours, theirs = socket.socketpair()
    someone_else = os.geteuid() + 1
    monkeypatch.setattr(os, "geteuid", lambda: someone_else)
    with theirs, pytest.raises(PermissionError):
        our_own(ours)
    assert ours.fileno() == -1

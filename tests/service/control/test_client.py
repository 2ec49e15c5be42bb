"""The command line's client, against the real control socket of a rig."""

import asyncio
import json
import socket
from contextlib import ExitStack
from dataclasses import replace

import pytest
from structlog.testing import capture_logs

from tests.service.rig import ENGINEER, OPERATOR
from tests.service.tank import edit
from wayside.host.accounts import UserRole
from wayside.service.control import client as client_module
from wayside.service.control.client import Client
from wayside.service.control.sockets import CONTROL, connect_to, listen_at, signpost
from wayside.service.server import control_socket
from wayside.text.diagnostics import InputError

pytestmark = pytest.mark.usefixtures("patient_hub")


@pytest.fixture
async def client(rig, tank, monkeypatch):
    monkeypatch.setattr(control_socket, "_HEARTBEAT_SECONDS", 0.01)
    server = await control_socket.start(rig.hub, rig.state)
    yield Client(tank / "site.yaml", rig.state)
    await server.stop()


@pytest.fixture(autouse=True)
def no_default_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("STATE_DIRECTORY", str(tmp_path / "unused"))


def ask(client, do, **details):
    return asyncio.to_thread(client.ask, do, **details)


def news(watch):
    """The next values of a watch, as `{name: value}`."""
    changes = ({it["name"]: it["value"] for it in reply["values"]} for reply in watch if reply["values"])
    return asyncio.to_thread(next, changes)


async def test_get_with_no_names_gives_the_tags_of_the_map(client):
    names = {value["name"] for value in (await ask(client, "get"))["values"]}
    assert names == {"low", "pump", "lamp", "running", "start", "level", "divisor", "rack_ok"}


@pytest.mark.parametrize(
    ("do", "details", "message"),
    [
        ("get", {"names": ["valve*"]}, r"no variable matches `valve\*`"),
        ("get", {"names": ["pmup"]}, "pump"),
        ("watch", {"names": ["pmup"]}, "pump"),
        ("set", {"name": "level"}, "`level` is not momentary, so it needs a value"),
        ("get", {"names": ["x" * 100_000]}, "malformed or too long"),
    ],
)
async def test_mistaken_request_is_refused_in_plain_words(client, do, details, message):
    with pytest.raises(InputError, match=message):
        await ask(client, do, **details)


async def test_watch_follows_a_variable_across_a_reload_and_ends_when_it_is_removed(client, rig, tank):
    watch = client.stream("watch", names=["main.presses"])
    assert await news(watch) == {"main.presses": 0}
    edit(tank / "main.st", "    delay : TON;", "    added : INT := 7;\n    delay : TON;")
    await rig.hub.reload(ENGINEER)
    await rig.hub.command("start", True, OPERATOR)
    while (values := await news(watch)) != {"main.presses": 1}:
        assert values == {"main.presses": 0}
    edit(tank / "main.st", "presses", "count")
    await rig.hub.reload(ENGINEER)
    with pytest.raises(InputError, match=r"main\.presses"):
        await news(watch)


async def test_stalled_scan_ends_a_watch_and_no_old_value_is_given_as_current(client, monkeypatch):
    watch = client.stream("watch", names=["level"])
    await news(watch)
    monkeypatch.setattr("wayside.model.hub.SILENCE_LIMIT", 0)
    with pytest.raises(InputError, match="the scan is not reporting"):
        await news(watch)
    with pytest.raises(InputError, match="the scan is not reporting"):
        await ask(client, "get")


async def test_watch_ends_when_its_login_gets_a_new_password(client, rig):
    password = rig.hub.logins.one_time("ann", UserRole.VIEWER)
    watch = replace(client, user="ann", password=password).stream("watch")
    await news(watch)
    rig.hub.logins.one_time("ann", UserRole.VIEWER)
    with pytest.raises(InputError, match="your login is no longer valid"):
        await news(watch)


async def test_watch_says_so_when_the_service_stops(rig, tank):
    server = await control_socket.start(rig.hub, rig.state)
    watch = Client(tank / "site.yaml", rig.state).stream("watch")
    await news(watch)
    await server.stop()
    with pytest.raises(InputError, match="the service has closed the connection"):
        await news(watch)


async def test_clients_beyond_the_limit_are_told_why_and_silent_ones_are_dropped(client, rig, monkeypatch):
    monkeypatch.setattr(control_socket, "_CLIENTS_FOR_A_USER", 1)
    with connect_to(rig.state / CONTROL, 30) as first:
        with pytest.raises(InputError, match="too many clients"):
            await ask(client, "status")
        first.sendall(b'{"format": 1, "do": "status"}\n')
        assert json.loads(await asyncio.to_thread(first.makefile("rb").read))["state"] == "RUN"
    monkeypatch.setattr(control_socket, "_REQUEST_SECONDS", 0.01)
    with connect_to(rig.state / CONTROL, 30) as silent:
        assert await asyncio.to_thread(silent.recv, 100) == b""


async def test_site_with_no_socket_in_its_state_folder_is_still_found_by_name(rig, tank):
    (rig.state / CONTROL).mkdir()
    with capture_logs() as logs:
        server = await control_socket.start(rig.hub, rig.state)
    try:
        assert "leave --state out" in logs[0]["event"]
        assert (await ask(Client(tank / "site.yaml"), "status"))["site"] == "Tank"
    finally:
        await server.stop()


def test_two_running_copies_need_the_state_folder_to_tell_them_apart(tank):
    with ExitStack() as stack:
        for copy in "ab":
            listener = stack.enter_context(socket.socket(socket.AF_UNIX))
            listener.bind(signpost(tank / "site.yaml") + copy)
            listener.listen()
        with pytest.raises(InputError, match=r"(?s)2 copies of the site are running.*--state"):
            Client(tank / "site.yaml").ask("reset")


def test_password_is_not_sent_to_a_socket_that_a_stranger_has_named_after_the_site(tank, monkeypatch):
    monkeypatch.setattr(client_module, "peer_uid", lambda _: 2**31)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(signpost(tank / "site.yaml"))
        listener.listen()
        with pytest.raises(InputError, match="the site is not running"):
            Client(tank / "site.yaml", user="ann", password="correct horse").ask("status")
        with listener.accept()[0] as connection:
            assert connection.recv(100) == b""


def test_service_that_does_not_answer_is_given_up_on(tank, tmp_path, monkeypatch):
    monkeypatch.setitem(client_module._PATIENCE, "status", 0.01)
    with listen_at(tmp_path / CONTROL), pytest.raises(InputError, match="the service does not answer"):
        Client(tank / "site.yaml", tmp_path).ask("status")


def test_user_who_may_not_enter_the_state_folder_is_told_how_to_get_in(tank, tmp_path, monkeypatch):
    def forbidden(_address):
        raise PermissionError  # No file mode keeps root out.

    monkeypatch.setattr(client_module, "connect_to", forbidden)
    with pytest.raises(InputError, match=r"(?s)you may not enter the state folder.*--user"):
        Client(tank / "site.yaml", tmp_path).ask("status")

import base64

import pytest

from tests.web.plant import write_plant
from tests.web.served import PASSWORD, Served
from wayside.host.accounts import Accounts, UserRole

NOBODY = {"user": None, "role": None, "may_view": False}


@pytest.fixture
async def private(tmp_path):
    async with Served(write_plant(tmp_path / "plant", "anonymous: false"), tmp_path / "state") as site:
        yield site


async def who(client):
    return await (await client.get("/api/session")).json()


async def command(client):
    return (await client.post("/api/command", json={"name": "auto", "value": True})).status


async def test_an_open_page_follows_its_account(private):
    accounts = Accounts(private.state)
    accounts.add("ann", UserRole.OPERATOR, PASSWORD)
    async with private.client("ann") as client:
        assert await who(client) == {"user": "ann", "role": "operator", "may_view": True}
        accounts.set_role("ann", UserRole.VIEWER)
        assert ((await who(client))["role"], await command(client)) == ("viewer", 403)
        accounts.remove("ann")
        accounts.add("ann", UserRole.OPERATOR, PASSWORD)
        assert (await who(client), await command(client)) == (NOBODY, 401)
    assert private.rig["auto"] is False


async def test_a_login_ends_when_its_time_is_up(private, monkeypatch):
    monkeypatch.setattr("wayside.web.sessions.LIFETIME", 0)
    async with private.client("operator") as client:
        assert (await who(client), await command(client)) == (NOBODY, 401)


async def test_one_login_too_many_ends_that_users_oldest_and_nobody_elses(private, monkeypatch):
    monkeypatch.setattr("wayside.web.sessions._MOST_FOR_A_USER", 2)
    async with (
        private.client("operator") as other,
        private.client("viewer") as first,
        private.client("viewer") as second,
        private.client("viewer") as third,
    ):
        users = [(await who(client))["user"] for client in (other, first, second, third)]
    assert users == ["operator", None, "viewer", "viewer"]


async def test_a_scraper_with_a_bad_login_is_asked_again_and_a_good_one_gets_only_metrics(private):
    def basic(login):
        return {"Authorization": "Basic " + base64.b64encode(login).decode()}

    async with private.client() as client:
        for headers in (
            basic(b"viewer:a guess"),
            basic(b"viewer"),
            basic(b"\xff:\xff"),
            {"Authorization": "Basic x"},
        ):
            reply = await client.get("/metrics", headers=headers)
            assert (reply.status, reply.headers["WWW-Authenticate"]) == (401, 'Basic realm="wayside"')
        headers = basic(f"operator:{PASSWORD}".encode())
        assert (await client.get("/metrics", headers=headers)).status == 200
        order = {"name": "auto", "value": True}
        assert (await client.post("/api/command", json=order, headers=headers)).status == 401

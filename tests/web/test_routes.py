import asyncio
import base64
import ssl
from contextlib import suppress

import aiohttp
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.service.rig import ENGINEER
from tests.support import until
from tests.web.plant import write_plant
from tests.web.served import PASSWORD, Served
from wayside.host.accounts import UserRole
from wayside.model.status import DeviceStatus
from wayside.model.timing import Histogram
from wayside.text.diagnostics import InputError
from wayside.web import connections, server

READS = ("site", "status", "tags", "source", "history", "trends", "trends/tags", "alarms", "why")


@pytest.fixture
def serve(tmp_path):
    return lambda web="": Served(write_plant(tmp_path / "plant", web), tmp_path / "state")


@pytest.fixture
async def plant(serve):
    async with serve() as site:
        yield site


async def send(client, name, value, **more):
    reply = await client.post("/api/command", json={"name": name, "value": value, **more})
    return reply.status, await reply.json()


async def read(client, path, **query):
    reply = await client.get(path, params=query)
    assert reply.status == 200, await reply.text()
    return await reply.json()


async def next_ping(page):
    while (message := await page.receive()).type is not aiohttp.WSMsgType.PING:
        assert message.type is aiohttp.WSMsgType.TEXT
    return message


async def figures(client):
    families = text_string_to_metric_families(await (await client.get("/metrics")).text())
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


@pytest.mark.parametrize(("user", "status"), [(None, 401), ("viewer", 403), ("operator", 200)])
async def test_only_an_operator_may_command(plant, user, status):
    async with plant.client(user) as client:
        assert (await send(client, "auto", True))[0] == status
        assert (await client.post("/api/hold", json={"name": "jog", "held": True})).status == status
    assert plant.rig["auto"] is plant.rig["jog"] is (status == 200)


async def test_a_command_is_recorded_with_its_sender(plant):
    async with plant.client("operator") as client:
        await send(client, "setpoint", "2.5")
    applied = [call for record in plant.rig.records for call in getattr(record, "applied", ()) if call.user]
    assert [(call.user, call.value) for call in applied] == [("operator", 2.5)]


async def test_a_bad_command_is_refused_with_the_reason(plant):
    async with plant.client("operator") as client:
        for name, value, status, reason in [
            ("setpoint", 11, 400, "at most 10"),
            ("setpoint", "deep", 400, "not a number"),
            ("setpoint", [1], 400, "not a value of type REAL"),
            ("setpoint", float("nan"), 400, "finite"),
            ("pump", True, 400, "not one of the I/O map's commands"),
            ("setpiont", 1, 404, "`setpoint`"),
            (7, 1, 400, "`name`"),
        ]:
            answer = await send(client, name, value)
            assert answer[0] == status and reason in answer[1]["error"]
    assert plant.rig["setpoint"] == 0


async def test_a_command_that_was_held_up_on_the_way_is_refused(plant):
    async with plant.client("operator") as client, client.ws_connect("/api/live") as page:
        stamp = (await page.receive_json())["stamp"]
        assert (await send(client, "auto", True, stamp=stamp - 60_000))[0] == 409
    assert plant.rig["auto"] is False


async def test_a_login_ends_with_logging_out_or_a_new_password(plant):
    async with plant.client("operator") as first, plant.client("operator") as second:
        cookies = {cookie.key: cookie.value for cookie in first.cookie_jar}
        assert all(cookie["httponly"] and cookie["samesite"] == "Strict" for cookie in first.cookie_jar)
        await first.post("/api/logout", json={})
        first.cookie_jar.update_cookies(cookies)
        assert (await send(first, "auto", True))[0] == 401
        assert (await send(second, "auto", True))[0] == 200
        plant.hub.logins.one_time("operator", UserRole.OPERATOR)
        assert (await send(second, "auto", False))[0] == 401
        assert (
            await second.post("/api/login", json={"user": "operator", "password": PASSWORD})
        ).status == 401


async def test_a_held_button_lets_go_when_the_page_stops_asking(plant):
    async with plant.client("operator") as client:
        assert (await client.post("/api/hold", json={"name": "start", "held": True})).status == 400
        await client.post("/api/hold", json={"name": "jog", "held": True})
        plant.rig.advance(1)
        assert plant.rig["jog"]
    plant.rig.advance(0.5)
    assert not plant.rig["jog"]


async def test_a_real_run_has_no_demo_controls(plant):
    async with plant.client("operator") as client:
        assert (await read(client, "/api/site"))["demo"] is None
        assert (await client.post("/api/demo", json={"action": "train", "fields": {}})).status == 404


async def test_another_host_or_origin_is_refused(serve):
    async with serve("hosts: [tower.example]") as site, site.client("operator") as client:
        for host, status in [("other.example", 403), ("127.0.0.1.other.example", 403), ("192.0.2.1", 403)]:
            assert (await client.get("/api/tags", headers={"Host": host})).status == status
        for host in ("localhost:9000", "[::1]:80", "Tower.example"):
            assert (await client.get("/", headers={"Host": host})).status == 200
        for origin in ("http://other.example", "null", f"http://127.0.0.1:{site.port + 1}"):
            order = {"name": "auto", "value": True}
            assert (await client.post("/api/command", json=order, headers={"Origin": origin})).status == 403
            with pytest.raises(aiohttp.WSServerHandshakeError):
                await client.ws_connect("/api/live", origin=origin)
        assert site.rig["auto"] is False
        assert (await client.post("/api/command", json=order, headers={"Origin": site.url})).status == 200


async def test_a_malformed_request_gets_an_answer_and_no_traceback(plant, caplog):
    as_json = {"Content-Type": "application/json"}
    async with plant.client("operator") as client:
        for body, status in [("x" * 20_000, 413), ("{", 400), ("[]", 400), ("[" * 9000, 400), (b"\xff", 400)]:
            assert (await client.post("/api/command", data=body, headers=as_json)).status == status
        assert (await client.post("/api/login", data=r'{"user": "\ud800"}', headers=as_json)).status == 400
        assert (await client.post("/api/command", data={"name": "auto", "value": "1"})).status == 415
        for path in ("tags?role=x", "tags?limit=-1", "source?file=99", "history?tag=valve", "live"):
            assert (await client.get(f"/api/{path}")).status == 400
        assert (await client.get("/static/%2e%2e/server.py")).status == 404
        for message in ("{", '{"watch": [[]]}', "[1]", "x" * 600_000):
            async with client.ws_connect("/api/live") as page:
                await page.send_str(message)
                async for _ in page:
                    pass
    reader, writer = await asyncio.open_connection("127.0.0.1", plant.port)
    writer.write(b"\x16\x03 not HTTP\r\n\r\n")
    assert b" 400 " in await reader.readline()
    writer.close()
    assert not [record for record in caplog.records if record.exc_info]


async def test_a_private_panel_shows_nothing_without_a_login(serve):
    async with serve("anonymous: false") as site, site.client() as stranger, site.client("viewer") as viewer:
        for path in (*(f"/api/{name}" for name in READS), "/metrics"):
            assert (await stranger.get(path)).status == 401
        async with stranger.ws_connect("/api/live") as page:
            assert (await page.receive()).type is aiohttp.WSMsgType.CLOSE
        basic = "Basic " + base64.b64encode(f"viewer:{PASSWORD}".encode()).decode()
        assert (await stranger.get("/metrics", headers={"Authorization": basic})).status == 200
        assert (await stranger.get("/healthz")).status == 200
        async with viewer.ws_connect("/api/live") as page:
            assert "status" in await page.receive_json()
            await viewer.post("/api/logout", json={})
            async for _ in page:
                pass
            assert page.close_code == aiohttp.WSCloseCode.POLICY_VIOLATION


async def test_one_page_too_many_is_told_so(serve):
    async with serve("max_clients: 1") as site, site.client() as client:
        first = await client.ws_connect("/api/live")
        await first.receive_json()
        async with client.ws_connect("/api/live") as second:
            assert "Too many pages" in (await second.receive()).extra
        assert (await client.get("/healthz")).status == 200


async def test_idle_sockets_are_bounded_and_lock_nobody_out(serve):
    async with (
        serve("max_clients: 1") as site,
        site.client() as client,
        client.ws_connect("/api/live") as page,
    ):
        idle = [await asyncio.open_connection("127.0.0.1", site.port) for _ in range(40)]
        await until(lambda: sum(not (reader.at_eof() or reader.exception()) for reader, _ in idle) <= 15, 10)
        assert (await figures(client))["wayside_web_pages",] == 1
        assert "stamp" in await page.receive_json()
        for _, writer in idle:
            writer.close()


async def test_a_page_that_does_not_read_is_dropped(plant, monkeypatch):
    async def dropped():
        with suppress(aiohttp.ClientError):  # On a busy machine the scraper, too, may run out of time.
            async with plant.client() as scraper:
                return (await figures(scraper))["wayside_web_pages",] == 0

    async with plant.client() as client, client.ws_connect("/api/live", autoping=False) as page:
        ping = await next_ping(page)
        assert (await figures(client))["wayside_web_pages",] == 1
        monkeypatch.setattr(connections, "PATIENCE", 0.5)
        await page.pong(ping.data)
        await until(dropped)


async def test_reading_earns_a_page_more_time(plant, monkeypatch):
    renewals = []
    async with plant.client() as client, client.ws_connect("/api/live", autoping=False) as page:
        ping = await next_ping(page)
        monkeypatch.setattr(connections.Connections, "renew", lambda *call: renewals.append(call))
        await page.pong(b"a guess")
        await page.pong(ping.data)
        await next_ping(page)
    assert len(renewals) == 1


async def test_tls_uses_a_certificate_made_on_first_start(serve):
    async with serve("tls: true") as site:
        trust = ssl.create_default_context(cafile=site.state / "pki" / "web.crt")
        async with site.client("operator", connector=aiohttp.TCPConnector(ssl=trust)) as client:
            assert all(cookie["secure"] for cookie in client.cookie_jar)
            async with client.ws_connect("/api/live", origin=site.url) as page:
                assert (await page.receive_json())["status"]["state"] == "RUN"


async def test_a_port_in_use_is_a_located_error(plant):
    with pytest.raises(InputError, match=r"site.yaml:5:\d+: error: cannot listen"):
        await server.start(plant.hub, plant.state)


async def test_metrics_give_timing_missed_scans_and_devices(plant):
    latency = Histogram()
    latency.add(1_500_000)
    plant.rig.miss(3)
    plant.rig.scan()
    plant.report(
        devices={"rack": DeviceStatus("rack", False, "silent", 9, 2, latency.timing())},
        scan_time=latency.timing(),
    )
    async with plant.client() as client:
        found = await figures(client)
        assert (await read(client, "/api/status"))["worst_scan"] == 0.0015
    assert found["wayside_worst_scan_seconds",] == 0.0015
    assert found["wayside_missed_scans_total",] == 3
    assert found["wayside_scan_duration_seconds_bucket", "0.001"] == 0
    assert found["wayside_scan_duration_seconds_bucket", "0.002"] == 1
    assert ("wayside_scan_lateness_seconds_bucket", "+Inf") in found
    assert found["wayside_device_latency_seconds_sum", "rack"] == 0.0015
    assert (found["wayside_device_errors_total", "rack"], found["wayside_device_up", "rack"]) == (2, 0)


async def test_healthz_fails_on_a_logic_fault(plant):
    async with plant.client("operator") as client:
        assert (await read(client, "/healthz"))["state"] == "RUN"
        await send(client, "divisor", 0)
        reply = await client.get("/healthz")
        assert (reply.status, (await reply.json())["state"]) == (503, "FAULT")
        assert (await read(client, "/api/source"))["fault_line"] == 22


async def test_a_page_is_told_that_values_are_halted_and_that_they_are_good_again(plant):
    async with plant.client("operator") as client, client.ws_connect("/api/live") as page:

        async def told():
            while not (values := (await page.receive_json())["values"]):
                pass
            return values

        await page.send_json({"watch": ["valve"]})
        assert await told() == [["valve", False, "good"]]
        await send(client, "divisor", 0)
        assert await told() == [["valve", False, "halted"]]
        tags = (await read(client, "/api/tags"))["tags"]
        assert {tag["name"] for tag in tags if tag["quality"] == "halted"} == {"pump", "refusal", "valve"}
        await send(client, "divisor", 1)
        await plant.hub.reset_fault(ENGINEER)
        assert await told() == [["valve", False, "good"]]


async def test_nothing_is_given_as_current_once_the_scan_stops_reporting(plant):
    plant.reporting = False
    await until(lambda: not plant.hub.live)
    async with plant.client("operator") as client:
        assert (await client.get("/healthz")).status == 503
        assert {tag["value"] for tag in (await read(client, "/api/tags"))["tags"]} == {None}
        found = await figures(client)
        assert found["wayside_scan_reporting",] == 0 and ("wayside_state", "RUN") not in found
        assert (await send(client, "auto", True))[0] == 409


async def test_tags_are_found_by_name_description_and_quality(plant):
    plant.set("low", True)
    await plant.hub.force("pump", True, ENGINEER)
    async with plant.client() as client:

        async def found(**query):
            return {tag["name"]: tag["quality"] for tag in (await read(client, "/api/tags", **query))["tags"]}

        assert await found(search="WELL wet") == {"depth": "stale"}
        assert await found(doubtful="true") == {"depth": "stale", "pump": "forced"}
        assert await found(search="stops.total", role="local") == {"main.stops.total": "good"}


async def test_history_gives_each_recorded_change(plant):
    for value in (True, False, True):
        plant.set("low", value)
        plant.rig.scan()
    async with plant.client() as client:

        async def recorded():
            body = await (await client.get("/api/history?tag=low&seconds=600")).json()
            changes = [value for series in body.get("series", ()) for _, value, _ in series["changes"]]
            return changes[-3:] == [True, False, True]

        await until(recorded)

import pytest
from aiohttp import web
from aiohttp.test_utils import make_mocked_request

from wayside.site.addresses import Address
from wayside.site.settings import WebSettings
from wayside.web.connections import Connections
from wayside.web.guard import guard


@pytest.mark.parametrize(("listen", "status"), [("127.0.0.1", 403), ("0.0.0.0", 200)])
async def test_only_a_panel_on_the_network_answers_to_the_computers_name(listen, status, monkeypatch):
    async def page(_request):
        return web.Response()

    monkeypatch.setattr("socket.gethostname", lambda: "Relay-Room")
    guarded = guard(WebSettings.model_construct(listen=Address(listen, 8080)), Connections(1))
    for host, expected in (("relay-room:8080", status), ("relay-room.example:8080", 403)):
        assert (await guarded(make_mocked_request("GET", "/", {"Host": host}), page)).status == expected

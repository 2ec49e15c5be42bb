from datetime import datetime

from tests.service.rig import OPERATOR
from tests.web.plant import write_plant
from tests.web.served import Served


async def test_the_route_explains_the_present_and_the_past(tmp_path):
    async with Served(write_plant(tmp_path / "plant"), tmp_path / "state") as site, site.client() as client:

        async def why(**query):
            reply = await client.get("/api/why", params=query)
            return reply.status, await reply.json()

        site.set("low", True)
        await site.hub.command("auto", True, OPERATOR)
        status, document = await why(name="PUMP")
        assert (status, document["value"]) == (200, True)
        assert {it["name"]: it["value"] for it in document["causes"]} == {"low": True, "auto": True}
        at = round(datetime.fromisoformat(document["time"]).timestamp() * 1000)
        assert (await why(name="pump", at=at))[1]["causes"] == document["causes"]
        assert await why(name="pumps") == (
            404,
            {"error": "There is no variable `pumps`. Did you mean `pump`?"},
        )
        assert (await why(name="pump", at=5))[0] == 404
        assert (await why(name="pump", at="noon"))[0] == (await why())[0] == 400

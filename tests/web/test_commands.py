from tests.web.plant import write_plant
from tests.web.served import Served


async def test_only_an_operator_works_the_demos_controls_and_only_with_text(tmp_path):
    acted = []

    class Demo:
        async def act(self, action, fields):
            acted.append((action, fields))
            return "done"

    order = {"action": "silence", "fields": {"device": "rack"}}
    async with Served(write_plant(tmp_path / "plant"), tmp_path / "state") as site:
        site.hub.demo = Demo()
        for user, body, status in [
            (None, order, 401),
            ("viewer", order, 403),
            ("operator", order | {"fields": {"device": 1}}, 400),
            ("operator", order | {"fields": ["rack"]}, 400),
            ("operator", order, 200),
        ]:
            async with site.client(user) as client:
                assert (await client.post("/api/demo", json=body)).status == status
    assert acted == [("silence", {"device": "rack"})]

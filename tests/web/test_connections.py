import asyncio

from tests.support import free_port, until
from wayside.web.connections import Connections


async def test_at_the_limit_the_idlest_makes_way_but_never_a_live_page():
    connections, port, accepted, clients = Connections(2), free_port(), [], []

    class Accepted(asyncio.Protocol):
        def connection_made(self, transport):
            accepted.append(transport)

    async def connect():
        clients.append(await asyncio.open_connection("127.0.0.1", port))
        await until(lambda: len(accepted) == len(clients))
        return [not transport.is_closing() for transport in accepted]

    async with await asyncio.get_running_loop().create_server(
        connections.guarding(Accepted), "127.0.0.1", port
    ):
        await connect()
        await connect()
        connections.renew(accepted[0])
        assert await connect() == [True, False, True]
        for page in (accepted[0], accepted[2]):
            connections.renew(page, page=True)
        assert await connect() == [True, False, True, False]
        connections.drop_all()
    for _, writer in clients:
        writer.close()

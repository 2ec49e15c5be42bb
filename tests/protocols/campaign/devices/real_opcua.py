"""A real asyncua server in front of a model, for wayside's real OPC UA connection to talk to.

asyncua does the encoding, sessions and subscriptions. Each Read and Write goes to the model.
"""

import asyncio
import contextlib

from asyncua import Server, ua
from asyncua.common.utils import ServiceError

from tests.protocols.campaign.devices.nodes import bad
from tests.protocols.campaign.devices.opcua import ITEM_LIMIT, SLOW_PUBLISHING
from tests.protocols.campaign.texts import NAMESPACE
from tests.support import free_port

_MOST_SESSIONS = 2


class RealServer:
    """It is slow to start, so it serves one model after another."""

    def __init__(self, server):
        self._server, self._core = server, server.iserver
        self._model, self._sessions = None, []
        self._make_session, self._core.create_session = self._core.create_session, self._create_session

    @classmethod
    async def start(cls):
        server = Server()
        await server.init()
        server.set_endpoint(f"opc.tcp://127.0.0.1:{free_port()}")
        server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        await server.register_namespace(NAMESPACE)
        await server.start()
        return cls(server)

    async def stop(self):
        await self._server.stop()

    @contextlib.asynccontextmanager
    async def serving(self, model, port):
        self._model = model
        model.note("real OPC UA server")
        model.on_restart = self._forget_sessions
        # These variables serve only to make the subscriptions announce changes.
        variables = {
            name: await self._server.nodes.objects.add_variable(ua.NodeId(name, 2), f"2:{name}", "")
            for name, node in model.nodes.by_name.items()
            if not (node.points[0].is_output or node.points[0].missing)
        }
        sampling = asyncio.create_task(self._sample(model, variables))
        listener = await asyncio.get_running_loop().create_server(self._accept, "127.0.0.1", port)
        try:
            yield
        finally:
            listener.close()
            sampling.cancel()
            await asyncio.gather(*self._forget_sessions())
            await self._server.delete_nodes(list(variables.values()))

    async def _sample(self, model, variables):
        while True:
            for name, variable in variables.items():
                await variable.write_value(str(model.nodes.by_name[name].sample(model.trace.now())))
            await asyncio.sleep(0.05)

    def _accept(self):
        return _Link(self._model, self._server.bserver._make_protocol())

    def _forget_sessions(self):
        sessions, self._sessions = self._sessions, []
        for session in sessions:
            self._core.unregister_external_session(session)
        return [asyncio.create_task(session.close_session()) for session in sessions]

    def _create_session(self, *arguments, **options):
        model = self._model
        alive = [it for it in self._sessions if self._core.lookup_external_session(it.auth_token)]
        if model.has("few_sessions") and len(alive) >= _MOST_SESSIONS:
            raise ServiceError(ua.StatusCodes.BadTooManySessions)
        self._sessions.append(session := self._make_session(*arguments, **options))
        subscribe, monitor = session.create_subscription, session.create_monitored_items

        async def create_subscription(parameters, *rest, **more):
            if model.has("no_subscriptions"):
                raise ServiceError(ua.StatusCodes.BadTooManySubscriptions)
            if model.has("slow_publishing"):
                parameters.RequestedPublishingInterval = SLOW_PUBLISHING
            return await subscribe(parameters, *rest, **more)

        async def create_monitored_items(parameters):
            results = await monitor(parameters)
            if model.has("item_limit"):
                refused = ua.MonitoredItemCreateResult(bad("BadTooManyMonitoredItems"))
                results[ITEM_LIMIT:] = [refused] * len(results[ITEM_LIMIT:])
            return results

        session.create_subscription, session.create_monitored_items = (
            create_subscription,
            create_monitored_items,
        )
        session.read = lambda it: _ask(model, model.read, it.NodesToRead)
        session.write = lambda it: _ask(model, model.write, it.NodesToWrite)
        return session


async def _ask(model, service, items):
    task = asyncio.current_task()
    link = next((link for link in model.links if link.inner._task is task), None)
    if link is None:
        raise ServiceError(ua.StatusCodes.BadConnectionClosed)
    link.waiting = service(link, items)
    try:
        return await link.waiting
    except ua.UaStatusCodeError as error:
        raise ServiceError(error.code) from None


class _Link(asyncio.Protocol):
    """One connection to the server, which the model can refuse or cut."""

    def __init__(self, model, inner):
        self.inner, self.waiting = inner, None
        self._model, self._admitted = model, model.admits()

    def connection_made(self, transport):
        self._transport = transport
        if self._admitted:
            self._model.links.add(self)
            self.inner.connection_made(transport)
        else:
            transport.abort()

    def data_received(self, data):
        self.inner.data_received(data)

    def connection_lost(self, error):
        if self._admitted:
            self._model.links.discard(self)
            if self.waiting and not self.waiting.done():
                self.waiting.set_exception(ua.UaStatusCodeError(ua.StatusCodes.BadConnectionClosed))
            self.inner.connection_lost(error)

    def cut(self):
        self._transport.abort()

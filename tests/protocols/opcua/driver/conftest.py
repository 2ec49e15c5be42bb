"""One server serves every test of a module."""

import logging

import pytest
import pytest_asyncio
from asyncua import Server, ua
from asyncua.server.internal_session import InternalSession

from tests.protocols.campaign.seams import WorkerInThisProcess
from tests.protocols.opcua.driver.tower import NODES, Tower, Users
from tests.support import free_port
from wayside.host.certificates import ensure_certificate


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def secured_server(tmp_path_factory):
    identity = ensure_certificate(tmp_path_factory.mktemp("tower"), "opcua", "127.0.0.1")
    server = Server(user_manager=Users())
    await server.init()
    server.set_endpoint(f"opc.tcp://127.0.0.1:{free_port()}")
    await server.set_application_uri(identity.uri)
    await server.load_certificate(identity.certificate_path.read_bytes(), "pem")
    await server.load_private_key(identity.key_path.read_bytes(), format="pem")
    policies = ua.SecurityPolicyType
    server.set_security_policy([policies.NoSecurity, policies.Basic256Sha256_SignAndEncrypt])
    await server.register_namespace("urn:tower")
    for name, (value, kind) in NODES.items():
        node = await server.nodes.objects.add_variable(
            ua.NodeId(name, 2), ua.QualifiedName(name), value, kind
        )
        await node.set_writable(name != "Locked")
    async with server:
        yield server, identity


@pytest_asyncio.fixture(loop_scope="module")
async def tower(secured_server, caplog):
    caplog.set_level(logging.CRITICAL, "asyncua")
    tower = Tower(*secured_server)
    for name, (value, _) in NODES.items():
        await tower.set(name, value)
    await tower.listen()
    yield tower
    tower.listener.close()
    tower.hang_up()


@pytest.fixture
def in_process(monkeypatch):
    """Saves each test the second that a worker takes to import asyncua."""
    monkeypatch.setattr("wayside.protocols.opcua.driver.device.Worker", WorkerInThisProcess)


@pytest.fixture
def service(monkeypatch):
    """Puts `change(plain, request)` in front of one of the services that the server gives its clients."""

    def wrap(name, change):
        plain = getattr(InternalSession, name)

        async def wrapped(session, request, *more, **options):
            def ask():
                return plain(session, request, *more, **options)

            return await (change(ask, request) if session.external else ask())

        monkeypatch.setattr(InternalSession, name, wrapped)

    return wrap

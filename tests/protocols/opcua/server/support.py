"""Our OPC UA server on a rig, and clients for it."""

from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

from asyncua import Client, ua
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256
from asyncua.crypto.uacrypto import CertProperties

from tests.service.pump import write_pump
from tests.service.rig import Rig
from tests.support import free_port
from wayside.host.accounts import UserRole
from wayside.protocols.opcua.server.server import start

PASSWORD = "correct horse"


@dataclass
class Served:
    rig: Rig
    server: object
    port: int
    folder: Path

    @property
    def url(self):
        return f"opc.tcp://127.0.0.1:{self.port}"

    async def client(self, user=None, password=PASSWORD, identity=None):
        """Not yet connected. With an `identity` it signs and encrypts."""
        client = Client(self.url, timeout=30, watchdog_intervall=3600)
        client.session_timeout = 600_000
        if user:
            client.set_user(user)
            client.set_password(password)
        if identity:
            client.application_uri = identity.uri
            pair = [CertProperties(path, "pem") for path in (identity.certificate_path, identity.key_path)]
            await client.set_security(SecurityPolicyBasic256Sha256, *pair)
        return client

    @asynccontextmanager
    async def session(self, *arguments, **options):
        async with await self.client(*arguments, **options) as client:
            yield client


@asynccontextmanager
async def serving(folder, settings=""):
    port = free_port()
    rig = Rig(write_pump(folder, f'opcua: {{listen: "127.0.0.1:{port}", {settings}}}'), folder / "state")
    for role in UserRole:
        rig.hub.logins.one_time(str(role), role, PASSWORD)
    rig.scan()
    server = await start(rig.hub, rig.state)
    try:
        yield Served(rig, server, port, folder)
    finally:
        await server.stop()


def node(client, name):
    return client.get_node(ua.NodeId(name, 2))


async def read(client, name):
    return await node(client, name).read_data_value(False)


async def write(client, name, value, attribute=ua.AttributeIds.Value, **fields):
    """The name of the status that the write gets."""
    value = value if isinstance(value, ua.DataValue) else ua.DataValue(value)
    target = ua.NodeId(name, 2) if isinstance(name, str) else ua.NodeId(name)
    request = ua.WriteValue(NodeId=target, AttributeId=attribute, Value=value, **fields)
    return (await client.uaclient.write(ua.WriteParameters([request])))[0].name


async def call(client, method, *arguments):
    variants = [a if isinstance(a, ua.Variant) else ua.Variant(a) for a in arguments]
    request = ua.CallMethodRequest(ua.NodeId("/runtime", 2), ua.NodeId(f"runtime.{method}", 2), variants)
    return (await client.uaclient.call([request]))[0].StatusCode.name


class Heard:
    """A subscription's handler."""

    def __init__(self):
        self.changes, self.events = [], []

    def datachange_notification(self, node, value, data):
        self.changes.append((node.nodeid.Identifier, value, data.monitored_item.Value.StatusCode.name))

    def event_notification(self, event):
        self.events.append(event)

    def of(self, name):
        return [(value, status) for tag, value, status in self.changes if tag == name]

"""An asyncua server behind a cable that can be cut."""

import asyncio
import contextlib
from datetime import UTC, datetime

from asyncua import ua
from asyncua.crypto.permission_rules import User, UserRole

from tests.support import free_port

T = ua.VariantType
NODES = {
    "Stop": (False, T.Boolean),
    "Level": (2.5, T.Float),
    "Name": ("north", T.String),
    "Since": (datetime(2026, 1, 1, tzinfo=UTC), T.DateTime),
    "a;b=c": (7, T.Byte),
    "Many": ([1, 2], T.Int16),
    "Lamp": (False, T.Boolean),
    "Speed": (0, T.Int16),
    "Rate": (0.0, T.Float),
    "Locked": (False, T.Boolean),
    "Sign": ("", T.String),
}


class Users:
    def get_user(self, iserver, username=None, password=None, certificate=None):
        return (
            User(role=UserRole.User)
            if (username, password) in ((None, None), ("plc", "s3cr\u00e9t "))
            else None
        )


class Tower:
    """`cut` drops all traffic, and `hang_up` closes every connection as a restart does.

    The next `turn_away` connections are closed at once.
    """

    def __init__(self, server, identity):
        self.server, self.identity = server, identity
        self.port, self.cut, self.turn_away = free_port(), False, 0
        self.traffic = bytearray()
        self._writers = set()

    def entry(self, more="security: none", stale_after="500ms"):
        return f'{{endpoint: "opc.tcp://127.0.0.1:{self.port}", stale_after: {stale_after}, {more}}}'

    async def set(self, name, value, status=ua.StatusCodes.Good):
        data = ua.DataValue(ua.Variant(value, NODES[name][1]), StatusCode=ua.StatusCode(status))
        await self.server.write_attribute_value(ua.NodeId(name, 2), data)

    def get(self, name):
        return self.server.read_attribute_value(ua.NodeId(name, 2)).Value

    def hang_up(self):
        while self._writers:
            self._writers.pop().close()

    async def listen(self):
        self.listener = await asyncio.start_server(self._relay, "127.0.0.1", self.port)

    async def _relay(self, reader, writer):
        if self.turn_away:
            self.turn_away -= 1
            writer.close()
            return
        inner_reader, inner_writer = await asyncio.open_connection("127.0.0.1", self.server.bserver.port)
        self._writers |= {writer, inner_writer}
        await asyncio.gather(self._copy(reader, inner_writer), self._copy(inner_reader, writer))

    async def _copy(self, reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError):
            while (data := await reader.read(65536)) and not writer.is_closing():
                self.traffic += data
                if not self.cut:
                    writer.write(data)

"""Who may use the control socket. The kernel says which Unix user is asking."""

import asyncio
import json
import os
import subprocess
import sys

import pytest

from wayside.host.accounts import UserRole
from wayside.service.control.sockets import signpost
from wayside.service.server import control_socket

# It imports first, since that user may not be able to read this Python's files.
ASK_AS_NOBODY = """
import os, socket, sys
os.setgid(65534)
os.setuid(65534)
with socket.socket(socket.AF_UNIX) as connection:
    connection.connect(b"\\0" + os.fsencode(sys.argv[1]))
    connection.sendall(os.fsencode(sys.argv[2]) + b"\\n")
    sys.stdout.buffer.write(connection.makefile("rb").readline())
"""


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can ask as another user")
async def test_another_unix_user_must_log_in_and_has_only_the_role_of_that_login(rig, monkeypatch):
    async def ask(**request):
        arguments = signpost(rig.hub.site.path)[1:], json.dumps({"format": 1, **request})
        child = await asyncio.create_subprocess_exec(
            sys.executable, "-S", "-c", ASK_AS_NOBODY, *arguments, stdout=subprocess.PIPE
        )
        return json.loads((await child.communicate())[0])

    monkeypatch.setattr("wayside.model.hub.SILENCE_LIMIT", 10**18)
    rig.hub.logins.one_time("ann", UserRole.OPERATOR, "correct horse")
    ann = {"user": "ann", "password": "correct horse"}
    server = await control_socket.start(rig.hub, rig.state)
    try:
        assert "log in with --user" in (await ask(do="status"))["error"]
        assert "log in with --user" in (await ask(do="set", name="level", value="5"))["error"]
        assert "role of engineer" in (await ask(do="force", name="level", value="5", **ann))["error"]
        assert rig["level"] == 0
        assert (await ask(do="set", name="level", value="5", **ann))["ok"]
        assert rig["level"] == 5
    finally:
        await server.stop()

"""A real `wayside run`, in its own processes, for tests and benchmarks."""

import asyncio
import json
import os
import re
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support import WAYSIDE, free_port, until, wayside
from wayside.service.control.client import Client
from wayside.site import load_site
from wayside.site.finding import find_site
from wayside.site.scaffold import create_site


def on_free_ports(site, folder, without=()):
    """Copy a site into `folder` with a free port for each of its own, and `without` some servers."""
    create_site(folder, str(site))
    ports = {}

    def move(found):
        if found[2] not in ports:
            ports[found[2]] = free_port()
        return f"{found[1]}{ports[found[2]]}"

    for path in folder.rglob("*.yaml"):
        text = re.sub(r"(127\.0\.0\.1:|\bport: )(\d+)", move, path.read_text())
        for server in without if path.name == "site.yaml" else ():
            text = re.sub(rf"^{server}:.*\n(?: .*\n)*", "", text, flags=re.MULTILINE)
        path.write_text(text)
    return folder


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Running:
    """`async with Running(site_folder, state_folder) as service`: entered once it scans, stopped on leaving.

    Start the devices first if it needs any: `async with SimulatedDevices(load_site(folder).io_map)`.
    """

    def __init__(self, site, state, env=None, flags=(), program=WAYSIDE):
        self._command = [*program, "run", str(site), "--state", str(state), *flags]
        self.folder, self.state, self.site = site, Path(state), load_site(site)
        self.client = Client(find_site(site), self.state)
        self.log_file = self.state.with_name(f"{self.state.name}.log")
        self._env = {**os.environ, **(env or {})}

    async def __aenter__(self):
        self.launch()
        try:
            await until(lambda: self.has_started() or self.process.poll() is not None, 120)
            assert self.process.poll() is None, self.log_file.read_text()
        except BaseException:
            self.process.kill()
            raise
        return self

    async def __aexit__(self, *_):
        await self.stop()
        assert "Traceback" not in self.log_file.read_text(), self.log_file.read_text()

    def launch(self):
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                self._command, stdin=subprocess.DEVNULL, stderr=log, env=self._env
            )

    async def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        self.process.send_signal(how)
        try:
            await until(lambda: self.process.poll() is not None)
        finally:
            self.process.kill()
        return self.process.wait()

    async def ask(self, do, **details):
        """One request on the control socket, such as `ask("set", name="level", value="5")`."""
        return await asyncio.to_thread(self.client.ask, do, **details)

    async def get(self, name):
        return (await self.ask("get", names=[name]))["values"][0]["value"]

    async def shows(self, name, value):
        """Wait until a variable has this value."""

        async def there():
            return await self.get(name) == value

        await until(there)

    async def alarms(self):
        """The messages of the active alarms, by `kind:subject`."""
        active = (await self.ask("status"))["alarms"]
        return {f"{it['kind']}:{it['subject']}": it["message"] for it in active}

    async def cli(self, command, *arguments, **options):
        """Run `wayside COMMAND SITE ARGUMENTS --state DIR`."""
        return await asyncio.to_thread(
            wayside, command, self.folder, *arguments, "--state", self.state, **options
        )

    def logged(self, text):
        """The log's records whose event holds `text`."""
        lines = self.log_file.read_text().split("\n")[:-1]
        return [r for r in (json.loads(line) for line in lines if line.startswith("{")) if text in r["event"]]

    def has_started(self):
        return any(record["event"] == "running" for record in self.logged("running"))

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)


async def held_at_the_start(service):
    """Launch the service and suspend its server process, for which a first start waits."""

    def server():
        for child in service.children():
            with suppress(psutil.NoSuchProcess):
                if "wayside.service.server.process" in child.cmdline():
                    child.suspend()
                    return child
        return None

    service.launch()
    return await until(server, 120)

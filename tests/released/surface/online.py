"""What a running site shows: to the local commands, over HTTP and over OPC UA.

Every reading waits for the state that it is meant to see, so that the same keys are there in each run.
"""

import asyncio
import json
import re
import subprocess
from datetime import datetime
from importlib.util import find_spec

from asyncua import Client, ua
from prometheus_client.parser import text_string_to_metric_families

from tests.released.running import Service, rack, stop
from tests.released.stored import ACCOUNTS, edit, move_to_free_ports, stored_copy, stored_log
from tests.released.surface.declared import pins
from tests.released.surface.shapes import note_result, shape
from tests.support import ROOT, until

# Mill Road's instances of library blocks. What a block keeps to itself is not promised.
_INSTANCES = {"counter": "CTU", "clear": "TON", "door": "TON", "sag": "DEBOUNCE", "flashers": "FLASHER"}


async def collect(facts, folder):
    site, _ = stored_copy(folder)
    ports = move_to_free_ports(site)
    async with rack(ports["rack"]), Service(folder, ports) as service:

        async def run(label, *words):
            note_result(facts, label, await service.run(*words, "--json"))

        async def reports(state):
            return (await service.get("/api/status"))["state"] == state

        await run("force (placed)", "force", "battery", "12.5")
        await until(lambda: _force_shows(service))
        await run("force (listed)", "force")
        await run("status (running)", "status")
        await run("get (running)", "get", "mill_xr", "trains", "battery", "interval", "found")
        await _watch(facts, service)
        if find_spec("wayside.cli.probe"):
            await run("probe (read)", "probe", "rack", "40005", "--encoding", "uint16", "--count", "1")
            await run("probe (read)", "probe", "rack", "--units", "1")
            await run("probe (an address is refused)", "probe", "rack", "holding", "999", "--count", "1")
            await run("probe (no such device)", "probe", "nothing")
        if find_spec("wayside.cli.trace"):
            await _trace(facts, service)
        if find_spec("wayside.cli.ack"):
            await run("shelve (done)", "shelve", "force:battery", "--for", "10min", "--reason", "testing")
            await run("ack (done)", "ack", "force:battery", "--comment", "seen")
            await _alarms(facts, service)
            await run("ack (no such alarm)", "ack", "nothing")
        if find_spec("wayside.cli.why"):
            await run("why (explained)", "why", "battery")
            await run("why (no such name)", "why", "nothing")
        facts["routes"].update([line async for line in _routes(service)])
        facts["web"].update([line async for line in _documents(service)])
        facts["metrics"].update([line async for line in _metrics(service)])
        facts["opcua"].update([line async for line in _nodes(ports["opcua"])])
        await run("force (released)", "force", "--release")
        await run("set (out of range)", "set", "low_volts", "99")
        await run("set (taken)", "set", "cells", "0")
        await until(lambda: reports("FAULT"))
        await run("status (in FAULT)", "status")
        for path in ("/healthz", "/api/status"):
            status, body = await service.request("GET", path)
            facts["web"].update([f"GET {path} in FAULT gives {status}", *shape(f"GET {path}", body)])
        await run("reset (faults again)", "reset")
        await service.request("POST", "/api/command", {"name": "cells", "value": "6"})
        await run("reset (runs)", "reset")
        await run("reload (loaded)", "reload")
        if find_spec("wayside.cli.rollback"):  # This also collects the surface of 0.1.0.
            await run("rollback (refused)", "rollback")
            edit(site / "main.st", "END_PROGRAM", "END_PROGRAM\n")
            await run("reload --dry-run (accepted)", "reload", "--dry-run")
            await run("reload (loaded)", "reload")
            await run("rollback (done)", "rollback")
            await run("versions (listed)", "versions")
            await run("versions --out (copied)", "versions", "--out", str(folder / "copy"))
        edit(site / "main.st", "END_PROGRAM", "")
        await run("reload (refused)", "reload")
        await run("safe (written)", "safe")
    facts["exits"].add(f"run (SIGTERM): {service.process.returncode}")


async def _force_shows(service):
    async with service.http.ws_connect("/api/live") as socket:
        frame = await socket.receive_json()
    return frame["forces"] and frame["alarms"]


async def _alarms(facts, service):
    result = await service.run("alarms", "--json")
    facts["exits"].add(f"alarms (listed): {result.returncode}")
    forced = [alarm for alarm in json.loads(result.stdout)["alarms"] if alarm["kind"] == "force"]
    facts["json"].update(shape("alarms", {"alarms": forced}))


async def _watch(facts, service):
    with service.start("watch", "mill_xr", "--json", stdout=subprocess.PIPE) as process:
        try:
            line = await asyncio.wait_for(asyncio.to_thread(process.stdout.readline), 60)
            facts["json"].update(shape("watch", json.loads(line)))
        finally:
            await stop(process)


async def _trace(facts, service):
    result = await service.run("trace", "rack", "--tag", "battery", "--count", "20", "--json")
    facts["exits"].add(f"trace (counted): {result.returncode}")
    for event in map(json.loads, result.stdout.splitlines()):
        if event["event"] in ("request", "reply"):
            facts["json"].update(shape("trace", event))
    note_result(facts, "trace (no such device)", await service.run("trace", "nothing", "--json"))


async def _routes(service):
    """Ask the server which methods each path of the manual takes. It names them when it refuses one."""
    manual = "".join(page.read_text() for page in (ROOT / "docs").rglob("*.md"))
    for path in {"/", *re.findall(r"`(?:[A-Z]+ )?(/api/[\w/-]+|/healthz|/metrics)\b", manual)}:
        async with service.http.request("TRACE", path) as reply:
            for method in reply.headers["Allow"].split(",") if reply.status == 405 else ():
                yield f"{method} {path}"


async def _documents(service):
    """/api/site and /api/source are left out: the manual says that their form may change."""
    end = round(datetime.fromisoformat(stored_log()[-1]["time"]).timestamp() * 1000)
    lamp_test = {"name": "lamp_test", "value": False}
    requests = [
        ("GET /api/session", "with no login", None),
        ("POST /api/command", "with no login", lamp_test),
        ("POST /api/login", "with a wrong password", {"user": "vera", "password": "not her password"}),
        ("POST /api/login", "as a viewer", {"user": "vera", "password": ACCOUNTS["vera"][1]}),
        ("POST /api/command", "as a viewer", lamp_test),
        ("POST /api/logout", "as a viewer", {}),
        ("POST /api/login", "as an engineer", {"user": "ann", "password": ACCOUNTS["ann"][1]}),
        ("GET /api/session", "as an engineer", None),
        ("POST /api/command", "as an engineer", lamp_test),
        ("POST /api/command", "for a wrong name", {"name": "nothing", "value": True}),
        ("POST /api/command", "out of range", {"name": "low_volts", "value": "99"}),
        ("POST /api/command", "with an old stamp", {**lamp_test, "stamp": -(10**6)}),
        ("POST /api/hold", "held", {"name": "lamp_test", "held": True}),
        ("POST /api/hold", "let go", {"name": "lamp_test", "held": False}),
        *([("POST /api/ack", "for every alarm", {})] if find_spec("wayside.cli.ack") else []),
        ("POST /api/demo", "outside a demo", {"action": "train", "fields": {}}),
        ("GET /healthz", "in RUN", None),
        ("GET /api/status", "in RUN", None),
        ("GET /api/alarms", "in RUN", None),
        ("GET /api/tags?role=nothing", "for a wrong role", None),
        ("GET /api/tags?search=battery&doubtful=true&limit=1", "with search, doubtful and limit", None),
        *(
            (f"GET /api/tags?role={role}", f"for the role {role}", None)
            for role in ("tags", "recorded", "input", "output", "command", "global", "local", "all")
        ),
        (
            f"GET /api/history?tag=mill_xr&tag=battery&seconds=60&until={end}",
            "with tag, seconds and until",
            None,
        ),
    ]
    if find_spec("wayside.recorder.playback"):
        requests += [
            (f"GET /api/playback?at={end - 2000}&step=previous", "with at and step", None),
            ("GET /api/playback?at=0", "before the recording", None),
            (f"GET /api/playback/log?list=alarms&before={end}", "with list and before", None),
            ("GET /api/trends?tag=battery&since=0&until=1&columns=1&before=0", "before the recording", None),
            ("GET /api/trends/tags", "in RUN", None),
        ]
    for request, circumstance, body in requests:
        status, document = await service.request(*request.split(), body)
        label = request.partition("?")[0]
        yield f"{label} {circumstance} gives {status}"
        for line in shape(label, document):
            yield line
    async with service.http.ws_connect("/api/live") as socket, asyncio.timeout(60):
        await socket.send_json({"watch": ["mill_xr", "battery"]})
        frame = {}
        while not frame.get("values"):
            for line in shape("WebSocket /api/live", frame := await socket.receive_json()):
                yield line


async def _metrics(service):
    async with service.http.get("/metrics") as reply:
        families = text_string_to_metric_families(await reply.text())
    for family in families:
        for sample in family.samples:
            yield f"{sample.name}{{{','.join(sorted(sample.labels))}}}: {family.type}"
            for label in sample.labels.keys() & {"state", "kind"}:
                yield f'{sample.name}{{{label}="{sample.labels[label]}"}}'


async def _nodes(port):
    public = {
        f"main.{name}.{pin.lower()}" for name, block in _INSTANCES.items() for _, pin, _ in pins()[block]
    }
    inside = tuple(f"main.{name}." for name in _INSTANCES)
    async with Client(f"opc.tcp://127.0.0.1:{port}", timeout=60, watchdog_intervall=60) as client:
        yield f"namespace 2 is {(await client.get_namespace_array())[2]}"
        parents = [client.nodes.objects]
        while parents:
            parent = parents.pop()
            for child in await parent.get_children_descriptions():
                name, node = str(child.NodeId.Identifier), client.get_node(child.NodeId)
                if child.NodeId.NamespaceIndex != 2 or (name.startswith(inside) and name not in public):
                    continue
                label = f"ns=2;s={name}" if isinstance(child.NodeId.Identifier, str) else f"ns=2;i={name}"
                yield f"{label} is {child.BrowseName.to_string()} in {parent.nodeid.to_string()}"
                if child.NodeClass == ua.NodeClass.Variable:
                    yield f"{label}: {_type_name(await node.read_data_type())}"
                    if ua.AccessLevel.CurrentWrite in await node.get_access_level():
                        yield f"{label} is writable"
                elif child.NodeClass == ua.NodeClass.Method:
                    yield f"{label} is a method"
                    for side in await node.get_properties():
                        title = (await side.read_browse_name()).Name
                        for place, argument in enumerate(await side.read_value() or (), 1):
                            type = _type_name(argument.DataType)
                            yield f"{label} {title} {place}: {argument.Name} : {type}"
                else:
                    parents.append(node)


def _type_name(node_id):
    return ua.ObjectIdNames[node_id.Identifier] if node_id.NamespaceIndex == 0 else node_id.to_string()
